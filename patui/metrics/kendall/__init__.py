"""The Kendall distance: the fewest swaps of neighbouring symbols that turn one word into another.

A word is read as an ordering of flash memory cells by their charge. `Metric` describes the methods.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, chain, repeat
from operator import sub
from typing import TYPE_CHECKING

from patui.metrics.metric import ErrorNames, Form, Isometry, Metric, Pair, factorial
from patui.quantities import counted

if TYPE_CHECKING:
    from numpy.random import Generator

    from patui.arrays import Distances, Integers, Words

_SMALL_RADIUS = 512  # a table of the balls up to here is quick to make at any length


class Kendall(Metric):
    meaning = "the fewest swaps of neighbours that turn one ordering into the other"
    form = Form.ORDERINGS
    error_names = ErrorNames(
        label="Swaps",
        guarantee="Swaps of neighbours per word. Always corrected if 2 × swaps < d.",
        summary="swaps: {errors:,}",
    )
    least = 1
    isometries = Isometry.SYMBOLS | Isometry.COMPLEMENT | Isometry.REVERSAL

    def diameter(self, n: int) -> int:
        return math.comb(n, 2)

    def effort(self, n: int) -> int:
        return n * (16 + n // 4)

    def corrects(self, d: int) -> str:
        return counted((d - 1) // 2, "swap") + " of neighbours"

    def damaged(
        self, word: "Integers", errors: int, lost: int, random: "Generator"
    ) -> tuple["Integers", "Integers"]:
        places = list(range(len(word)))
        for _ in range(errors):  # only neighbours still in order are swapped, so none is undone
            at = random.choice([i for i in range(len(word) - 1) if places[i] < places[i + 1]])
            places[at], places[at + 1] = places[at + 1], places[at]
        return word[places], word[:0]

    def ball_size(self, n: int, radius: int) -> int:
        farthest_outside = self.diameter(n) - radius - 1  # measured from the reversed centre
        if radius > farthest_outside:
            return factorial(n) - self.ball_size(n, farthest_outside)
        return _balls(n, radius)[radius] if radius >= 0 else 0

    def anticode_size(self, n: int, d: int) -> int:
        """Return the size of the largest of three kinds of set whose words are less than d apart.

        They are a ball (for an odd d), the union of two balls with neighbouring centres (for an
        even d), and the words that permute only within some blocks of consecutive positions.
        """
        radius = (d - 1) // 2
        balls = self.ball_size(n, radius) if d % 2 else 2 * _every_other_sphere(n, radius)
        lengths = range(2, min(n, _longest_block(d - 1)) + 1)
        return max([balls, *(_shuffled_blocks(n, d - 1, longest) for longest in lengths)])

    def distances(self, first: "Words", second: "Words") -> "Distances":
        from patui.metrics.kendall.pairs import distances

        return distances(first, second)

    def count_close(self, centres: "Words", words: "Words", d: int) -> int:
        from patui.metrics.kendall.pairs import count_close

        return count_close(centres, words, d)

    def close_pairs(self, words: "Words", below: int, new: int | None = None) -> Iterator[Pair]:
        from patui.metrics.kendall.pairs import OrderBitSieve

        sieve = OrderBitSieve(words)
        return self.confirmed(words, below, lambda d: sieve.suspects(d, new))


def _balls(n: int, radius: int) -> tuple[int, ...]:
    """Return the sizes of the balls of each radius from 0, up to this one at least.

    The radius must be at most half the diameter. One table serves many radii.
    """
    half = math.comb(n, 2) // 2
    return _ball_table(n, 1 + (half if radius >= _SMALL_RADIUS else min(half, _SMALL_RADIUS)))


@lru_cache(maxsize=64)
def _ball_table(n: int, terms: int) -> tuple[int, ...]:
    """Return the first partial sums of the Mahonian numbers, which count words by inversions.

    They are the coefficients of the product of 1 + x + ... + x^(k-1), for k up to n. Each product
    reads the same backwards, so only its first half is computed.
    """
    counts = [1]
    for k in range(2, n + 1):
        degree = math.comb(k - 1, 2)
        wanted = min(terms, math.comb(k, 2) // 2 + 1)
        counts += (counts[degree - i] if i <= degree else 0 for i in range(len(counts), wanted))
        sums = list(accumulate(counts))
        counts = list(map(sub, sums, chain(repeat(0, k), sums)))
    return tuple(accumulate(counts))


def _every_other_sphere(n: int, radius: int) -> int:
    """Return how many words are at distance `radius`, `radius` - 2, and so on, from one word."""
    balls = _balls(n, radius)[: radius + 1]
    return sum(balls[::-2]) - sum(balls[-2::-2])


def _longest_block(swaps: int) -> int:
    """Return the most positions that can be reversed with so many swaps."""
    return (1 + math.isqrt(1 + 8 * swaps)) // 2


def _shuffled_blocks(n: int, swaps: int, longest: int) -> int:
    """Return how many words permute only within some disjoint blocks of consecutive positions.

    The blocks are chosen greedily, with at most `longest` positions each, so that reversing them
    all takes at most `swaps` swaps. No two of the words are then farther apart than that.
    """
    size = 1
    while (length := min(longest, n, _longest_block(swaps))) > 1:
        count = min(n // length, swaps // math.comb(length, 2))
        size *= factorial(length) ** count
        n, swaps = n - count * length, swaps - count * math.comb(length, 2)
    return size


KENDALL = Kendall("kendall")
