"""The `Code` class: a sequence of permutations, with a metric and a note of where it came from.

Each permutation is a word, and its index is its row. The words are held by a `Codebook`, either as
an array or, if they are too many to list, as a rule that makes any word on demand. Distances are
worked out by `verifier.py` when they are first asked for, and then remembered.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from patui.algebra.words import are_permutations, chunks, inverses, same_set
from patui.arrays import Word, Words
from patui.codes.codebook import ABSENT, Codebook, ListedCodebook, Proof
from patui.codes.derived import Head, Inverted
from patui.codes.isometries.automorphisms import Automorphisms, automorphisms
from patui.codes.orbits import OrbitCodebook
from patui.codes.symmetry import Symmetry
from patui.codes.verifier import extends, is_small, pair_farther_than, prove
from patui.deadline import time_limit
from patui.errors import InputError, PatuiError
from patui.limits import MAX_LENGTH, check_size, parse_size
from patui.metrics import HAMMING, Isometry, Pair, find_metric
from patui.quantities import as_text, format_size, is_enormous, parse_duration


class Code:
    """An immutable sequence of permutations of 0..n-1, called words.

    Rows are numbered from 0. Making a code checks that each row is a permutation, but not that the
    rows are different or far apart: `verify` does that.

    `n` is the length of the words, `size` is their number, and `metric` is the distance in which
    they are measured. `origin` says where the code came from. `symmetry` is a group that maps the
    code to itself, with one word from each orbit, or None if no such group is known.
    """

    def __init__(
        self,
        words: ArrayLike | Codebook,
        origin: str = "given words",
        symmetry: Symmetry | None = None,
        *,
        metric: str = HAMMING,
    ) -> None:
        self.codebook = words if isinstance(words, Codebook) else ListedCodebook(_checked(words))
        self.n, self.size = self.codebook.n, self.codebook.size
        self.origin = origin
        self.symmetry = symmetry or self.codebook.symmetry
        self.metric = find_metric(metric)
        self._proven_distance = 0

    @classmethod
    def from_symmetry(
        cls, symmetry: Symmetry, origin: str = "given group", metric: str = HAMMING
    ) -> "Code":
        """Return the union of the orbits that `symmetry` describes, without listing its words."""
        return cls(OrbitCodebook(symmetry), origin, metric=metric)

    @property
    def listable(self) -> bool:
        """Whether the code is small enough for `words` to hold it as an array."""
        return self.codebook.listable

    @property
    def words(self) -> Words:
        """All the words, as a read-only array. Raises `PatuiError` if they are too many to list."""
        return self.codebook.words

    @property
    def min_distance(self) -> int | None:
        """The least distance between two rows, or None if there are fewer than two rows."""
        return pair.distance if (pair := self._closest) else None

    @property
    def closest_pair(self) -> tuple[int, int] | None:
        """The numbers of two rows at the minimum distance, or None if there are fewer than two."""
        return (pair.first, pair.second) if (pair := self._closest) else None

    @property
    def distance_range(self) -> tuple[int, int] | None:
        """A lower and an upper bound on the minimum distance, or None with fewer than two rows.

        The bounds can differ only for a code that is too large to list.
        """
        if self.size < 2:
            return None
        floor, pair = self._proof
        ceiling = pair.distance if pair else self.metric.diameter(self.n)
        return max(floor, self._proven_distance), ceiling

    @property
    def settled(self) -> bool:
        """Whether `min_distance` and `closest_pair` are known. If not, they raise `PatuiError`."""
        known = self.distance_range
        return known is None or (known[0] == known[1] and self._proof.pair is not None)

    @cached_property
    def equidistant(self) -> bool:
        """Whether all pairs of rows are the same distance apart."""
        known = self.distance_range
        return known is None or not pair_farther_than(self.codebook, self.metric, known[0])

    @property
    def _closest(self) -> Pair | None:
        if (known := self.distance_range) and not self.settled:
            raise PatuiError(
                f"The code is too large to list, and its minimum distance is only proven to lie "
                f"between {known[0]} and {known[1]}."
            )
        return self._proof.pair

    @cached_property
    def _proof(self) -> Proof:
        diameter = self.metric.diameter(self.n)
        proof = self._prove(diameter + 1)
        self._proven_distance = max(self._proven_distance, min(proof.floor, diameter))
        return proof

    def _prove(self, below: int) -> Proof:
        """Look for two rows closer than `below`, using the code's symmetry if that is quicker."""
        if not (orbits := self._orbits) or orbits is self.codebook:
            return prove(self.codebook, self.metric, below)
        floor, pair = prove(orbits, self.metric, below)
        if pair:
            rows = self.codebook.find(orbits[[pair.first, pair.second]])
            pair = Pair(pair.distance, *sorted(map(int, rows)))
        return Proof(floor, pair)

    @cached_property
    def _orbits(self) -> OrbitCodebook | None:
        """The same words held as orbits of the code's symmetry, which are quicker to verify.

        A plain array is held so only if it is large, and its symmetry gives exactly its words.
        """
        book = self.codebook
        if isinstance(book, OrbitCodebook):
            return book
        if not self.symmetry or type(book) is not ListedCodebook or is_small(book, self.metric):
            return None
        try:
            orbits = OrbitCodebook(self.symmetry)
        except PatuiError:
            return None
        return orbits if orbits.size == book.size and same_set(orbits.words, book.words) else None

    def verify(self, d: int, equidistant: bool = False) -> None:
        """Raise `PatuiError` unless all rows are at least d apart (exactly d if `equidistant`)."""
        if is_enormous(d):
            raise InputError(f"d is out of range: {as_text(d)}.")
        if d > self._proven_distance:
            floor, pair = self._prove(d)
            if pair:
                raise PatuiError(f"{pair}, less than d = {d}.")
            if floor < d:
                raise PatuiError(
                    f"The code is too large to list, and its distance is only proven to be at "
                    f"least {floor}, not d = {d}."
                )
            self._proven_distance = d
        if equidistant and (pair := pair_farther_than(self.codebook, self.metric, d)):
            raise PatuiError(f"{pair}, not exactly d = {d}.")

    def automorphisms(self, *, time: float | str | None = None) -> Automorphisms:
        """Return the group of all the isometries of the metric that map the code onto itself.

        `symmetry` is at most a subgroup of it. In the Hamming distance this needs igraph, from the
        extra `symmetry`. Raises `PatuiError` without that, if the code is too large to list, or
        if there is no answer within `time`, which is in seconds or a duration such as "5m".
        """
        with time_limit(None if time is None else parse_duration(time)):
            return automorphisms(self.codebook, self.metric)

    def inverse(self) -> "Code":
        """Return the code of the inverse permutations, in the same order.

        Inversion preserves Hamming distances, but not Kendall, Chebyshev or Ulam distances.
        """
        book = self.codebook
        undone = book.other if isinstance(book, Inverted) else Inverted(book)
        code = Code(
            inverses(self.words) if self.listable else undone,
            f"inverses of {self.origin}",
            metric=self.metric,
        )
        if Isometry.INVERSION in self.metric.isometries:
            code._proven_distance = self._proven_distance
        return code

    def measured_in(self, metric: str) -> "Code":
        """Return the same words as a code in another metric, with its distance not yet verified."""
        if find_metric(metric) == self.metric:
            return self
        return Code(self.words if self.listable else self.codebook, self.origin, metric=metric)

    def head(self, size: int) -> "Code":
        """Return the code of the first `size` words, which may still be too many to list."""
        size = parse_size(size)
        if size > self.size:
            raise PatuiError(f"The code has only {self.size:,} words, not {size:,}.")
        if size == self.size:
            return self
        listed = isinstance(self.codebook, ListedCodebook)
        words = self[:size] if listed else Head(self.codebook, size)
        code = Code(words, self.origin, metric=self.metric)
        code._proven_distance = self._proven_distance
        return code

    def index(self, word: ArrayLike) -> int:
        """Return the first row that holds this word. Raises `InputError` if there is none."""
        words = _checked([word])
        if words.shape[1] != self.n or (row := self.codebook.find(words)[0]) == ABSENT:
            raise InputError(f"The word {words[0].tolist()} is not in the code.")
        return int(row)

    def __contains__(self, word: ArrayLike) -> bool:
        with suppress(InputError):
            return self.index(word) != ABSENT
        return False

    def __len__(self) -> int:
        return self.size

    def __bool__(self) -> bool:
        return self.size > 0  # a size may be too large for `len`

    def __iter__(self) -> Iterator[Word]:
        return chain.from_iterable(block for _, block in self.codebook.blocks())

    def __getitem__(self, index: Any) -> Any:
        return self.codebook[index]

    def __eq__(self, other: object) -> bool:
        """Whether the words and their order are equal or, if too many to list, the definitions."""
        if not isinstance(other, Code):
            return NotImplemented
        if (self.n, self.size) != (other.n, other.size):
            return False
        if not self.listable:
            return self.codebook.definition() == other.codebook.definition()
        return np.array_equal(self.words, other.words)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self.words, dtype=dtype, copy=copy)

    def __repr__(self) -> str:
        return f"<Code of {format_size(self.size)} words of length {self.n}: {self.origin}>"


