"""The Textual application, with its global keys and the requests that pass between tabs.

To start quickly, the app first draws only the Search tab. The other tabs are imported in the
background after that, and each dialog when it is first opened.
"""

import gc
import sys
from collections.abc import Iterable, Sequence
from importlib import import_module
from pathlib import Path
from typing import ClassVar

from textual.app import App, ComposeResult, SystemCommand
from textual.binding import Binding, BindingType
from textual.screen import Screen
from textual.theme import ThemeProvider
from textual.widgets import Static

from patui.actions.compiling import precompiler
from patui.errors import PatuiError
from patui.search.shared.parts import BUILT_IN, Parts
from patui.sessions.location import location_note
from patui.tui import preferences
from patui.tui.background import exempt_from_gc, in_background, with_store
from patui.tui.palette import Palette, SessionFinder, commands
from patui.tui.pane import (
    AppState,
    ExportSession,
    ResumeSession,
    SessionMoved,
    SetUpSearch,
    ShowRun,
    ShowSession,
    TakeReadyCode,
)
from patui.tui.screen import BaseScreen
from patui.tui.search.pane import SearchPane
from patui.tui.shutdown import run_until_told
from patui.tui.tabs import TABS, Pages, TopBar
from patui.tui.widgets.footer import KeyBar
from patui.tui.workers import work

_IMPORTED_LATER = ("search.gauges", "search.growth", *(f"{tab}.pane" for tab in TABS))

# The search and the screen take turns at running Python. Short turns keep the keys responsive.
_THREAD_SWITCH_SECONDS = 0.001
# Drawing makes much garbage. With these thresholds, no single collection takes long.
_GC_THRESHOLDS = 10_000, 3, 100


