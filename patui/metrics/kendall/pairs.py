"""Kendall distances in NumPy, and the verifier's search for close pairs.

A word has an order bit for each pair of symbols, which says whether the smaller symbol comes first.
The distance between two words is the number of order bits in which they differ.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Distances, Integers, Words
from patui.metrics.sieve import Hashes, Plan, Sieve, in_chunks, in_order_of, place_columns
from patui.pulse import pulsing

_MAX_BYTES = 1 << 30
"""The most memory for the order bits of a code.

Beyond it some bits are left out. No close pair is missed, but more pairs must be checked again.
"""

_BYTES_AT_ONCE = 1 << 16
"""Roughly how many bytes of order bits are computed at a time, to keep temporary arrays small."""

_SECONDS_PLAIN = 8e-9
"""The rough time to compare 64 order bits of two words in NumPy."""

_SECONDS_COMPILED = 1e-10
"""The same in compiled code."""

_ROWS_COMPARED = 4
"""The estimate counts at most this many rows of 64 bits, as compiled code stops at distance d."""

_SECONDS_TO_SORT = 3e-8
"""The rough time to hash and sort one word."""


@in_chunks
def distances(first: Words, second: Words) -> Distances:
    # Replace each symbol of the second word by its position in the first, and count inversions.
    places = in_order_of(place_columns(first), second)
    inversions = np.zeros(len(first), np.int16)
    for index in range(1, len(places)):
        inversions += (places[:index] > places[index]).view(np.uint8).sum(axis=0, dtype=np.uint8)
    return inversions


def count_close(centres: Words, words: Words, d: int) -> int:
    pairs = np.column_stack(np.triu_indices(words.shape[1], 1))
    bits, centre_bits = (_order_bits(place_columns(each), pairs) for each in (words, centres))
    return sum(int((_ones(bits ^ one[:, None]) < d).sum()) for one in pulsing(centre_bits.T))


class OrderBitSieve(Sieve):
    """A sieve whose keys are sets of order bits.

    Divide the order bits into d sets. Two words closer than d differ in fewer than d bits, so they
    agree on the whole of one set. Up to 64 bits of each set make a key.
    """

    def __init__(self, words: Words) -> None:
        self._places = place_columns(words)
        self._pairs = _varying_pairs(self._places)[: 8 * _MAX_BYTES // len(words)]
        self.columns = _order_bits(self._places, self._pairs)
        self.seconds_plain = _SECONDS_PLAIN * len(self.columns)
        self.seconds_compiled = _SECONDS_COMPILED * min(len(self.columns), _ROWS_COMPARED)

    def plans(self, d: int) -> Iterator[Plan]:
        if d <= len(self._pairs):
            yield Plan(
                d, lambda: (self._pairs[hand::d][:64] for hand in range(d)), _SECONDS_TO_SORT
            )

    def hashes(self, key: Integers, rows: Integers | slice) -> Hashes:
        hashes: Hashes = _order_bits(self._places[:, rows], key)[0]
        return hashes

    def distances(self, first: Integers | slice, second: Integers | int) -> Distances:
        bits = self.columns[:, first] if isinstance(first, slice) else self.columns.take(first, 1)
        return _ones(bits ^ self.columns.take(np.ravel(second), axis=1))

    def kernel(self) -> Callable[..., None]:
        from patui.metrics.kendall.kernels import mark_close

        return mark_close


def _ones(bits: NDArray[np.uint64]) -> Distances:
    counts = np.bitwise_count(bits)
    ones: Distances = counts[0] if len(counts) == 1 else counts.sum(axis=0, dtype=np.int16)
    return ones


def _varying_pairs(places: Words) -> Integers:
    """Return the pairs of symbols that occur in both orders.

    Pairs that divide the words most evenly tend to come first, since they make the best keys.
    """
    n, size = places.shape
    pairs = np.column_stack(np.triu_indices(n, 1))
    ahead = np.array(
        [
            np.count_nonzero(places[a] < later)
            for a in pulsing(range(n))
            for later in places[a + 1 :]
        ]
    )
    minority = np.minimum(ahead, size - ahead)
    # The bits of pairs that share a symbol are correlated, so a random factor spreads them out.
    merit = minority * np.random.default_rng(0).uniform(1, 2, len(pairs))
    return pairs[np.argsort(-merit)[: np.count_nonzero(minority)]]


def _order_bits(places: Words, pairs: Integers) -> NDArray[np.uint64]:
    """Return the order bits of these pairs, with a word in each column and 64 bits in each row."""
    size, rows = places.shape[1], -(-len(pairs) // 64)
    padded = np.pad(pairs, ((0, 64 * rows - len(pairs)), (0, 0))).reshape(-1, 8, 2)
    bits = np.zeros((rows, size, 8), np.uint8)
    step = max(1, _BYTES_AT_ONCE // max(size, 1))
    for start in pulsing(range(0, -(-len(pairs) // 8), step)):
        some = padded[start : start + step]
        packed = np.zeros((len(some), size), np.uint8)
        for first, second in some.transpose(1, 2, 0):  # one bit of each byte
            packed += packed
            packed += (places[first] < places[second]).view(np.uint8)
        for index, byte in enumerate(packed, start):
            bits[index // 8, :, index % 8] = byte
    return bits.view(np.uint64)[:, :, 0]
