"""What the panels of the Search tab are given to draw."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from patui.search.progress import Progress
from patui.tui.search.earlier import EarlierRun

if TYPE_CHECKING:
    from patui.known.bounds import Bounds


@dataclass(frozen=True)
class RunView:
    """What the panels show about a search. `name` is that of its session."""

    name: str
    progress: Progress
    known: "Bounds"
    origin: str
    waiting: bool = False
    """Whether a code is ready while the searcher is still being loaded or compiled."""

    @property
    def larger_ready(self) -> int | None:
        """The size of the code that patui has ready, if that is larger than this one."""
        return self.known.available if self.known.available > self.progress.best else None


@dataclass(frozen=True)
class Plot:
    """How the chart is drawn, and what it shows beside the current search."""

    earlier: tuple[EarlierRun, ...] = ()
    hidden: bool = False
    """Whether the user has hidden the earlier runs."""
    logarithmic: bool = False
