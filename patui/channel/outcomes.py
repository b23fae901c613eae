"""The input and the result of a decoder, and the special values that they can hold."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers, Numbers

Received = NDArray[np.int16]
"""Shape (count, n): words as they arrived."""

ERASED = -1
"""Marks a lost symbol in a received word. For the Ulam distance, it may be put at any position."""

TIE = -1
"""Given in place of a row number when several codewords are equally near."""

UNCORRECTABLE = -2
"""Given in place of a row number when the decoder of a code too large to list finds no word."""


@dataclass(frozen=True, eq=False)
class Nearest:
    """The result of decoding. Each array has one entry for each received word.

    Examples
    --------
    >>> code = patui.Code([[0, 1, 2], [1, 2, 0], [2, 0, 1]])
    >>> found = patui.nearest(code, [[1, 2, 2], [-1, -1, 1], [0, 2, 1]])
    >>> found.rows.tolist(), found.erasures.tolist(), found.ties.tolist()
    ([1, 2, -1], [0, 2, 0], [2])
    """

    rows: Numbers
    """The nearest codeword's row, `TIE` or `UNCORRECTABLE`."""
    errors: Integers
    """That codeword's distance from the received word, erasures aside. 0 if there is none.

    For energies, it is the number of slots in which some tone is stronger than the codeword's.
    """
    erasures: Integers
    """The number of symbols that were lost."""
    signal: float | None = None
    """For energies, the energy of a tone, as it was given or as the receiver estimated it."""

    @property
    def ties(self) -> Integers:
        """The indices of the received words to which several codewords are equally near."""
        return np.flatnonzero(self.rows == TIE)

    @property
    def uncorrectable(self) -> Integers:
        """The indices of the received words that had too many errors for the decoder."""
        return np.flatnonzero(self.rows == UNCORRECTABLE)
