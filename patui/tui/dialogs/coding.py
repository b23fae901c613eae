"""The dialogs that encode and decode with a code: one for a trial message, and one for files."""

from functools import partial
from pathlib import Path

from rich.text import Text
from textual.app import ComposeResult
from textual.widgets import Static

from patui.actions.codes import NamedCode
from patui.actions.coding import Trial, decode_file, encode_file, try_out
from patui.channel.outcomes import ERASED, TIE, UNCORRECTABLE
from patui.channel.receivers import parse_signal
from patui.errors import PatuiError
from patui.tui.background import in_background
from patui.tui.code.words import row_label
from patui.tui.dialogs.dialog import Dialog, FormDialog
from patui.tui.dialogs.export import write_asking
from patui.tui.widgets.fields import Choice, Field, NumberBox, TextBox
from patui.tui.widgets.paths import PathBox, typed_path
from patui.tui.widgets.table import Column, VirtualTable
from patui.tui.workers import work

_RECEIVERS = {
    "auto": "Words go to the nearest codeword, and energies to the clipped receiver.",
    "clipped": "For energies: none counts for more than a tone's. It resists interference.",
    "energy": "For energies: add them up. It is the best in white noise alone.",
    "threshold": "For energies: a tone is either on or off.",
}
_FAILURES = {TIE: "✗ a tie", UNCORRECTABLE: "✗ too damaged"}
_VERDICT_COLUMNS = 16  # the width of the column that says how a word was decoded
_RESERVED_COLUMNS = 25  # for that column, the gaps and the scroll bar


class CodingDialog(Dialog[None]):
    """Encodes a message, adds errors and decodes it, again at each change to the form."""

    def __init__(self, named: NamedCode) -> None:
        super().__init__(f"Encode and decode with {named.name}")
        self.form.add_class("-large")
        self._code = named.code
        self.table = VirtualTable()

    def body(self) -> ComposeResult:
        names = self._code.metric.error_names
        yield Field(
            "message", "Message", TextBox("Hello"), "It is sent with a length and checksum."
        )
        yield Field("errors", names.label, NumberBox("1"), names.guarantee)
        if names.lost_label:
            yield Field("erasures", names.lost_label, NumberBox("0"), names.guarantee)
        yield self.table
        yield Static(id="verdict", markup=False)

    def on_resize(self) -> None:
        self.form.recheck()

    def check(self) -> None:
        n, metric = self._code.n, self._code.metric
        wrong, lost = metric.error_names.label, metric.error_names.lost_label
        errors = self.form.count("errors", wrong, 0, metric.diameter(n)) or 0
        erasures = (lost and self.form.count("erasures", lost, 0, n - errors)) or 0
        self._try(self.form.text("message"), errors, erasures)

    @work(exclusive=True)
    async def _try(self, message: str, errors: int, erasures: int) -> None:
        self.table.empty_text = "Encoding…"
        try:
            trial = await in_background(lambda: try_out(self._code, message, errors, erasures))
        except PatuiError as error:
            self.table.empty_text = ""
            self.say(error)
            return
        self.call_after_refresh(self._tabulate, trial)  # by then the table knows its width
        self.query_one("#verdict", Static).update(trial.verdict)

    def _tabulate(self, trial: Trial) -> None:
        code, table = self._code, self.table
        digits = len(str(code.n - 1))

        def symbol(sent: int, received: int) -> Text:
            if sent == received:
                return Text(f"{sent:>{digits}}")
            text = table.styled(f"{'?' if received == ERASED else received:>{digits}}", "notable")
            text.stylize("reverse")
            return text

        def cell(row: int, column: int) -> Text:
            sent, found = trial.sent[row].tolist(), trial.found.rows[row]
            if column:
                word = sent if column == 1 else trial.received[row].tolist()
                return Text(" ").join(map(symbol, sent, word))
            if trial.right[row]:
                return table.styled(f"✓ word {row_label(found, 9)}", "good")
            return table.styled(_FAILURES.get(found, "✗ wrong word"), "notable")

        # A word that does not fit is cut between two symbols, never within one.
        fitting = max(1, (table.size.width - _RESERVED_COLUMNS) // 2 // (digits + 1))
        width = max(8, min(code.n * (digits + 1) - 1, fitting * (digits + 1) + 1))
        titles = (("decoded as", _VERDICT_COLUMNS), ("sent", width), ("received", width))
        table.show([Column(*title, "left") for title in titles], len(trial.sent), cell)


class FileCodingDialog(FormDialog[Path]):
    """Encodes or decodes a file, and returns the path that it wrote."""

    def __init__(self, db: Path | None, named: NamedCode) -> None:
        super().__init__(f"Encode or decode a file with {named.name}", "Write")
        self._db, self._code = db, named.code

    def body(self) -> ComposeResult:
        measured = "measured charges" if self._code.metric.is_rank else "a .npy array of energies"
        directions = {
            "encode": "Turn any file into codewords, one a line.",
            "decode": f"Turn received words, or {measured}, back into bytes. ? marks an erasure.",
        }
        yield Field("direction", "Direction", Choice(directions, "encode"), "")
        yield Field("source", "From file", PathBox("→ completes a name"), "The file to read.")
        yield Field("out", "To file", TextBox(), "The file to write.")
        yield Field("receiver", "Receiver", Choice(_RECEIVERS, "auto"), "")
        yield Field("signal", "Signal", NumberBox(placeholder="estimated"), "The energy of a tone.")

    def check(self) -> None:
        soft = self.form.text("direction") == "decode" and not self._code.metric.is_rank
        self.form.field("receiver").display = self.form.field("signal").display = soft
        if soft and (signal := self.form.text("signal")):
            parse_signal(signal)

    async def submit(self) -> Path:
        source, out = typed_path(self.form.text("source")), typed_path(self.form.text("out"))
        receiver, signal = self.form.text("receiver"), self.form.text("signal")
        decode = partial(
            decode_file, receiver=None if receiver == "auto" else receiver, signal=signal or None
        )
        convert = encode_file if self.form.text("direction") == "encode" else decode
        done = await in_background(lambda: convert(self._code, source))

        def write(_store: object, overwrite: bool) -> list[str]:
            done.write(out, overwrite)
            return [*done.notes, done.summary]

        return await write_asking(self.app, self._db, out, write)
