"""The Chebyshev distance between rank vectors."""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from patui.metrics.chebyshev.permanents import band_permanent
from patui.metrics.metric import Isometry, Metric, Pair, factorial
from patui.quantities import counted

if TYPE_CHECKING:
    from patui.arrays import Distances, Words


class Chebyshev(Metric):
    meaning = "the largest difference between the ranks that two words give one cell"
    form, inverse_form = "rank vectors", "orderings"
    least = 1
    isometries = Isometry.POSITIONS | Isometry.REVERSAL | Isometry.COMPLEMENT

    def diameter(self, n: int) -> int:
        return n - 1

    def corrects(self, d: int) -> str:
        return f"a drift of {counted((d - 1) // 2, 'rank')} in every cell"

    def ball_size(self, n: int, radius: int) -> int:
        return band_permanent(n, radius).most

    def least_ball_size(self, n: int, radius: int) -> int:
        return band_permanent(n, radius).least

    def anticode_size(self, n: int, d: int) -> int:
        """The words that keep each cell's rank in one run of d ranks."""
        runs, rest = divmod(n, d)
        return int(factorial(d) ** runs * factorial(rest))

    def distances(self, first: "Words", second: "Words") -> "Distances":
        from patui.metrics.chebyshev.pairs import distances

        return distances(first, second)

    def count_close(self, centres: "Words", words: "Words", d: int) -> int:
        from patui.metrics.chebyshev.pairs import count_close

        return count_close(centres, words, d)

    def close_pairs(self, words: "Words", below: int) -> Iterator[Pair]:
        from patui.metrics.chebyshev.pairs import suspects

        return self.confirmed(words, below, partial(suspects, words))


CHEBYSHEV = Chebyshev("chebyshev")
