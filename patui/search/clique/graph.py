"""Which orbits clash: a bit for each pair, worked out a row at a time when first needed.

Two orbits clash if any word of one is too close to the representative of the other. The
representatives are bit-sliced: for each position and symbol, one bit says which of them have that
symbol there. Adding up one word's slices counts its agreements with 512 orbits at once.
"""

from typing import NamedTuple

import numpy as np

from patui.arrays import Integers
from patui.kernels import inlined, kernel
from patui.kernels.simd import Vector, load8, spread, store
from patui.kernels.tally import Tally, new_tally
from patui.search.clique.orbits import Orbits, Space, write_images
from patui.search.clique.points import POINTS, SIDE, Points

BLOCK = 512  # orbits to a vector
LIMBS = BLOCK // 64  # integers to a vector
_CACHE_BYTES = 1 << 25


class Graph(NamedTuple):
    """Its arrays have room for all of `orbits`; the first `tally.count` are in use."""

    orbits: Orbits
    slices: Integers
    """Shape (blocks, positions * 16, 8), with the positions padded to a multiple of 4."""
    rows: Integers
    """Shape (slots, blocks * 8): cached rows. Orbit k uses slot k % slots."""
    owners: Integers
    """By slot: the orbit whose row it holds."""
    images: Points
    """Working space for the words of one orbit."""
    tally: Tally


def new_graph(orbits: Orbits, space: Space) -> Graph:
    blocks = max(1, -(-len(orbits.words) // BLOCK))
    slots = min(len(orbits.words), _CACHE_BYTES // (8 * LIMBS * blocks))
    graph = Graph(
        orbits,
        _aligned((blocks, -(-space.n // 4) * 4 * SIDE, LIMBS)),
        _aligned((slots, blocks * LIMBS)),
        np.empty(slots, np.int64),
        np.empty((len(space.action), POINTS), np.uint8),
        new_tally("count", "limbs", "work"),
    )
    index_orbits(graph, len(orbits.words))
    return graph


def _aligned(shape: tuple[int, ...]) -> Integers:
    """An uninitialised array whose vectors do not straddle cache lines."""
    count = int(np.prod(shape))
    spare = np.empty(count + LIMBS, np.int64)
    skip = -spare.ctypes.data // 8 % LIMBS
    return spare[skip : skip + count].reshape(shape)


@kernel
def index_orbits(graph: Graph, count: int) -> None:
    """Take the first `count` orbits into use, and forget every cached row."""
    blocks, slices = -(-count // BLOCK), graph.slices
    graph.tally.count, graph.tally.limbs = count, blocks * LIMBS
    graph.tally.work += 15 * count + 200 * blocks
    for offset in range(0, blocks * slices.shape[1] * LIMBS, LIMBS):
        store(slices, offset, spread(0, load8(slices, 0)))
    for slot in range(min(count, len(graph.owners))):
        graph.owners[slot] = -1
    for orbit in range(count):
        for position in range(slices.shape[1] // SIDE):
            edge = position * SIDE + graph.orbits.words[orbit, position] % SIDE
            slices[orbit // BLOCK, edge, orbit // 64 % LIMBS] |= 1 << orbit % 64


@inlined
def _add_three(a: Vector, b: Vector, c: Vector) -> tuple[Vector, Vector]:
    """A full adder in every bit: the sum and the carry."""
    return a ^ b ^ c, (a & b) | (c & (a | b))


@inlined
def _block_clashes(graph: Graph, space: Space, block: int) -> Vector:
    """The orbits of one block that clash with any word in `graph.images`."""
    slices, images, positions = graph.slices, graph.images, graph.slices.shape[1] // SIDE
    clashes = spread(0, load8(slices, 0))
    # Four-bit counters start here, so that one agreement too many makes them overflow.
    start = 15 - (positions - space.d)
    for word in range(len(images)):
        ones, twos = spread(-(start & 1), clashes), spread(-(start >> 1 & 1), clashes)
        fours, eights = spread(-(start >> 2 & 1), clashes), spread(-(start >> 3), clashes)
        for group in range(positions // 4):
            at = np.uint64(4 * group)
            base = (block * positions + 4 * group - 1) * SIDE  # a symbol's point is 16 too high
            a = load8(slices, (base + images[word, at]) * LIMBS)
            b = load8(slices, (base + SIDE + images[word, at + np.uint64(1)]) * LIMBS)
            c = load8(slices, (base + 2 * SIDE + images[word, at + np.uint64(2)]) * LIMBS)
            d = load8(slices, (base + 3 * SIDE + images[word, at + np.uint64(3)]) * LIMBS)
            ones, first = _add_three(ones, a, b)
            ones, second = _add_three(ones, c, d)
            twos, carry = _add_three(twos, first, second)
            fours, carry = fours ^ carry, fours & carry
            eights, carry = eights ^ carry, eights & carry
            clashes = clashes | carry
        if space.equidistant:
            clashes = clashes | ((ones & twos & fours & eights) ^ spread(-1, clashes))
    return clashes


@kernel
def _compute_row(graph: Graph, space: Space, orbit: int, slot: int) -> None:
    blocks = graph.tally.limbs // LIMBS
    write_images(space.action, graph.orbits.words[orbit], graph.images)
    for block in range(blocks):
        store(graph.rows[slot], block * LIMBS, _block_clashes(graph, space, block))
    graph.owners[slot] = orbit
    graph.tally.work += len(space.action) * (3 + 10 * blocks) + 200 * blocks


@inlined
def row_slot(graph: Graph, space: Space, orbit: int) -> int:
    """Where in `graph.rows` an orbit's clashes are, itself among them, until the next call."""
    slot = orbit % len(graph.owners)
    if graph.owners[slot] != orbit:
        _compute_row(graph, space, orbit, slot)
    return slot
