"""Constant-weight codes: numbered families of subsets of the positions, all of one size.

A subset is held as a row of n booleans, and its weight is the number of positions in it. The
distance between two subsets is the number of positions that are in only one of them. The
interleaved product (`interleaved.py`) uses them to choose where each factor's symbols go.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.algebra.fields import is_prime
from patui.arrays import Integers
from patui.codes.codebook import ABSENT
from patui.errors import InputError

Masks = NDArray[np.bool_]
"""Shape (count, n), with one subset in each row."""

MAX_POSITIONS = 64  # so that a subset, and any number of subsets, fits in a 64-bit integer
MAX_DIMENSION = 18  # of a linear code, all of whose words are listed in a few milliseconds
_MAX_MODULUS = 67  # the first prime from MAX_POSITIONS on. Its table of counts takes 77 MB


class Subsets(ABC):
    """`size` subsets of n positions, each with `weight` of them, at least `distance` apart."""

    kind: str
    size: int
    distance: int

    def __init__(self, n: int, weight: int) -> None:
        if n > MAX_POSITIONS:
            raise InputError(
                f"An interleaved product has at most {MAX_POSITIONS} symbols, not {n}."
            )
        self.n, self.weight = n, weight

    @abstractmethod
    def definition(self) -> dict[str, Any]:
        """Return the JSON that, with n and the weight, gives the same subsets in this order."""

    @abstractmethod
    def take(self, rows: Integers) -> Masks:
        """Return the subsets with these numbers."""

    @abstractmethod
    def find(self, masks: Masks) -> Integers:
        """Return the number of each subset, or `ABSENT`. All must have the right weight."""


class PowerSumSubsets(Subsets):
    """The subsets whose positions have a given sum and, if there are two `sums`, sum of squares.

    This is the construction of Graham and Sloane, "Lower bounds for constant weight codes", IEEE
    Transactions on Information Theory 26, 1980. Modulo a number that is at least n, the sum
    determines one position, so the distance is 4. Modulo an odd prime, the two sums determine two
    positions, so it is 6. The subsets are in ascending order as binary numbers, with position i
    worth 2^i, and are numbered through a table of counts without being listed.
    """

    kind = "power sums"

    def __init__(self, n: int, weight: int, modulus: int, sums: Sequence[int]) -> None:
        super().__init__(n, weight)
        if not (len(sums) in (1, 2) and all(0 <= each < modulus for each in sums)):
            raise InputError("Give one or two sums, each from 0 to below the modulus.")
        if not n <= modulus <= _MAX_MODULUS or (len(sums) == 2 and not is_prime(modulus)):
            raise InputError(
                f"The modulus must be from {n} to {_MAX_MODULUS}, and a prime for two sums."
            )
        if 2 * weight > n:  # which limits the memory that the tables of nested products take
            raise InputError("With power sums, the shorter factor must come first.")
        self._modulus, self._sums = modulus, tuple(sums)
        self._counts = list(count_subsets(n, weight, modulus, len(sums)))
        self._powers = np.arange(n)[:, None] ** np.arange(len(sums) + 1)
        """What each position adds to the weight, and to each sum."""
        self.size, self.distance = int(self._counts[n][weight, *sums]), 2 * len(sums) + 2

    def definition(self) -> dict[str, Any]:
        return {"kind": self.kind, "modulus": self._modulus, "sums": list(self._sums)}

    def take(self, rows: Integers) -> Masks:
        masks = np.empty((len(rows), self.n), np.bool_)
        needed = np.tile([self.weight, *self._sums], (len(rows), 1))
        for position in reversed(range(self.n)):
            without = self._counts[position][*needed.T]  # the subsets that come before any with it
            masks[:, position] = chosen = rows >= without
            rows = rows - without * chosen
            needed = (needed - chosen[:, None] * self._powers[position]) % self._modulus
        return masks

    def find(self, masks: Masks) -> Integers:
        rows = np.zeros(len(masks), np.int64)
        so_far = np.zeros((len(masks), self._powers.shape[1]), np.int64)
        for position, chosen in enumerate(masks.T):
            so_far = (so_far + chosen[:, None] * self._powers[position]) % self._modulus
            rows += self._counts[position][*so_far.T] * chosen
        return np.where((so_far[:, 1:] == self._sums).all(axis=1), rows, ABSENT)


def count_subsets(n: int, weight: int, modulus: int, powers: int) -> Iterator[Integers]:
    """Yield, for each m from 0 to n, a table that counts the subsets of the first m positions.

    Its first index is a weight, up to `weight`. The others are the sums of the positions' first
    `powers` powers, modulo `modulus`.
    """
    counts = np.zeros((weight + 1, *[modulus] * powers), np.int64)
    counts.flat[0] = 1
    yield counts
    axes = tuple(range(1, powers + 1))
    for position in range(n):
        with_it = np.roll(counts[:-1], [position**power for power in axes], axes)
        counts = counts.copy()
        counts[1:] += with_it
        yield counts


class LinearSubsets(Subsets):
    """The words of one weight in a coset of a binary linear code, in ascending order.

    The code is spanned by `basis`, and `offset` is added to each of its words. Each is a number in
    which position i is worth 2^i. The distance is measured, as the least weight in the code.
    """

    kind = "linear"

    def __init__(self, n: int, weight: int, basis: Sequence[int], offset: int) -> None:
        super().__init__(n, weight)
        if not 1 <= len(basis) <= MAX_DIMENSION or any(not 0 <= x < 2**n for x in (*basis, offset)):
            raise InputError(
                f"Give an offset and 1 to {MAX_DIMENSION} basis words, each from 0 to below 2^{n}."
            )
        self._basis, self._offset = list(basis), offset
        code = span(basis)
        coset = code ^ np.uint64(offset)
        self._numbers = np.unique(coset[np.bitwise_count(coset) == weight])
        self._values = np.uint64(1) << np.arange(n, dtype=np.uint64)
        self.size = len(self._numbers)
        self.distance = int(np.bitwise_count(code[code > 0]).min(initial=n))

    def definition(self) -> dict[str, Any]:
        # JSON numbers past 2^53 are rounded by many readers, so these are hexadecimal strings.
        basis = [f"{word:x}" for word in self._basis]
        return {"kind": self.kind, "basis": basis, "offset": f"{self._offset:x}"}

    def take(self, rows: Integers) -> Masks:
        return np.asarray(self._numbers[rows, None] & self._values, np.bool_)

    def find(self, masks: Masks) -> Integers:
        numbers = masks @ self._values
        rows = np.searchsorted(self._numbers, numbers) % self.size
        return np.where(self._numbers[rows] == numbers, rows, ABSENT)


def span(basis: Sequence[int]) -> NDArray[np.uint64]:
    """Return every sum of some of these binary words. The first 2^k use only the first k."""
    words = np.zeros(1, np.uint64)
    for word in basis:
        words = np.concatenate([words, words ^ np.uint64(word)])
    return words
