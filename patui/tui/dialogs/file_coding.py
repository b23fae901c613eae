"""Encoding a file's bytes as words, and decoding received words."""

import contextlib
from collections.abc import Iterable
from pathlib import Path

from textual.app import ComposeResult

from patui.channel.coding import capacity, check_usable, data_in, encode
from patui.channel.nearest import nearest
from patui.codes.code import Code
from patui.formats.files import atomic_write, naming, read_chunks
from patui.formats.received import read_received
from patui.formats.rendering import rows
from patui.sessions.store import Store
from patui.tui.background import in_background
from patui.tui.code.shown import Shown
from patui.tui.dialogs.dialog import FormDialog
from patui.tui.dialogs.overwrite import write_asking
from patui.tui.widgets.fields import Choice, Field, TextBox
from patui.tui.widgets.paths import PathBox, typed_path

_DIRECTIONS = {
    "encode": "Turn any file into codewords, one a line.",
    "decode": "Turn received words back into bytes. Write ? for an erased symbol.",
}


def _encoded(code: Code, source: Path) -> tuple[Iterable[bytes], str]:
    data, most = bytearray(), capacity(code)
    with naming(source), contextlib.closing(read_chunks(source)) as chunks:
        while len(data) <= most and (chunk := next(chunks, b"")):
            data += chunk
    words = encode(code, bytes(data))
    return list(rows(words, 0)), f"Encoded {len(data):,} bytes as {len(words):,} words."


def _decoded(code: Code, source: Path) -> tuple[Iterable[bytes], str]:
    check_usable(code)
    received, _, notes = read_received(source, code.n)
    found = nearest(code, received)
    data = data_in(found.rows, len(code))
    mended = f"wrong symbols: {found.errors.sum():,}, erasures: {found.erasures.sum():,}"
    return [data], " ".join([*notes, f"Decoded {len(data):,} bytes ({mended})."])


class FileCodingDialog(FormDialog[Path]):
    """Answers with the path that it wrote."""

    def __init__(self, db: Path | None, shown: Shown) -> None:
        super().__init__(f"Encode or decode a file with {shown.name}", "Write")
        self._db, self._code = db, shown.code

    def body(self) -> ComposeResult:
        yield Field("direction", "Direction", Choice(_DIRECTIONS, "encode"), "")
        yield Field("source", "From file", PathBox("→ completes a name"), "The file to read.")
        yield Field("out", "To file", TextBox(), "The file to write.")

    async def submit(self) -> Path:
        source, out = typed_path(self.form.text("source")), typed_path(self.form.text("out"))
        convert = _encoded if self.form.text("direction") == "encode" else _decoded
        content, summary = await in_background(lambda: convert(self._code, source))

        def write(_store: Store, overwrite: bool) -> None:
            with atomic_write(out, overwrite) as file:
                file.writelines(content)

        await write_asking(self.app, self._db, out, write)
        self.notify(f"{summary} Wrote {out.absolute()}", markup=False)
        return out
