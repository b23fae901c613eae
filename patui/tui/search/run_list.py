"""The list of an instance's runs, best first, from which one can be shown, resumed or exported.

A tall screen has it below the form. On a short one it opens as a dialog.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

from rich.text import Text
from textual.binding import Binding, BindingType
from textual.message import Message

from patui.quantities import format_count, format_duration, format_size
from patui.tui.pane import ExportSession, ShowRun, ShowSession, going_on_with
from patui.tui.search.runs import ListedRun
from patui.tui.widgets.chart import PARTS, shortened
from patui.tui.widgets.table import Column, VirtualTable

if TYPE_CHECKING:
    from patui.sessions.session import Session

_GAP = 2
_SIZE_DIGITS = 6  # a longer size is rounded, to leave the label room
_LEAST_LABEL_COLUMNS = 14  # further columns must leave room for a label such as "● fit3 reset"
_FURTHER_COLUMNS = (
    Column("Status", 8, "left"),
    Column("Evaluations", 11),
    Column("Time", 8),
    Column("Session", 12, "left"),
)


def _outline(run: ListedRun) -> tuple[object, ...]:
    """Return what the list is drawn again for. The effort is left out: it changes at each frame."""
    return run.session.name, run.session.size, run.session.status, run.label, run.mark


class RunList(VirtualTable):
    COMPONENT_CLASSES: ClassVar[set[str]] = {f"table--{part}" for part in PARTS}
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "pick('show')", "Show", tooltip="Show this run"),
        Binding("r", "pick('resume')", "Resume", tooltip="Continue this run"),
        Binding("e", "pick('export')", "Export", tooltip="Write this run's code to a file"),
    ]

    @dataclass
    class Picked(Message):
        """The user has picked a run. `request` is the message for the app that acts on it."""

        request: Message

    def __init__(self) -> None:
        super().__init__(gap=_GAP)
        self.runs: Sequence[ListedRun] = ()
        self.empty_text = "None yet. Press s."

    @property
    def shows_cursor(self) -> bool:
        """Only in focus, since the cursor hides the colour of its run."""
        return self.has_focus

    def list_runs(self, runs: Sequence[ListedRun]) -> None:
        """Show these runs, and keep the cursor on the same one."""
        kept, before, self.runs = self._session if self.has_focus else None, self.runs, runs
        if list(map(_outline, runs)) != list(map(_outline, before)):
            self._arrange()
            self.move_to_session(kept.name if kept else None)

    def move_to_session(self, name: str | None) -> None:
        rows = (row for row, run in enumerate(self.runs) if run.session.name == name)
        if (row := next(rows, self.row)) != self.row:
            self.move_to(row)

    def on_resize(self) -> None:
        self._arrange()

    def on_virtual_table_chosen(self) -> None:
        self.action_pick("show")

    def action_pick(self, purpose: str) -> None:
        if session := self._session:
            requests = {
                "show": (ShowRun if session.settings else ShowSession)(session.name),
                "resume": going_on_with(session),
                "export": ExportSession(session.name),
            }
            self.post_message(self.Picked(requests[purpose]))

    @property
    def _session(self) -> "Session | None":
        return self.runs[self.row].session if self.runs else None

    def _arrange(self) -> None:
        sizes = [format_size(run.session.size, _SIZE_DIGITS) for run in self.runs]
        columns = [Column("Words", max(map(len, ["Words", *sizes])))]
        scroll_bar = len(self.runs) >= self.size.height
        room = self.size.width - scroll_bar - columns[0].width - 2 * _GAP
        for column in _FURTHER_COLUMNS:
            if room - column.width - _GAP < _LEAST_LABEL_COLUMNS:
                break
            columns.append(column)
            room -= column.width + _GAP

        def cell(row: int, place: int) -> Text | str:
            session, label, mark, part, _ = self.runs[row]
            return (
                self.styled(f"{mark} {shortened(label, room - 2)}", part),
                sizes[row],
                session.status.value if session.settings else session.searcher,
                format_count(session.evaluations),
                format_duration(session.seconds),
                session.name,
            )[place]

        self.show([Column("Run", max(1, room), "left"), *columns], len(self.runs), cell)
