"""The Sessions tab, where the user views, resumes, renames, exports and deletes sessions.

A session is a named code in the database, together with the search that found it, if any.
"""

from collections.abc import Iterator
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.widgets import Input

from patui.sessions.session import Session
from patui.sessions.store import Store
from patui.tui.background import with_store
from patui.tui.dialogs.dialog import Ask, Confirm
from patui.tui.pane import (
    AppState,
    ExportSession,
    Pane,
    SessionMoved,
    ShowSession,
    going_on_with,
)
from patui.tui.screen import retitle
from patui.tui.sessions.listing import SessionTable
from patui.tui.widgets.facts import Fact, Facts
from patui.tui.widgets.fields import Field, TextBox
from patui.tui.widgets.table import VirtualTable
from patui.tui.workers import work

_POLL_SECONDS = 2.0  # how often the list is reloaded while some session is running
_SORTING = "s sorts by the next column, S reverses"


class SessionsPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "view", "View", tooltip="Show the session's code"),
        Binding("r", "resume", "Resume", tooltip="Continue the search"),
        Binding("n", "rename", "Rename", tooltip="Give the session a new name"),
        Binding("e", "export", "Export", tooltip="Write its code to a file"),
        Binding("x,delete", "delete", "Delete", tooltip="Delete the session, after asking"),
        Binding("c", "copy", "Copy", tooltip="Copy the command that repeats it"),
        Binding("slash", "filter", "Filter", show=False, tooltip="List only matching sessions"),
        Binding("s", "sort", "Sort", show=False, tooltip="Sort by the next column"),
        Binding("S", "reverse", "Reverse", show=False, tooltip="Reverse the order"),
        Binding("escape", "unfilter", "Clear filter", show=False, tooltip="Clear the filter"),
    ]

    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.table = SessionTable()
        self._filter = TextBox(
            placeholder="/ filters by name, searcher, fitness, policy, status, n=7, d=5 or 7,5"
        )

    def compose(self) -> ComposeResult:
        with Vertical(classes="panel", id="session-list"):
            yield self._filter
            yield self.table
        yield Facts(id="session-facts").add_class("panel")

    def on_mount(self) -> None:
        self.set_interval(_POLL_SECONDS, self._poll)

    def enter(self) -> None:
        self.screen.set_focus(self.table)

    def reload(self) -> None:
        self._load()

    def _poll(self) -> None:
        if self.display and self.table.has_running:
            self._load()

    @work(exclusive=True, group="load")
    async def _load(self) -> None:
        sessions = []
        with self.showing_errors():
            sessions = await with_store(self.db, Store.sessions)
        self.table.set_sessions(sessions)

    @on(Input.Changed)
    def _refilter(self) -> None:
        self.table.set_filter(self._filter.value)

    @on(Input.Submitted)
    def _leave_filter(self) -> None:
        self.table.focus()

    def key_down(self) -> None:
        self.table.focus()

    @on(VirtualTable.Moved)
    def _describe(self) -> None:
        table, facts = self.table, self.query_one(Facts)
        count = f"{table.row_count:,}" + (f" of {table.total:,}" if self._filter.value else "")
        retitle(self.query_one("#session-list"), f"Sessions · {count}", _SORTING)
        facts.display = table.current is not None
        if session := table.current:
            retitle(facts, session.name)
            facts.show(_facts(session))
        self.refresh_bindings()

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        return action in ("filter", "unfilter") or self.table.current is not None

    def action_filter(self) -> None:
        self._filter.focus()

    def action_unfilter(self) -> None:
        self._filter.clear()
        self.table.focus()

    def action_sort(self) -> None:
        self.table.sort_by_next()

    def action_reverse(self) -> None:
        self.table.reverse()

    @on(VirtualTable.Chosen)
    def action_view(self) -> None:
        self.post_message(ShowSession(self._session.name))

    def action_export(self) -> None:
        self.post_message(ExportSession(self._session.name))

    def action_resume(self) -> None:
        self.post_message(going_on_with(self._session))

    def action_copy(self) -> None:
        command = self._session.command()
        self.app.copy_to_clipboard(command)
        shown = "\n".join(filter(None, [command, self._session.command_caveat]))
        self.notify(shown, title="Sent to the terminal's clipboard", markup=False)

    def action_rename(self) -> None:
        old = self._session.name

        async def rename(new: str) -> str:
            await with_store(self.db, lambda store: store.rename(old, new), must_finish=True)
            self.post_message(SessionMoved(old, new))
            self.reload()
            return new

        field = Field("name", "New name", TextBox(old), "Any one line of text.")
        self.app.push_screen(Ask(f"Rename {old}", "Rename", field, rename))

    @work()
    async def action_delete(self) -> None:
        name = self._session.name
        question = f"Delete {name} and its code? This cannot be undone."
        if await self.app.push_screen_wait(Confirm(question, "Delete")):
            with self.showing_errors():
                await with_store(self.db, lambda store: store.delete(name), must_finish=True)
                self.post_message(SessionMoved(name, None))
            self.reload()

    @property
    def _session(self) -> Session:
        return self.table.listed[self.table.row]


def _facts(session: Session) -> Iterator[Fact]:
    if session.settings:
        remark = "r searches for a larger code" if session.skipped_search else session.effort
        yield "status", session.status_meaning, remark or ""
    yield "origin", session.origin or "no code yet"
    yield "command", session.command(), session.command_caveat or ""
