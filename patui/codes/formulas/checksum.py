"""Kendall codes whose inversion vectors have a given checksum.

They are those of Jiang, Schwartz and Bruck for one swap, and of Barg and Mazumdar for more. For t
swaps, the checksum is the sums of x_k * k^j for the odd j below 2t, as in Berlekamp's negacyclic
codes. Its commonest value is taken. For an even distance, digit 1 is left out of the sums, and
makes the permutation even.
"""

import math
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.algebra.digits import inversion_vectors, orderings
from patui.algebra.fields import is_prime
from patui.arrays import Integers, Numbers, Words
from patui.codes.formulas.formula import Formula
from patui.metrics import KENDALL
from patui.metrics.metric import factorial

_MAX_COUNTS = 600_000  # one for each digit and each checksum


def checksum_size(n: int, d: int) -> int:
    """The average over the checksums, rounded up, or 0 if they are too many to count."""
    if d < 3 or n < 4 or d > 9:
        return 0
    checksums: int = _modulus(n, d) ** ((d - 1) // 2)
    return -(-factorial(n) // (checksums * (2 - d % 2))) if n * checksums <= _MAX_COUNTS else 0


def _modulus(n: int, d: int) -> int:
    least = 2 * (n - 2 + d % 2) + 1
    return least if d < 5 else next(filter(is_prime, count(max(least, d))))


class Checksum(Formula):
    kind, parameters, metric = "checksum", ("n", "d"), KENDALL

    def __init__(self, n: int, d: int) -> None:
        self.set_length(n, 4)
        self.d, self.size = d, checksum_size(n, d)
        self.require(self.size > 0, "d from 3, and fewer checksums than this n and d have")
        self._first, self._modulus = 2 - d % 2, _modulus(n, d)
        self._shape = (self._modulus,) * ((d - 1) // 2)
        powers = 2 * np.arange(len(self._shape))[:, None] + 1
        self._weights = np.arange(1, n - self._first + 1) ** powers % self._modulus
        self._errors = self._error_table()

    def take(self, rows: Numbers) -> Words:
        levels, checksum = self._counted
        digits = np.zeros((self.n, len(rows)), np.int64)
        rest, wanted = rows.astype(object), np.full(len(rows), checksum)
        last = rest.max(initial=0)
        for symbol, level in reversed(levels.items()):
            if last >= level.fewest:  # or else the digit is 0 in all these words
                digits[symbol] = level.digit(wanted, rest)
                rest = rest - level.before(wanted, digits[symbol])
                wanted = level.after(wanted, digits[symbol])
        digits[1] += digits.sum(axis=0) % 2 * (self._first - 1)
        return orderings(digits)

    def guess(self, words: NDArray[Any], radius: int, attempt: int) -> Numbers:
        levels, checksum = self._counted
        digits = inversion_vectors(words)[self._first :]
        sent = np.array(np.unravel_index(checksum, self._shape))[:, None]
        for index, syndrome in enumerate(self._numbered(self._weights @ digits - sent).tolist()):
            for digit, sign in self._errors.get(syndrome, ()):
                digits[digit, index] -= sign
        rows, wanted = np.zeros(len(words), object), np.full(len(words), checksum)
        for level, values in zip(reversed(levels.values()), digits[::-1], strict=True):
            rows, wanted = rows + level.before(wanted, values), level.after(wanted, values)
        return rows % self.size

    def _numbered(self, checksums: Integers) -> Integers:
        return np.asarray(np.ravel_multi_index(tuple(checksums), self._shape, mode="wrap"))

    def _error_table(self) -> dict[int, tuple[tuple[int, int], ...]]:
        """Each error of L1 norm up to t, by its syndrome. That these differ proves the distance."""
        errors: list[tuple[tuple[int, int], ...]] = [()]
        steps = [(digit, sign) for digit in range(self._weights.shape[1]) for sign in (-1, 1)]
        for error in errors:  # grows while it is read
            if len(error) < len(self._shape):
                later = (s for s in steps if not error or s == error[-1] or s[0] > error[-1][0])
                errors += [(*error, step) for step in later]
        zero = np.zeros(len(self._shape), np.int64)
        sums = [sum((sign * self._weights[:, digit] for digit, sign in e), zero) for e in errors]
        table = dict(zip(self._numbered(np.array(sums).T).tolist(), errors, strict=True))
        self.require(len(table) == len(errors), "a checksum that tells all errors apart")
        return table

    @cached_property
    def _counted(self) -> tuple[dict[int, "_Level"], int]:
        """A level for each symbol in the sums, and the commonest checksum."""
        checksums = np.indices(self._shape).reshape(len(self._shape), -1)
        counts = np.zeros(checksums.shape[1], object)
        counts[0], levels = 1, {}
        for symbol, weight in enumerate(self._weights.T, self._first):
            common = math.gcd(int(weight[0]), self._modulus)
            steps = weight[:, None, None] * np.arange(self._modulus // common)
            cycles = self._numbered(checksums[:, checksums[0] < common, None] - steps)
            levels[symbol] = _Level(cycles, counts)
            counts = levels[symbol].before(np.arange(len(counts)), symbol + 1)
        return levels, int(counts.argmax())


class _Level:
    """Counts the choices of one digit and of all below it that make up a wanted checksum.

    Raising the digit steps what is wanted of the lower ones along a cycle, so running sums of
    their counts along each cycle answer every question at once.
    """

    def __init__(self, cycles: Integers, lower_counts: Numbers) -> None:
        self._length, self._checksums = cycles.shape[1], cycles.ravel()
        self._index, self.fewest = np.argsort(self._checksums), lower_counts.min()
        self._sums = np.cumsum(np.concatenate(([0], lower_counts[self._checksums])))

    def before(self, wanted: Integers, digit: Integers | int) -> Numbers:
        """How many choices have a smaller digit."""
        start, step, total = self._cycle(wanted)
        rounds, end = np.divmod(step + digit, self._length)
        return np.asarray(rounds * total + self._sums[start + end] - self._sums[start + step])

    def digit(self, wanted: Integers, choice: Numbers) -> Integers:
        """The digit of the choice with this number."""
        start, step, total = self._cycle(wanted)
        reach = self._sums[start + step] - self._sums[start] + choice
        end = np.searchsorted(self._sums, self._sums[start] + reach % total, "right") - 1
        return np.asarray((reach // total).astype(np.int64) * self._length + end - start - step)

    def after(self, wanted: Integers, digit: Integers) -> Integers:
        """What is then wanted of the lower digits."""
        start, step, _ = self._cycle(wanted)
        return np.asarray(self._checksums[start + (step + digit) % self._length])

    def _cycle(self, wanted: Integers) -> tuple[Integers, Integers, Numbers]:
        step = self._index[wanted] % self._length
        start = self._index[wanted] - step
        return start, step, self._sums[start + self._length] - self._sums[start]
