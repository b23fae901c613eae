"""Scoring a word against a large code in the Hamming distance, 512 codewords at a time.

The holders of a symbol at a position are the codewords that have it there, kept as one bit for each
row of the code. A word picks n such sets, and agrees with a codeword once for each set that has it.
For the code 012, 120, 021 and the word 021:

    holders of 0 at position 0    1 0 1
    holders of 2 at position 1    0 1 1
    holders of 1 at position 2    0 0 1
    agreements                    1 1 3

The sets are added as a circuit adds, with one vector for each binary digit of the sums. That reads
an eighth of the memory that the tiles of `kernels/tiles.py` take, but costs more to finish, so it
pays only for a large code.
"""

import numpy as np

from patui.arrays import Floats, Integers, Word, Words, aligned
from patui.kernels import inlined, kernel
from patui.kernels.simd import (
    Vector,
    bit_counts,
    equal,
    largest,
    load8,
    maximum,
    select,
    spread,
    total,
)

MAX_HELD_LENGTH = 31
"""The longest words that have holders. A number of agreements must fit in five binary digits."""

_ROW_BITS = 64  # rows in one integer of a set
_VECTOR_ROWS = 8 * _ROW_BITS

Holders = Integers
"""Shape (n, n, integers): for each position and symbol, a set of rows. If unused, n is 0."""

Digits = tuple[Vector, Vector, Vector, Vector, Vector]
"""The binary digits of 512 numbers, the highest first."""


def new_holders(words: Words, room: int) -> Holders:
    """Return the holders for these words, with space for `room` words in all."""
    size, n = words.shape
    holders = aligned((n, n, -(-room // _VECTOR_ROWS) * (_VECTOR_ROWS // _ROW_BITS)))
    holders[...] = 0
    for place, symbol in np.ndindex(n, n) if size else ():
        bits = np.packbits(words[:, place] == symbol, bitorder="little")
        holders[place, symbol].view(np.uint8)[: len(bits)] = bits
    return holders


@inlined
def toggle_word(holders: Holders, row: int, word: Word) -> None:
    """Enter a word in an empty row, or take it out of its row."""
    for place in range(len(holders)):
        holders[place, word[place], row // _ROW_BITS] ^= 1 << row % _ROW_BITS


@inlined
def _holding(word: Word, place: int, holders: Holders, first: int) -> Vector:
    """Return which of 512 rows, from row `first`, agree with the word at this position."""
    start = (place * len(word) + word[np.uint64(place)]) * holders.shape[2]
    return load8(holders, start + first // _ROW_BITS)


@inlined
def _agreements(word: Word, holders: Holders, first: int, zero: Vector) -> Digits:
    """Return in how many positions the word agrees with each of 512 rows, from row `first`."""
    ones = _holding(word, 0, holders, first) if len(word) % 2 else zero
    twos = fours = eights = sixteens = zero
    for place in range(len(word) % 2, len(word), 2):
        one, other = (
            _holding(word, place, holders, first),
            _holding(word, place + 1, holders, first),
        )
        ones, carry = ones ^ one ^ other, (ones & one) | ((ones ^ one) & other)
        twos, carry = twos ^ carry, twos & carry
        fours, carry = fours ^ carry, fours & carry
        eights, sixteens = eights ^ carry, sixteens | (eights & carry)
    return sixteens, eights, fours, twos, ones


@inlined
def _lead(leaders: Vector, digit: Vector, greatest: Vector, zero: Vector) -> tuple[Vector, Vector]:
    """Keep the leaders that have this digit, if any has, and append the digit to their number."""
    none = equal(leaders & digit, zero)
    greatest = greatest + greatest + select(none, zero, spread(1, zero))
    return select(none, leaders, leaders & digit), greatest


@inlined
def _greatest(digits: Digits, zero: Vector) -> Vector:
    """Return, in each lane, the greatest of the 64 numbers whose digits are in that lane."""
    sixteens, eights, fours, twos, ones = digits
    leaders, greatest = _lead(spread(-1, zero), sixteens, zero, zero)
    leaders, greatest = _lead(leaders, eights, greatest, zero)
    leaders, greatest = _lead(leaders, fours, greatest, zero)
    leaders, greatest = _lead(leaders, twos, greatest, zero)
    return _lead(leaders, ones, greatest, zero)[1]


@inlined
def _having(digit: Vector, bit: int) -> Vector:
    """Return the set of the numbers in which this digit is 1, or is 0 if `bit` is."""
    return digit ^ spread(-(bit == 0), digit)


@inlined
def _count(number: int, digits: Digits) -> Vector:
    """Return, in each lane, how many of the 64 numbers whose digits are there equal this one."""
    sixteens, eights, fours, twos, ones = digits
    low = _having(fours, number & 4) & _having(twos, number & 2) & _having(ones, number & 1)
    return bit_counts(low & (_having(sixteens, number & 16) & _having(eights, number & 8)))


@inlined
def _summed_terms(word: Word, holders: Holders, size: int, terms: Floats, zero: Vector) -> float:
    """Return the sum of `terms[distance]` over the word's distances from the first `size` rows.

    Every row is first taken to agree nowhere, as an empty one does. Up to seven agreements are then
    counted without a branch. More are rare: two random words have them once in 100,000 times.
    """
    n = len(word)
    found, counts = size * terms[n], (zero, zero, zero, zero, zero, zero, zero)
    for first in range(0, size, _VECTOR_ROWS):
        digits = _agreements(word, holders, first, zero)
        counts = (
            counts[0] + _count(1, digits),
            counts[1] + _count(2, digits),
            counts[2] + _count(3, digits),
            counts[3] + _count(4, digits),
            counts[4] + _count(5, digits),
            counts[5] + _count(6, digits),
            counts[6] + _count(7, digits),
        )
        if equal(digits[0] | digits[1], zero) != equal(zero, zero):
            for agreeing in range(len(counts) + 1, n + 1):
                found += total(_count(agreeing, digits)) * (terms[n - agreeing] - terms[n])
    for agreeing in range(1, min(n, len(counts)) + 1):
        found += total(counts[agreeing - 1]) * (terms[n - agreeing] - terms[n])
    return float(found)


@kernel
def held_score(word: Word, holders: Holders, size: int, terms: Floats, least: bool) -> float:
    """Return the sum of `terms[distance]` over the first `size` rows, or the `least` distance."""
    most = zero = spread(0, load8(holders, 0))
    if not least:
        return _summed_terms(word, holders, size, terms, zero)
    for first in range(0, size, _VECTOR_ROWS):
        most = maximum(most, _greatest(_agreements(word, holders, first, zero), zero))
    return len(word) - largest(most)
