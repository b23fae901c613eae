"""The dialog that tells whether the code on the Code tab is equivalent to another."""

from pathlib import Path

from textual.app import ComposeResult

from patui.actions.codes import NamedCode, find_code
from patui.actions.inspection import verdict_facts
from patui.codes.isometries.equivalence import compare, without_repeats
from patui.codes.overlap import shared_words
from patui.deadline import UndecidedError
from patui.errors import InputError, Setting, worded
from patui.quantities import counted, format_size, parse_duration
from patui.tui.code.structure import within
from patui.tui.dialogs.dialog import FormDialog
from patui.tui.widgets.facts import Fact, Facts
from patui.tui.widgets.fields import Field, TextBox
from patui.tui.widgets.paths import PathBox


class CompareDialog(FormDialog[None]):
    """Shows the answer and stays open, so that another code can be tried."""

    def __init__(self, db: Path | None, named: NamedCode) -> None:
        super().__init__(f"Compare {named.name} with another code", "Compare")
        self._db, self._code = db, named.code

    def body(self) -> ComposeResult:
        yield Field(
            "other",
            "Other code",
            PathBox("a file or a session"),
            f"Is it this code, up to an isometry of the {self._code.metric.label} distance?",
        )
        yield Field(
            "time", "Time", TextBox(placeholder="no limit"), "Give up after so long, as 30s or 5m."
        )
        yield Facts()

    def check(self) -> None:
        self._seconds()

    async def submit(self) -> None:
        if not (name := self.form.text("other")):
            raise InputError("Type the name of a file or a session.")
        answer = self.query_one(Facts)
        answer.show(())
        facts: list[Fact] = []
        try:
            await within(self._seconds(), lambda: self._compare(name, facts))
        except UndecidedError as error:
            facts += [("Equivalent", "not known"), ("Reason", str(error))]
        answer.show(facts)
        self.say("")

    def _seconds(self) -> float | None:
        return parse_duration(text) if (text := self.form.text("time")) else None

    def _compare(self, name: str, facts: list[Fact]) -> None:
        """Add each fact as it is found, so that those are kept if the time runs out."""
        other = find_code(name, self._db, metric=self._code.metric)
        codes = without_repeats(self._code), without_repeats(other.code)
        facts.append(("It has", f"{counted(codes[1].size, 'word')} of length {other.code.n}"))
        facts += [("Assumed", worded(doubt, Setting.as_label)) for doubt in other.doubts]
        shared = shared_words(*codes)
        facts.append(("Shared words", "not known" if shared is None else format_size(shared)))
        facts += verdict_facts(compare(*codes))
