"""Tabu search for the clash-free set of orbits that holds the most words.

A move brings in the orbit that gains most, and evicts all that clash with it. An evicted orbit is
held out for a few moves, and now and then the move is a random one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers
from patui.kernels import inlined, kernel
from patui.kernels.bits import popcount, trailing_zeros
from patui.kernels.rng import Rng, below
from patui.kernels.simd import equal, largest, load64, maximum, select, spread, store
from patui.kernels.tally import Tally, new_tally
from patui.quantities import MAX_COUNT
from patui.search.clique.graph import BLOCK, Graph, row_slot
from patui.search.clique.orbits import Space

SHORTEST_HOLD, LONGEST_HOLD = 3, 12
RANDOM_MOVE_ODDS = 200
_BARRED = 1 << 28  # taken off the gain of a member or a held orbit; far above any code's size


class Walk(NamedTuple):
    gains: NDArray[np.int32]
    """By orbit: its length, less the lengths that it would evict."""
    members: Integers
    """A bit for each orbit in the set."""
    best: Integers
    """The same for the best set so far."""
    held: Integers
    """Shape (room, 2): an evicted orbit and the move that frees it, `tally.held` rows in use."""
    marks: Integers
    """Working space, a bit an orbit."""
    tally: Tally


class Stop(NamedTuple):
    """A walk returns at the first of these."""

    moves: int = MAX_COUNT
    patience: int = MAX_COUNT
    """Moves without a better set."""
    work: int = MAX_COUNT
    size: int = MAX_COUNT


def new_walk(graph: Graph) -> Walk:
    room = len(graph.slices) * BLOCK
    members, best, marks = np.zeros((3, room // 64), np.int64)
    tally = new_tally("moves", "size", "best", "improved", "held")
    walk = Walk(
        np.empty(room, np.int32), members, best, np.empty((room, 2), np.int64), marks, tally
    )
    clear(walk, graph)
    return walk


def set_bits(bits: Integers) -> NDArray[np.intp]:
    return np.flatnonzero(np.unpackbits(bits.view(np.uint8), bitorder="little"))


@inlined
def nth_set_bit(bits: Integers, rank: int) -> int:
    limb = 0
    while rank >= popcount(bits[limb]):
        rank -= popcount(bits[limb])
        limb += 1
    rest = bits[limb]
    for _ in range(rank):
        rest &= rest - 1
    return 64 * limb + trailing_zeros(rest)


@kernel
def clear(walk: Walk, graph: Graph) -> None:
    """Start from the empty set."""
    tally = walk.tally
    tally.moves = tally.size = tally.best = tally.improved = tally.held = 0
    for orbit in range(64 * graph.tally.limbs):
        walk.gains[orbit] = graph.orbits.lengths[orbit] if orbit < graph.tally.count else -_BARRED
    for limb in range(len(walk.members)):
        walk.members[limb] = walk.best[limb] = 0


@inlined
def _toggle(walk: Walk, graph: Graph, row: Integers, orbit: int, sign: int) -> None:
    """Add an orbit to the set (`sign` 1) or take it out (-1), given its clash row."""
    length = sign * graph.orbits.lengths[orbit]
    for limb in range(graph.tally.limbs):
        gains = load64(walk.gains, 64 * limb)
        store(walk.gains, 64 * limb, select(row[limb], gains + spread(-length, gains), gains))
    walk.members[orbit >> 6] ^= 1 << (orbit & 63)
    walk.tally.size += length
    graph.tally.work += 30 + 6 * graph.tally.limbs


@inlined
def hold(walk: Walk, orbit: int, until: int) -> None:
    """Note when an orbit that is barred becomes free."""
    walk.held[walk.tally.held, 0], walk.held[walk.tally.held, 1] = orbit, until
    walk.tally.held += 1


@kernel
def enter(walk: Walk, graph: Graph, space: Space, orbit: int, rng: Rng) -> None:
    """Bring in an orbit that is free, and evict the members that clash with it."""
    tally, limbs, leaving = walk.tally, graph.tally.limbs, walk.marks
    row = graph.rows[row_slot(graph, space, orbit)]
    for limb in range(limbs):
        leaving[limb] = row[limb] & walk.members[limb]
    _toggle(walk, graph, row, orbit, 1)
    walk.gains[orbit] -= _BARRED
    for limb in range(limbs):
        while leaving[limb]:
            evicted = 64 * limb + trailing_zeros(leaving[limb])
            leaving[limb] &= leaving[limb] - 1
            _toggle(walk, graph, graph.rows[row_slot(graph, space, evicted)], evicted, -1)
            moves = SHORTEST_HOLD + below(rng, LONGEST_HOLD - SHORTEST_HOLD + 1)
            hold(walk, evicted, tally.moves + moves)
    if tally.size > tally.best:
        tally.best, tally.improved = tally.size, tally.moves
        for limb in range(limbs):
            walk.best[limb] = walk.members[limb]


def bar(walk: Walk, orbit: int, until: int) -> None:
    """Hold out an orbit that is free, as when a saved walk is put back."""
    walk.gains[orbit] -= _BARRED
    hold(walk, orbit, until)


@inlined
def _release(walk: Walk) -> None:
    waiting, walk.tally.held = walk.tally.held, 0
    for place in range(waiting):
        orbit, until = walk.held[place, 0], walk.held[place, 1]
        if until < walk.tally.moves:
            walk.gains[orbit] += _BARRED
        else:
            hold(walk, orbit, until)


@inlined
def _most_gainful(walk: Walk, limbs: int, rng: Rng) -> int:
    """One of the orbits with the highest gain, each as likely as the others."""
    highest = load64(walk.gains, 0)
    for limb in range(1, limbs):
        highest = maximum(highest, load64(walk.gains, 64 * limb))
    highest, ties = spread(largest(highest), highest), 0
    for limb in range(limbs):
        walk.marks[limb] = equal(load64(walk.gains, 64 * limb), highest)
        ties += popcount(walk.marks[limb])
    return nth_set_bit(walk.marks, below(rng, ties))


@kernel
def wander(walk: Walk, graph: Graph, space: Space, rng: Rng, stop: Stop) -> None:
    tally = walk.tally
    while tally.moves < min(stop.moves, tally.improved + stop.patience):
        if graph.tally.work >= stop.work or tally.best >= stop.size:
            return
        tally.moves += 1
        graph.tally.work += 80 + 10 * graph.tally.limbs
        _release(walk)
        if below(rng, RANDOM_MOVE_ODDS) == 0:
            orbit = below(rng, graph.tally.count)
        else:
            orbit = _most_gainful(walk, graph.tally.limbs, rng)
        if walk.gains[orbit] > -_BARRED // 2:
            enter(walk, graph, space, orbit, rng)
