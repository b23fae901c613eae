"""The Hamming distance: the number of positions in which two permutations differ.

`Metric` describes the methods. The other modules of this package are the verifier's ways of finding
close pairs of words in a large code.
"""

import math
from collections.abc import Iterator
from functools import cache
from itertools import accumulate
from typing import TYPE_CHECKING

from patui.metrics.metric import Check, ErrorNames, Isometry, Metric, Pair, factorial
from patui.quantities import counted

if TYPE_CHECKING:
    from numpy.random import Generator

    from patui.algebra.cosets import CosetUnion
    from patui.arrays import Distances, Integers, Words


class Hamming(Metric):
    meaning = "the number of places in which two words differ"
    error_names = ErrorNames(
        label="Errors",
        guarantee="In each word. Always corrected if 2 × errors + erasures < d.",
        summary="wrong symbols: {errors:,}, erasures: {erasures:,}",
        lost_label="Erasures",
    )
    is_default = True
    counts_places = True
    least = 2
    isometries = ~Isometry(0)
    equidistant = True
    anticode_name = "Deza-Frankl"
    seconds_a_list = 5.0

    def diameter(self, n: int) -> int:
        return n

    def too_far(self, n: int, d: int) -> str:
        return f"d cannot exceed n: words of length {n} cannot differ in {d} places."

    def corrects(self, d: int) -> str:
        return f"{super().corrects(d)} or {counted(d - 1, 'erasure')}"

    def damaged(
        self, word: "Integers", errors: int, lost: int, random: "Generator"
    ) -> tuple["Integers", "Integers"]:
        n = len(word)
        places = random.permutation(n)
        wrong = places[:errors]
        word[wrong] = (word[wrong] + random.integers(1, n, len(wrong))) % n
        return word, places[errors : errors + lost]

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

    def close_pairs(self, words: "Words", below: int, new: int | None = None) -> Iterator[Pair]:
        from patui.metrics.hamming.buckets import close_pairs

        return close_pairs(self, words, below)


@cache
def _ball_sizes(n: int) -> tuple[int, ...]:
    """Return, for each radius from 0 to n, how many permutations move at most that many points."""
    derangements = [1, 0]
    for k in range(2, n + 1):
        derangements.append((k - 1) * (derangements[-1] + derangements[-2]))
    return tuple(accumulate(math.comb(n, k) * derangements[k] for k in range(n + 1)))


HAMMING = Hamming("hamming")
