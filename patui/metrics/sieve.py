"""Finding close pairs in a large Kendall or Ulam code by comparing only words that share a key.

A key picks out some feature of a word, such as the relative order of certain symbols. A plan is a
set of keys such that any two close words agree on at least one of them. For each key, one pass
sorts the words into buckets and compares the words within each bucket, which are called mates. If
no plan is quicker, all pairs are compared.

A subclass of `Sieve` supplies the plans for its metric. Samples and estimated times are used only
to choose among them, so no close pair is ever missed.
"""

import sys
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from functools import wraps
from itertools import islice
from statistics import fmean
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.algebra.words import inverses
from patui.arrays import Distances, Integers, Words
from patui.pulse import pulse, pulsing

Hashes = NDArray[np.uint64]
Measure = Callable[[Words, Words], Distances]

_CHUNK = 8192
"""How many words NumPy measures at a time, to keep its temporary arrays small."""

_TILE = 512
"""Compiled code compares this many words with as many others, so a call takes milliseconds."""

_SAMPLE = 2048
"""How many words are sampled to estimate the sizes of the buckets."""

_SAMPLED_KEYS = 32
"""The most keys of one plan that are tried on that sample."""

_PLANNING_SHARE = 0.25
"""No more plans are tried once that has taken this share of the time that they could save."""

_SECONDS_PER_PASS = 1e-4
"""The rough fixed cost of one pass, however few the words."""

_WORTH_COMPILING = 1.5
"""Compiled code is used for work that would take more than this many seconds in NumPy."""

_WORTH_LOADING = 0.02
"""The same threshold once numba has been imported, which is most of the cost of compiled code."""

_PAIRS_PER_CALL = 500
"""The overhead of one call of `distances`, as the number of pairs that would take as long."""


def place_columns(words: Words) -> Words:
    """Return an (n, size) array with the position of each symbol (row) in each word (column)."""
    return np.ascontiguousarray(inverses(words).T)


def in_order_of(places: Words, words: Words) -> Words:
    """Reorder each column of `places` by the matching row of `words`, or by its only row."""
    return places[words[0]] if len(words) == 1 else np.take_along_axis(places, words.T, axis=0)


def in_chunks(measure: Measure) -> Measure:
    """Wrap a distance function so that it is called on at most `_CHUNK` words at a time.

    If `second` is a single word, the function receives it as an array with one row.
    """

    @wraps(measure)
    def chunked(first: Words, second: Words) -> Distances:
        found = np.empty(len(first), np.int16)
        for start in pulsing(range(0, len(first), _CHUNK)):
            rows = slice(start, start + _CHUNK)
            found[rows] = measure(first[rows], second[rows] if second.ndim == 2 else second[None])
        return found

    return chunked


class Plan(NamedTuple):
    """A set of keys, one for each pass, such that two close words agree on at least one."""

    passes: int
    make_keys: Callable[[], Iterable[Integers]]
    seconds: float
    """The rough time to hash and sort one word in one pass."""


