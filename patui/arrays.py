"""Names for the NumPy array types that are used throughout patui, and ways to make some arrays."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

Word = NDArray[np.uint8]
"""Shape (n,): a permutation of 0..n-1."""

Words = NDArray[np.uint8]
"""Shape (size, n), in C order, with one word in each row."""

Columns = NDArray[np.uint8]
"""Shape (n, size), in C order, with one word in each column."""

Packed = NDArray[np.int64]
"""Words of length 16 or less, each in one integer. Bits 4i to 4i+3 hold position i's symbol."""

Isometries = NDArray[np.int16]
"""Shape (count, 2n). Each row is a distance-preserving map, as `patui.codes.symmetry` describes."""

Distances = NDArray[np.integer]
Integers = NDArray[np.int64]
Floats = NDArray[np.float64]

Numbers = NDArray[Any]
"""Row numbers in a code. They are Python integers if the code has 2^63 words or more."""


_CACHE_LINE = 64  # bytes


def aligned(shape: tuple[int, ...], dtype: type = np.int64) -> NDArray[Any]:
    """Return an uninitialised array whose vectors do not straddle cache lines."""
    length = math.prod(shape) * np.dtype(dtype).itemsize
    spare = np.empty(length + _CACHE_LINE, np.uint8)
    skip = -spare.ctypes.data % _CACHE_LINE
    return spare[skip : skip + length].view(dtype).reshape(shape)


def number_type(size: int) -> type:
    """Return the dtype that can hold every row number of a code with this many words."""
    return np.int64 if size < 2**63 else object


def random_rows(random: np.random.Generator, size: int, count: int) -> Numbers:
    """Return `count` numbers drawn uniformly from 0..size-1, however large `size` is."""
    if size < 2**63:
        return random.integers(size, size=count)
    length = size.bit_length() // 8 + 16  # 16 extra bytes make the remainder's bias negligible
    return np.array([int.from_bytes(random.bytes(length)) % size for _ in range(count)], object)