def verify_extension(code: Code, base: Code, d: int) -> None:
    """Do as `code.verify(d)`, but more quickly for a large code that mostly repeats `base`."""
    large = not is_small(code.codebook, code.metric)
    if large and base.metric == code.metric and code._proven_distance < d:
        with suppress(PatuiError):  # if the base fails, the code is verified in full below
            base.verify(d)
            if _extends(code, base, d):
                code._proven_distance = d
    code.verify(d)


def _extends(code: Code, base: Code, d: int) -> bool:
    """Whether comparing only the new words proves the distance d, given that `base` has it."""
    if code._orbits:
        return base._orbits is not None and code._orbits.extends(base._orbits, code.metric, d)
    listed = isinstance(code.codebook, ListedCodebook) and base.listable
    return listed and extends(code.codebook, base.codebook, code.metric, d)


def stored_subgroup(code: Code) -> Symmetry | None:
    """Return the code's symmetry, unless it has maps that do not keep the code's distance."""
    symmetry = code.symmetry
    return symmetry if symmetry and symmetry.isometries in code.metric.isometries else None


def vouch_for(code: Code, d: int) -> None:
    """Accept without a check that a code has distance d, because it was verified and stored."""
    code._proven_distance = max(code._proven_distance, d)


def _checked(words: Any) -> Words:
    """Return the words as a read-only array of bytes, after checking that each is a permutation."""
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
        faulty = ~are_permutations(given[rows])
        if faulty.any():
            row = rows.start + int(faulty.argmax())
            raise InputError(
                f"Row {row} (from 0) is not a permutation of 0..{n - 1}: {_fault(given[row])}."
            )
    checked = np.array(given, np.uint8, order="C")
    checked.flags.writeable = False
    return checked


def _fault(row: NDArray[Any]) -> str:
    """Return the reason why a row is not a permutation, for an error message."""
    symbols = row.tolist()
    for symbol in symbols:
        if symbol not in range(len(symbols)):
            return f"it holds {symbol}"
    return f"the symbol {max(symbols, key=symbols.count):g} is repeated"
