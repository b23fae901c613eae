"""Chebyshev codes. They correct real numbers, so that one can be a part of another."""

import math
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from patui.algebra.digits import inversion_vectors, join, orderings, split
from patui.algebra.words import inverses
from patui.arrays import Integers, Numbers, Words
from patui.codes.formulas.formula import AllWords, Factored, Formula, Grown, class_lengths
from patui.metrics import CHEBYSHEV


class Interleaved(Factored):
    """Cells and ranks fall into classes by their residue, and each class holds a word of a part."""

    kind, metric = "interleaved", CHEBYSHEV
    parameters: ClassVar[tuple[str, ...]] = ("n", "classes", "parts")

    def __init__(self, n: int, classes: int, parts: Sequence[Formula]) -> None:
        self.set_length(n, 2)
        self.require(0 < classes < n, "between 1 and n - 1 classes")
        self.set_factors(class_lengths(n, classes), parts, CHEBYSHEV)
        self.classes, self.d = classes, classes * min(part.d for part in self.parts)

    def take(self, rows: Numbers) -> Words:
        return self.interleaved(rows)

    def guess(self, words: NDArray[Any], radius: int, attempt: int) -> Numbers:
        levels = (words - np.arange(self.n) % self.classes) / self.classes
        own = [f.guess(levels[:, j :: self.classes], radius, 0) for j, f in enumerate(self.factors)]
        return join(own, self.sizes)


class Residue(Interleaved):
    """Kløve, Lin, Tsai and Tzeng; Tamo and Schwartz: the rank of cell i is i modulo d."""

    kind, parameters = "residue", ("n", "d")

    def __init__(self, n: int, d: int) -> None:
        self.set_length(n, 2)
        self.require(0 < d < n, "d between 1 and n - 1")
        super().__init__(n, d, [AllWords(CHEBYSHEV, m) for m in sorted({n // d, -(-n // d)})])


class Prefixed(Grown):
    """Each new cell goes in front, with a rank that is a multiple of `step`; higher ranks rise."""

    kind, metric = "prefixed", CHEBYSHEV

    def take(self, rows: Numbers) -> Words:
        *digits, own = split(rows, self._radices)
        words = self.part.take(own)
        for digit in digits:
            words = prefixed(words, digit * self.step)
        return words

    def guess(self, words: NDArray[Any], radius: int, attempt: int) -> Numbers:
        levels, digits = words.astype(float), []
        for radix in self._radices[-2::-1]:
            digits.append(np.clip(np.rint(levels[:, 0] / self.step), 0, radix - 1).astype(int))
            # Close the gap that the rank left, bringing no level farther from any other rank.
            past = levels[:, 1:] - (digits[-1] * self.step - 1)[:, None]
            levels = levels[:, 1:] - np.clip(past / 2, 0, 1)
        return join([*digits[::-1], self.part.guess(levels, radius, 0)], self._radices)


def prefixed(words: Words, ranks: Integers) -> Words:
    """With a new first cell of this rank in each word."""
    first = ranks.astype(np.uint8)[:, None]
    return np.hstack((first, words + (words >= first)))


class EvenTriples(Formula):
    """For v = n - 1, n - 3, ..., the cells of the ranks v - 2, v - 1 and v are in an even order.

    It is optimal for d = 2. For an even n, the rank -1 counts as standing first. A word is built
    by choosing two cells for each v - 1 and v, which leaves one order for them.
    """

    kind, parameters, metric, d = "triples", ("n",), CHEBYSHEV, 2

    def __init__(self, n: int) -> None:
        self.set_length(n, 2)
        self._tops = range(1 + n % 2, n, 2)
        self._radices = [math.comb(top + 1, 2) for top in self._tops]
        self.size = math.prod(self._radices)

    def take(self, rows: Numbers) -> Words:
        digits = np.zeros((self.n, len(rows)), np.int64)
        for top, choice in zip(self._tops, split(rows, self._radices), strict=True):
            digits[top - 1] = (np.sqrt(8 * choice + 1).astype(int) - 1) // 2
            digits[top] = choice - digits[top - 1] * (digits[top - 1] + 1) // 2
        cells = _with_rank_below_0(inverses(orderings(digits)))
        for top in self._tops:
            _swap(cells, top - 1, _is_odd(cells, top))
        return inverses(np.ascontiguousarray(cells[:-1].T, np.uint8))

    def guess(self, words: NDArray[Any], radius: int, attempt: int) -> Numbers:
        cells = _with_rank_below_0(words.argsort(axis=1))
        # Two levels between the same whole numbers may be in the wrong order.
        doubtful = np.diff(np.floor(np.sort(words.astype(float), axis=1)).T, axis=0) == 0
        for top in (*self._tops, *self._tops[::-1]) if radius else ():
            for rank in range(max(0, top - 2), top):
                _swap(cells, rank, doubtful[rank] & _is_odd(cells, top))
        for top in self._tops:
            _swap(cells, top - 1, cells[top - 1] > cells[top])
        digits = inversion_vectors(inverses(np.ascontiguousarray(cells[:-1].T, np.uint8)))
        choices = [digits[v - 1] * (digits[v - 1] + 1) // 2 + digits[v] for v in self._tops]
        return join(choices, self._radices)


def _with_rank_below_0(cells: NDArray[Any]) -> Integers:
    """The cell of each rank (row) in each word (column), and a last row for the rank -1."""
    return np.vstack((cells.T.astype(np.int64), np.full(len(cells), -1)))


def _is_odd(cells: Integers, top: int) -> NDArray[np.bool_]:
    low, middle, high = cells[top - 2], cells[top - 1], cells[top]
    return np.asarray((low > middle) ^ (low > high) ^ (middle > high))


def _swap(cells: Integers, rank: int, where: NDArray[np.bool_]) -> None:
    cells[rank : rank + 2, where] = cells[rank : rank + 2, where][::-1]
