"""The panel that shows the bounds on a code's size, for the n and d in the search form."""

import contextlib
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from patui.codes.instance import Instance
from patui.errors import PatuiError
from patui.quantities import format_size
from patui.search.progress import Progress
from patui.tui.background import in_background, with_store
from patui.tui.screen import retitle
from patui.tui.widgets.facts import Fact, Facts
from patui.tui.workers import work

if TYPE_CHECKING:
    from patui.known.bounds import Bounds
    from patui.known.ladder import Rung

_NARROW_DIGITS, _WIDE_DIGITS = 6, 9  # a size is rounded past these, to leave its name room
_SHORT_NAMES = {"Gilbert-Varshamov": "G-V bound"}  # for use beside a long size
_ROWS_ON_A_SHORT_SCREEN = 5
_KEYS = "i sources"


async def look_up(instance: Instance) -> "Bounds":
    """Return the bounds, computed in the background, where NumPy is imported too."""

    def work_out() -> "Bounds":
        from patui.known.bounds import bounds
        from patui.known.ladder import ladder

        ladder(instance)  # what it computes is remembered, so the panel can draw it at once
        return bounds(instance)

    return await in_background(work_out)


class KnownPanel(Facts):
    """The sizes that are known, as a ladder with the largest on top. A click shows the sources."""

    BORDER_TITLE = "Bounds"

    def __init__(self, db: Path | None) -> None:
        super().__init__()
        self.add_class("panel")
        self._db, self._title = db, "Bounds"
        self._instance: Instance | None = None
        self._known: Bounds | None = None
        self._own: dict[Instance, int] = {}

    def on_mount(self) -> None:
        self.screen.screen_layout_refresh_signal.subscribe(self, lambda _screen: self._draw())
        self.call_after_refresh(self.reload)

    def follow(self, instance: Instance | None) -> None:
        """Show the bounds for this instance. None means that the form's n or d is not valid."""
        if instance != self._instance:
            self._instance = instance
            self.call_after_refresh(self._look_up)

    def keep_up(self, progress: Progress) -> None:
        """Count the running search towards the user's best size, before it is saved."""
        settings = progress.settings
        for kind in {False, settings.equidistant}:
            instance = replace(settings.instance, equidistant=kind)
            self._own[instance] = max(progress.best, self._own.get(instance, 0))
        self._draw()

    @work(exclusive=True, group="own")
    async def reload(self) -> None:
        """Read the user's best sizes from the database."""
        with contextlib.suppress(PatuiError):  # the app's banner says what is wrong
            self._own = await with_store(self._db, lambda store: store.best_sizes())
        self._draw()

    @work(exclusive=True, group="bounds")
    async def _look_up(self) -> None:
        if self._instance is None:
            self._known, self._title = None, "Bounds"
        else:
            instance = self._instance
            self._known = await look_up(instance)
            kind = "Equidistant" if instance.equidistant else "Bounds for"
            unnamed = instance.metric.is_default
            self._title = f"{kind} {instance}" if unnamed else f"{instance} bounds"
        self._draw()

    def show_sources(self) -> None:
        from patui.tui.dialogs.sources import SourcesDialog

        if known := self._known:
            self.app.push_screen(SourcesDialog(known, self._own.get(known.instance)))

    on_click = show_sources

    def _draw(self) -> None:
        if self._known is None:
            self.show([("", "They follow n and d.")])
            retitle(self, self._title)
            return
        from patui.known.ladder import Role, ladder, most_useful

        own = self._own.get(self._known.instance)
        rungs = [rung for rung in ladder(self._known.instance, own) if rung.role < Role.ANTICODE]
        if self.screen.has_class("-short"):
            rungs = most_useful(rungs, _ROWS_ON_A_SHORT_SCREEN)
        digits = _WIDE_DIGITS if self.screen.has_class("-wide") else _NARROW_DIGITS
        self.show(_rows(rungs, digits, self.size.width))
        crowded_out = own and all(rung.role is not Role.OWN for rung in rungs)
        note = f"your best {format_size(own, digits)}" if own and crowded_out else ""
        both = f"{note} · {_KEYS}"
        keys = both if note and len(both) < self.size.width else note or _KEYS
        retitle(self, self._title, keys)


def _rows(rungs: "list[Rung]", digits: int, columns: int) -> list[Fact]:
    sizes = [format_size(rung.bound.value, digits) for rung in rungs]
    width = max(map(len, sizes))
    return [
        (
            size.rjust(width),
            name if width + 2 + len(name) <= columns else _SHORT_NAMES.get(name, name),
        )
        for size, (name, *_) in zip(sizes, rungs, strict=True)
    ]
