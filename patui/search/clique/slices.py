"""Finding which orbits of a group clash in the Hamming distance, by bit slicing.

Two orbits clash if some word of the first is too close to the representative of the second. So an
orbit's row of the conflict graph comes from comparing all its words with all the representatives.

The representatives are bit-sliced. For each position and symbol there is a slice, with one bit for
each representative, which is set if it has that symbol there. Adding up the n slices that match a
word counts the positions in which it agrees with each representative, for 512 of them at once.
"""

from typing import NamedTuple

import numpy as np

from patui.arrays import Integers, aligned
from patui.kernels import inlined, kernel
from patui.kernels.simd import Vector, load8, spread, store
from patui.search.clique.orbits import Space, write_images
from patui.search.clique.points import Points, side, side_of

BLOCK = 512  # the bits in one vector, and so the orbits that are handled at once
BLOCK_CHUNKS = BLOCK // 64  # the 64-bit integers, or chunks, in one vector

# Estimates of work, in the units of `Effort`, which are roughly nanoseconds.
_SLICE_WORK = 15  # to enter one representative in the slices
_BLOCK_WORK = 200  # to clear the slices of one block, or to read them from memory
_IMAGE_WORK, _COUNT_WORK = 3, 10  # to make one word of an orbit, and to compare it with one block


class Slices(NamedTuple):
    """The representatives of some orbits, both as words and bit-sliced."""

    words: Points
    space: Space
    bits: Integers
    """The slices, of shape (blocks, positions * symbols, 8), with positions a multiple of 4."""
    images: Points
    """Working space for the words of one orbit."""


def new_slices(words: Points, space: Space) -> Slices:
    """Return slices with room for all these words, for `slice_words` to fill in."""
    bits = aligned((blocks_for(len(words)), -(-space.n // 4) * 4 * side_of(words), BLOCK_CHUNKS))
    return Slices(words, space, bits, np.empty((len(space.action), words.shape[1]), np.uint8))


def blocks_for(orbits: int) -> int:
    """Return how many blocks hold a bit for each of so many orbits. It is at least 1."""
    return max(1, -(-orbits // BLOCK))


@kernel
def slice_words(slices: Slices, count: int) -> int:
    """Fill in the slices for the first `count` words. Return the work done."""
    blocks, bits, symbols = -(-count // BLOCK), slices.bits, side(slices.space.width)
    for offset in range(0, blocks * bits.shape[1] * BLOCK_CHUNKS, BLOCK_CHUNKS):
        store(bits, offset, spread(0, load8(bits, 0)))
    for orbit in range(count):
        for position in range(bits.shape[1] // symbols):
            edge = position * symbols + slices.words[orbit, position] % symbols
            bits[orbit // BLOCK, edge, orbit // 64 % BLOCK_CHUNKS] |= 1 << orbit % 64
    return _SLICE_WORK * count + _BLOCK_WORK * blocks


@inlined
def _add_three(a: Vector, b: Vector, c: Vector) -> tuple[Vector, Vector]:
    """Return the sum and the carry of three bits, for every bit of the vectors."""
    return a ^ b ^ c, (a & b) | (c & (a | b))


@inlined
def _block_clashes(slices: Slices, block: int) -> Vector:
    """Return a bit for each orbit of a block, set if it clashes with a word of `slices.images`."""
    bits, images, symbols = slices.bits, slices.images, side(slices.space.width)
    positions, clashes = bits.shape[1] // symbols, spread(0, load8(bits, 0))
    # Each orbit has a binary counter of agreements, whose bits are in `ones`, `twos` and so on.
    # It starts at this value, so that one agreement too many makes it overflow.
    start = symbols - 1 - (positions - slices.space.d)
    for word in range(len(images)):
        ones, twos = spread(-(start & 1), clashes), spread(-(start >> 1 & 1), clashes)
        fours, eights = spread(-(start >> 2 & 1), clashes), spread(-(start >> 3 & 1), clashes)
        sixteens = spread(-(start >> 4) if symbols > 16 else -1, clashes)
        for group in range(positions // 4):
            at = np.uint64(4 * group)
            # A matching holds symbol s as the point `symbols + s`, which the -1 makes up for.
            base = (block * positions + 4 * group - 1) * symbols
            a = load8(bits, (base + images[word, at]) * BLOCK_CHUNKS)
            b = load8(bits, (base + symbols + images[word, at + np.uint64(1)]) * BLOCK_CHUNKS)
            c = load8(bits, (base + 2 * symbols + images[word, at + np.uint64(2)]) * BLOCK_CHUNKS)
            d = load8(bits, (base + 3 * symbols + images[word, at + np.uint64(3)]) * BLOCK_CHUNKS)
            ones, first = _add_three(ones, a, b)
            ones, second = _add_three(ones, c, d)
            twos, carry = _add_three(twos, first, second)
            fours, carry = fours ^ carry, fours & carry
            eights, carry = eights ^ carry, eights & carry
            if symbols > 16:
                sixteens, carry = sixteens ^ carry, sixteens & carry
            clashes = clashes | carry
        if slices.space.equidistant:
            clashes = clashes | ((ones & twos & fours & eights & sixteens) ^ spread(-1, clashes))
    return clashes


@kernel
def sliced_row(slices: Slices, orbit: int, row: Integers) -> int:
    """Set the bits in `row` of the orbits that clash with this one. Return the work done."""
    blocks = len(row) // BLOCK_CHUNKS
    write_images(slices.space, slices.words[orbit], slices.images)
    for block in range(blocks):
        store(row, block * BLOCK_CHUNKS, _block_clashes(slices, block))
    word_work = (_IMAGE_WORK + _COUNT_WORK * blocks) * len(slices.space.width)
    return len(slices.images) * word_work + _BLOCK_WORK * blocks
