"""Find close words by comparing only those that agree on a few key positions.

Two words closer than d agree in a = n - d + 1 positions. Deal the positions into g hands: if
a > g * (k - 1), some hand holds k of those agreements. So it is enough, for every k positions of
one hand, to sort the words into buckets by them and compare within each bucket. With k = 0 that is
all pairs, and with k = a it is one sort for every a positions; the cheapest k lies between.
Sampling only steers the work; the answer is always exact.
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

_SAMPLE = 8192
_SHIFTS_A_CALL = 1024  # a call then lasts some milliseconds, so Ctrl-C is answered
_SECONDS_TO_SORT = 1e-8  # roughly, for a word
_SECONDS_TO_MOVE = 1e-9  # roughly, for a symbol
_WORTH_A_GROUP = 1e-8  # seconds a symbol that finding a group and its cosets may cost


def close_pairs(hamming: Metric, words: Words, below: int) -> Iterator[Pair]:
    """Where buckets would be slow, a group of translations may first settle the distance."""
    buckets, floor = Buckets(words), hamming.least
    seconds = buckets.cheapest(below).seconds
    if seconds > words.size * _WORTH_A_GROUP + 0.5:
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
    seconds: float
    hands: list[range]
    key_length: int

    def passes(self) -> Iterator[tuple[int, ...]]:
        """The key positions of each sort."""
        return (key for hand in self.hands for key in combinations(hand, self.key_length))


class Buckets:
    """Searches a code that has no repeated word."""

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
        """The quickest way to meet every pair closer than d, judged on a sample of the words."""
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
        """Some two rows that are less than d apart, if there are any."""
        agreements = len(self._columns) - d + 1
        for key in self.cheapest(d).passes():
            rows, later_mates = self._sort(key)
            gathered = np.empty((len(self._columns), len(rows)), np.uint8)
            for column, target in zip(self._columns, gathered, strict=True):
                column.take(rows, out=target, mode="clip")
            if found := _agreeing(gathered, later_mates, agreements):
                return int(rows[found[0]]), int(rows[found[1]])
        return None

    def _buckets(self, columns: Bytes, key: tuple[int, ...]) -> Rows:
        """A hash of each word's key. Two keys with one hash only make a bucket larger."""
        hashes: NDArray[np.uint32] = np.zeros(columns.shape[1], np.uint32)
        for position in key:
            hashes += columns[position] * self._weights[position]
        return (hashes >> (32 - self._bucket_bits)).view(np.int32)

    def _chance_to_agree(self, key: tuple[int, ...]) -> float:
        _, sizes = np.unique(self._buckets(self._sample, key), return_counts=True)
        drawn = self._sample.shape[1]
        return float((sizes * (sizes - 1)).sum() / (drawn * (drawn - 1)))

    def _sort(self, key: tuple[int, ...]) -> tuple[Integers, Rows]:
        buckets = self._buckets(self._columns, key)
        rows, later_mates = np.empty_like(buckets), np.empty_like(buckets)
        ends = np.zeros(1 << self._bucket_bits, np.int32)
        shared = sort_into_buckets(buckets, ends, rows, later_mates)
        return rows[:shared].astype(np.int64), later_mates[:shared]


def _deal(n: int, agreements: int, key_length: int) -> list[range]:
    """As many hands as still force `key_length` agreements into one, and no spare position."""
    count = (agreements - 1) // (key_length - 1) if key_length > 1 else 1
    spare = agreements - (count * (key_length - 1) + 1)
    return [range(first, n - spare, count) for first in range(count)]


def _agreeing(columns: Bytes, later_mates: Rows, agreements: int) -> tuple[int, int] | None:
    """Compare every word with at least its later bucket mates."""
    tile = np.empty(TILE, np.uint8)
    for start in range(0, len(later_mates), TILE):
        end = int(later_mates[start : start + TILE].max()) + 1
        for low in range(1, end, _SHIFTS_A_CALL):
            high = min(end, low + _SHIFTS_A_CALL)
            if shift := shift_that_agrees(columns, start, low, high, agreements, tile):
                first = start + int(tile[: len(later_mates) - start - shift].argmax())
                return first, first + shift
    return None
