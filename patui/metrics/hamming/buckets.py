"""Finding close words in a large array by comparing only those that agree on a few positions.

Two words at a Hamming distance less than d agree in at least a = n - d + 1 positions. Divide the
positions into g sets, called hands. If a > g * (k - 1), some hand contains k of those agreements.
So it is enough to take every k positions of one hand as a key, sort the words into buckets by their
symbols there, and compare the words within each bucket, which are called mates.

With k = 0 this compares all pairs, and with k = a it sorts once for every set of a positions. The
cheapest k is chosen from a sample of the words. That affects only the speed: the answer is exact.
"""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.algebra.words import chunks
from patui.arrays import Integers, Words
from patui.metrics.hamming.kernels import (
    SECONDS_A_SYMBOL,
    TILE,
    Bytes,
    Rows,
    shift_that_agrees,
    sort_into_buckets,
)
from patui.metrics.hamming.translations import floors
from patui.metrics.metric import Metric, Pair
from patui.pulse import pulse, pulsing

_SAMPLE = 8192
"""How many words are sampled to estimate the sizes of the buckets."""

_SHIFTS_PER_CALL = 1024
"""This limits a call of compiled code to some milliseconds, so that Ctrl-C is noticed promptly."""

_SECONDS_TO_SORT = 1e-8
"""The rough time to put one word in its bucket."""

_SECONDS_TO_MOVE = 1e-9
"""The rough time to hash or copy one symbol."""

_SECONDS_TO_FIND_GROUP = 1e-8
"""The rough time, for each symbol of the code, to look for a group and its cosets."""

_MIN_SECONDS_SAVED = 0.5
"""A group is sought only if the buckets are estimated to take this much longer than seeking it."""


def close_pairs(hamming: Metric, words: Words, below: int) -> Iterator[Pair]:
    """Yield ever closer pairs of distinct words, from under `below` down to a closest pair.

    If the buckets would be slow, `translations.floors` first tries to prove the distance from a
    group that the code is built on.
    """
    buckets, floor = Buckets(words), hamming.least
    seconds = buckets.cheapest(below).seconds
    if seconds > words.size * _SECONDS_TO_FIND_GROUP + _MIN_SECONDS_SAVED:
        for proven, suspect in floors(words, seconds):
            floor = max(floor, proven)
            if below > floor and (pair := hamming.nearest(words, suspect)).distance < below:
                below = pair.distance
                yield pair
            if below <= floor:
                return
    while below > floor and (rows := buckets.closer_than(below)):
        first, second = sorted(rows)
        below = int((words[first] != words[second]).sum())
        yield Pair(below, first, second)


class Sorting(NamedTuple):
    """A choice of hands and of the number of positions in a key, with its estimated time."""

    seconds: float
    hands: list[range]
    key_length: int

    def passes(self) -> Iterator[tuple[int, ...]]:
        """Yield the key of each sort, as a tuple of positions."""
        return (key for hand in self.hands for key in combinations(hand, self.key_length))


