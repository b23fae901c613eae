"""What the panels of the Search tab are given to draw."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from patui.search.progress import Point, Progress, Status
from patui.search.protocol import Panel

if TYPE_CHECKING:
    from patui.known.bounds import Bounds
    from patui.sessions.session import Session
    from patui.sessions.store import Store


@dataclass(frozen=True)
class RunView:
    """What the panels show about a search. `name` is that of its session."""

    name: str
    progress: Progress
    known: "Bounds"
    origin: str
    waiting: bool = False
    """Whether a code is ready while the searcher is still being loaded or compiled."""
    elsewhere: bool = False
    """Whether another program is running the search, so that it cannot be paused here."""

    @classmethod
    def of_saved(cls, session: "Session", store: "Store") -> "RunView":
        """Return the view of a search as it was last saved, without loading its searcher."""
        assert session.settings is not None
        effort = session.evaluations, session.seconds
        history = store.history(session.name) or (Point(*effort, session.size, session.size),)
        options = session.settings.options.items()
        facts = [(name.replace("_", " "), str(v)) for name, v in options if v is not None]
        panel = Panel(
            "Settings", (("searcher", session.searcher), *facts, ("seed", f"{session.seed}"))
        )
        sizes = history[-1].current, session.size
        progress = Progress(session.settings, session.status, *effort, *sizes, history, panel)
        running = session.status is Status.RUNNING
        return cls(session.name, progress, session.bounds, session.origin, elsewhere=running)

    @property
    def larger_ready(self) -> int | None:
        """The size of the code that patui has ready, if that is larger and might be wanted."""
        wanted = self.progress.status is not Status.REACHED
        return (
            self.known.available if wanted and self.known.available > self.progress.best else None
        )


@dataclass(frozen=True)
class Plot:
    """How the user wants the chart to be drawn."""

    hidden: bool = False
    """Whether the other runs are left out."""
    logarithmic: bool = False
