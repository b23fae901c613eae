"""The verifier: exact distances of a code, found without any of the searchers' machinery.

A small code has all its pairs compared, and a large one goes to its metric's own methods.
Isometries keep distances, so in a code with a group one word of each orbit stands for the rest.
"""

from collections.abc import Iterator

import numpy as np

from patui.algebra.words import fingerprints, first_occurrences
from patui.arrays import Distances, Words
from patui.codes.codebook import Codebook
from patui.codes.symmetry import Symmetry
from patui.metrics import Metric, Pair

_PLAIN_SYMBOLS = 50_000_000  # comparing this many in NumPy is quicker than importing numba
_MAX_ORBIT_PAIRS = 400_000_000  # about two seconds; past this, compiling the other methods pays


def close_pairs(book: Codebook, metric: Metric, below: int) -> Iterator[Pair]:
    """Pairs closer than `below`, each closer than the one before, down to the closest."""
    plain = book.size**2 * metric.effort(book.n) <= _PLAIN_SYMBOLS
    if plain or not book.listable:
        runs = all_distances(book, metric, book.coset_size)
        pairs = (Pair(int(run[k := run.argmin()]), row, start + int(k)) for row, start, run in runs)
        for pair in sorted(pairs) if plain else pairs:
            if pair.distance < below:
                below = pair.distance
                yield pair
        return
    if (pair := _first_guess(book.words, metric)).distance < below:
        below = pair.distance
        yield pair
    if below > metric.least:
        yield from metric.close_pairs(book.words, below)


def pair_farther_than(book: Codebook, metric: Metric, d: int) -> Pair | None:
    """Equidistant codes are small, so a large code gives itself away in its first rows."""
    # At d = 0, words that all equal the first are equal to each other.
    for row, start, run in all_distances(book, metric, book.coset_size if d else book.size):
        if run.max() > d:
            return Pair(int(run.max()), row, start + int(run.argmax()))
    return None


def all_distances(
    book: Codebook, metric: Metric, step: int
) -> Iterator[tuple[int, int, Distances]]:
    """From every `step`-th row to all later ones: the row, a later row, and a run from there."""
    for start, block in book.blocks():
        for row in range(0, start + len(block) - 1, step):
            skip = max(0, row + 1 - start)
            yield row, start + skip, metric.distances(block[skip:], book[row])


def proves_distance(symmetry: Symmetry, book: Codebook, metric: Metric, d: int) -> bool:
    """False says nothing about the code: the group may not be its own, or be too small."""
    centres = symmetry.representatives
    affordable = book.listable and book.n <= 16 and len(centres) * book.size <= _MAX_ORBIT_PAIRS
    if not affordable or symmetry.isometries not in metric.isometries:
        return False
    words, orbits = book.words, symmetry.expand(book.size + 1)
    if not np.array_equal(words, orbits):  # they may be the same words in another order
        ours, theirs = (np.sort(fingerprints(each)) for each in (words, orbits))  # exact to n = 16
        if not np.array_equal(ours, theirs):
            return False
    # Each centre is close to itself, and to its copy if its orbit is listed twice.
    return metric.count_close(centres, words, d) == len(centres)


def _first_guess(words: Words, metric: Metric) -> Pair:
    """A repeated word if there is one, and else the closest pair that a few rows are in."""
    repeats = np.ones(len(words), np.bool_)
    repeats[first_occurrences(words)] = False
    rows = [int(repeats.argmax())] if repeats.any() else [0, len(words) // 2, len(words) - 1]
    return min(metric.nearest(words, row) for row in rows)