class Buckets:
    """The search for close pairs in one code, which must have no repeated word."""

    def __init__(self, words: Words) -> None:
        varying = np.zeros(words.shape[1], np.bool_)
        columns = np.empty(words.shape[::-1], np.uint8)
        for rows in chunks(words):
            columns[:, rows] = words[rows].T
            varying |= (columns[:, rows] != columns[:, :1]).any(axis=1)
        self._columns = columns if varying.all() else columns[varying]
        random = np.random.default_rng(0)
        self._weights = random.integers(2**32, size=(len(columns),), dtype=np.uint32)
        self._bucket_bits = len(words).bit_length()
        drawn = random.choice(len(words), min(len(words), _SAMPLE), replace=False)
        self._sample = self._columns.take(drawn, axis=1)

    def cheapest(self, d: int) -> Sorting:
        """Return the sorting that is estimated to be quickest at finding pairs closer than d."""
        n, size = self._columns.shape
        agreements = n - d + 1
        best = Sorting(size * size / 2 * n * SECONDS_A_SYMBOL, [range(0)], 0)
        for key_length in range(1, agreements + 1):
            hands = _deal(n, agreements, key_length)
            passes = sum(math.comb(len(hand), key_length) for hand in hands)
            sorting = size * (_SECONDS_TO_SORT + key_length * _SECONDS_TO_MOVE)
            if passes * sorting < best.seconds:
                mates = size * self._chance_to_agree(tuple(hands[0][:key_length]))
                comparing = size * n * (min(mates, 1) * _SECONDS_TO_MOVE + mates * SECONDS_A_SYMBOL)
                if passes * (sorting + comparing) < best.seconds:
                    best = Sorting(passes * (sorting + comparing), hands, key_length)
        return best

    def closer_than(self, d: int) -> tuple[int, int] | None:
        """Return two rows that are less than d apart, or None if there are none."""
        agreements = len(self._columns) - d + 1
        keys = list(self.cheapest(d).passes())
        for number, key in enumerate(keys):
            pulse(number / len(keys))
            rows, later_mates = self._sort(key)
            gathered = np.empty((len(self._columns), len(rows)), np.uint8)
            for column, target in zip(pulsing(self._columns), gathered, strict=True):
                column.take(rows, out=target, mode="clip")
            if found := _agreeing(gathered, later_mates, agreements, only_pass=len(keys) == 1):
                return int(rows[found[0]]), int(rows[found[1]])
        return None

    def _buckets(self, columns: Bytes, key: tuple[int, ...]) -> Rows:
        """Return each word's bucket: a hash of its symbols at the key positions.

        A collision of hashes only merges two buckets, so no pair is missed.
        """
        hashes: NDArray[np.uint32] = np.zeros(columns.shape[1], np.uint32)
        for position in key:
            hashes += columns[position] * self._weights[position]
        return (hashes >> (32 - self._bucket_bits)).view(np.int32)

    def _chance_to_agree(self, key: tuple[int, ...]) -> float:
        """Estimate, from the sample, the probability that two words fall into the same bucket."""
        _, sizes = np.unique(self._buckets(self._sample, key), return_counts=True)
        drawn = self._sample.shape[1]
        return float((sizes * (sizes - 1)).sum() / (drawn * (drawn - 1)))

    def _sort(self, key: tuple[int, ...]) -> tuple[Integers, Rows]:
        """Return the rows that share a bucket, bucket by bucket, and how many mates follow each."""
        buckets = self._buckets(self._columns, key)
        rows, later_mates = np.empty_like(buckets), np.empty_like(buckets)
        ends = np.zeros(1 << self._bucket_bits, np.int32)
        shared = sort_into_buckets(buckets, ends, rows, later_mates)
        return rows[:shared].astype(np.int64), later_mates[:shared]


def _deal(n: int, agreements: int, key_length: int) -> list[range]:
    """Return as many hands as possible such that one must contain `key_length` of the agreements.

    Positions that are not needed for that guarantee are left out.
    """
    count = (agreements - 1) // (key_length - 1) if key_length > 1 else 1
    spare = agreements - (count * (key_length - 1) + 1)
    return [range(first, n - spare, count) for first in range(count)]


def _agreeing(
    columns: Bytes, later_mates: Rows, agreements: int, only_pass: bool
) -> tuple[int, int] | None:
    """Return two columns that agree in at least `agreements` positions, or None.

    Each column is compared with the mates that follow it, and perhaps with some other columns.
    The `only_pass` of a sorting reports its progress as that of the whole.
    """
    tile = np.empty(TILE, np.uint8)
    for start in range(0, len(later_mates), TILE):
        end = int(later_mates[start : start + TILE].max()) + 1
        for low in range(1, end, _SHIFTS_PER_CALL):
            pulse(1 - (1 - start / len(later_mates)) ** 2 if only_pass else None)
            high = min(end, low + _SHIFTS_PER_CALL)
            if shift := shift_that_agrees(columns, start, low, high, agreements, tile):
                first = start + int(tile[: len(later_mates) - start - shift].argmax())
                return first, first + shift
    return None
