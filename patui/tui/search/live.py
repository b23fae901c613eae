"""The right side of the Search tab, which shows a notice at first and then the running search."""

from textual.app import ComposeResult
from textual.containers import Container, Vertical
from textual.widgets import Static

from patui.tui.search.view import Plot, RunView

WELCOME = """\
[b $primary]Build a permutation code[/]

Find many orderings of n symbols, any two
of which differ in at least d places.

[b $accent]s[/]  search with the settings on the left
[b $accent]d[/]  design a code of the size you need
[b $accent]o[/]  open and check a file
[b $accent]?[/]  help"""
LOADING = "[b $primary]Loading the searcher…[/]"
COMPILING = """\
[b $primary]Compiling for this machine…  {seconds:.0f} s[/]

This happens once for each searcher.
Later searches start at once."""


class Live(Vertical):
    plot = Plot()

    def compose(self) -> ComposeResult:
        yield Container(Static(WELCOME, id="notice"), classes="panel", id="notice-board")

    async def prepare(self) -> None:
        """Mount the panels. They are left out at first, so that the app starts sooner."""
        from patui.tui.search.gauges import InsidePanel, ProgressPanel
        from patui.tui.search.growth import Growth

        if len(self.children) == 1:
            self._growth = Growth(classes="panel")
            self._progress = ProgressPanel(classes="panel")
            self._inside = InsidePanel(classes="panel")
            await self.mount(self._growth, Container(self._progress, self._inside, id="gauges"))

    def announce(self, notice: str) -> None:
        """Show a notice in place of the panels."""
        self.remove_class("-with-run")
        if (board := self.query_one("#notice", Static)).content != notice:
            board.update(notice)

    def show(self, view: RunView | None) -> None:
        if view is None:
            self.announce(WELCOME)
            return
        self.add_class("-with-run")
        self._growth.plot(view, self.plot)
        self._progress.show(view)
        self._inside.show(view.progress.panel)
