"""Hamming distances in NumPy alone, for checks that take less time than loading numba would."""

import numpy as np

from patui.algebra.words import chunks
from patui.arrays import Distances, Words
from patui.pulse import pulsing

_BLOCK = 1 << 15
"""More words than this are compared with one word in chunks, to keep temporary arrays small."""


def distances(first: Words, second: Words) -> Distances:
    if second.ndim == 1 and len(first) > _BLOCK:
        return np.concatenate([_differing(first[rows], second) for rows in chunks(first)])
    return _differing(first, second)


def _differing(first: Words, second: Words) -> Distances:
    found: Distances = np.einsum("ij->i", first != second, dtype=np.int16)
    return found


def count_close(centres: Words, words: Words, d: int) -> int:
    """Return how many pairs of a centre and a word are less than d apart.

    The words are transposed first, so that each vector instruction compares dozens of them.
    """
    columns, close = np.ascontiguousarray(words.T), 0
    counter = np.uint8 if len(columns) < 256 else np.uint16
    for centre in pulsing(centres):
        differing = (columns != centre[:, None]).view(np.uint8).sum(axis=0, dtype=counter)
        close += int(np.count_nonzero(differing < d))
    return close
