"""Hamming decoding for a code too large to scan: look up ever farther repairs of what arrived."""

import math
from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Words
from patui.channel.outcomes import ERASED, TIE, UNCORRECTABLE, Nearest, Received
from patui.codes.codebook import ABSENT, Codebook

_MAX_SYMBOLS = 1 << 20  # of the repairs with one number of errors: a fraction of a second


def look_up(book: Codebook, words: Received) -> Nearest:
    """The nearest codewords, but `UNCORRECTABLE` where there are too many repairs to try."""
    rows, errors = book.find(words), np.zeros(len(words), np.int64)
    for index in np.flatnonzero(rows == ABSENT):
        rows[index], errors[index] = _mended(book, words[index])
    return Nearest(rows, errors, np.count_nonzero(words == ERASED, axis=1))


def _mended(book: Codebook, word: NDArray[np.int16]) -> tuple[int, int]:
    """The row, and the number of wrong symbols."""
    n, erasures = len(word), int(np.count_nonzero(word == ERASED))
    for errors in range(n - erasures + 1):
        if math.comb(n - erasures, errors) * math.factorial(erasures + errors) * n > _MAX_SYMBOLS:
            break
        if rows := set(book.find(_repairs(word, errors)).tolist()) - {ABSENT}:
            return (rows.pop(), errors) if len(rows) == 1 else (TIE, 0)
    return UNCORRECTABLE, 0


def _repairs(word: NDArray[np.int16], errors: int) -> Words:
    """Every permutation that keeps all the symbols that arrived but for so many, or fewer."""
    n, symbols = len(word), word.tolist()
    erased = [place for place in range(n) if symbols[place] == ERASED]
    arrived = [place for place in range(n) if symbols[place] != ERASED]
    blocks = [np.empty((0, n), np.uint8)]
    for wrong in combinations(arrived, errors):
        missing = set(range(n)) - {symbols[place] for place in arrived if place not in wrong}
        if len(missing) == len(erased) + errors:  # or else a symbol is kept twice
            block = np.tile(word.astype(np.uint8), (math.factorial(len(missing)), 1))
            block[:, [*erased, *wrong]] = list(permutations(missing))
            blocks.append(block)
    return np.concatenate(blocks)
