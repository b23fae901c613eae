"""The table of saved sessions, which the user can sort and filter."""

from collections.abc import Callable
from datetime import datetime
from typing import Any, Literal, NamedTuple

from rich.text import Text

from patui.quantities import format_count, format_duration, format_size
from patui.search.progress import Status
from patui.sessions.session import Session
from patui.tui.widgets.table import Column, VirtualTable

_STYLES = {
    Status.RUNNING: "good",
    Status.OPTIMAL: "special",
    Status.PAUSED: "notable",
    Status.INTERRUPTED: "notable",
}


class SessionColumn(NamedTuple):
    """A column, with functions that give a session's text in it and its key for sorting."""

    title: str
    width: int
    align: Literal["left", "right"]
    text: Callable[[Session], str]
    key: Callable[[Session], Any]


def _when(moment: datetime) -> str:
    """Return the time if it is today, and otherwise the date."""
    local, now = moment.astimezone(), datetime.now().astimezone()
    return f"{local:%H:%M:%S}" if local.date() == now.date() else f"{local:%Y-%m-%d}"


NAME = SessionColumn("Name", 11, "left", lambda s: s.name, lambda s: s.name.casefold())
SEARCHER = SessionColumn("Searcher", 13, "left", lambda s: s.method, lambda s: s.method)
STATUS = SessionColumn("Status", 11, "left", lambda s: s.status.value, lambda s: s.status)
UPDATED = SessionColumn(
    "Saved", 10, "right", lambda s: _when(s.updated), lambda s: (s.updated, s.id)
)
EVALUATIONS = SessionColumn(
    "Evaluations", 13, "right", lambda s: format_count(s.evaluations), lambda s: s.evaluations
)
TIME = SessionColumn("Time", 8, "right", lambda s: format_duration(s.seconds), lambda s: s.seconds)
ORIGIN = SessionColumn("Origin", 36, "left", lambda s: s.origin, lambda s: s.origin)
METRIC = SessionColumn(
    "Metric", 9, "left", lambda s: str(s.instance.metric), lambda s: s.instance.metric
)
COLUMNS = (
    NAME,
    SessionColumn("n", 3, "right", lambda s: str(s.instance.n), lambda s: s.instance),
    SessionColumn(
        "d", 3, "right", lambda s: str(s.instance.d), lambda s: (s.instance.d, s.instance)
    ),
    METRIC,
    SessionColumn("Size", 11, "right", lambda s: format_size(s.size, 9), lambda s: s.size),
    SEARCHER,
    STATUS,
    EVALUATIONS,
    TIME,
    UPDATED,
    ORIGIN,
)


def _fitting(width: int, with_metric: bool) -> list[SessionColumn]:
    """Return the columns that fit this width. Those with free text share any spare room."""
    columns = [column for column in COLUMNS if with_metric or column is not METRIC]
    if with_metric:  # a Kendall distance may have five digits
        columns = [c._replace(width=5) if c.title == "d" else c for c in columns]
    for spare in (ORIGIN, EVALUATIONS, TIME, *((UPDATED, SEARCHER) if with_metric else ())):
        if sum(column.width + 2 for column in columns) > width:
            columns.remove(spare)
    left = width - sum(column.width + 2 for column in columns)
    stretchy = [column for column in (NAME, SEARCHER, ORIGIN) if column in columns]
    extra = max(0, left) // len(stretchy)
    return [c._replace(width=c.width + extra) if c in stretchy else c for c in columns]


def _matches(session: Session, terms: list[str]) -> bool:
    """Whether the session matches every term of the filter.

    A term matches if it is part of the name, searcher, fitness, policy, status or metric, or if it
    gives the session's n or d, as in n=7, d=5 or 7,5.
    """
    text = f"{session.name} {session.method} {session.status} {session.instance.metric}".casefold()
    n, d = session.instance.n, session.instance.d
    return all(term in text or term in (f"n={n}", f"d={d}", f"{n},{d}") for term in terms)


class SessionTable(VirtualTable):
    def __init__(self) -> None:
        super().__init__()
        self.listed: list[Session] = []
        self._sessions: list[Session] = []
        self._terms: list[str] = []
        self._order, self._descending = UPDATED, True
        self._fitted = list(COLUMNS)

    @property
    def current(self) -> Session | None:
        return self.listed[self.row] if self.listed else None

    @property
    def total(self) -> int:
        return len(self._sessions)

    @property
    def has_running(self) -> bool:
        return any(session.status is Status.RUNNING for session in self._sessions)

    def set_sessions(self, sessions: list[Session]) -> None:
        if sessions != self._sessions:
            on_top = self.row == 0 and len(sessions) > len(self._sessions)
            self._sessions = sessions
            self._arrange()
            if on_top:  # a new session has come in above the cursor
                self.move_to(0)

    def set_filter(self, text: str) -> None:
        self._terms = text.casefold().split()
        self._arrange()

    def sort_by_next(self) -> None:
        titles = [column.title for column in self._fitted]
        place = titles.index(self._order.title) + 1 if self._order.title in titles else 0
        self._sort_by(place % len(titles))

    def reverse(self) -> None:
        self._descending = not self._descending
        self._arrange()

    def on_virtual_table_header_clicked(self, click: VirtualTable.HeaderClicked) -> None:
        if self._fitted[click.column].title == self._order.title:
            self.reverse()
        else:
            self._sort_by(click.column)

    def on_resize(self) -> None:
        if not self.listed or self._fitting() != self._fitted:
            self._arrange()

    def _fitting(self) -> list[SessionColumn]:
        with_metric = not all(session.instance.metric.is_default for session in self._sessions)
        return _fitting(self.size.width - 1, with_metric)

    def _sort_by(self, place: int) -> None:
        self._order = self._fitted[place]
        self._descending = self._order.align == "right" and self._order.title not in ("n", "d")
        self._arrange()

    def _arrange(self) -> None:
        """Filter, sort and show the sessions, keeping the cursor on the same one."""
        kept = self.current and self.current.id
        chosen = self._sessions
        if self._terms:
            chosen = [session for session in chosen if _matches(session, self._terms)]
        self.listed = sorted(chosen, key=self._order.key, reverse=self._descending)
        self.empty_text = (
            "No session matches. Escape clears the filter."
            if self._sessions
            else "No sessions yet. Press 1, then s, to start a search."
        )
        self._fitted = self._fitting()
        marks = {self._order.title: " ▼" if self._descending else " ▲"}
        columns = [Column(c.title + marks.get(c.title, ""), c.width, c.align) for c in self._fitted]
        self.show(columns, len(self.listed), self._text)
        row = next((row for row, s in enumerate(self.listed) if s.id == kept), self.row)
        if row != self.row:
            self.move_to(row)

    def _text(self, row: int, place: int) -> Text | str:
        session, column = self.listed[row], self._fitted[place]
        if column is STATUS and session.status in _STYLES:
            return self.styled(column.text(session), _STYLES[session.status])
        return column.text(session)
