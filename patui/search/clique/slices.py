"""Clash rows for a listed group: one orbit's words against every representative.

The representatives are bit-sliced: for each position and symbol, one bit says which of them have
that symbol there. Adding up one word's slices counts its agreements with 512 orbits at once.
"""

from typing import NamedTuple

import numpy as np

from patui.arrays import Integers
from patui.kernels import inlined, kernel
from patui.kernels.simd import Vector, load8, spread, store
from patui.search.clique.orbits import Space, write_images
from patui.search.clique.points import Points, side, side_of

BLOCK = 512  # orbits to a vector
LIMBS = BLOCK // 64  # integers to a vector


class Slices(NamedTuple):
    words: Points
    space: Space
    bits: Integers
    """Shape (blocks, positions * symbols, 8), with the positions padded to a multiple of 4."""
    images: Points
    """Working space for the words of one orbit."""


def new_slices(words: Points, space: Space) -> Slices:
    """With room for all the words. `slice_words` fills it."""
    bits = aligned((blocks_for(len(words)), -(-space.n // 4) * 4 * side_of(words), LIMBS))
    return Slices(words, space, bits, np.empty((len(space.action), words.shape[1]), np.uint8))


def blocks_for(orbits: int) -> int:
    return max(1, -(-orbits // BLOCK))


def aligned(shape: tuple[int, ...]) -> Integers:
    """An uninitialised array whose vectors do not straddle cache lines."""
    count = int(np.prod(shape))
    spare = np.empty(count + LIMBS, np.int64)
    skip = -spare.ctypes.data // 8 % LIMBS
    return spare[skip : skip + count].reshape(shape)


@kernel
def slice_words(slices: Slices, count: int) -> int:
    """Take the first `count` words into use. Returns the work done."""
    blocks, bits, symbols = -(-count // BLOCK), slices.bits, side(slices.space.width)
    for offset in range(0, blocks * bits.shape[1] * LIMBS, LIMBS):
        store(bits, offset, spread(0, load8(bits, 0)))
    for orbit in range(count):
        for position in range(bits.shape[1] // symbols):
            edge = position * symbols + slices.words[orbit, position] % symbols
            bits[orbit // BLOCK, edge, orbit // 64 % LIMBS] |= 1 << orbit % 64
    return 15 * count + 200 * blocks


@inlined
def _add_three(a: Vector, b: Vector, c: Vector) -> tuple[Vector, Vector]:
    """A full adder in every bit: the sum and the carry."""
    return a ^ b ^ c, (a & b) | (c & (a | b))


@inlined
def _block_clashes(slices: Slices, block: int) -> Vector:
    """The orbits of one block that clash with any word in `slices.images`."""
    bits, images, symbols = slices.bits, slices.images, side(slices.space.width)
    positions, clashes = bits.shape[1] // symbols, spread(0, load8(bits, 0))
    # The counters start here, so that one agreement too many makes them overflow.
    start = symbols - 1 - (positions - slices.space.d)
    for word in range(len(images)):
        ones, twos = spread(-(start & 1), clashes), spread(-(start >> 1 & 1), clashes)
        fours, eights = spread(-(start >> 2 & 1), clashes), spread(-(start >> 3 & 1), clashes)
        sixteens = spread(-(start >> 4) if symbols > 16 else -1, clashes)
        for group in range(positions // 4):
            at = np.uint64(4 * group)
            base = (block * positions + 4 * group - 1) * symbols  # symbols are the second half
            a = load8(bits, (base + images[word, at]) * LIMBS)
            b = load8(bits, (base + symbols + images[word, at + np.uint64(1)]) * LIMBS)
            c = load8(bits, (base + 2 * symbols + images[word, at + np.uint64(2)]) * LIMBS)
            d = load8(bits, (base + 3 * symbols + images[word, at + np.uint64(3)]) * LIMBS)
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
    """Write an orbit's clashes. Returns the work done."""
    blocks = len(row) // LIMBS
    write_images(slices.space, slices.words[orbit], slices.images)
    for block in range(blocks):
        store(row, block * LIMBS, _block_clashes(slices, block))
    return len(slices.images) * (3 + 10 * blocks) * len(slices.space.width) + 200 * blocks
