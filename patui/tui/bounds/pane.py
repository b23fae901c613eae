"""The Bounds tab: a table of the known sizes of codes, and the details for the chosen n and d."""

import contextlib
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.widgets import Static

from patui.actions.bounds import sourced_ladder
from patui.codes.instance import Instance
from patui.errors import InputError, PatuiError
from patui.metrics import METRICS, Metric
from patui.sessions.store import Store
from patui.tui.background import with_store
from patui.tui.bounds.grid import NOT_READY, OPTIMAL, OPTIMAL_NOT_READY, READY, BoundsGrid, mark
from patui.tui.dialogs.dialog import Ask
from patui.tui.dialogs.sources import SourcesDialog
from patui.tui.pane import AppState, Pane, SetUpSearch
from patui.tui.screen import retitle
from patui.tui.widgets.facts import Facts
from patui.tui.widgets.fields import Field, TextBox
from patui.tui.widgets.table import VirtualTable
from patui.tui.workers import work

_LEGEND = (
    f"[$secondary]{OPTIMAL}[/] optimal  [$success]{READY}[/] patui has it  "
    f"{NOT_READY}[$secondary]{OPTIMAL_NOT_READY}[/] exists, not in patui  "
    "[$accent]yours/[/]known"
)
_VERDICTS = {
    OPTIMAL: "proven optimal, and patui has the code",
    READY: "patui has a code of this size",
    OPTIMAL_NOT_READY: "proven optimal, but patui lacks the code",
    NOT_READY: "a larger code exists than patui's",
}


class BoundsPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "search(True)", "Search here", tooltip="Start a search at this n and d"),
        Binding("f", "search(False)", "Fill form", tooltip="Put this n and d into the search form"),
        Binding("g", "go_to", "Go to", tooltip="Jump to an n and d"),
        Binding("i", "sources", "Sources", tooltip="Show every bound, and where it comes from"),
        Binding("m", "metric", "Metric", tooltip="Show the table of the next distance"),
    ]

    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.grid = BoundsGrid()
        self._centred: Instance | None = None

    def compose(self) -> ComposeResult:
        with Vertical(classes="panel", id="bounds-table"):
            yield self.grid
            yield Static(_LEGEND, id="legend")
        yield Facts(id="cell-facts").add_class("panel", "sources")

    def enter(self) -> None:
        self.screen.set_focus(self.grid)
        if self._centred != self.state.instance:
            self._centred = self.state.instance
            self._show_metric(self._centred.metric)
            self.call_after_refresh(self._centre, self._centred)

    def action_metric(self) -> None:
        metrics = list(METRICS.values())
        self._show_metric(metrics[(metrics.index(self.grid.metric) + 1) % len(metrics)])
        self.call_after_refresh(self._centre, self.grid.instance)

    def _show_metric(self, metric: Metric) -> None:
        self.grid.set_metric(metric)
        title = f"Lower bounds on the size, by length n and {metric.label} distance d"
        retitle(self.query_one("#bounds-table"), title)

    def reload(self) -> None:
        self._load()

    @work(exclusive=True)
    async def _load(self) -> None:
        with contextlib.suppress(PatuiError):  # the app's banner says what is wrong
            if (own := await with_store(self.db, Store.best_sizes)) != self.grid.own:
                self.grid.set_own(own)

    def _centre(self, instance: Instance) -> None:
        """Put the cursor on an instance, after passing its neighbours to scroll them into view."""
        n, d = instance.n, instance.d
        self.grid.go_to(n + 4, d + 4)
        self.grid.go_to(n - 2, d - 1)
        self.grid.go_to(n, d)

    @on(VirtualTable.Moved)
    def _describe(self) -> None:
        if found := self.grid.known(self.grid.instance):
            known, sizes = found
            facts = self.query_one(Facts)
            unsure = not (sizes.published or sizes.exact)
            caveat = "a larger code may have been published" if unsure else ""
            retitle(facts, f"n = {known.n}, d = {known.d} · {_VERDICTS[mark(sizes)]}", caveat)
            own, brief = self.grid.own.get(known.instance), self.screen.has_class("-short")
            facts.show(sourced_ladder(known.instance, own, brief))

    def on_virtual_table_chosen(self) -> None:
        self.action_search(launch=True)

    def action_search(self, launch: bool) -> None:
        self.post_message(SetUpSearch(self.grid.instance, launch=launch))

    def action_sources(self) -> None:
        if found := self.grid.known(self.grid.instance):
            self.app.push_screen(SourcesDialog(found[0], self.grid.own.get(self.grid.instance)))

    def action_go_to(self) -> None:
        async def go(text: str) -> bool:
            numbers = text.strip("()").replace(",", " ").split()
            if len(numbers) != 2:
                raise InputError("Type two numbers, such as 10 8.")
            self._centre(Instance.parse(numbers[0], numbers[1], metric=self.grid.metric))
            return True

        field = Field("instance", "n and d", TextBox(), "Two numbers, such as 10 8.")
        self.app.push_screen(Ask("Go to a length and distance", "Go", field, go))
