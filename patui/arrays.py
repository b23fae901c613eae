"""Names for the array types that pass between layers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Word = NDArray[np.uint8]
"""Shape (n,): a permutation of 0..n-1."""

Words = NDArray[np.uint8]
"""Shape (size, n), in C order: one word a row."""

Columns = NDArray[np.uint8]
"""Shape (n, size), in C order: one word a column."""

Packed = NDArray[np.int64]
"""Words of length 16 or less, one to an integer, four bits a symbol, position 0 lowest."""

Isometries = NDArray[np.int16]
"""Shape (count, 2n): one isometry a row, as `patui.codes.symmetry` describes."""

Distances = NDArray[np.integer]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

Numbers = NDArray[Any]
"""Row numbers, which are Python's own integers for a code that outgrows 64 bits."""


def number_type(size: int) -> type:
    return np.int64 if size < 2**63 else object


def random_rows(random: np.random.Generator, size: int, count: int) -> Numbers:
    """So many numbers below `size`, drawn evenly."""
    if size < 2**63:
        return random.integers(size, size=count)
    length = size.bit_length() // 8 + 16  # the spare bytes leave no bias to speak of
    return np.array([int.from_bytes(random.bytes(length)) % size for _ in range(count)], object)
