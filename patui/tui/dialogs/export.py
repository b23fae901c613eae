"""The dialog that exports a code, and a helper that asks before a file is replaced."""

import contextlib
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from textual import on
from textual.app import App, ComposeResult
from textual.containers import HorizontalGroup
from textual.widgets import Button, Input, Select, Static

from patui.actions.codes import NamedCode
from patui.actions.export import Larger, check_not_database, export, file_stem
from patui.codes.code import Code
from patui.errors import InputError, PatuiError, Setting, worded
from patui.formats.files import FileExists
from patui.formats.writer import FORMATS, format_for
from patui.limits import MAX_SIZE
from patui.sessions.store import Store
from patui.tui.background import with_store
from patui.tui.dialogs.dialog import Confirm, FormDialog
from patui.tui.pane import ExportSession, TakeReadyCode
from patui.tui.widgets.fields import Choice, Field, NumberBox, TextBox, Toggle
from patui.tui.widgets.paths import typed_path
from patui.tui.workers import work

_BASES = {"0": "Symbols run from 0 to n-1.", "1": "Symbols run from 1 to n."}


class ExportDialog(FormDialog[Path]):
    """Exports `code` if it is given, or else the session called `name`. Returns the path."""

    AUTO_FOCUS = "#field-file Input"

    def __init__(self, db: Path | None, name: str, code: Code | None = None) -> None:
        super().__init__(f"Export {name}", "Export")
        self._db, self._subject, self._code = db, name, code
        self._format = "csv"

    def body(self) -> ComposeResult:
        stem = file_stem(self._subject) or "code"
        formats = {name: f"{format.description}." for name, format in FORMATS.items()}
        yield Static(id="offer", markup=False)
        yield HorizontalGroup(
            Button("Use my best", id="own", compact=True),
            Button("Use patui's code", id="take", compact=True),
            id="others",
        )
        yield Field("file", "File", TextBox(f"{stem}.csv"), "The format follows the extension.")
        yield Field("format", "Format", Choice(formats, self._format), "")
        yield Field("base", "First symbol", Choice(_BASES, "0"), "")
        yield Field("size", "Size", NumberBox(placeholder="all"), "Write only the first M words.")
        yield Field("header", "Header", Toggle(), "Name the columns, in CSV and text.")
        yield Field(
            "inverse",
            "Inverse",
            Toggle(),
            "Invert each word: for decryption, or to turn orderings into rank vectors and back.",
        )
        yield Field("decoder", "Decoder", Toggle(), "Add a decoder and a self-test to the C.")
        yield Field(
            "compact",
            "Compact",
            Toggle(),
            "In JSON and GAP, write a group and one word of each orbit. GAP can check that file.",
        )

    @work()
    async def on_mount(self) -> None:
        """Offer any larger code than the one that is about to be exported."""

        def look(store: Store) -> Larger | None:
            return Larger.than(store.get(self._subject), store)

        with contextlib.suppress(PatuiError):  # exporting will say what is wrong
            if self._code is None and (larger := await with_store(self._db, look)):
                self._larger = larger
                self.query_one("#offer", Static).update(str(larger))
                self.query_one("#own").display = larger.own is not None
                self.query_one("#take").display = larger.ready is not None
                self.form.add_class("-offering")

    @on(Button.Pressed, "#others Button")
    def _export_another(self, event: Button.Pressed) -> None:
        if event.button.id == "own" and self._larger.own:
            self.app.post_message(ExportSession(self._larger.own.name))
        else:
            self.app.post_message(TakeReadyCode(self._larger.session.instance, export=True))
        self.dismiss(None)

    @on(Input.Changed, "#field-file Input")
    def _follow_extension(self, event: Input.Changed) -> None:
        with contextlib.suppress(InputError):
            if (path := Path(event.value.strip())).suffix:
                self.form.field("format").put(format_for(path))

    @on(Select.Changed, "#field-format Select")
    def _follow_format(self) -> None:
        old, new = FORMATS[self._format], FORMATS[self.form.text("format")]
        self._format = self.form.text("format")
        self.form.field("decoder").display = self._format == "c"
        if old.base != new.base:
            self.form.field("base").put(new.base)
        text = self.form.text("file")
        if old is not new and (suffix := Path(text).suffix).lower() in old.extensions:
            self.form.field("file").put(text.removesuffix(suffix) + new.extensions[0])

    def check(self) -> None:
        self._options()

    async def submit(self) -> Path:
        path, options = typed_path(self.form.text("file")), self._options()

        def write(store: Store, overwrite: bool) -> Iterable[str]:
            name, code = self._subject, self._code
            named = NamedCode.of_session(store, name) if code is None else NamedCode(name, code)
            return export(named, path, self._db, overwrite=overwrite, **options).notes

        return await write_asking(self.app, self._db, path, write)

    def _options(self) -> dict[str, Any]:
        text = self.form.text
        return {
            "format": text("format"),
            "base": int(text("base")),
            "size": self.form.count("size", "The number of words", high=MAX_SIZE),
            "header": bool(text("header")),
            "inverse": bool(text("inverse")),
            "decoder": text("format") == "c" and bool(text("decoder")),
            "compact": bool(text("compact")),
        }


async def write_asking(
    app: App[Any], db: Path | None, path: Path, write: Callable[[Store, bool], Iterable[str] | None]
) -> Path:
    """Call `write(store, overwrite)` in the background, asking before a file is replaced.

    Then tell the user that the file is written, with any notes that `write` returned.
    """
    check_not_database(db, path)
    try:
        notes = await with_store(db, lambda store: write(store, False), must_finish=True)
    except FileExists:
        if not await app.push_screen_wait(Confirm(f"{path} exists. Replace it?", "Replace")):
            raise PatuiError(f"{path} is left as it was. Choose another name.") from None
        notes = await with_store(db, lambda store: write(store, True), must_finish=True)
    lines = [f"Wrote {path.absolute()}", *(worded(note, Setting.as_label) for note in notes or ())]
    app.notify("\n".join(lines), markup=False)
    return path
