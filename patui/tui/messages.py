"""What one tab asks of another. The app passes each request on."""

from dataclasses import dataclass

from textual.message import Message

from patui.codes.instance import Instance


@dataclass
class ResumeSession(Message):
    """Continue this session on the Search tab."""

    name: str


@dataclass
class ShowSession(Message):
    """Show this session's best code on the Code tab."""

    name: str


@dataclass
class SetUpSearch(Message):
    """Fill in the search form, and `launch` the search or leave that to the user."""

    instance: Instance
    start: str = ""
    """The session or the file whose code to start from."""
    launch: bool = False


@dataclass
class SessionMoved(Message):
    """A session has a `new` name, or None if it was deleted."""

    old: str
    new: str | None


@dataclass
class ExportSession(Message):
    """Open the export dialog for this session."""

    name: str
