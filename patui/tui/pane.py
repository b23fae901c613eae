"""The base class of a tab's contents, the state that tabs share, and the messages between them.

A tab never calls another. It posts one of the messages below, and the app acts on it. A session is
a named code in the database, together with the search that found it, if any.
"""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from textual.containers import Container
from textual.message import Message

from patui.codes.instance import Instance
from patui.search.progress import Status
from patui.search.shared.parts import BUILT_IN, Parts
from patui.tui.workers import showing_errors

if TYPE_CHECKING:
    from patui.actions.codes import NamedCode
    from patui.sessions.session import Session

_FIRST_INSTANCE = Instance(7, 5)
_STATUS_WORDS = {
    Status.REACHED: "target reached",
    Status.LARGEST: "largest extension",
    Status.FULL: "too large to grow",
}


def status_words(status: Status) -> str:
    """Return a short label for the status of a search."""
    return _STATUS_WORDS.get(status, status.value)


@dataclass
class AppState:
    """What the user is working on. All tabs share one."""

    db: Path | None
    instance: Instance = _FIRST_INSTANCE
    """The length, distance and metric in the search form."""
    code: "NamedCode | str | None" = None
    """What the Code tab shows: a code, the name of a session, or None for the newest session."""
    parts: Parts = BUILT_IN
    """The fitnesses, policies and operators on offer, with the plug-ins that the app was given."""


class Pane(Container):
    """The contents of one tab."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self.state = state
        self.db = state.db

    def enter(self) -> None:
        """Take the focus when the tab comes into view. This must not wait, as a key may follow."""

    def reload(self) -> None:
        """Refresh the tab while it is in view, because the saved sessions may have changed."""

    def tell(self, text: str) -> None:
        """Show a notification."""
        self.notify(text, markup=False)

    def showing_errors(self) -> AbstractContextManager[None]:
        return showing_errors(self.app)


@dataclass
class ResumeSession(Message):
    """Continue this session on the Search tab."""

    name: str


@dataclass
class ShowSession(Message):
    """Show this session's best code on the Code tab."""

    name: str


@dataclass
class ShowRun(Message):
    """Show this search's chart on the Search tab, without continuing it."""

    name: str


@dataclass
class SetUpSearch(Message):
    """Fill in the search form. With `launch`, also start the search."""

    instance: Instance
    start: str = ""
    """The session or the file whose code to start from."""
    launch: bool = False


@dataclass
class TakeReadyCode(Message):
    """Save patui's own code for this instance as a session, and show it on the Search tab."""

    instance: Instance
    export: bool = False
    """Whether to open the export dialog for it then."""


@dataclass
class SessionMoved(Message):
    """A session has been renamed from `old` to `new`, or deleted if `new` is None."""

    old: str
    new: str | None


@dataclass
class ExportSession(Message):
    """Open the export dialog for this session."""

    name: str


def going_on_with(session: "Session") -> Message:
    """Return the request to resume a search, or to set one up from an import or a design."""
    if session.settings:
        return ResumeSession(session.name)
    return SetUpSearch(session.instance, start=session.name)
