"""The Bounds tab."""

import contextlib
from collections.abc import Iterator
from typing import ClassVar

from textual import on, work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.widgets import Static

from patui.codes.instance import Instance
from patui.errors import InputError, PatuiError
from patui.known.bounds import Bounds
from patui.known.standing import standing
from patui.quantities import format_size
from patui.sessions.store import Store
from patui.tui.background import with_store
from patui.tui.bounds.grid import AT_HAND, ON_PAPER, OPTIMAL, OPTIMAL_ON_PAPER, BoundsGrid, mark
from patui.tui.dialogs.ask import Ask
from patui.tui.messages import SetUpSearch
from patui.tui.pane import Desk, Pane
from patui.tui.panels import retitle
from patui.tui.widgets.facts import Fact, Facts
from patui.tui.widgets.fields import Field, TextBox
from patui.tui.widgets.table import VirtualTable
from patui.tui.wording import sourced

_LEGEND = (
    f"[$secondary]{OPTIMAL}[/] optimal  [$success]{AT_HAND}[/] patui has it  "
    f"{ON_PAPER}[$secondary]{OPTIMAL_ON_PAPER}[/] on paper only  ? unconfirmed  "
    "[$accent]yours/[/]known"
)
_VERDICTS = {
    OPTIMAL: "proven optimal, and patui hands it over",
    AT_HAND: "patui hands over the largest it knows of",
    OPTIMAL_ON_PAPER: "proven optimal, but patui lacks the code",
    ON_PAPER: "patui knows of a larger code than it has",
}


class BoundsPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "search(True)", "Search here", tooltip="Start a search at this n and d"),
        Binding("f", "search(False)", "Fill form", tooltip="Put this n and d into the search form"),
        Binding("g", "go_to", "Go to", tooltip="Jump to an n and d"),
    ]

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.grid = BoundsGrid()
        self._centred: tuple[int, int] | None = None

    def compose(self) -> ComposeResult:
        with Vertical(classes="panel", id="bounds-table") as panel:
            panel.border_title = "The largest code that patui knows of, by length n and distance d"
            yield self.grid
            yield Static(_LEGEND, id="legend")
        yield Facts(id="cell-facts").add_class("panel")

    def enter(self) -> None:
        self.screen.set_focus(self.grid)
        if self._centred != self.desk.instance:
            self._centred = self.desk.instance
            self.grid.set_own(self.grid.own)
            self.call_after_refresh(self._centre, *self._centred)

    def reload(self) -> None:
        self._load()

    @work(exclusive=True)
    async def _load(self) -> None:
        with contextlib.suppress(PatuiError):  # the app's banner says what is wrong
            if (own := await with_store(self.db, Store.best_sizes)) != self.grid.own:
                self.grid.set_own(own)

    def _centre(self, n: int, d: int) -> None:
        """Put the cursor on a cell, with its neighbours in view."""
        self.grid.go_to(n + 4, d + 4)
        self.grid.go_to(n - 2, d - 1)
        self.grid.go_to(n, d)

    @on(VirtualTable.Moved)
    def _describe(self) -> None:
        if known := self.grid.known(self.grid.instance):
            facts = self.query_one(Facts)
            retitle(facts, f"n = {known.n}, d = {known.d} · {_VERDICTS[mark(known)]}")
            facts.show(_facts(known, self.grid.own.get(self.grid.instance)))

    def on_virtual_table_chosen(self) -> None:
        self.action_search(launch=True)

    def action_search(self, launch: bool) -> None:
        self.post_message(SetUpSearch(self.grid.instance, launch=launch))

    def action_go_to(self) -> None:
        async def go(text: str) -> bool:
            numbers = text.strip("()").replace(",", " ").split()
            if len(numbers) != 2:
                raise InputError("Type two numbers, such as 10 8.")
            instance = Instance.parse(*numbers)
            self._centre(instance.n, instance.d)
            return True

        field = Field("instance", "n and d", TextBox(), "Two numbers, such as 10 8.")
        self.app.push_screen(Ask("Go to a cell", "Go", field, go))


def _facts(known: Bounds, own: int | None) -> Iterator[Fact]:
    if own:
        yield "your best", format_size(own), str(standing(own, known))
    else:
        yield "your best", "none yet"
    yield "patui has", format_size(known.available), known.available_source
    if known.lower not in (known.available, known.literature):
        yield "exists", format_size(known.lower), sourced(known.lower_source, known.lower_evidence)
    if known.literature and known.literature_source and known.literature_evidence:
        source = sourced(known.literature_source, known.literature_evidence)
        yield "listed", format_size(known.literature), source
    else:
        yield "listed", "nothing", "a larger code may be published"
    yield "upper bound", format_size(known.upper), sourced(known.upper_source, known.upper_evidence)
    formulas = (
        ("Gilbert-Varshamov", known.gilbert_varshamov or 0),
        ("sphere packing", known.sphere_packing),
        ("Deza-Frankl", known.deza_frankl),
    )
    yield "formulas", ", ".join(f"{name} {format_size(size, 6)}" for name, size in formulas)
    yield "search space", known.search_space, f"sets of {format_size(known.lower)} words"
