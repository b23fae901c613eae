"""The interface that every distance between permutations implements.

A word is a permutation of 0..n-1, and a row is its index in an array of words. A `Metric` supplies
what the rest of patui needs to know about a distance: its names in messages, its symmetries, the
counts behind the classical bounds, and exact methods for the verifier.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from enum import Flag, StrEnum, auto
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from patui.quantities import counted

if TYPE_CHECKING:
    from numpy.random import Generator

    from patui.algebra.cosets import CosetUnion
    from patui.arrays import Distances, Integers, Words

factorial = cache(math.factorial)


class Isometry(Flag):
    """Kinds of map that are applied to every word, and that preserve distances in some metrics."""

    SYMBOLS = auto()
    """Any relabelling of the symbols."""
    POSITIONS = auto()
    """Any permutation of the positions."""
    INVERSION = auto()
    """Replacing a word by its inverse permutation."""
    COMPLEMENT = auto()
    """The one relabelling that replaces each symbol v by n - 1 - v."""
    REVERSAL = auto()
    """The one permutation of the positions that reads a word backwards."""


class Form(StrEnum):
    """What the entries of a word stand for. The values are written to exported files."""

    PERMUTATIONS = "permutations"
    """The entries are plain symbols, with no further meaning."""
    ORDERINGS = "orderings"
    """Entry i is the flash memory cell that has the i-th lowest charge."""
    RANK_VECTORS = "rank vectors"
    """Entry i is the rank of the charge in cell i."""

    @property
    def inverse(self) -> "Form":
        """The form of the inverse permutations."""
        opposites = {Form.ORDERINGS: Form.RANK_VECTORS, Form.RANK_VECTORS: Form.ORDERINGS}
        return opposites.get(self, self)


class ErrorNames(NamedTuple):
    """What to call a metric's errors when they are shown to the user."""

    label: str
    """The title of a field that takes a number of errors."""
    guarantee: str
    """The help for that field, which says how many errors are always corrected."""
    summary: str
    """What a decoder corrected, as a format string that may use `errors` and `erasures`."""
    lost_label: str | None = None
    """The title of a field for lost symbols, or None if the metric cannot restore any."""


class Pair(NamedTuple):
    """Two rows of a code, the earlier first. `min` picks the closest of several pairs."""

    distance: int
    first: int
    second: int

    def __str__(self) -> str:
        return f"Rows {self.first} and {self.second} (from 0) are at distance {self.distance}"


class Check(NamedTuple):
    """One method of looking for two words that are too close, with its estimated cost."""

    seconds: float
    """Roughly how long it takes in the worst case, which is when there are no such words."""
    run: Callable[[], "Words | None"]
    """Runs the method, and returns two such words, or None if there are none."""


