"""The Kendall, Chebyshev and Ulam distances from one word to a whole code, 32 words at a time.

A word is a permutation of 0..n-1. A `RankTable` stores the words of a code in tiles of 32, with one
word in each lane of a vector. Each word is stored as 16-bit features, which are chosen so that its
metric needs few instructions:

- Kendall: a bit for each pair of symbols, which is set if the smaller symbol comes first.
- Chebyshev: the entries of the word.
- Ulam: the position of each symbol. Positions are grouped into chunks of 16, so the first n
  features have one bit set for the position within its chunk, and the next n say which chunk.

The same compiled code serves all three metrics. It is for searching and decoding. The verifier
never uses it, so that a fault here cannot make a wrong code pass.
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
"""The most memory that the features of one table may take."""

_LANES = 32
"""The number of words in a tile, which are measured together."""

_CHUNK_BITS = 16
"""The number of bits in a feature. A longer bit string is stored in chunks of this size."""

Shorts = NDArray[np.int16]


class RankTable(NamedTuple):
    """The words of a code, laid out so that `measure` can compare 32 of them at once."""

    kind: int
    """`KENDALL`, `CHEBYSHEV` or `ULAM`."""
    tiles: Shorts
    """Shape (tiles, features, 32). The features of row r are `tiles[r // 32, :, r % 32]`."""
    distances: Shorts
    """For each row, the distance that `measure` last found."""
    features: Shorts
    """Working space for the features of one word."""
    carries: Integers
    """Working space for the Ulam distance: the carries from one chunk to the next."""


def new_table(metric: str, words: Words, room: int) -> RankTable:
    """Return a table that holds these words, and has space for `room` words in all."""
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
    """Return how many words of length n a table may hold.

    The limit matters most for the Kendall distance, where a word of length 256 takes 4 kB.
    """
    return _MAX_BYTES // (2 * _feature_count(metric, n))


def _feature_count(metric: str, n: int) -> int:
    return (-(-math.comb(n, 2) // _CHUNK_BITS), n, 2 * n)[KINDS.index(metric)]


@inlined
def _order_bits(word: Word, bits: Shorts) -> None:
    """Fill `bits` with the word's Kendall features.

    For symbols a < b, bit b (b - 1) / 2 + a is set if a comes before b. Each pass over the word
    deals with 16 values of a.
    """
    for chunk in range(len(bits)):
        bits[chunk] = 0
    for lowest in range(0, len(word) - 1, _CHUNK_BITS):
        seen = 0
        for place in range(len(word)):
            symbol = np.int64(word[place])
            if symbol >= lowest:
                own = 1 << min(symbol - lowest, _CHUNK_BITS)  # type: ignore[operator]
                first = (symbol * (symbol - 1) >> 1) + lowest
                smaller, at = (seen & (own - 1)) << (first & 15), first >> 4
                bits[np.uint64(at)] |= smaller
                bits[np.uint64(at + 1)] |= smaller >> _CHUNK_BITS
                seen |= own


@kernel
def write_row(table: RankTable, row: int, word: Word) -> None:
    """Store a word's features in this row of the table."""
    features, n = table.features, len(word)
    if table.kind == KENDALL:
        _order_bits(word, features)
    else:
        for place in range(n):
            if table.kind == CHEBYSHEV:
                features[place] = word[place]
            else:
                features[word[place]] = 1 << place % _CHUNK_BITS
                features[n + word[place]] = place // _CHUNK_BITS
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
    for chunk in range(len(tile)):
        total = total + bit_counts(load32(tile, chunk * _LANES) ^ spread(bits[chunk], zero))
    return total


@inlined
def _chebyshev(entries: Shorts, tile: Shorts, zero: Vector) -> Vector:
    most = zero
    for place in range(len(entries)):
        gap = load32(tile, place * _LANES) - spread(entries[place], zero)
        most = maximum(most, maximum(gap, zero - gap))
    return most


@inlined
def _ulam(word: Word, tile: Shorts, carries: Integers, zero: Vector) -> Vector:
    """Return the Ulam distance from the word to each word of the tile.

    The bits that stay set in `free` count the positions outside a longest common subsequence. See
    Crochemore, Iliopoulos, Pinzon and Reid, "A fast and practical bit-vector algorithm for the
    longest common subsequence problem", Information Processing Letters 80, 2001.
    """
    n, ones = len(carries), spread(-1, zero)
    chunks = (n + _CHUNK_BITS - 1) // _CHUNK_BITS
    total = spread(n - chunks * _CHUNK_BITS, zero)
    for chunk in range(chunks):
        free = ones
        for place in range(len(word)):
            match = free & load32(tile, word[place] * _LANES)
            added = free + match
            if chunks > 1:
                here = equal(load32(tile, (n + word[place]) * _LANES), spread(chunk, zero))
                match = select(here, match, zero)
                added = free + match + select(carries[place] * (chunk > 0), spread(1, zero), zero)
                carries[place] = less(match | (free & (added ^ ones)), zero)
            free = added | (free ^ match)
        total = total + bit_counts(free)
    return total


@kernel
def measure(word: Word, table: RankTable, size: int, least: int) -> bool:
    """Write the word's distances from the first `size` rows to `table.distances`.

    Return True, or stop early and return False if one of the distances is less than `least`. For
    the Ulam distance the word may lack some symbols, each of which adds 1 to the distance.
    """
    if table.kind == KENDALL:
        _order_bits(word, table.features)
    elif table.kind == CHEBYSHEV:  # a 16-bit entry is quicker to spread over a vector
        for place in range(len(word)):
            table.features[place] = word[place]
    zero = spread(0, load32(table.distances, 0))
    for first in range(0, size, _LANES):
        tile = table.tiles[np.uint64(first) // np.uint64(_LANES)]
        if table.kind == KENDALL:
            found = _kendall(table.features, tile, zero)
        elif table.kind == CHEBYSHEV:
            found = _chebyshev(table.features[: len(word)], tile, zero)
        else:
            found = _ulam(word, tile, table.carries, zero)
        if less(found, spread(least, zero)) & ((1 << min(size - first, _LANES)) - 1):
            return False
        store(table.distances, first, found)
    return True
