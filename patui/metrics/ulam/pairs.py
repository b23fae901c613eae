"""Ulam distances in NumPy, and the verifier's search for close pairs.

The distance is n minus the length of a longest common subsequence, which patience sorting finds.
Read one word's symbols in turn, and take the position of each in the other word. Put that position
on the pile with the smallest top that is greater than it, or else start a new pile. The number of
piles is the length sought. The tops are kept as a bit set, in chunks of 64 bits, so that
subtracting a position's bit finds the right pile.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations

import numpy as np

from patui.algebra.words import fingerprints
from patui.arrays import Distances, Integers, Words
from patui.metrics.sieve import Hashes, Plan, Sieve, in_chunks, in_order_of, place_columns
from patui.pulse import pulsing

_SECONDS_PLAIN = 8e-9
"""The rough time for one step of patience sorting in NumPy: one symbol, and one chunk of bits."""

_SECONDS_COMPILED = 1.5e-10
"""The same in compiled code."""

_SECONDS_TO_SORT = 2e-8
"""The rough time to sort one word into its bucket."""

_SECONDS_TO_HASH = 5e-9
"""The rough time to hash one symbol."""


@in_chunks
def distances(first: Words, second: Words) -> Distances:
    return _out_of_order(in_order_of(place_columns(first), second))


def count_close(centres: Words, words: Words, d: int) -> int:
    places = place_columns(words)
    return sum(int((_out_of_order(places[centre]) < d).sum()) for centre in pulsing(centres))


def _out_of_order(places: Words) -> Distances:
    """Return, for each column, how many entries lie outside a longest increasing subsequence."""
    n, size = places.shape
    tops = np.zeros((-(-n // 64), size), np.uint64)
    for place in places:
        borrow = np.zeros(size, np.bool_)
        for index, chunk in enumerate(tops):
            bit = np.uint64(1) << (place - np.uint8(64 * index))  # 0 outside this chunk
            taken = bit | borrow
            borrow = chunk < taken
            chunk &= chunk - taken
            chunk |= bit
    found: Distances = n - np.bitwise_count(tops).sum(axis=0, dtype=np.int16)
    return found


class SubsequenceSieve(Sieve):
    """A sieve whose keys are sets of symbols. Words agree on a key if they order it alike.

    Two words closer than d become equal when some d - 1 symbols are deleted. Divide the symbols
    into g sets, called hands. One hand contains at most (d - 1) // g of the deleted symbols, so the
    two words have the rest of that hand in the same order.
    """

    def __init__(self, words: Words) -> None:
        self._words = _without_fixed_symbols(words)
        self.columns = place_columns(self._words)
        steps = len(self.columns) * -(-len(self.columns) // 64)
        self.seconds_plain, self.seconds_compiled = (
            _SECONDS_PLAIN * steps,
            _SECONDS_COMPILED * steps,
        )

    def plans(self, d: int) -> Iterator[Plan]:
        n = len(self.columns)
        # Shuffle first, or the hands would be residue classes, on which some codes are built.
        deck = np.random.default_rng(0).permutation(n).tolist()
        for count in range(1, min(d, n // 2) + 1):
            hands, moved = [deck[first::count] for first in range(count)], (d - 1) // count
            if len(hands[-1]) > moved + 1:
                passes = sum(math.comb(len(hand), moved) for hand in hands)
                yield Plan(
                    passes, partial(_all_but, moved, hands), _SECONDS_TO_SORT + _SECONDS_TO_HASH * n
                )

    def hashes(self, key: Integers, rows: Integers | slice) -> Hashes:
        words, kept = self._words[rows], np.isin(np.arange(len(self.columns)), key)
        return fingerprints(words.compress(kept.take(words).ravel()).reshape(len(words), -1))

    def distances(self, first: Integers | slice, second: Integers | int) -> Distances:
        return distances(self._words[first], self._words[second])

    def kernel(self) -> Callable[..., None]:
        from patui.metrics.ulam.kernels import mark_close

        return partial(mark_close, np.empty(len(self.columns), np.uint8))


def _all_but(moved: int, hands: list[list[int]]) -> Iterator[Integers]:
    """Yield every key that consists of one hand with `moved` of its symbols left out."""
    return (np.array(key) for hand in hands for key in combinations(hand, len(hand) - moved))


def _without_fixed_symbols(words: Words) -> Words:
    """Return shorter words with the same distances, by renaming and dropping symbols.

    A symbol is dropped if the same set of symbols comes before it in every word, because it then
    belongs to every longest common subsequence.
    """
    places = np.arange(words.shape[1])
    renamed = np.argsort(words[0]).astype(np.uint8)[words]
    moving = ((renamed != places) | (np.maximum.accumulate(renamed, axis=1) != places)).any(axis=0)
    return np.asarray((np.cumsum(moving) - 1).astype(np.uint8)[renamed.compress(moving, axis=1)])
