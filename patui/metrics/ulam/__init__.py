"""The Ulam distance: the fewest moves of a single symbol that turn one word into another.

It equals n minus the length of their longest common subsequence. A word is read as an ordering of
flash memory cells by their charge. `Metric` describes the methods.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING

from patui.metrics.metric import ErrorNames, Form, Isometry, Metric, Pair, factorial
from patui.quantities import counted

if TYPE_CHECKING:
    from numpy.random import Generator

    from patui.arrays import Distances, Integers, Words


class Ulam(Metric):
    meaning = "the fewest moves of one symbol that turn one ordering into the other"
    form = Form.ORDERINGS
    error_names = ErrorNames(
        label="Moves",
        guarantee="In each word. Always corrected if 2 × moves < d, or if lost < d.",
        summary="moves: {errors:,}, lost symbols: {erasures:,}",
        lost_label="Lost",
    )
    loses_places = True
    least = 1
    isometries = Isometry.SYMBOLS | Isometry.COMPLEMENT | Isometry.REVERSAL
    anticode_name = "Singleton"

    def diameter(self, n: int) -> int:
        return n - 1

    def effort(self, n: int) -> int:
        return 32 * n * (1 + n // 64)

    def corrects(self, d: int) -> str:
        return f"{counted((d - 1) // 2, 'move')} or {counted(d - 1, 'lost symbol')}"

    def damaged(
        self, word: "Integers", errors: int, lost: int, random: "Generator"
    ) -> tuple["Integers", "Integers"]:
        symbols, order = random.permutation(word), word.tolist()
        for symbol in symbols[:errors]:
            others = [place for place in range(len(word)) if order[place] != symbol]
            order.remove(symbol)
            order.insert(random.choice(others), symbol)
        word[:] = order
        return word, word.argsort()[symbols[errors : errors + lost]]

    def ball_size(self, n: int, radius: int) -> int:
        return factorial(n) - (_rising_at_most(n, n - radius - 1) if radius < n else 0)

    def anticode_size(self, n: int, d: int) -> int:
        return math.perm(n, d - 1)  # the words that have n - d + 1 given symbols in one order

    def distances(self, first: "Words", second: "Words") -> "Distances":
        from patui.metrics.ulam.pairs import distances

        return distances(first, second)

    def count_close(self, centres: "Words", words: "Words", d: int) -> int:
        from patui.metrics.ulam.pairs import count_close

        return count_close(centres, words, d)

    def close_pairs(self, words: "Words", below: int, new: int | None = None) -> Iterator[Pair]:
        from patui.metrics.ulam.pairs import SubsequenceSieve

        sieve = SubsequenceSieve(words)
        return self.confirmed(words, below, lambda d: sieve.suspects(d, new))


@cache
def _rising_at_most(n: int, longest: int) -> int:
    """Count the permutations of n symbols with no increasing subsequence longer than `longest`.

    The hook formula gives this as a sum over partitions, which are too many for a large n. Instead
    let f be the sum of these counts times z^n / n!^2, and v = z - z f'/f. Then, with l = `longest`,
    z^2 v''' + z v'' - 6 z v'^2 + 4 v v' + (4z - l^2) v' - 2v = 0, a Chazy equation, which gives one
    coefficient after another. That of z^k is kept times k!^2, which makes it an integer.
    """
    first = longest + 1
    v = [0] * (n + 1)
    v[first] = first
    for k in range(first, n):
        terms = (
            m * (3 * (k - m) + 1) * math.comb(k + 1, m) ** 2 * v[m] * v[k + 1 - m]
            for m in range(first, k - longest + 1)
        )
        total = 2 * sum(terms) - (4 * k - 2) * (k + 1) ** 2 * v[k]
        v[k + 1] = total // ((k + 1) * (k**2 - longest**2))
    f = [1]
    for k in range(1, n + 1):
        lost = sum(math.comb(k, m) ** 2 * v[m] * f[k - m] for m in range(first, k + 1))
        f.append(k * f[-1] - lost // k)
    return f[n]


ULAM = Ulam("ulam")
