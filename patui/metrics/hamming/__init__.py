"""The Hamming distance."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import accumulate
from typing import TYPE_CHECKING

from patui.metrics.metric import Check, Isometry, Metric, Pair, factorial
from patui.quantities import counted

if TYPE_CHECKING:
    from patui.algebra.cosets import CosetUnion
    from patui.arrays import Distances, Words


class Hamming(Metric):
    meaning = "the number of places in which two words differ"
    least = 2
    isometries = ~Isometry(0)
    equidistant = True
    anticode_name = "Deza-Frankl"
    seconds_a_list = 5.0

    @property
    def noun(self) -> str:
        return "distance"

    @property
    def arguments(self) -> list[str]:
        return []

    def diameter(self, n: int) -> int:
        return n

    def too_far(self, n: int, d: int) -> str:
        return f"d cannot exceed n: words of length {n} cannot differ in {d} places."

    def corrects(self, d: int) -> str:
        return f"{super().corrects(d)} or {counted(d - 1, 'erasure')}"

    def ball_size(self, n: int, radius: int) -> int:
        return _ball_sizes(n)[min(radius, n)]

    def anticode_size(self, n: int, d: int) -> int:
        return factorial(d - 1)  # the words that start with the same n - d + 1 symbols

    def distances(self, first: "Words", second: "Words") -> "Distances":
        from patui.metrics.hamming.vectorised import distances

        return distances(first, second)

    def count_close(self, centres: "Words", words: "Words", d: int) -> int:
        from patui.metrics.hamming.vectorised import count_close

        return count_close(centres, words, d)

    def coset_checks(self, code: "CosetUnion", below: int) -> Iterator[Check]:
        from patui.metrics.hamming.cosets import checks

        return checks(self, code, below)

    def close_pairs(self, words: "Words", below: int) -> Iterator[Pair]:
        from patui.metrics.hamming.buckets import close_pairs

        return close_pairs(self, words, below)


@cache
def _ball_sizes(n: int) -> tuple[int, ...]:
    derangements = [1, 0]
    for k in range(2, n + 1):
        derangements.append((k - 1) * (derangements[-1] + derangements[-2]))
    return tuple(accumulate(math.comb(n, k) * derangements[k] for k in range(n + 1)))


HAMMING = Hamming("hamming")