class PatuiApp(App[None]):
    """The app. `db` is the path of the database of sessions, or None for the default one."""

    TITLE = "patui"
    CSS_PATH = "app.tcss"
    AUTO_FOCUS = "#start"
    COMMANDS = App.COMMANDS | {SessionFinder}
    BINDINGS: ClassVar[list[BindingType]] = [
        *(
            Binding(str(number), f"tab('{tab}')", tab.title(), show=False, tooltip=purpose)
            for number, (tab, purpose) in enumerate(TABS.items(), 1)
        ),
        Binding("[", "next_tab(-1)", "Previous tab", show=False, tooltip="Go to the tab before"),
        Binding("]", "next_tab(1)", "Next tab", show=False, tooltip="Go to the next tab"),
        Binding("o", "open", "Open", show=False, tooltip="Open a file of words or Latin squares"),
        Binding("d", "design", "Design", show=False, tooltip="Design a code of a given size"),
        Binding("t", "switch_theme", "Theme", show=False, tooltip="Switch between dark and light"),
        Binding("question_mark,f1", "help", "Help", tooltip="Show the keys and the terms"),
        Binding("q", "quit", "Quit", tooltip="Save the search and quit"),
        Binding("ctrl+c", "quit", "Quit", show=False, priority=True, tooltip="Save and quit"),
    ]

    def __init__(self, db: Path | None = None, parts: Parts = BUILT_IN) -> None:
        super().__init__()
        self.db, self._parts = db, parts
        self.animation_level = "none"
        self.register_theme(preferences.DARK)
        self.register_theme(preferences.LIGHT)
        liked = preferences.load()
        self.theme = liked.theme if liked.theme in self.available_themes else preferences.DARK.name
        self.set_class(liked.blocks, "-blocks", update=False)
        self._choices = liked.form

    def get_default_screen(self) -> Screen[None]:
        return BaseScreen(id="_default")

    def compose(self) -> ComposeResult:
        self.search = SearchPane(AppState(self.db, parts=self._parts), self._choices)
        self.pages = Pages(self.search)
        yield TopBar()
        yield Static(id="banner", markup=False)
        yield self.pages
        yield KeyBar()

    def on_ready(self) -> None:
        self.theme_changed_signal.subscribe(self, lambda _theme: self._save_preferences())
        self._check_database()
        self._import_ahead()

    def parting_words(self) -> str | None:
        """Return a line to leave on the terminal, if the user's last search is unfinished."""
        job = self.search.job if hasattr(self, "search") else None
        return job.parting_words(self.db) if job else None

    def get_system_commands(self, screen: Screen[object]) -> Iterable[SystemCommand]:
        return commands(self, self.pages)

    def action_command_palette(self) -> None:
        if not isinstance(self.screen, Palette):
            self.push_screen(Palette())

    def search_themes(self) -> None:
        self.push_screen(Palette([ThemeProvider], placeholder="Search for themes…"))

    async def action_tab(self, tab: str) -> None:
        await self.pages.turn_to(tab)

    async def action_next_tab(self, step: int) -> None:
        tabs = list(TABS)
        await self.pages.turn_to(tabs[(tabs.index(self.pages.tab) + step) % len(tabs)])

    def action_open(self) -> None:
        from patui.tui.dialogs.codes import OpenDialog

        self.push_screen(OpenDialog(), self.pages.show_code)

    def action_design(self) -> None:
        from patui.tui.dialogs.design import DesignDialog

        self.push_screen(DesignDialog(self.db, self.search.state.instance), self.pages.show_code)

    def action_help(self) -> None:
        from patui.tui.dialogs.help import HelpDialog

        self.push_screen(HelpDialog(self.pages.tab, self.pages.pane.BINDINGS, self.BINDINGS))

    def action_switch_theme(self) -> None:
        self.theme = (preferences.LIGHT if self.current_theme.dark else preferences.DARK).name

    def action_switch_dots(self) -> None:
        self.toggle_class("-blocks")
        self.query("Chart").refresh()
        self._save_preferences()

    async def on_resume_session(self, request: ResumeSession) -> None:
        await self.pages.turn_to("search")
        self.search.resume(request.name)

    def on_show_run(self, request: ShowRun) -> None:
        self.search.show_saved(request.name)

    async def on_set_up_search(self, request: SetUpSearch) -> None:
        await self.pages.turn_to("search")
        self.search.set_up(request)

    async def on_take_ready_code(self, request: TakeReadyCode) -> None:
        await self.pages.turn_to("search")
        self.search.take(request)

    async def on_show_session(self, request: ShowSession) -> None:
        await self.pages.show_code(request.name)

    def on_export_session(self, request: ExportSession) -> None:
        from patui.tui.dialogs.export import ExportDialog

        self.push_screen(ExportDialog(self.db, request.name))

    def on_session_moved(self, change: SessionMoved) -> None:
        self.search.session_moved(change.old, change.new)
        self.pages.session_moved(change.old, change.new)

    def on_search_pane_advanced(self, news: SearchPane.Advanced) -> None:
        if not self.is_running:
            return  # a last report can arrive while the app closes, when its widgets are gone
        self.query_one(TopBar).follow(news.view)
        if news.turned and news.view:
            self.pages.search_turned(news.view.name)

    @work()
    async def _check_database(self) -> None:
        """Show a banner if the database cannot be opened, or if its location needs a warning."""
        try:
            notice = await with_store(self.db, lambda store: location_note(store.path))
        except PatuiError as error:
            notice = str(error)
        banner = self.query_one("#banner", Static)
        banner.update(notice or "")
        banner.display = notice is not None

    @work()
    async def _import_ahead(self) -> None:
        """Import the other tabs in the background, so that they open without a delay."""
        await in_background(
            lambda: [import_module(f"patui.tui.{name}") for name in _IMPORTED_LATER]
        )
        exempt_from_gc("the tabs")

    def _save_preferences(self) -> None:
        preferences.save(theme=self.theme, blocks=self.has_class("-blocks"))


def launch(db: Path | None, plugins: Sequence[Path] = ()) -> None:
    """Run the app until the user quits or a signal ends it. Either way the search is saved."""
    parts = Parts.loaded(plugins)
    sys.setswitchinterval(_THREAD_SWITCH_SECONDS)
    exempt_from_gc("Textual")
    gc.set_threshold(*_GC_THRESHOLDS)
    precompiler.enabled = True
    app = PatuiApp(db, parts)
    run_until_told(app, app.parting_words)