class Sieve(ABC):
    """The search for close pairs in one code, which must have no repeated word."""

    columns: NDArray[Any]
    """The words, one in each column, in the form that the function from `kernel` takes."""
    seconds_plain: float
    """The rough time to compare two words in NumPy."""
    seconds_compiled: float
    """The rough time to compare two words in compiled code."""

    @abstractmethod
    def plans(self, d: int) -> Iterator[Plan]:
        """Yield plans, each of which puts every pair closer than d in one bucket at least once."""

    @abstractmethod
    def hashes(self, key: Integers, rows: Integers | slice) -> Hashes:
        """Return a hash for each of these rows, which is equal for words that agree on the key."""

    @abstractmethod
    def distances(self, first: Integers | slice, second: Integers | int) -> Distances:
        """Return the distances between rows `first[i]` and `second[i]`, or lower bounds on them.

        `second` may also be a single row.
        """

    @abstractmethod
    def kernel(self) -> Callable[..., None]:
        """Return a compiled function of `columns, first, ends, start, d, scratch, close`.

        It sets `close[i]` to whether column `first + i` is closer than d to any later column in
        `range(start, ends[i])`. `scratch` is working space: five rows, each as long as that range.
        """

    def suspects(self, d: int, unchecked: int | None = None) -> Iterator[int]:
        """Yield rows that may be closer than d to another. Every such pair has a row among them.

        If `unchecked` is given, pairs with no word in the first `unchecked` rows may be skipped.
        """
        size = self.columns.shape[1]
        unchecked = size if unchecked is None else unchecked
        sample = np.random.default_rng(0).choice(size, min(size, _SAMPLE), replace=False)
        best, pairs, sorting = None, unchecked * (size - unchecked / 2), 0.0
        planning = 0.0
        for plan in self.plans(d):
            seconds = min(plan.passes, 10**30) * (_SECONDS_PER_PASS + size * plan.seconds)
            to_beat = sorting + self._seconds(pairs)
            if seconds < to_beat and planning < _PLANNING_SHARE * to_beat:
                planning += min(plan.passes, _SAMPLED_KEYS) * len(sample) * plan.seconds
                tried = islice(plan.make_keys(), 0, None, -(-plan.passes // _SAMPLED_KEYS))
                chance = fmean(_chance_to_agree(self.hashes(key, sample)) for key in pulsing(tried))
                mates = plan.passes * chance * size * size / 2
                if seconds + self._seconds(mates) < to_beat:
                    best, pairs, sorting = plan, mates, seconds
        passes: Iterator[tuple[Integers, Integers]]
        if best:
            passes = (_buckets(self.hashes(key, slice(None))) for key in best.make_keys())
        else:  # one bucket, in which each unchecked word is compared with all later ones
            passes = iter([(np.arange(size), np.full(unchecked, size))])
        count = best.passes if best else 1
        for number, (rows, ends) in enumerate(passes):
            pulse(number / count)
            mates = ends - np.arange(len(ends)) - 1
            calls = min(len(ends), int(mates.max(initial=0)))
            work = max(pairs, float(mates.sum())) + calls * _PAIRS_PER_CALL
            plain = work * self.seconds_plain < _seconds_to_compile()
            yield from (self._compare if plain else self._compare_compiled)(rows, ends, d)

    def _seconds(self, pairs: float) -> float:
        """Estimate the time to compare this many pairs, in NumPy or compiled, whichever is less."""
        return min(
            pairs * self.seconds_plain, _seconds_to_compile() + pairs * self.seconds_compiled
        )

    def _compare(self, rows: Integers, ends: Integers, d: int) -> Iterator[int]:
        """Yield each `rows[i]` that is closer than d to one of `rows[i + 1 : ends[i]]`."""
        if len(ends) < len(rows):  # the first rows against all, in their order: a step for each
            for at, end in enumerate(pulsing(ends)):
                if (self.distances(slice(at + 1, end), at) < d).any():
                    yield at
            return
        waiting, shift = np.arange(len(rows)), 1
        while len(waiting := waiting[waiting + shift < ends[waiting]]):
            pulse()
            first = rows[waiting]
            yield from first[self.distances(first, rows[waiting + shift]) < d].tolist()
            shift += 1

    def _compare_compiled(self, rows: Integers, ends: Integers, d: int) -> Iterator[int]:
        mark_close, columns = self.kernel(), self.columns.take(rows, axis=1)
        scratch, close = np.empty((5, _TILE), np.uint64), np.empty(_TILE, np.bool_)
        one_bucket = len(ends) > 0 and ends[0] == self.columns.shape[1]
        for first in range(0, len(ends), _TILE):
            own = ends[first : first + _TILE]
            for start in range(first, int(own[-1]), _TILE):
                pulse(_share_of_pairs(first, len(ends), len(rows)) if one_bucket else None)
                mark_close(columns, first, np.minimum(own, start + _TILE), start, d, scratch, close)
                yield from rows[first + np.flatnonzero(close[: len(own)])].tolist()


def _share_of_pairs(done: int, unchecked: int, size: int) -> float:
    """Return how far the comparing of `unchecked` rows with all later ones is after `done` rows."""
    return done * (2 * size - done) / (unchecked * (2 * size - unchecked))


def _seconds_to_compile() -> float:
    return _WORTH_LOADING if "numba" in sys.modules else _WORTH_COMPILING


def _chance_to_agree(hashes: Hashes) -> float:
    """Return the fraction of all pairs whose hashes are equal."""
    _, sizes = np.unique(hashes, return_counts=True)
    return float((sizes * (sizes - 1)).sum() / (len(hashes) * (len(hashes) - 1)))


def _buckets(hashes: Hashes) -> tuple[Integers, Integers]:
    """Return the rows that share a hash, bucket by bucket, and the end of each row's bucket."""
    rows = np.argsort(hashes)
    ordered = hashes[rows]
    sizes = np.diff(np.flatnonzero(np.r_[True, ordered[1:] != ordered[:-1], True]))
    shared = sizes[sizes > 1]
    return rows[np.repeat(sizes > 1, sizes)], np.repeat(np.cumsum(shared), shared)
