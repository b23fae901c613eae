"""What a decoder is given, and what it answers."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers, Numbers

Received = NDArray[np.int16]
"""Shape (count, n): words as they arrived."""

ERASED = -1
"""In a received word: a symbol was lost. In an ordering, it does not matter where this stands."""

TIE = -1
"""In place of a row: several codewords fit equally well."""

UNCORRECTABLE = -2
"""In place of a row: a code too large to scan has no word within its decoder's reach."""


@dataclass(frozen=True, eq=False)
class Nearest:
    """One entry in each array for each received word."""

    rows: Numbers
    """The nearest codeword's row, `TIE` or `UNCORRECTABLE`."""
    errors: Integers
    """Its distance from what arrived, lost symbols aside. 0 if there is no such row."""
    erasures: Integers

    @property
    def ties(self) -> Integers:
        """The indices of the received words that could not be decided."""
        return np.flatnonzero(self.rows == TIE)

    @property
    def uncorrectable(self) -> Integers:
        return np.flatnonzero(self.rows == UNCORRECTABLE)
