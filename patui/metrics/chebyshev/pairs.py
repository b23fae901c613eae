"""Chebyshev distances in NumPy.

Take a block of words, with a bit for each. For every cell and rank, a bit set holds the words whose
rank at that cell is less than d away. A word is close to those that lie in all n of its sets.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Distances, Integers, Words
from patui.metrics.sieve import in_chunks

_BLOCK = 4096
_BATCH = 512  # words whose intersections stay in the cache
_CELLS_A_PRUNING = 6


@in_chunks
def distances(first: Words, second: Words) -> Distances:
    gaps = np.maximum(first, second) - np.minimum(first, second)
    found: Distances = np.ascontiguousarray(gaps.T).max(axis=0)
    return found


def count_close(centres: Words, words: Words, d: int) -> int:
    blocks = (words[start : start + _BLOCK].T for start in range(0, len(words), _BLOCK))
    return sum(int(_close_counts(centres.T, block, d).sum()) for block in blocks)


def suspects(words: Words, d: int) -> Iterator[int]:
    """Rows, among them one of every pair that is closer than d."""
    spreads = np.ptp(words, axis=0)
    telling = words.T[spreads >= min(d, spreads.max())]  # no other cell sets two words apart
    rows = np.lexsort(telling[31::-1])  # so a block holds like words, and is far from most others
    columns = telling.take(rows, axis=1)
    for start in range(0, len(rows), _BLOCK):
        counts = _close_counts(columns[:, start:], columns[:, start : start + _BLOCK], d)
        counts[:_BLOCK] -= 1  # each is close to itself
        yield from rows[start + np.flatnonzero(counts)].tolist()


def _close_counts(columns: Words, block: Words, d: int) -> Integers:
    """For each word of `columns`, how many of the block are closer than d. A word is a column."""
    reach = int(block.max()) + d
    sets = [_bit_sets(ranks, d, reach) for ranks in block]
    counts = np.zeros(columns.shape[1], np.int64)
    near = _near_the_box(columns, block, d)
    for start in range(0, len(near), _BATCH):
        rows = near[start : start + _BATCH]
        common = sets[0].take(columns[0, rows], axis=0)
        for cell in range(1, len(block)):
            common &= sets[cell].take(columns[cell, rows], axis=0)
            if cell % _CELLS_A_PRUNING == 0:
                alive = np.bitwise_or.reduce(common, axis=1) != 0
                rows, common = rows[alive], common[alive]
                if not len(rows):
                    break
        counts[rows] = np.bitwise_count(common).sum(axis=1)
    return counts


def _near_the_box(columns: Words, block: Words, d: int) -> Integers:
    """The words that the block's least and greatest rank at each cell do not rule out."""
    near = np.ones(columns.shape[1], np.bool_)
    lows, highs = block.min(axis=1).tolist(), block.max(axis=1).tolist()
    for ranks, low, high in zip(columns, lows, highs, strict=True):
        near &= (ranks > low - d) & (ranks < high + d)
    return np.flatnonzero(near)


def _bit_sets(ranks: Words, d: int, count: int) -> NDArray[np.uint64]:
    """For each of `count` ranks, a bit for each of the given ones that is less than d away."""
    indices = np.arange(len(ranks), dtype=np.uint64)
    below = np.zeros((count + 2 * d, -(-len(ranks) // 64)), np.uint64)
    np.add.at(below, (ranks.astype(np.int64) + d, indices // 64), 1 << indices % 64)
    below = below.cumsum(axis=0)  # row k holds those up to k - d
    return below[2 * d - 1 : 2 * d - 1 + count] - below[:count]
