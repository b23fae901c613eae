"""Chebyshev distances in NumPy, and the verifier's search for pairs closer than d.

Entry i of a word is the rank of flash memory cell i. Two words are closer than d if their ranks
differ by less than d at every cell. To compare a word with a whole block of words at once, each
word of the block is given one bit. For every cell and rank, a bit set marks the words whose rank at
that cell is less than d away. The words close to a given word are the intersection of its n sets.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Distances, Integers, Words
from patui.metrics.sieve import in_chunks
from patui.pulse import pulsing, reporting

_BLOCK = 4096
"""The number of words in a block, and so of bits in a set."""

_BATCH = 512
"""How many words are compared with a block at a time, so that their sets stay in the cache."""

_CELLS_PER_PRUNING = 6
"""Words whose intersection has become empty are dropped after every so many cells."""

_SORTED_CELLS = 32
"""The most cells by which the words are sorted before they are divided into blocks."""


@in_chunks
def distances(first: Words, second: Words) -> Distances:
    gaps = np.maximum(first, second) - np.minimum(first, second)
    found: Distances = np.ascontiguousarray(gaps.T).max(axis=0)
    return found


def count_close(centres: Words, words: Words, d: int) -> int:
    few, many = sorted((centres, words), key=len)  # making a block's sets is the slow part
    blocks = (few[start : start + _BLOCK].T for start in range(0, len(few), _BLOCK))
    return sum(int(_close_counts(many.T, block, d).sum()) for block in blocks)


def suspects(words: Words, unchecked: int, d: int) -> Iterator[int]:
    """Yield rows that may be closer than d to another. Every such pair has a row among them.

    Pairs with no word in the first `unchecked` rows may be skipped.
    """
    spreads = np.ptp(words, axis=0)
    varying = words.T[spreads >= min(d, spreads.max())]  # only these cells can differ by d
    # Sorting puts similar words in one block, which most other words are then far from.
    rows = np.lexsort((*varying[_SORTED_CELLS - 1 :: -1], np.arange(len(words)) >= unchecked))
    columns = varying.take(rows, axis=1)
    for start in reporting(range(0, unchecked, _BLOCK)):
        block = columns[:, start : min(start + _BLOCK, unchecked)]
        counts = _close_counts(columns[:, start:], block, d)
        counts[: block.shape[1]] -= 1  # each is close to itself
        yield from rows[start + np.flatnonzero(counts)].tolist()


def _close_counts(columns: Words, block: Words, d: int) -> Integers:
    """Return, for each word of `columns`, how many words of `block` are closer than d to it.

    Both arrays hold one word in each column.
    """
    reach = int(block.max()) + d
    sets = [_bit_sets(ranks, d, reach) for ranks in block]
    counts = np.zeros(columns.shape[1], np.int64)
    near = _near_the_box(columns, block, d)
    for start in pulsing(range(0, len(near), _BATCH)):
        rows = near[start : start + _BATCH]
        common = sets[0].take(columns[0, rows], axis=0)
        for cell in range(1, len(block)):
            common &= sets[cell].take(columns[cell, rows], axis=0)
            if cell % _CELLS_PER_PRUNING == 0:
                alive = np.bitwise_or.reduce(common, axis=1) != 0
                rows, common = rows[alive], common[alive]
                if not len(rows):
                    break
        counts[rows] = np.bitwise_count(common).sum(axis=1)
    return counts


def _near_the_box(columns: Words, block: Words, d: int) -> Integers:
    """Return the indices of the words that are less than d from the block's range at every cell."""
    near = np.ones(columns.shape[1], np.bool_)
    lows, highs = block.min(axis=1).tolist(), block.max(axis=1).tolist()
    for ranks, low, high in zip(columns, lows, highs, strict=True):
        near &= (ranks > low - d) & (ranks < high + d)
    return np.flatnonzero(near)


def _bit_sets(ranks: Words, d: int, count: int) -> NDArray[np.uint64]:
    """Return a bit set for each rank r < `count`, with bit i set if |ranks[i] - r| < d."""
    indices = np.arange(len(ranks), dtype=np.uint64)
    below = np.zeros((count + 2 * d, -(-len(ranks) // 64)), np.uint64)
    np.add.at(below, (ranks.astype(np.int64) + d, indices // 64), 1 << indices % 64)
    below = below.cumsum(axis=0)  # row k marks the ranks up to k - d
    return below[2 * d - 1 : 2 * d - 1 + count] - below[:count]
