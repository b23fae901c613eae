"""Hamming distances in NumPy alone, for the checks that are over before numba has loaded."""

import numpy as np

from patui.algebra.words import chunks, fingerprints
from patui.arrays import Distances, Words

_BLOCK = 1 << 15
_LOW_BITS = np.uint64(0x1111_1111_1111_1111)


def distances(first: Words, second: Words) -> Distances:
    if second.ndim == 1 and len(first) > _BLOCK:
        return np.concatenate([_differing(first[rows], second) for rows in chunks(first)])
    return _differing(first, second)


def _differing(first: Words, second: Words) -> Distances:
    found: Distances = np.einsum("ij->i", first != second, dtype=np.int16)
    return found


def count_close(centres: Words, words: Words, d: int) -> int:
    """For n up to 16, where a fingerprint is the word itself at four bits a symbol."""
    close, packed, packed_centres = 0, fingerprints(words), fingerprints(centres)
    for start in range(0, len(words), _BLOCK):
        for centre in packed_centres:
            differing = packed[start : start + _BLOCK] ^ centre
            differing |= differing >> 2
            differing |= differing >> 1
            close += int(np.count_nonzero(np.bitwise_count(differing & _LOW_BITS) < d))
    return close
