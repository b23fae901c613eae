"""Sending data with a code: a file to codewords and back, or a message through some damage."""

from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Words
from patui.channel.coding import DecodeError, capacity, check_usable, data_in, encode
from patui.channel.nearest import ERASED, Nearest, nearest
from patui.codes.code import Code
from patui.formats.files import Source, naming, open_output, read_chunks
from patui.formats.received import read_received
from patui.formats.writer import rows
from patui.sessions.names import printable

_TIES_LISTED = 10


@dataclass(frozen=True)
class Conversion:
    """A file that has been encoded or decoded, and is not yet written."""

    counts: dict[str, Any]
    """What `--json` prints."""
    summary: str = ""
    chunks: Callable[[], Iterable[bytes]] = tuple
    notes: tuple[str, ...] = ()
    failure: DecodeError | None = None

    def write(self, out: Path | None, overwrite: bool) -> None:
        """Raises the `failure`, if there is one, and then writes nothing."""
        if self.failure:
            raise self.failure
        with open_output(out, overwrite) as file:
            file.writelines(self.chunks())


def encode_file(code: Code, source: Source, base: int = 0) -> Conversion:
    data, most = bytearray(), capacity(code)
    with naming(source), closing(read_chunks(source)) as chunks:
        while len(data) <= most and (chunk := next(chunks, b"")):
            data += chunk
    words = encode(code, bytes(data))
    counts = {"n": code.n, "size": code.size, "bytes": len(data), "words": len(words)}
    summary = f"Encoded {len(data):,} bytes as {len(words):,} words."
    return Conversion(counts, summary, lambda: rows(words, base))


def decode_file(code: Code, source: Source, **options: Any) -> Conversion:
    """The options are those of `read_received`."""
    check_usable(code)
    received, lines, notes = read_received(source, code.n, **options)
    found = nearest(code, received)
    mended = found.errors + found.erasures > 0
    mended[found.ties] = False
    counts: dict[str, Any] = {
        "words": len(lines),
        "corrected_words": int(mended.sum()),
        "errors": int(found.errors.sum()),
        "erasures": int(found.erasures.sum()),
        "ties": lines[found.ties].tolist(),
    }
    try:
        _check_no_ties(counts["ties"])
        data = data_in(found.rows, code.size)
    except DecodeError as error:
        return Conversion(counts | {"bytes": None, "error": str(error)}, notes=notes, failure=error)
    counts |= {"bytes": len(data), "error": None}
    summary = "Decoded {words:,} words to {bytes:,} bytes, " + (
        "and corrected {corrected_words:,} of the words "
        "(wrong symbols: {errors:,}, erasures: {erasures:,})."
        if mended.any()
        else "with nothing to correct."
    )
    return Conversion(counts, summary.format_map(counts), lambda: [data], notes)


def _check_no_ties(lines: list[int]) -> None:
    if lines:
        listed = ", ".join(map(str, lines[:_TIES_LISTED]))
        more = f" and {len(lines) - _TIES_LISTED:,} more" if len(lines) > _TIES_LISTED else ""
        raise DecodeError(
            f"There is a tie at line{'s' * (len(lines) > 1)} {listed}{more}: "
            "several codewords are equally near, so nothing was written."
        )


@dataclass(frozen=True)
class Trial:
    sent: Words
    received: NDArray[np.int16]
    found: Nearest
    verdict: str


def try_out(code: Code, message: str, errors: int, erasures: int) -> Trial:
    """Give each word of the message this many wrong symbols and this many lost ones."""
    sent, random = encode(code, message.encode(errors="replace")), np.random.default_rng(0)
    received = sent.astype(np.int16)
    for word in received:
        wrong, lost, _ = np.split(random.permutation(code.n), [errors, errors + erasures])
        word[wrong] = (word[wrong] + random.integers(1, code.n, len(wrong))) % code.n
        word[lost] = ERASED
    found = nearest(code, received)
    try:
        verdict = f"✓ Decoded: {printable(data_in(found.rows, len(code)).decode())}"
    except DecodeError as error:
        verdict = f"✗ {error}"
    return Trial(sent, received, found, verdict)
