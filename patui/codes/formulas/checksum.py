"""Kendall codes made of all the permutations whose inversion vectors have a given checksum.

Digit x_k of an inversion vector counts the smaller symbols that come after symbol k, so a swap of
neighbours changes one digit by 1. To correct t swaps, the checksum consists of the modular sums of
x_k * k^j for the odd j below 2t, as in Berlekamp's negacyclic codes. The code takes the commonest
value of the checksum. For an even distance, digit 1 is left out of the sums, and is chosen to make
the permutation even.

The codes are those of Jiang, Schwartz and Bruck for one swap, and of Barg and Mazumdar for more.
"""

import math
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.algebra.digits import inversion_vectors, orderings
from patui.algebra.fields import is_prime
from patui.arrays import Integers, Numbers, Words, number_type
from patui.codes.formulas.formula import Formula
from patui.metrics import KENDALL
from patui.metrics.metric import factorial

_MAX_COUNTS = 600_000
"""The limit on the size of the tables that number the words: n times the number of checksums."""

_MAX_DISTANCE = 9
"""The largest distance for which a checksum code is offered. It corrects four swaps."""


def checksum_size(n: int, d: int) -> int:
    """Return the size of the checksum code, or 0 if there is none within the limits above.

    It is the average number of words with one checksum, rounded up. The commonest checksum has at
    least that many.
    """
    if d < 3 or n < 4 or d > _MAX_DISTANCE:
        return 0
    checksums: int = _modulus(n, d) ** ((d - 1) // 2)
    return -(-factorial(n) // (checksums * (2 - d % 2))) if n * checksums <= _MAX_COUNTS else 0


def _modulus(n: int, d: int) -> int:
    """Return the modulus of the sums, which must be a prime to correct more than one swap."""
    least = 2 * (n - 2 + d % 2) + 1
    return least if d < 5 else next(filter(is_prime, count(max(least, d))))


class Checksum(Formula):
    """The checksum code of length n and Kendall distance d."""

    kind, parameters, metric = "checksum", ("n", "d"), KENDALL

    def __init__(self, n: int, d: int) -> None:
        self.set_length(n, 4)
        self.d, self.size = d, checksum_size(n, d)
        self.require(self.size > 0, "d >= 3, and an n and d small enough for its tables")
        self._first, self._modulus = 2 - d % 2, _modulus(n, d)
        self._shape = (self._modulus,) * ((d - 1) // 2)
        powers = 2 * np.arange(len(self._shape))[:, None] + 1
        self._weights = np.arange(1, n - self._first + 1) ** powers % self._modulus
        self._errors = self._error_table()
        self._count_type = number_type(2 * factorial(n))  # no sum of counts is larger

    def take(self, rows: Numbers) -> Words:
        levels, checksum = self._counted
        digits = np.zeros((self.n, len(rows)), np.int64)
        rest: Numbers = rows.astype(self._count_type)
        wanted = np.full(len(rows), checksum)
        last = rest.max(initial=0)
        for symbol, level in reversed(levels.items()):
            if last >= level.fewest:  # otherwise the digit is 0 in all these words
                digits[symbol] = level.digit(wanted, rest)
                rest = rest - level.before(wanted, digits[symbol])
                wanted = level.after(wanted, digits[symbol])
        return self._words_of(digits)

    def first(self, count: int) -> Words:
        """Pair each choice of the high digits with the low digits that complete its checksum.

        That lists the whole code in the order of `take`, and is far quicker.
        """
        if count < self.size or not self.listable:
            return super().first(count)
        middle = 2 * self.n // 3  # about as many choices of digits lie above this as below
        high, low = self._choices(range(middle, self.n)), self._choices(range(self._first, middle))
        given = self._numbered(self._weights @ low[self._first :])
        wanted = self._numbered(self._checksum() - self._weights @ high[self._first :])
        order = np.argsort(given, kind="stable")
        starts, ends = (np.searchsorted(given[order], wanted, side) for side in ("left", "right"))
        # Choice i of the high digits goes with each of the choices `order[starts[i] : ends[i]]`.
        highs = np.repeat(np.arange(len(wanted)), ends - starts)[:count]
        lows = order[np.arange(count) + (ends - np.cumsum(ends - starts))[highs]]
        return self._words_of(high.take(highs, axis=1) + low.take(lows, axis=1))

    def _choices(self, symbols: range) -> NDArray[np.uint8]:
        """Return, in order, the inversion vectors in which only these symbols' digits are not 0."""
        radices = [symbol + 1 if symbol in symbols else 1 for symbol in reversed(range(self.n))]
        return np.indices(radices, np.uint8).reshape(self.n, -1)[::-1]

    def _words_of(self, digits: NDArray[Any]) -> Words:
        """Return the words with these digits, after setting digit 1 if it is not in the sums."""
        if self._first > 1:
            digits[1] = digits.sum(axis=0) % 2
        return orderings(digits)

    def _checksum(self) -> Integers:
        """Return the checksum of the codewords, as a column of sums."""
        return np.array(np.unravel_index(self._counted[1], self._shape))[:, None]

    def guess(self, words: NDArray[Any], radius: int, attempt: int) -> Numbers:
        levels, checksum = self._counted
        digits = inversion_vectors(words)[self._first :]
        syndromes = self._numbered(self._weights @ digits - self._checksum())
        for index, syndrome in enumerate(syndromes.tolist()):
            for digit, sign in self._errors.get(syndrome, ()):
                digits[digit, index] -= sign
        rows: Numbers = np.zeros(len(words), self._count_type)
        wanted = np.full(len(words), checksum)
        for level, values in zip(reversed(levels.values()), digits[::-1], strict=True):
            rows, wanted = rows + level.before(wanted, values), level.after(wanted, values)
        return rows % self.size

    def _numbered(self, checksums: NDArray[Any]) -> Integers:
        """Return each checksum, a column of sums, as a single integer."""
        return np.asarray(np.ravel_multi_index(tuple(checksums), self._shape, mode="wrap"))

    def _error_table(self) -> dict[int, tuple[tuple[int, int], ...]]:
        """Return a mapping from syndrome to error, for all errors of L1 norm up to t.

        An error is a tuple of steps (digit, sign), and its syndrome is the change that it makes to
        the checksum. Checking that the syndromes all differ proves the code's distance.
        """
        errors: list[tuple[tuple[int, int], ...]] = [()]
        steps = [(digit, sign) for digit in range(self._weights.shape[1]) for sign in (-1, 1)]
        for error in errors:  # the loop appends to this list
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
        """The `_Level` of each symbol whose digit is in the sums, and the commonest checksum."""
        checksums = np.indices(self._shape).reshape(len(self._shape), -1)
        counts: Numbers = np.zeros(checksums.shape[1], self._count_type)
        counts[0], levels = 1, {}
        for symbol, weight in enumerate(self._weights.T, self._first):
            common = math.gcd(int(weight[0]), self._modulus)
            steps = weight[:, None, None] * np.arange(self._modulus // common)
            cycles = self._numbered(checksums[:, checksums[0] < common, None] - steps)
            levels[symbol] = _Level(cycles, counts)
            counts = levels[symbol].before(np.arange(len(counts)), symbol + 1)
        return levels, int(counts.argmax())


class _Level:
    """A table that counts the choices of one digit and all lower ones that give a checksum.

    Such counts turn a row number into digits and back. In the methods, `wanted` is the checksum
    that this digit and the lower ones must add up to. Each time that this digit rises by 1, the
    checksum wanted from the lower digits moves one step along a cycle. So running totals of their
    counts along each cycle give any count without a loop.
    """

    def __init__(self, cycles: Integers, lower_counts: Numbers) -> None:
        self._length, self._checksums = cycles.shape[1], cycles.ravel()
        self._index, self.fewest = np.argsort(self._checksums), lower_counts.min()
        self._sums = np.cumsum(np.concatenate(([0], lower_counts[self._checksums])))

    def before(self, wanted: Integers, digit: Integers | int) -> Numbers:
        """Return how many choices give the wanted checksum with this digit less than `digit`."""
        start, step, total = self._cycle(wanted)
        rounds, end = np.divmod(step + digit, self._length)
        return np.asarray(rounds * total + self._sums[start + end] - self._sums[start + step])

    def digit(self, wanted: Integers, choice: Numbers) -> Integers:
        """Return this digit's value in choice number `choice` of those with the wanted checksum."""
        start, step, total = self._cycle(wanted)
        reach = self._sums[start + step] - self._sums[start] + choice
        end = np.searchsorted(self._sums, self._sums[start] + reach % total, "right") - 1
        return np.asarray((reach // total).astype(np.int64) * self._length + end - start - step)

    def after(self, wanted: Integers, digit: Integers) -> Integers:
        """Return the checksum that the lower digits must give, once this digit is chosen."""
        start, step, _ = self._cycle(wanted)
        return np.asarray(self._checksums[start + (step + digit) % self._length])

    def _cycle(self, wanted: Integers) -> tuple[Integers, Integers, Numbers]:
        """Return the start of the checksum's cycle, its offset there, and the cycle's total."""
        step = self._index[wanted] % self._length
        start = self._index[wanted] - step
        return start, step, self._sums[start + self._length] - self._sums[start]
