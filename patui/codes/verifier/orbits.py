"""Prove a distance from the code's own group, in NumPy alone, so that nothing is compiled.

Isometries keep distances, so it is enough to compare one word of each orbit with all the words.
"""

import numpy as np

from patui.algebra.words import fingerprints
from patui.arrays import Words
from patui.codes.symmetry import Symmetry

_MAX_PAIRS = 400_000_000  # about two seconds; past this, compiling the other methods pays
_BLOCK = 1 << 15
_LOW_BITS = np.uint64(0x1111_1111_1111_1111)


def proves_distance(symmetry: Symmetry, words: Words, d: int) -> bool:
    """False says nothing about the code: the group may not be its own, or be too small."""
    size, n = words.shape
    if n > 16 or len(symmetry.representatives) * size > _MAX_PAIRS:
        return False
    packed = np.sort(fingerprints(words))  # up to n = 16, four bits a symbol
    if (packed[1:] == packed[:-1]).any():
        return False
    if not np.array_equal(packed, np.sort(fingerprints(symmetry.expand(size + 1)))):
        return False
    representatives = fingerprints(symmetry.representatives)
    close = 0
    for start in range(0, size, _BLOCK):
        for representative in representatives:
            differing = packed[start : start + _BLOCK] ^ representative
            differing |= differing >> 2
            differing |= differing >> 1
            close += int(np.count_nonzero(np.bitwise_count(differing & _LOW_BITS) < d))
    return close == len(representatives)  # each is close to itself
