"""Ulam distances in NumPy, by patience sorting.

Read one word's symbols in turn, and take the place of each in the other word. A place goes on the
pile with the least top above it, or else starts a pile. There are as many piles as the longest
common subsequence has symbols. With a bit for each top, subtracting a place's bit finds that pile.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations

import numpy as np

from patui.algebra.words import fingerprints
from patui.arrays import Distances, Integers, Words
from patui.metrics.sieve import Hashes, Plan, Sieve, in_chunks, place_columns


@in_chunks
def distances(first: Words, second: Words) -> Distances:
    size, n = first.shape
    tops = np.zeros((-(-n // 64), size), np.uint64)
    for place in np.take_along_axis(place_columns(first), second.T, axis=0):
        borrow = np.zeros(size, np.bool_)
        for index, limb in enumerate(tops):
            bit = np.uint64(1) << (place - np.uint8(64 * index))  # 0 outside this limb
            taken = bit | borrow
            borrow = limb < taken
            limb &= limb - taken
            limb |= bit
    found: Distances = n - np.bitwise_count(tops).sum(axis=0, dtype=np.int16)
    return found


class SubsequenceSieve(Sieve):
    """Words closer than d are equal but for d - 1 symbols.

    Deal the symbols into g hands: one of them holds at most (d - 1) // g of those. So the words
    have the rest of that hand in the same order.
    """

    def __init__(self, words: Words) -> None:
        self._words = _without_fixed_symbols(words)
        self.columns = place_columns(self._words)
        steps = len(self.columns) * -(-len(self.columns) // 64)
        self.seconds_plain, self.seconds_compiled = 8e-9 * steps, 1.5e-10 * steps

    def plans(self, d: int) -> Iterator[Plan]:
        n = len(self.columns)
        deck = np.random.default_rng(0).permutation(n).tolist()  # a code may go by residues
        for count in range(1, min(d, n // 2) + 1):
            hands, moved = [deck[first::count] for first in range(count)], (d - 1) // count
            if len(hands[-1]) > moved + 1:
                passes = sum(math.comb(len(hand), moved) for hand in hands)
                yield Plan(passes, partial(_all_but, moved, hands), 2e-8 + 5e-9 * n)

    def hashes(self, key: Integers, rows: Integers | slice) -> Hashes:
        words, kept = self._words[rows], np.isin(np.arange(len(self.columns)), key)
        return fingerprints(words.compress(kept.take(words).ravel()).reshape(len(words), -1))

    def distances(self, first: Integers, second: Integers) -> Distances:
        return distances(self._words[first], self._words[second])

    def kernel(self) -> Callable[..., None]:
        from patui.metrics.ulam.kernels import mark_close

        return partial(mark_close, np.empty(len(self.columns), np.uint8))


def _all_but(moved: int, hands: list[list[int]]) -> Iterator[Integers]:
    return (np.array(key) for hand in hands for key in combinations(hand, len(hand) - moved))


def _without_fixed_symbols(words: Words) -> Words:
    """A symbol that has the same symbols before it in every word adds nothing to a distance."""
    places = np.arange(words.shape[1])
    renamed = np.argsort(words[0]).astype(np.uint8)[words]
    moving = ((renamed != places) | (np.maximum.accumulate(renamed, axis=1) != places)).any(axis=0)
    return np.asarray((np.cumsum(moving) - 1).astype(np.uint8)[renamed.compress(moving, axis=1)])
