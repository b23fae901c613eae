"""The Kendall, Chebyshev and Ulam distances from one word to a whole code, 32 words at a time.

A word is held as a list of 16-bit features, chosen so that its metric needs few instructions:

- Kendall: a bit for each pair of symbols, set if the smaller stands first.
- Chebyshev: its entries.
- Ulam: the place of each symbol, as a bit in a limb of 16 places, and then those limbs' numbers.

One compiled version serves all three. It is for searching and decoding, never for verifying.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers, Word, Words
from patui.kernels import inlined, kernel
from patui.kernels.simd import (
    Vector,
    bit_counts,
    equal,
    less,
    load32,
    maximum,
    select,
    spread,
    store,
)

KINDS = ("kendall", "chebyshev", "ulam")
KENDALL, CHEBYSHEV, ULAM = range(len(KINDS))

_MAX_BYTES = 512_000_000
_LANES = 32
_LIMB = 16

Shorts = NDArray[np.int16]


class RankTable(NamedTuple):
    """The features of a code's words, row for row."""

    kind: int
    tiles: Shorts
    """Shape (tiles, features, 32): a word is one lane of one tile."""
    distances: Shorts
    """By row: what `measure` last found."""
    features: Shorts
    """Working space, as is `carries`."""
    carries: Integers


def new_table(metric: str, words: Words, room: int) -> RankTable:
    """A table of these words, with `room` rows in all."""
    n = words.shape[1]
    count, tiles = _feature_count(metric, n), -(-room // _LANES)
    table = RankTable(
        KINDS.index(metric),
        np.zeros((tiles, count, _LANES), np.int16),
        np.zeros(tiles * _LANES, np.int16),
        np.zeros(count + 2, np.int16),
        np.zeros(n, np.int64),
    )
    _write_rows(table, np.require(words, requirements=("C", "W")))
    return table


def most_rows(metric: str, n: int) -> int:
    """How many words a table may hold. A Kendall word of length 256 takes 4 kB."""
    return _MAX_BYTES // (2 * _feature_count(metric, n))


def _feature_count(metric: str, n: int) -> int:
    return (-(-math.comb(n, 2) // _LIMB), n, 2 * n)[KINDS.index(metric)]


@inlined
def _order_bits(word: Word, bits: Shorts) -> None:
    """The pair of symbols a < b has bit b (b - 1) / 2 + a. Each pass does 16 values of a."""
    for limb in range(len(bits)):
        bits[limb] = 0
    for lowest in range(0, len(word) - 1, _LIMB):
        seen = 0
        for place in range(len(word)):
            symbol = np.int64(word[place])
            if symbol >= lowest:
                own = 1 << min(symbol - lowest, _LIMB)  # type: ignore[operator]
                first = (symbol * (symbol - 1) >> 1) + lowest
                smaller, at = (seen & (own - 1)) << (first & 15), first >> 4
                bits[np.uint64(at)] |= smaller
                bits[np.uint64(at + 1)] |= smaller >> _LIMB
                seen |= own


@kernel
def write_row(table: RankTable, row: int, word: Word) -> None:
    features, n = table.features, len(word)
    if table.kind == KENDALL:
        _order_bits(word, features)
    else:
        for place in range(n):
            if table.kind == CHEBYSHEV:
                features[place] = word[place]
            else:
                features[word[place]] = 1 << place % _LIMB
                features[n + word[place]] = place // _LIMB
    tile = table.tiles[row // _LANES]
    for feature in range(len(tile)):
        tile[feature, row % _LANES] = features[feature]


@kernel
def _write_rows(table: RankTable, words: Words) -> None:
    for row in range(len(words)):
        write_row(table, row, words[row])


@inlined
def _kendall(bits: Shorts, tile: Shorts, zero: Vector) -> Vector:
    total = zero
    for limb in range(len(tile)):
        total = total + bit_counts(load32(tile, limb * _LANES) ^ spread(bits[limb], zero))
    return total


@inlined
def _chebyshev(word: Word, tile: Shorts, zero: Vector) -> Vector:
    most = zero
    for place in range(len(word)):
        gap = load32(tile, place * _LANES) + spread(-np.int64(word[place]), zero)
        most = maximum(most, maximum(gap, (gap ^ spread(-1, zero)) + spread(1, zero)))
    return most


@inlined
def _ulam(word: Word, tile: Shorts, carries: Integers, zero: Vector) -> Vector:
    """The bits that stay set in `free` count the places outside a longest common subsequence.

    Crochemore, Iliopoulos, Pinzon and Reid, "A fast and practical bit-vector algorithm for the
    longest common subsequence problem", Information Processing Letters 80, 2001.
    """
    n, ones = len(carries), spread(-1, zero)
    limbs = (n + _LIMB - 1) // _LIMB
    total = spread(n - limbs * _LIMB, zero)
    for limb in range(limbs):
        free = ones
        for place in range(len(word)):
            match = free & load32(tile, word[place] * _LANES)
            added = free + match
            if limbs > 1:
                here = equal(load32(tile, (n + word[place]) * _LANES), spread(limb, zero))
                match = select(here, match, zero)
                added = free + match + select(carries[place] * (limb > 0), spread(1, zero), zero)
                carries[place] = less(match | (free & (added ^ ones)), zero)
            free = added | (free ^ match)
        total = total + bit_counts(free)
    return total


@kernel
def measure(word: Word, table: RankTable, size: int, least: int) -> bool:
    """Find the word's distances to the first `size` rows, or give up at one under `least`.

    For the Ulam distance the word may lack symbols, each of which then counts 1.
    """
    if table.kind == KENDALL:
        _order_bits(word, table.features)
    zero = spread(0, load32(table.distances, 0))
    for first in range(0, size, _LANES):
        tile = table.tiles[np.uint64(first) // np.uint64(_LANES)]
        if table.kind == KENDALL:
            found = _kendall(table.features, tile, zero)
        elif table.kind == CHEBYSHEV:
            found = _chebyshev(word, tile, zero)
        else:
            found = _ulam(word, tile, table.carries, zero)
        if less(found, spread(least, zero)) & ((1 << min(size - first, _LANES)) - 1):
            return False
        store(table.distances, first, found)
    return True
