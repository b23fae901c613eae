"""Codebooks: the ways in which a code can hold its words.

A word is a permutation of 0..n-1, and its row is its number in the code. A codebook turns rows into
words (`take`) and words into rows (`find`). `ListedCodebook` does that with an array. The other
kinds use a rule, so they can hold far more words than would fit in memory. A codebook's definition
is the JSON from which it can be made again.
"""

import operator
from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.algebra.words import fingerprints, first_occurrences
from patui.arrays import Integers, Numbers, Words, number_type
from patui.codes.symmetry import Symmetry
from patui.limits import check_size, max_words
from patui.metrics import Metric, Pair
from patui.pulse import pulse

ABSENT = -1
"""The row number that `find` gives for a word that is not in the code."""

_BLOCK_SYMBOLS = 1 << 18
"""How many symbols `blocks` makes at a time, which limits the memory that it uses."""


class Proof(NamedTuple):
    """The result of looking for two words that are closer than some distance, called `below`."""

    floor: int
    """A proven lower bound on the minimum distance. It is at most `below`."""
    pair: Pair | None = None
    """The closest pair that was found at a distance less than `below`, if any."""

    def settles(self, below: int) -> bool:
        """Whether `pair` is proven to be a closest pair, or no pair is closer than `below`."""
        return self.floor == (self.pair.distance if self.pair else below)


class Codebook(ABC):
    """`size` words of length n, numbered from 0.

    Messages are encoded as these numbers, so the order of a codebook's words must never change.
    """

    n: int
    size: int
    kind: str
    """The name of this type of codebook in a definition."""
    symmetry: Symmetry | None = None
    lookups_per_word = 1
    """The cost of `find`: how many look-ups in the innermost codebook one word leads to."""

    @abstractmethod
    def definition(self) -> dict[str, Any]:
        """Return the JSON from which `known.definitions` rebuilds the same words in this order."""

    @abstractmethod
    def take(self, rows: Numbers) -> Words:
        """Return the words in these rows, which must all be in range."""

    @abstractmethod
    def find(self, words: NDArray[Any]) -> Numbers:
        """Return the first row that holds each word, or `ABSENT`. Any n integers may be given."""

    def first(self, count: int) -> Words:
        """Return the first `count` words. A subclass may have a quicker way than `take`."""
        return np.concatenate([block for _, block in self.blocks(count)])

    def prove(self, metric: Metric, below: int) -> Proof | None:
        """Return what the construction proves about pairs of words closer than `below`.

        None means that the words must be compared instead, so only a listable code may return it.
        """
        return None

    def has_repeats(self) -> bool | None:
        """Whether two rows hold the same word, or None if that cannot be decided.

        Most rules give distinct words by construction. The others must override this.
        """
        return False

    @cached_property
    def listable(self) -> bool:
        """Whether the words are few enough to be held in one array."""
        return self.size <= max_words(self.n)

    @cached_property
    def words(self) -> Words:
        check_size(self.n, self.size, "It cannot be listed: take its first m words with head(m).")
        words = self.first(self.size)
        words.flags.writeable = False
        return words

    def __getitem__(self, index: Any) -> Words:
        """Return the words for a row number, a slice or an array of row numbers, as NumPy would."""
        if self.listable and ("words" in vars(self) or not isinstance(index, slice | int)):
            listed: Words = self.words[index]
            return listed
        if isinstance(index, slice):
            start, stop, step = index.indices(self.size)
            check_size(self.n, -((start - stop) // step), "Take fewer words at a time.")
            count = len(range(start, stop, step))
            offsets: Numbers = np.arange(count, dtype=number_type(self.size))
            return self.take(start + offsets * (step if count > 1 else 1))
        given = np.asarray(index)
        if given.dtype.kind == "f" and self.size >= 2**63:  # NumPy rounds integers of mixed sizes
            given = np.vectorize(operator.index, [object])(np.array(index, object))
        if isinstance(index, tuple) or (given.size and given.dtype.kind not in "iuO"):
            raise TypeError("A code that is not listed takes only the numbers of whole words.")
        rows = given.ravel()
        if ((rows < -self.size) | (rows >= self.size)).any():
            raise IndexError(f"The code has only {self.size:,} words.")
        words = self.take(rows.astype(number_type(self.size)) % self.size)
        return words.reshape(*given.shape, self.n)

    def blocks(self, count: int | None = None, least: int = 1) -> Iterator[tuple[int, Words]]:
        """Yield the first `count` words, or all, in blocks: each as (its first row, its words).

        Each block but the last has at least `least` words.
        """
        end = self.size if count is None else min(count, self.size)
        step = max(least, _BLOCK_SYMBOLS // self.n)
        for start in range(0, end, step):
            pulse(start / end)
            yield start, self[start : min(start + step, end)]


class ListedCodebook(Codebook):
    """Words held in an array. `find` is a binary search among their 64-bit hashes."""

    kind = "list"
    listable = True

    def __init__(self, words: Words) -> None:
        self.words = words
        self.size, self.n = words.shape

    def definition(self) -> dict[str, Any]:
        return {"kind": self.kind, "words": self.words.tolist()}

    def first(self, count: int) -> Words:
        return self.words[:count]

    def take(self, rows: Numbers) -> Words:
        return self.words[rows]

    def find(self, words: NDArray[Any]) -> Numbers:
        keys, rows = self._by_fingerprint
        first = np.searchsorted(keys, fingerprints(words))
        found = np.full(len(words), ABSENT)
        collisions = np.count_nonzero(keys[1:] == keys[:-1])  # there are hardly ever any
        for offset in range(collisions + 1 if len(keys) else 0):
            likely = rows[(first + offset) % len(rows)]
            found = np.where((self.words[likely] == words).all(axis=1), likely, found)
        return found

    def has_repeats(self) -> bool:
        return len(self._distinct_rows) < self.size

    @cached_property
    def _distinct_rows(self) -> Integers:
        return first_occurrences(self.words)

    @cached_property
    def _by_fingerprint(self) -> tuple[NDArray[np.uint64], Integers]:
        """The hashes of the distinct words in ascending order, and the row of each."""
        keys = fingerprints(self.words)[self._distinct_rows]
        order = np.argsort(keys)
        return keys[order], self._distinct_rows[order]
