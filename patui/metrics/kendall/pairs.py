"""Kendall distances in NumPy.

A word has an order bit for each pair of symbols, which says whether the smaller stands first. The
distance of two words is the number of order bits in which they differ.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Distances, Integers, Words
from patui.metrics.sieve import Hashes, Plan, Sieve, in_chunks, place_columns

_MAX_BYTES = 1 << 30  # of order bits; with only some of them, more words are suspects
_BYTES_AT_ONCE = 1 << 16


@in_chunks
def distances(first: Words, second: Words) -> Distances:
    # Where the first word has each of the second's symbols: the inversions of that are wanted.
    places = np.take_along_axis(place_columns(first), second.T, axis=0)
    inversions = np.zeros(len(first), np.int16)
    for index in range(1, len(places)):
        inversions += (places[:index] > places[index]).view(np.uint8).sum(axis=0, dtype=np.uint8)
    return inversions


def count_close(centres: Words, words: Words, d: int) -> int:
    pairs = np.column_stack(np.triu_indices(words.shape[1], 1))
    bits, centre_bits = (_order_bits(place_columns(each), pairs) for each in (words, centres))
    return sum(int(np.count_nonzero(_ones(bits ^ one[:, None]) < d)) for one in centre_bits.T)


class OrderBitSieve(Sieve):
    """Deal the order bits into d hands: words closer than d agree in the whole of one hand."""

    def __init__(self, words: Words) -> None:
        self._places = place_columns(words)
        self._pairs = _varying_pairs(self._places)[: 8 * _MAX_BYTES // len(words)]
        self.columns = _order_bits(self._places, self._pairs)
        self.seconds_plain = 8e-9 * len(self.columns)
        self.seconds_compiled = 1e-10 * min(len(self.columns), 4)

    def plans(self, d: int) -> Iterator[Plan]:
        if d <= len(self._pairs):
            yield Plan(d, lambda: (self._pairs[hand::d][:64] for hand in range(d)), 3e-8)

    def hashes(self, key: Integers, rows: Integers | slice) -> Hashes:
        hashes: Hashes = _order_bits(self._places[:, rows], key)[0]
        return hashes

    def distances(self, first: Integers, second: Integers) -> Distances:
        return _ones(self.columns.take(first, axis=1) ^ self.columns.take(second, axis=1))

    def kernel(self) -> Callable[..., None]:
        from patui.metrics.kendall.kernels import mark_close

        return mark_close


def _ones(bits: NDArray[np.uint64]) -> Distances:
    counts = np.bitwise_count(bits)
    ones: Distances = counts[0] if len(counts) == 1 else counts.sum(axis=0, dtype=np.int16)
    return ones


def _varying_pairs(places: Words) -> Integers:
    """The pairs of symbols that stand in both orders, those that split the words best first."""
    n, size = places.shape
    pairs = np.column_stack(np.triu_indices(n, 1))
    ahead = np.array([np.count_nonzero(places[a] < places[b]) for a, b in pairs.tolist()])
    minority = np.minimum(ahead, size - ahead)
    # Pairs with a symbol in common tell much the same, so chance keeps them apart.
    merit = minority * np.random.default_rng(0).uniform(1, 2, len(pairs))
    return pairs[np.argsort(-merit)[: np.count_nonzero(minority)]]


def _order_bits(places: Words, pairs: Integers) -> NDArray[np.uint64]:
    """One word a column, and 64 pairs a row."""
    size, rows = places.shape[1], -(-len(pairs) // 64)
    padded = np.pad(pairs, ((0, 64 * rows - len(pairs)), (0, 0))).reshape(-1, 8, 2)
    bits = np.zeros((rows, size, 8), np.uint8)
    step = max(1, _BYTES_AT_ONCE // max(size, 1))
    for start in range(0, -(-len(pairs) // 8), step):
        some = padded[start : start + step]
        packed = np.zeros((len(some), size), np.uint8)
        for first, second in some.transpose(1, 2, 0):  # one bit of each byte
            packed += packed
            packed += (places[first] < places[second]).view(np.uint8)
        for index, byte in enumerate(packed, start):
            bits[index // 8, :, index % 8] = byte
    return bits.view(np.uint64)[:, :, 0]
