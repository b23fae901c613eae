"""The bar of tabs at the top of the app, and the container that shows the chosen tab's pane."""

from importlib import import_module
from typing import TYPE_CHECKING

from textual.app import ComposeResult
from textual.containers import Container, HorizontalGroup
from textual.content import Content
from textual.widgets import Static

from patui.quantities import format_size
from patui.search.progress import Status
from patui.tui.pane import Pane, status_words
from patui.tui.search.pane import SearchPane
from patui.tui.search.view import RunView

if TYPE_CHECKING:
    from patui.actions.codes import NamedCode

TABS = {
    "search": "Search for a code and watch it grow",
    "sessions": "Resume, rename, export or delete saved searches",
    "code": "Look at a code's words, and put them to use",
    "bounds": "See the bounds for each n and d",
    "studies": "Compare settings over many seeds",
}
_SIZE_DIGITS = 7  # the top bar rounds a size that is longer than this


class TabLabel(Static):
    ALLOW_SELECT = False

    def __init__(self, number: int, tab: str) -> None:
        super().__init__(f"[not bold]{number}[/] {tab.title()}", name=tab)
        self.tooltip = TABS[tab]

    async def on_click(self) -> None:
        await self.run_action(f"app.tab('{self.name}')")


class TopBar(HorizontalGroup):
    """The names of the tabs, and the state of the current search, which shows on every tab."""

    def compose(self) -> ComposeResult:
        yield Static("patui", id="brand")
        for number, tab in enumerate(TABS, 1):
            yield TabLabel(number, tab).set_class(number == 1, "-active", update=False)
        yield Static(id="pulse")

    def follow(self, view: RunView | None) -> None:
        """Show the code's size while the search runs, and otherwise its status."""
        text = Content()
        if view and view.progress.status is Status.RUNNING:
            text = Content.styled(
                f"● {format_size(view.progress.best, _SIZE_DIGITS)} words", "$success"
            )
        elif view:
            text = Content(status_words(view.progress.status))
        if (pulse := self.query_one("#pulse", Static)).content != text:
            pulse.update(text, layout=False)


class Pages(Container):
    """Shows one tab's pane, which it imports and mounts on the first visit."""

    def __init__(self, search: SearchPane) -> None:
        super().__init__(search)
        self.tab = "search"
        self.state = search.state
        self._panes: dict[str, Pane] = {"search": search}

    @property
    def pane(self) -> Pane:
        return self._panes[self.tab]

    async def turn_to(self, tab: str) -> None:
        with self.app.batch_update():
            self.pane.display = False
            self.screen.set_focus(None)
            self.tab = tab
            if tab not in self._panes:
                module = import_module(f"patui.tui.{tab}.pane")
                self._panes[tab] = getattr(module, f"{tab.title()}Pane")(self.state)
                await self.mount(self.pane)
            self.pane.display = True
            for label in self.screen.query(TabLabel):
                label.set_class(label.name == tab, "-active")
            self.pane.enter()
            self.screen.refresh(repaint=False, layout=True)  # or the old tab is drawn once more
        self.pane.reload()

    async def show_code(self, source: "NamedCode | str | None") -> None:
        """Open the Code tab on a code, or on the session of this name."""
        if source is not None:
            self.state.code = source
            await self.turn_to("code")

    def search_turned(self, name: str) -> None:
        """Respond to the search of session `name` starting, pausing or ending.

        The Code tab will show that session next, unless the user is looking at a code there.
        """
        if self.tab != "code":
            self.state.code = name
        self.pane.reload()

    def session_moved(self, old: str, new: str | None) -> None:
        """Keep the Code tab on a session that was renamed, or take it off one that was deleted."""
        code = self.state.code
        if code == old or (
            code and not isinstance(code, str) and code.instance and code.name == old
        ):
            self.state.code = new
