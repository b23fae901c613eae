"""Reading a code from a file."""

from typing import Any

from textual.app import ComposeResult

from patui.formats.parsing.options import NOTATIONS, parse_columns
from patui.formats.reader import read_code
from patui.quantities import parse_count
from patui.sessions.names import printable
from patui.tui.background import in_background
from patui.tui.code.shown import Shown
from patui.tui.dialogs.dialog import FormDialog
from patui.tui.widgets.fields import Choice, Field, NumberBox, TextBox, Toggle
from patui.tui.widgets.paths import PathBox, typed_path

_DETECT = "detect"


def _unless_detected(name: str, values: tuple[str, ...], help: str) -> Field:
    editor = Choice(dict.fromkeys((_DETECT, *values), ""), _DETECT)
    return Field(name, name.capitalize(), editor, f"{help} Stands for --{name}.")


class OpenDialog(FormDialog[Shown]):
    """Answers with the file's code, which it does not save."""

    def __init__(self) -> None:
        super().__init__("Open and verify a file", "Open")

    def body(self) -> ComposeResult:
        yield Field(
            "file",
            "File",
            PathBox("→ completes a name"),
            "Rows, lists, cycles, a workbook or a NumPy array. The other fields can mostly stay.",
        )
        yield Field("mols", "MOLS", Toggle(), "The file holds orthogonal Latin squares to convert.")
        yield Field("distinct", "Distinct", Toggle(), "Leave out rows that repeat an earlier one.")
        yield _unless_detected("notation", NOTATIONS, "How the words are written.")
        yield _unless_detected("base", ("0", "1"), "The first symbol.")
        yield _unless_detected("index", ("yes", "no"), "Whether rows start with a number or label.")
        yield Field(
            "length", "Length", NumberBox(placeholder=_DETECT), "n, where cycles do not show it."
        )
        yield Field("skip", "Skip", NumberBox(placeholder="0"), "Lines to ignore at the top.")
        yield Field(
            "columns", "Columns", TextBox(placeholder=_DETECT), "Those that hold the word, as 2-6."
        )
        yield Field("transpose", "Transpose", Toggle(), "The words stand in columns.")

    def check(self) -> None:
        if columns := self._options()["columns"]:
            parse_columns(columns)

    async def submit(self) -> Shown:
        text = self.form.text
        path, options = typed_path(text("file")), self._options()
        mols, distinct = text("mols"), text("distinct")

        def read() -> Shown:
            reading = read_code(path, **options)
            if mols:
                reading = reading.as_mols()
            elif distinct:
                reading = reading.distinct
            return Shown(reading.code, printable(path.name), notes=reading.notes, reading=reading)

        return await in_background(read)

    def _options(self) -> dict[str, Any]:
        text = self.form.text
        return {
            "notation": text("notation") if text("notation") in NOTATIONS else None,
            "base": {"0": 0, "1": 1}.get(text("base")),
            "index": {"yes": True, "no": False}.get(text("index")),
            "length": parse_count(text("length"), "The length") if text("length") else None,
            "skip": parse_count(text("skip") or 0, "The lines to skip", low=0),
            "columns": text("columns") or None,
            "transpose": bool(text("transpose")),
        }
