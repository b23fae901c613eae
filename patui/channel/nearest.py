"""Nearest-word decoding, which reports a tie instead of guessing."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from patui.algebra.words import chunks
from patui.arrays import Integers
from patui.codes.code import Code
from patui.codes.codebook import ABSENT
from patui.errors import InputError, PatuiError, Setting
from patui.quantities import format_size

ERASED = -1
"""In a received word: the symbol at this position was lost."""

TIE = -1
"""In place of a row: several codewords fit equally well."""

SYMBOLS_PER_CALL = 1 << 25  # comparisons in one call of a kernel, so that Ctrl-C is prompt

Received = NDArray[np.int16]


@dataclass(frozen=True, eq=False)
class Nearest:
    """One entry in each array for each received word."""

    rows: Integers
    """The nearest codeword's row, or `TIE`."""
    errors: Integers
    """How many symbols were wrong if that word was sent. 0 for a tie."""
    erasures: Integers

    @property
    def ties(self) -> Integers:
        """The indices of the received words that could not be decided."""
        return np.flatnonzero(self.rows == TIE)


def nearest(code: Code, received: ArrayLike) -> Nearest:
    """Find the codeword that agrees most with each received word, in which -1 is an erasure.

    It is the word that was sent whenever 2 * errors + erasures < d.
    """
    check_listable(code)
    words = _checked(received, code.n)
    # Most words arrive intact, and can be looked up. But a word that the code repeats is a tie.
    book = code.codebook
    rows = np.full(len(words), ABSENT) if book.has_repeats() else book.find(words)
    damaged = np.flatnonzero(rows == ABSENT)
    if len(damaged):
        from patui.channel.kernels import match_symbols

        rows[damaged] = Matcher(code).run(match_symbols, words[damaged])
    erasures = np.count_nonzero(words == ERASED, axis=1)
    differing = np.count_nonzero(code.words[rows] != words, axis=1)
    return Nearest(rows, np.where(rows == TIE, 0, differing - erasures), erasures)


def check_listable(code: Code) -> None:
    """Decoding compares what was received with every word."""
    if not code.listable:
        raise PatuiError(
            f"A code of {format_size(code.size)} words is too large to decode. Export a part with ",
            Setting("size"),
            ", or take head(m) in Python, and use that.",
        )


class Matcher:
    """A code in the form that the kernels want, and the loop that feeds them."""

    def __init__(self, code: Code) -> None:
        self._columns = np.array(code.words.T, order="C")
        self._scores = np.empty(len(code), np.int16)

    def run(self, match: Callable[..., None], received: NDArray[Any]) -> Integers:
        rows = np.empty(len(received), np.int64)
        step = max(1, SYMBOLS_PER_CALL // self._columns.size)
        for start in range(0, len(rows), step):
            part = slice(start, start + step)
            match(self._columns, received[part], self._scores, rows[part])
        return rows


def _checked(received: ArrayLike, n: int) -> Received:
    try:
        words = np.atleast_2d(received)
    except ValueError:
        words = np.empty((0, 0))
    if words.ndim != 2 or words.shape[1] != n or words.dtype.kind not in "iu":
        raise InputError(f"Received words must be rows of {n} integers.")
    for rows in chunks(words):
        stray = (words[rows] < ERASED) | (words[rows] >= n)
        if stray.any():
            row, position = np.argwhere(stray)[0]
            raise InputError(
                f"Received word {rows.start + row} (from 0) holds {words[rows][row, position]}, "
                f"which is neither a symbol from 0 to {n - 1} nor {ERASED} for an erasure."
            )
    return np.ascontiguousarray(words, np.int16)
