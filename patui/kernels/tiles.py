"""The Hamming distances from one word to a whole code, 64 words at a time.

A word is a permutation of 0..n-1. The code is stored in tiles of 64 words, with one word in each
lane of a vector of bytes. So one instruction compares a position of 64 words. `ranks.py` does the
same for the other distances.
"""

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers, Word, Words, aligned
from patui.kernels import inlined
from patui.kernels.simd import Vector, equal, load64, select, spread, store, widened64

LANES = 64

MAX_TILED_LENGTH = 127
"""The longest words that tiles hold. A distance must fit in a signed byte."""

_BLANK = 255
"""The symbol that fills unused lanes. No word has it, so those lanes are at distance n."""

Tiles = NDArray[np.uint8]
"""Shape (tiles, n, 64). The word in row r is `tiles[r // 64, :, r % 64]`."""


def new_tiles(words: Words, room: int) -> Tiles:
    """Return tiles that hold these words, and have space for `room` words in all.

    If the words are too long, the tiles have no positions, and storing a word does nothing.
    """
    n = words.shape[1] if words.shape[1] <= MAX_TILED_LENGTH else 0
    count = -(-room // LANES)
    rows = np.full((count * LANES, n), _BLANK, np.uint8)
    rows[: len(words)] = words[:, :n]
    tiles = aligned((count, n, LANES), np.uint8)
    tiles[...] = rows.reshape(count, LANES, n).transpose(0, 2, 1)
    return tiles


@inlined
def store_word(tiles: Tiles, row: int, word: Word) -> None:
    for place in range(tiles.shape[1]):
        tiles[row // LANES, place, row % LANES] = word[place]


@inlined
def erase_word(tiles: Tiles, row: int) -> None:
    for place in range(tiles.shape[1]):
        tiles[row // LANES, place, row % LANES] = _BLANK


@inlined
def agreements(word: Word, tiles: Tiles, first: int, zero: Vector) -> Vector:
    """Return in how many positions the word agrees with each word of the tile from row `first`."""
    n, found = len(word), zero
    for place in range(n):
        same = equal(load64(tiles, first * n + place * LANES), spread(word[place], zero))
        found = select(same, found + spread(1, zero), found)
    return found


@inlined
def fill_distances(word: Word, tiles: Tiles, size: int, distances: Integers) -> None:
    """Write the word's distances from the first `size` rows, and on to the end of their tile."""
    zero = spread(0, load64(tiles, 0))
    for first in range(0, size, LANES):
        found = spread(len(word), zero) - agreements(word, tiles, first, zero)
        store(distances, first, widened64(found))
