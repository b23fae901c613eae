"""The Hamming distance."""

import math
from functools import cache
from itertools import accumulate
from typing import TYPE_CHECKING

from patui.metrics.metric import Metric

if TYPE_CHECKING:
    from patui.arrays import Integers, Words


class Hamming(Metric):
    meaning = "the number of places in which two words differ"
    least = 2

    def diameter(self, n: int) -> int:
        return n

    def too_far(self, n: int, d: int) -> str:
        return f"d cannot exceed n: words of length {n} cannot differ in {d} places."

    def ball_size(self, n: int, radius: int) -> int:
        return _ball_sizes(n)[min(radius, n)]

    def distances(self, first: "Words", second: "Words") -> "Integers":
        differing: Integers = (first != second).sum(axis=-1)
        return differing


@cache
def _ball_sizes(n: int) -> tuple[int, ...]:
    derangements = [1, 0]
    for k in range(2, n + 1):
        derangements.append((k - 1) * (derangements[-1] + derangements[-2]))
    return tuple(accumulate(math.comb(n, k) * derangements[k] for k in range(n + 1)))


HAMMING = Hamming("hamming")
