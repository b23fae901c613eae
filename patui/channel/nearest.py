"""Decoding received words to their nearest codewords. A tie is reported, and never guessed at.

This module checks the input, and chooses a decoder: `Matcher` for a Hamming code that can be held
as an array, `lookup.py` for a larger one, and `ranks.py` for the other metrics. Measured
energies go to `receivers.py`. An erasure is a symbol that is known to be lost.
"""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from patui.algebra.words import chunks
from patui.arrays import Columns, Integers
from patui.channel.flash import ranked
from patui.channel.lookup import look_up
from patui.channel.outcomes import ERASED, TIE, Nearest, Received
from patui.channel.ranks import RankDecoder, first_misfit, formula_of
from patui.channel.receivers import nearest_to_energies
from patui.codes.code import Code
from patui.codes.codebook import ABSENT
from patui.errors import InputError, PatuiError, Setting
from patui.quantities import format_size

SYMBOLS_PER_CALL = 1 << 25
"""The most comparisons in one call of compiled code, so that Ctrl-C is noticed promptly."""


def nearest(
    code: Code,
    received: ArrayLike,
    *,
    charges: bool = False,
    receiver: object = None,
    signal: object = None,
) -> Nearest:
    """Find the codeword nearest to each received word, in which -1 marks an erasure.

    The result is the word that was sent whenever 2 * errors + erasures < d in the code's metric,
    except that a code too large to list may report the word as uncorrectable. For a Kendall,
    Chebyshev or Ulam code, the input is read as the measured charges of flash memory cells if it
    contains a fraction, or if `charges` is set. An array of three dimensions holds energies, for
    the `receiver`, of which a tone's is `signal`.
    """
    check_charges(code, charges)
    if receiver is not None or signal is not None or (_depth(received) > 2 and not charges):
        try:
            energies = np.asarray(received)
        except ValueError:
            raise InputError("Energies must have the same shape for every word and slot.") from None
        return nearest_to_energies(code, energies, receiver, signal)
    words = received_words(code, received, charges)
    if misfit := first_misfit(words, code.metric):
        raise InputError("Received word {} (from 0) {}.".format(*misfit))
    return decoder_for(code)(words)


def _depth(received: Any) -> int:
    """Return the number of dimensions of an array, or of nested lists, which may be ragged."""
    if isinstance(received, list | tuple):
        return 1 + (_depth(received[0]) if received else 0)
    return int(np.ndim(received))


def check_correcting(code: Code) -> None:
    """Raise `PatuiError` unless the code's decoder corrects every error that its distance allows.

    Simulating noise with a weaker decoder would understate how good the code is.
    """
    if not (code.listable or formula_of(code)):
        raise PatuiError(
            f"A code of {format_size(code.size)} words is too large to try against noise. "
            "Export a part with ",
            Setting("size"),
            ", or take head(m) in Python, and use that.",
        )


def decoder_for(code: Code) -> Callable[[Received], Nearest]:
    """Return a function that does what `nearest` does, without checking its input."""
    if not code.metric.counts_places:
        return RankDecoder(code).nearest
    return Matcher(code).nearest if code.listable else partial(look_up, code.codebook)


class Matcher:
    """The decoder for a Hamming code that is held as an array. It scores every codeword."""

    def __init__(self, code: Code) -> None:
        self._code = code
        self._scores = np.empty(len(code.words), np.int16)

    @cached_property
    def _columns(self) -> Columns:
        return np.array(self._code.words.T, order="C")

    def nearest(self, words: Received) -> Nearest:
        # Most words arrive intact, and can be looked up. But a word that the code repeats is a tie.
        book = self._code.codebook
        rows = np.full(len(words), ABSENT) if book.has_repeats() else book.find(words)
        damaged = np.flatnonzero(rows == ABSENT)
        if len(damaged):
            from patui.channel.kernels import match_symbols

            rows[damaged] = self.run(match_symbols, words[damaged])
        erasures = np.count_nonzero(words == ERASED, axis=1)
        differing = np.count_nonzero(book.words[rows] != words, axis=1)
        return Nearest(rows, np.where(rows == TIE, 0, differing - erasures), erasures)

    def run(self, match: Callable[..., None], received: NDArray[Any]) -> Integers:
        """Return the rows that the kernel `match` finds, calling it on a few words at a time."""
        rows = np.empty(len(received), np.int64)
        step = max(1, SYMBOLS_PER_CALL // self._columns.size)
        for start in range(0, len(rows), step):
            part = slice(start, start + step)
            match(self._columns, received[part], self._scores, rows[part])
        return rows


def received_words(code: Code, received: Any, charges: bool) -> Received:
    """Return the input as a checked array of symbols, converting it from charges if necessary."""
    n, metric = code.n, code.metric
    try:
        may_be_short = metric.loses_places and not charges
        words = np.atleast_2d(_padded(received, n) if may_be_short else received)
    except (TypeError, ValueError):
        words = np.empty((0, 0))
    kinds, what = ("iuf", "symbols or charges") if metric.is_rank else ("iu", "integers")
    if words.ndim != 2 or words.shape[1] != n or words.dtype.kind not in kinds:
        other = "" if metric.is_rank else f", or energies of the shape (words, {n}, {n})"
        raise InputError(f"Received words must be rows of {n} {what}{other}.")
    if charges or (words.dtype.kind == "f" and (words != np.floor(words)).any()):
        return ranked(words.astype(np.float64), metric)
    for rows in chunks(words):
        stray = (words[rows] < ERASED) | (words[rows] >= n)
        if stray.any():
            row, position = np.argwhere(stray)[0]
            raise InputError(
                f"Received word {rows.start + row} (from 0) holds {words[rows][row, position]}, "
                f"which is neither a symbol from 0 to {n - 1} nor {ERASED} for an erasure."
            )
    return np.ascontiguousarray(words, np.int16)


def check_charges(code: Code, charges: bool) -> None:
    if charges and not code.metric.is_rank:
        raise InputError(
            "Only a Kendall, Chebyshev or Ulam code is read from charges. Give its metric with ",
            Setting("metric"),
            ".",
        )


def _padded(received: Any, n: int) -> Any:
    """Return the rows of symbols, with erasures appended to any that are shorter than n."""
    rows = received if len(received) == 0 or np.ndim(received[0]) else [received]
    if all(len(row) >= n for row in rows) or any(np.asarray(r).dtype.kind == "f" for r in rows):
        return received
    return [[*map(int, row), *[ERASED] * (n - len(row))] for row in rows]
