"""The verifier: exact distances of a code, found without any of the searchers' machinery.

A small code has all its pairs compared. A large one goes to `buckets`, which compares only words
that agree on some positions, or, where that would be slow, first to `translations`, which compares
one word from each coset of a group. Sampling only steers the work; the answer is always exact.
"""

from collections.abc import Iterator

import numpy as np

from patui.algebra.words import chunks, first_occurrences, symbol_counts
from patui.arrays import Words
from patui.codes.verifier.pair import Pair, distances_from, nearest_to

_PLAIN_SYMBOLS = 50_000_000  # comparing this many in NumPy is quicker than importing numba
_WORTH_A_GROUP = 1e-8  # seconds a symbol that finding a group and its cosets may cost


def closest_pair(words: Words) -> Pair | None:
    """Two rows at the minimum distance, or None if there are not two rows."""
    return min(_ever_closer(words, words.shape[1] + 1), default=None)


def pair_closer_than(words: Words, d: int) -> Pair | None:
    """Some two rows that are less than d apart, if there are any."""
    return next(_ever_closer(words, d), None)


def pair_farther_than(words: Words, d: int) -> Pair | None:
    """Some two rows that are more than d apart, given that none are closer than d.

    Counting symbols gives each row's total distance to the others, and a total above
    d * (size - 1) gives the row away.
    """
    size, n = words.shape
    differing = size - symbol_counts(words)
    for rows in chunks(words):
        too_far = differing[np.arange(n), words[rows]].sum(axis=1) > d * (size - 1)
        if too_far.any():
            row = rows.start + int(too_far.argmax())
            return Pair.of(words, row, int(distances_from(words[row], words).argmax()))
    return None


def _ever_closer(words: Words, below: int) -> Iterator[Pair]:
    """Pairs closer than `below`, each closer than the one before, down to the closest."""
    size, n = words.shape
    if size < 2:
        return
    if size * size * max(n, 16) <= _PLAIN_SYMBOLS:
        pair = min(nearest_to(words, row) for row in range(size))
    else:
        pair = _repeat(words) or min(nearest_to(words, row) for row in (0, size // 2, size - 1))
    if pair.distance < below:
        below = pair.distance
        yield pair
    # Distinct permutations are never closer than 2.
    if size * size * max(n, 16) > _PLAIN_SYMBOLS and below > 2:
        yield from _search(words, below)


def _repeat(words: Words) -> Pair | None:
    repeats = np.ones(len(words), np.bool_)
    repeats[first_occurrences(words)] = False
    return nearest_to(words, int(repeats.argmax())) if repeats.any() else None


def _search(words: Words, below: int) -> Iterator[Pair]:
    """As `_ever_closer`, for a large code with no repeated word."""
    from patui.codes.verifier.buckets import Buckets
    from patui.codes.verifier.translations import floors

    buckets, floor = Buckets(words), 2
    seconds = buckets.plan(below).seconds
    if seconds > words.size * _WORTH_A_GROUP + 0.5:
        for proven, suspect in floors(words, seconds):
            floor = max(floor, proven)
            if below > floor and (pair := nearest_to(words, suspect)).distance < below:
                below = pair.distance
                yield pair
            if below <= floor:
                return
    while below > floor and (rows := buckets.closer_than(below)):
        pair = Pair.of(words, *rows)
        below = pair.distance
        yield pair
