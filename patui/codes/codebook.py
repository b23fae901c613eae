"""The ways to hold a code's words: as a list, or as the cosets of a group."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.algebra.groups import StabiliserChain
from patui.algebra.words import are_permutations, fingerprints, first_occurrences, inverses
from patui.arrays import Integers, Numbers, Words, number_type
from patui.limits import check_size, max_words

ABSENT = -1
_BLOCK_SYMBOLS = 1 << 18


class Codebook(ABC):
    """Numbers `size` words from 0. Messages are encoded by these numbers, so they never change."""

    n: int
    size: int
    coset_size = 1
    """Each run of so many rows is a coset of one group that relabels the symbols."""

    @abstractmethod
    def take(self, rows: Numbers) -> Words:
        """The words with these numbers, which are all in range."""

    @abstractmethod
    def find(self, words: NDArray[Any]) -> Numbers:
        """The first number of each row of n integers, or `ABSENT`."""

    def has_repeats(self) -> bool:
        return False

    @cached_property
    def listable(self) -> bool:
        return self.size <= max_words(self.n)

    @cached_property
    def words(self) -> Words:
        check_size(self.n, self.size, "It cannot be listed: take its first m words with head(m).")
        words = self[:]
        words.flags.writeable = False
        return words

    def __getitem__(self, index: Any) -> Words:
        """By a number, a slice or an array of numbers, as in NumPy."""
        if isinstance(index, slice):
            start, stop, step = index.indices(self.size)
            check_size(self.n, -((start - stop) // step), "Take fewer words at a time.")
            return self.take(np.arange(start, stop, step, dtype=number_type(self.size)))
        given = np.asarray(index)
        if isinstance(index, tuple) or (given.size and given.dtype.kind not in "iuO"):
            raise TypeError("A code that is not listed takes only the numbers of whole words.")
        rows = given.ravel()
        if ((rows < -self.size) | (rows >= self.size)).any():
            raise IndexError(f"The code has only {self.size:,} words.")
        words = self.take(rows.astype(number_type(self.size)) % self.size)
        return words.reshape(*given.shape, self.n)

    def blocks(self) -> Iterator[tuple[int, Words]]:
        """All the words, some at a time, each block after the number of its first."""
        step = _BLOCK_SYMBOLS // self.n
        return ((start, self[start : start + step]) for start in range(0, self.size, step))


class ListedCodebook(Codebook):
    listable = True

    def __init__(self, words: Words) -> None:
        self.words = words
        self.size, self.n = words.shape

    def __getitem__(self, index: Any) -> Words:
        return self.take(index)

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
        keys = fingerprints(self.words)[self._distinct_rows]
        order = np.argsort(keys)
        return keys[order], self._distinct_rows[order]


class CosetCodebook(Codebook):
    """The words `g[w]`, for g in a group on the symbols and w among some representatives.

    Cosets are in the order of their leaders: first those with the last symbol farthest to the
    right, and so on down. Within one, `StabiliserChain.coset_words` gives the order. So the
    numbers are the same for any generators, and for any representatives in any order.
    """

    def __init__(self, group: StabiliserChain, representatives: Words) -> None:
        leaders = group.coset_words(representatives)
        self.group = group
        self.leaders = ListedCodebook(leaders[np.lexsort(inverses(leaders).T)[::-1]])
        self.n, self.coset_size = group.degree, group.order
        self.size = group.order * len(leaders)

    def take(self, rows: Numbers) -> Words:
        leaders = self.leaders.take((rows // self.coset_size).astype(np.int64))
        return self.group.coset_words(leaders, rows % self.coset_size)

    def find(self, words: NDArray[Any]) -> Numbers:
        found: Numbers = np.full(len(words), ABSENT, number_type(self.size))
        valid = are_permutations(words)
        words = words[valid].astype(np.uint8)
        cosets = self.leaders.find(self.group.coset_words(words)).astype(found.dtype)
        rows = cosets * self.coset_size + self.group.coset_numbers(words).astype(found.dtype)
        found[valid] = np.where(cosets == ABSENT, ABSENT, rows)
        return found

    def has_repeats(self) -> bool:
        return self.leaders.has_repeats()
