"""A permutation code: its words, and where they came from."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from patui.algebra.words import chunks, inverses
from patui.arrays import Word, Words
from patui.codes.symmetry import Symmetry
from patui.codes.verifier import closest_pair, pair_closer_than, pair_farther_than
from patui.codes.verifier.orbits import proves_distance
from patui.codes.verifier.pair import Pair
from patui.errors import InputError, PatuiError
from patui.limits import MAX_LENGTH, check_size
from patui.metrics import HAMMING, find_metric


class Code:
    """An immutable list of permutations of 0..n-1. Rows count from 0, and may repeat."""

    def __init__(
        self,
        words: ArrayLike,
        origin: str = "given words",
        symmetry: Symmetry | None = None,
        *,
        metric: str = HAMMING,
    ) -> None:
        self.words: Words = _checked(words)
        self.origin = origin
        self.symmetry = symmetry
        self.metric = find_metric(metric)
        self._proven_distance = 0

    @property
    def n(self) -> int:
        return int(self.words.shape[1])

    @property
    def min_distance(self) -> int | None:
        """The least distance between two rows, or None if there are not two."""
        return self._closest.distance if self._closest else None

    @property
    def closest_pair(self) -> tuple[int, int] | None:
        """Two rows at the minimum distance, or None if there are not two."""
        return (self._closest.first, self._closest.second) if self._closest else None

    @cached_property
    def equidistant(self) -> bool:
        """Whether all pairs of rows are the same distance apart."""
        return not self._closest or not pair_farther_than(self.words, self._closest.distance)

    @cached_property
    def _closest(self) -> Pair | None:
        pair = closest_pair(self.words)
        self._proven_distance = pair.distance if pair else self.n
        return pair

    def verify(self, d: int, equidistant: bool = False) -> None:
        """Raise `PatuiError` unless every two rows are at least, or exactly, d apart."""
        if d > self._proven_distance:
            proven = self.symmetry is not None and proves_distance(self.symmetry, self.words, d)
            if not proven and (pair := pair_closer_than(self.words, d)):
                raise PatuiError(f"{pair}, less than d = {d}.")
            self._proven_distance = d
        if equidistant and (pair := pair_farther_than(self.words, d)):
            raise PatuiError(f"{pair}, not exactly d = {d}.")

    def inverse(self) -> "Code":
        """The inverse of each word, row for row. All distances stay as they are."""
        return self._derived(inverses(self.words), f"inverses of {self.origin}")

    def head(self, size: int) -> "Code":
        """The first `size` words."""
        if size < 1:
            raise InputError(f"The size must be at least 1, not {size}.")
        if size > len(self):
            raise PatuiError(f"The code has only {len(self):,} words, not {size:,}.")
        return self if size == len(self) else self._derived(self.words[:size], self.origin)

    def _derived(self, words: Words, origin: str) -> "Code":
        code = Code(words, origin, metric=self.metric)
        code._proven_distance = self._proven_distance
        return code

    def __len__(self) -> int:
        return len(self.words)

    def __iter__(self) -> Iterator[Word]:
        return iter(self.words)

    def __getitem__(self, index: Any) -> Any:
        return self.words[index]

    def __eq__(self, other: object) -> bool:
        """The same words in the same order, wherever they came from."""
        if not isinstance(other, Code):
            return NotImplemented
        return np.array_equal(self.words, other.words)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.words, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        return f"<Code of {len(self):,} words of length {self.n}: {self.origin}>"


def _checked(words: ArrayLike) -> Words:
    """A read-only copy as bytes, once every row has proved to be a permutation."""
    try:
        given = np.asarray(words)
    except ValueError:
        raise InputError("The words of a code must all have the same length.") from None
    if given.shape == (0,):
        raise InputError("There are no words.")
    if given.ndim != 2 or given.dtype.kind not in "iuf":
        raise InputError("A code must be a table of whole numbers, with one word in each row.")
    size, n = given.shape
    if not 2 <= n <= MAX_LENGTH:
        raise InputError(f"Words must have between 2 and {MAX_LENGTH} symbols, not {n}.")
    check_size(n, size, "Use fewer words.")
    for rows in chunks(given):
        faulty = ~_are_permutations(given[rows])
        if faulty.any():
            row = rows.start + int(faulty.argmax())
            raise InputError(
                f"Row {row} (from 0) is not a permutation of 0..{n - 1}: {_fault(given[row])}."
            )
    checked = np.array(given, np.uint8, order="C")
    checked.flags.writeable = False
    return checked


def _are_permutations(rows: NDArray[Any]) -> NDArray[np.bool_]:
    size, n = rows.shape
    # Whatever is not a symbol is counted as an extra symbol n, which leaves a true one missing.
    with np.errstate(invalid="ignore"):
        symbols = rows.astype(np.int64)
    symbols[(symbols != rows) | (symbols < 0) | (symbols > n)] = n
    symbols += np.arange(size)[:, None] * (n + 1)
    seen = np.zeros((size, n + 1), np.bool_)
    seen.ravel()[symbols.ravel()] = True
    seen[:, n] = True
    return np.ones(size, np.bool_) if seen.all() else np.asarray(seen.all(axis=1))


def _fault(row: NDArray[Any]) -> str:
    symbols = row.tolist()
    for symbol in symbols:
        if symbol not in range(len(symbols)):
            return f"it holds {symbol}"
    return f"the symbol {max(symbols, key=symbols.count):g} is repeated"
