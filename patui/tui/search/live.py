"""The right side of the Search tab, which shows a notice, or a run among the others of its kind."""

import asyncio
import contextlib
import os
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from textual.app import ComposeResult
from textual.containers import Container, Vertical
from textual.message import Message
from textual.widgets import Static

from patui.actions import stuck
from patui.codes.instance import Instance
from patui.errors import PatuiError
from patui.search.progress import Status
from patui.sessions.location import database_path
from patui.tui.background import with_store
from patui.tui.search.runs import ListedRun, Runs, standing
from patui.tui.search.view import Plot, RunView
from patui.tui.workers import work

if TYPE_CHECKING:
    from patui.sessions.store import Store

WELCOME = """\
[b $primary]Build a permutation code[/]

Find many orderings of n symbols, any two
of which differ in at least d places.

[b $accent]s[/]  search with the settings on the left
[b $accent]d[/]  design a code of the size you need
[b $accent]o[/]  open and check a file
[b $accent]?[/]  help"""
OPENING = "[b $primary]Opening your sessions…[/]"
LOADING = "[b $primary]Loading the searcher…[/]"
COMPILING = """\
[b $primary]Compiling for this machine…  {seconds:.0f} s[/]

This happens once for each searcher.
Later searches start at once."""
ONLY_CODES = """\
[b $primary]Welcome back[/]

You have saved codes, but no search yet.

[b $accent]3[/]  show the latest code
[b $accent]2[/]  list them all
[b $accent]s[/]  search with the settings on the left
[b $accent]?[/]  help"""


class Live(Vertical):
    class RunsLoaded(Message):
        """The saved runs have been read again."""

    def __init__(self, db: Path | None) -> None:
        super().__init__()
        self.plot = Plot()
        self.view: RunView | None = None
        self._db = db
        self._runs: dict[Instance, Runs] = {}
        self._advice: dict[tuple[str, int], str] = {}  # by the name and size of a stuck search
        self._mounting = asyncio.Lock()

    def compose(self) -> ComposeResult:
        first = OPENING if os.access(database_path(self._db), os.F_OK) else WELCOME
        yield Container(Static(first, id="notice"), classes="panel", id="notice-board")

    async def prepare(self) -> None:
        """Mount the panels. They are left out at first, so that the app starts sooner."""
        from patui.tui.search.gauges import InsidePanel, ProgressPanel
        from patui.tui.search.growth import Growth

        async with self._mounting:
            if len(self.children) > 1:
                return
            self._growth = Growth(classes="panel")
            self._progress = ProgressPanel(classes="panel")
            self._inside = InsidePanel(classes="panel")
            await self.mount(self._growth, Container(self._progress, self._inside, id="gauges"))

    def announce(self, notice: str) -> None:
        """Show a notice in place of the panels."""
        self.remove_class("-with-run")
        if (board := self.query_one("#notice", Static)).content != notice:
            board.update(notice)

    def draw(self) -> None:
        """Draw the run in `view`, in place of any notice."""
        if view := self.view:
            runs, stuck_at = self.ranked(view.known.instance), (view.name, view.progress.best)
            if stuck_at not in self._advice and stuck.is_stuck(view.progress):
                self._advice = {stuck_at: ""}
                self._advise(view)
            self.add_class("-with-run")
            self._growth.plot(view, runs, self.plot)
            advice, searching = (
                self._advice.get(stuck_at, ""),
                view.progress.status is Status.RUNNING,
            )
            lead = standing(runs)
            self._progress.show(view, lead, advice)
            self._progress.set_class(searching, "-searching")
            self._inside.show(view.progress.panel)
            telling = searching or (bool(view.progress.panel.bars) and not lead)
            self._inside.set_class(bool(advice) or not telling, "-spare")

    def replot(self, **changes: Any) -> None:
        """Draw again with these changes to the `plot`, unless a notice is up."""
        self.plot = replace(self.plot, **changes)
        if self.has_class("-with-run"):
            self.draw()

    def has_runs_of(self, instance: Instance) -> bool:
        return instance in self._runs

    def ranked(self, instance: Instance) -> list[ListedRun]:
        """Return the runs of an instance that has been loaded, best first."""
        runs, view = self._runs.get(instance, Runs()), self.view
        return (runs.following(view.name, view.progress) if view else runs).ranked()

    @work(exclusive=True, group="runs")
    async def load_runs(self, listed: Instance) -> None:
        """Read the runs of the instance that is `listed`, and of the one on the chart."""
        view, loaded = self.view, {}
        with contextlib.suppress(PatuiError):  # the app's banner says what is wrong
            for instance in {listed, view.known.instance if view else listed}:
                read = partial(Runs.read, instance, view.name if view else None)
                loaded[instance] = await with_store(self._db, read)
        self._runs = loaded
        self.replot()
        self.post_message(self.RunsLoaded())

    @work(exclusive=True, group="advice")
    async def _advise(self, view: RunView) -> None:
        """Work out whether the code of a stuck search can still grow, once that code is saved."""

        def look(store: "Store") -> str | None:
            code = store.code(view.name)
            saved = code.size == view.progress.best
            return stuck.advice(code, view.known.instance) if saved else None

        with contextlib.suppress(PatuiError):
            if advice := await with_store(self._db, look):
                self._advice = {(view.name, view.progress.best): advice}
                self.replot()
            else:
                self._advice = {}  # the next frame asks again
