"""The Chebyshev distance: the largest difference between two words at any one position.

A word is read as a rank vector, whose entry i is the rank of the charge in flash memory cell i.
`Metric` describes the methods.
"""

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from patui.metrics.chebyshev.permanents import band_permanent
from patui.metrics.metric import ErrorNames, Form, Isometry, Metric, Pair, factorial
from patui.quantities import counted

if TYPE_CHECKING:
    from numpy.random import Generator

    from patui.arrays import Distances, Integers, Words


class Chebyshev(Metric):
    meaning = "the largest difference between the ranks that two words give one cell"
    form = Form.RANK_VECTORS
    error_names = ErrorNames(
        label="Drift",
        guarantee="The most that a cell's rank changes. Always corrected if 2 × drift < d.",
        summary="ranks of drift: {errors:,}",
    )
    least = 1
    isometries = Isometry.POSITIONS | Isometry.REVERSAL | Isometry.COMPLEMENT

    def diameter(self, n: int) -> int:
        return n - 1

    def corrects(self, d: int) -> str:
        return f"a drift of {counted((d - 1) // 2, 'rank')} in every cell"

    def damaged(
        self, word: "Integers", errors: int, lost: int, random: "Generator"
    ) -> tuple["Integers", "Integers"]:
        levels = word + random.integers(2, size=len(word)) * (errors + 0.5)
        return levels.argsort().argsort(), word[:0]

    def ball_size(self, n: int, radius: int) -> int:
        return band_permanent(n, radius).most

    def least_ball_size(self, n: int, radius: int) -> int:
        return band_permanent(n, radius).least

    def anticode_size(self, n: int, d: int) -> int:
        """Count the words that permute the ranks only within blocks of d consecutive ranks."""
        runs, rest = divmod(n, d)
        return int(factorial(d) ** runs * factorial(rest))

    def distances(self, first: "Words", second: "Words") -> "Distances":
        from patui.metrics.chebyshev.pairs import distances

        return distances(first, second)

    def nearest_rows(self, words: "Words", received: "Words") -> list[int]:
        """Return the row nearest to each received word, whose entries may be any real numbers."""
        columns = words.T.copy()
        gaps = (abs(columns - levels[:, None]) for levels in received.astype(float))
        return [int(gap.max(axis=0).argmin()) for gap in gaps]

    def count_close(self, centres: "Words", words: "Words", d: int) -> int:
        from patui.metrics.chebyshev.pairs import count_close

        return count_close(centres, words, d)

    def close_pairs(self, words: "Words", below: int, new: int | None = None) -> Iterator[Pair]:
        from patui.metrics.chebyshev.pairs import suspects

        return self.confirmed(words, below, partial(suspects, words, new or len(words)))


CHEBYSHEV = Chebyshev("chebyshev")
