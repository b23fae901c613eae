"""The columns of the session list: what each shows, and how it sorts."""

from collections.abc import Callable
from datetime import datetime
from typing import Any, Literal, NamedTuple

from patui.quantities import format_count, format_duration, format_size
from patui.sessions.session import Session


class SessionColumn(NamedTuple):
    title: str
    width: int
    align: Literal["left", "right"]
    text: Callable[[Session], str]
    key: Callable[[Session], Any]


def _when(moment: datetime) -> str:
    local, now = moment.astimezone(), datetime.now().astimezone()
    return f"{local:%H:%M:%S}" if local.date() == now.date() else f"{local:%Y-%m-%d}"


NAME = SessionColumn("Name", 12, "left", lambda s: s.name, lambda s: s.name.casefold())
STATUS = SessionColumn("Status", 11, "left", lambda s: s.status.value, lambda s: s.status)
UPDATED = SessionColumn(
    "Saved", 10, "right", lambda s: _when(s.updated), lambda s: (s.updated, s.id)
)
EVALUATIONS = SessionColumn(
    "Evaluations", 13, "right", lambda s: format_count(s.evaluations), lambda s: s.evaluations
)
TIME = SessionColumn("Time", 8, "right", lambda s: format_duration(s.seconds), lambda s: s.seconds)
ORIGIN = SessionColumn("Origin", 36, "left", lambda s: s.origin, lambda s: s.origin)
COLUMNS = (
    NAME,
    SessionColumn(
        "n", 3, "right", lambda s: str(s.instance.n), lambda s: (s.instance.n, s.instance.d)
    ),
    SessionColumn(
        "d", 3, "right", lambda s: str(s.instance.d), lambda s: (s.instance.d, s.instance.n)
    ),
    SessionColumn("Size", 9, "right", lambda s: format_size(s.size), lambda s: s.size),
    SessionColumn("Searcher", 10, "left", lambda s: s.searcher, lambda s: s.searcher),
    STATUS,
    EVALUATIONS,
    TIME,
    UPDATED,
    ORIGIN,
)


def fitted(width: int) -> list[SessionColumn]:
    """The columns that fit this width, the name and the origin taking up what is left."""
    columns = list(COLUMNS)
    for spare in (ORIGIN, EVALUATIONS, TIME):
        if sum(column.width + 2 for column in columns) > width:
            columns.remove(spare)
    left = width - sum(column.width + 2 for column in columns)
    stretchy = [column for column in (NAME, ORIGIN) if column in columns]
    extra = max(0, left) // len(stretchy)
    return [c._replace(width=c.width + extra) if c in stretchy else c for c in columns]


def matches(session: Session, terms: list[str]) -> bool:
    """Whether each term is part of the name, searcher or status, or is n=7, d=5 or 7,5."""
    text = f"{session.name} {session.searcher} {session.status}".casefold()
    exact = (
        f"n={session.instance.n}",
        f"d={session.instance.d}",
        f"{session.instance.n},{session.instance.d}",
    )
    return all(term in text or term in exact for term in terms)