class Metric(str, ABC):
    """A distance between permutations.

    A metric is a string equal to its own name, so it can be stored, printed and compared as one.
    Its methods that measure words are for the verifier. No searcher may use them, so that the
    verifier remains an independent check.
    """

    meaning: str
    """A definition for the user, which completes the sentence "The distance is ..."."""
    form = Form.PERMUTATIONS
    error_names = ErrorNames(
        "Errors", "In each word. Always corrected if 2 × errors < d.", "errors: {errors:,}"
    )
    is_default = False
    """Whether names, titles and commands leave this metric unstated."""
    counts_places = False
    """Whether this is the Hamming distance, which counts the positions where two words differ.

    That distance has search kernels, decoders and constructions of its own. Searchers and decoders
    measure every other one with `kernels/ranks.py`.
    """
    loses_places = False
    """Whether a symbol can be lost without leaving a gap, so that the word arrives shorter."""
    least: int
    """The smallest possible distance between two different words."""
    isometries: Isometry
    """The kinds of map that preserve this distance."""
    equidistant = False
    """Whether patui has bounds and constructions for equidistant codes."""
    anticode_name = "anticode"
    """The name under which `anticode_bound` is known for this metric."""
    seconds_a_list = 0.05
    """The rough time that `close_pairs` takes on a large array, once it has laid out the words."""

    @abstractmethod
    def diameter(self, n: int) -> int:
        """Return the largest distance between words of length n."""

    @abstractmethod
    def ball_size(self, n: int, radius: int) -> int:
        """Return how many words are within `radius` of one, or an upper bound if that is hard."""

    def least_ball_size(self, n: int, radius: int) -> int:
        """Return a lower bound on the size of a ball. It equals `ball_size` where that is exact."""
        return self.ball_size(n, radius)

    @abstractmethod
    def anticode_size(self, n: int, d: int) -> int:
        """Return the size of a large anticode: a set of words that are all less than d apart."""

    @abstractmethod
    def distances(self, first: "Words", second: "Words") -> "Distances":
        """Return the distance between each row of `first` and the same row of `second`.

        `second` may also be a single word. This uses only NumPy.
        """

    @abstractmethod
    def close_pairs(self, words: "Words", below: int, new: int | None = None) -> Iterator[Pair]:
        """Yield ever closer pairs of rows, from under `below` down to a closest pair.

        It is meant for a large array, whose words must be distinct. If `new` is given, pairs with
        no word in the first `new` rows may be skipped.
        """

    @abstractmethod
    def damaged(
        self, word: "Integers", errors: int, lost: int, random: "Generator"
    ) -> tuple["Integers", "Integers"]:
        """Return the word after this many random errors, and the places of `lost` lost symbols.

        The word may be changed in place. `lost` is 0 unless the metric `restores_lost`.
        """

    @property
    def label(self) -> str:
        """The metric's name as it is written in a sentence, such as "Kendall"."""
        return self.capitalize()

    @property
    def noun(self) -> str:
        """What to call a distance, as in "at Kendall distance 3"."""
        return self.qualified("distance")

    @property
    def arguments(self) -> list[str]:
        """The command-line arguments that select this metric."""
        return [] if self.is_default else ["--metric", str(self)]

    @property
    def is_rank(self) -> bool:
        """Whether the words describe the ranks of charges in flash memory."""
        return self.form != Form.PERMUTATIONS

    @property
    def restores_lost(self) -> bool:
        """Whether a word that has lost symbols can still be decoded."""
        return self.error_names.lost_label is not None

    def qualified(self, text: str) -> str:
        """Return the text after the metric's name, as in "Kendall (7,5)", or alone by default."""
        return text if self.is_default else f"{self.label} {text}"

    def corrects(self, d: int) -> str:
        """Return a phrase for what a code of distance d corrects in a word, such as "2 errors"."""
        return counted((d - 1) // 2, "error")

    def effort(self, n: int) -> int:
        """Return the rough cost of measuring one distance, in comparisons of two symbols."""
        return max(n, 16)

    def too_far(self, n: int, d: int) -> str:
        """Return the error message for a d that exceeds the largest possible distance."""
        return f"d cannot exceed {self.diameter(n)}: no words of length {n} are {d} apart."

    def gilbert_varshamov(self, n: int, d: int) -> int:
        """Return the Gilbert-Varshamov lower bound on the size of the largest code.

        As long as the balls of radius d - 1 around the codewords miss a word, that word can be
        added.
        """
        return -(-factorial(n) // self.ball_size(n, d - 1))

    def sphere_packing(self, n: int, d: int) -> int:
        """Return an upper bound on a code's size: its balls of radius (d - 1) // 2 are disjoint."""
        return factorial(n) // self.least_ball_size(n, (d - 1) // 2)

    def anticode_bound(self, n: int, d: int) -> int:
        """Return an upper bound on a code's size: a copy of an anticode holds one word at most."""
        return factorial(n) // self.anticode_size(n, d)

    def count_close(self, centres: "Words", words: "Words", d: int) -> int:
        """Return how many pairs of one of `centres` and one of `words` are less than d apart."""
        return sum(int((self.distances(words, centre) < d).sum()) for centre in centres)

    def coset_checks(self, code: "CosetUnion", below: int) -> Iterator[Check]:
        """Yield this metric's special ways to find words closer than `below` in a union of cosets.

        They may be quicker than the general way, which compares the code's centres with every word.
        """
        return iter(())

    def nearest(self, words: "Words", row: int) -> Pair:
        """Return the pair of this row and the nearest other row. A tie goes to the earliest."""
        found = self.distances(words, words[row])
        found[row] = self.diameter(words.shape[1]) + 1
        other = int(found.argmin())
        return Pair(int(found[other]), min(row, other), max(row, other))

    def nearest_rows(self, words: "Words", received: "Words") -> list[int]:
        """Return, for each received word, the first of the rows of `words` nearest to it."""
        return [int(self.distances(words, word).argmin()) for word in received]

    def confirmed(
        self, words: "Words", below: int, suspects: Callable[[int], Iterator[int]]
    ) -> Iterator[Pair]:
        """Yield what `close_pairs` does, by measuring only from the rows that `suspects` names.

        `suspects(d)` must yield at least one row of every pair that is closer than d.
        """
        while below > self.least:
            pairs = (self.nearest(words, row) for row in suspects(below))
            if not (pair := next((pair for pair in pairs if pair.distance < below), None)):
                return
            below = pair.distance
            yield pair
