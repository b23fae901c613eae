"""Sending data with a code: encoding and decoding files, and trying a message against errors."""

from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from patui.arrays import Numbers, Word, Words
from patui.channel.coding import DecodeError, capacity, check_usable, data_in, encode
from patui.channel.nearest import check_charges, nearest, received_words
from patui.channel.outcomes import ERASED, Nearest, Received
from patui.channel.ranks import first_misfit
from patui.channel.receivers import check_energies
from patui.codes.code import Code
from patui.errors import InputError, Sentence, Setting
from patui.formats.files import Source, check_room, naming, open_output, read_chunks
from patui.formats.received import read_received
from patui.formats.writer import rows
from patui.metrics import Metric
from patui.sessions.names import printable

_LINES_SHOWN = 10


@dataclass(frozen=True)
class Conversion:
    """The result of encoding or decoding a file, held in memory until `write` is called."""

    counts: dict[str, Any]
    """What `--json` prints."""
    summary: str = ""
    chunks: Callable[[], Iterable[bytes]] = tuple
    size: int = 0
    """The length of all the chunks together, in bytes."""
    notes: tuple[str, ...] = ()
    failure: DecodeError | None = None

    def write(self, out: Path | None, overwrite: bool) -> None:
        """Write the output. If decoding failed, raise the `failure` instead and write nothing."""
        if self.failure:
            raise self.failure
        check_room(out, self.size)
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
    size = len(words) * len(next(rows(words[:1], base)))
    return Conversion(counts, summary, lambda: rows(words, base), size)


def decode_file(
    code: Code,
    source: Source,
    *,
    charges: bool = False,
    receiver: str | None = None,
    signal: str | None = None,
    **options: Any,
) -> Conversion:
    """Decode a file of received words or energies. The other options are for `read_received`."""
    check_usable(code)
    check_charges(code, charges)
    energies = receiver is not None or signal is not None
    table, lines, notes = read_received(
        source, code.n, code.metric, charges=charges, energies=energies, **options
    )
    if energies or table.ndim == 3:
        with naming(source):
            check_energies(table, code.n)
        found = nearest(code, table, receiver=receiver, signal=signal)
        if signal is None and found.signal:
            estimate = f"Estimated the energy of a tone as {found.signal:.5g}. To set it, give "
            notes += (Sentence(estimate, Setting("signal"), "."),)
    else:
        received = received_words(code, table, charges=table.dtype.kind == "f")
        if misfit := first_misfit(received, code.metric):
            with naming(source):
                raise InputError(f"Line {lines[misfit[0]]} {misfit[1]}.")
        found = nearest(code, received)
    corrected = (found.errors + found.erasures > 0) & (found.rows >= 0)
    counts: dict[str, Any] = {
        "words": len(lines),
        "corrected_words": int(corrected.sum()),
        "errors": int(found.errors.sum()),
        "erasures": int(found.erasures.sum()),
        "ties": lines[found.ties].tolist(),
        "uncorrectable": lines[found.uncorrectable].tolist(),
        "signal": found.signal,
    }
    try:
        _check_decided(counts["ties"], counts["uncorrectable"])
        data = data_in(found.rows, code.size)
    except DecodeError as error:
        if table.ndim == 2 and _decodes(found.rows[1:], code.size):
            fact = f"The message decodes without line {lines[0]}, which may be a header: give "
            notes += (Sentence(fact, Setting("skip", int(lines[0])), "."),)
        return Conversion(counts | {"bytes": None, "error": str(error)}, notes=notes, failure=error)
    counts |= {"bytes": len(data), "error": None}
    summary = "Decoded {words:,} words to {bytes:,} bytes, " + (
        "and corrected {corrected_words:,} of the words " + f"({code.metric.error_names.summary})."
        if corrected.any()
        else "with nothing to correct."
    )
    return Conversion(counts, summary.format_map(counts), lambda: [data], len(data), notes)


def _decodes(rows: Numbers, size: int) -> bool:
    try:
        data_in(rows, size)
    except DecodeError:
        return False
    return True


def _check_decided(ties: list[int], uncorrectable: list[int]) -> None:
    """Raise `DecodeError` if any line could not be decoded. The arguments are line numbers."""
    if ties:
        raise DecodeError(
            f"There is a tie at {_line_numbers(ties)}: several codewords are equally near, so "
            "nothing was written."
        )
    if uncorrectable:
        raise DecodeError(
            f"There are more errors than patui can correct at {_line_numbers(uncorrectable)}, so "
            "nothing was written."
        )


def _line_numbers(lines: list[int]) -> str:
    shown = ", ".join(map(str, lines[:_LINES_SHOWN]))
    more = f" and {len(lines) - _LINES_SHOWN:,} more" if len(lines) > _LINES_SHOWN else ""
    return f"line{'s' * (len(lines) > 1)} {shown}{more}"


@dataclass(frozen=True)
class Trial:
    """A message's codewords as they were sent, as they were received and as they were decoded."""

    sent: Words
    received: Received
    found: Nearest
    right: list[bool]
    """For each word, whether it was decoded to the word that was sent."""
    verdict: str


def try_out(code: Code, message: str, errors: int, erasures: int) -> Trial:
    """Encode a message, give every word this many random errors and erasures, and decode it."""
    sent, random = encode(code, message.encode(errors="replace")), np.random.default_rng(0)
    received = np.array([_damaged(word, code.metric, errors, erasures, random) for word in sent])
    found = nearest(code, received)
    try:
        verdict = f"✓ Decoded: {printable(data_in(found.rows, code.size).decode())}"
    except DecodeError as error:
        verdict = f"✗ {error}"
    return Trial(sent, received, found, (found.rows == nearest(code, sent).rows).tolist(), verdict)


def _damaged(
    sent: Word, metric: Metric, errors: int, erasures: int, random: np.random.Generator
) -> Received:
    word, lost = metric.damaged(sent.astype(np.int64), errors, erasures, random)
    word[lost] = ERASED
    return word.astype(np.int16)
