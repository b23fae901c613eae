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
from patui.kernels.simd import equal, largest, load8, load64, maximum, select, spread, store
from patui.kernels.tally import Tally, new_tally
from patui.quantities import MAX_COUNT
from patui.search.clique.graph import Graph, clashes_of
from patui.search.clique.slices import LIMBS

SHORTEST_HOLD, LONGEST_HOLD = 3, 12
RANDOM_MOVE_ODDS = 200
_BARRED = 1 << 28  # taken off the gain of a member or a held orbit; far above any code's size


class Walk(NamedTuple):
    gains: NDArray[np.int32]
    """By orbit: its length, less the lengths that it would evict."""
    peaks: NDArray[np.int32]
    """By limb of 64 orbits: their highest gain."""
    ties: NDArray[np.int32]
    """By limb: how many have that gain."""
    stale: NDArray[np.uint8]
    """A bit for each limb whose gains have changed since its peak was found."""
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
    limbs = graph.rows.shape[1]
    peaks, ties = np.empty((2, limbs), np.int32)
    members, best, marks = np.zeros((3, limbs), np.int64)
    gains, held = np.empty(64 * limbs, np.int32), np.empty((64 * limbs, 2), np.int64)
    tally = new_tally("moves", "size", "best", "improved", "held")
    stale = np.empty(limbs // LIMBS, np.uint8)
    walk = Walk(gains, peaks, ties, stale, members, best, held, marks, tally)
    clear(walk, graph)
    return walk


def set_bits(bits: Integers) -> NDArray[np.intp]:
    limbs = np.flatnonzero(bits)
    found = np.flatnonzero(np.unpackbits(bits[limbs].view(np.uint8), bitorder="little"))
    return np.asarray(limbs[found >> 6] << 6 | found & 63)


@inlined
def _nth_bit(bits: int, rank: int) -> int:
    for _ in range(rank):
        bits &= bits - 1
    return trailing_zeros(bits)


@inlined
def nth_set_bit(bits: Integers, rank: int) -> int:
    limb = 0
    while rank >= popcount(bits[limb]):
        rank -= popcount(bits[limb])
        limb += 1
    return 64 * limb + _nth_bit(bits[limb], rank)


@kernel
def clear(walk: Walk, graph: Graph) -> None:
    """Start from the empty set."""
    tally = walk.tally
    tally.moves = tally.size = tally.best = tally.improved = tally.held = 0
    for orbit in range(64 * graph.tally.limbs):
        walk.gains[orbit] = graph.lengths[orbit] if orbit < graph.tally.count else -_BARRED
    for limb in range(len(walk.members)):
        walk.members[limb] = walk.best[limb] = 0
        walk.stale[limb // LIMBS] = 255


@inlined
def _shift_gain(walk: Walk, orbit: int, change: int) -> None:
    walk.gains[orbit] += change
    walk.stale[orbit >> 9] |= 1 << (orbit >> 6 & 7)


@inlined
def _toggle(walk: Walk, graph: Graph, row: Integers, orbit: int, sign: int) -> None:
    """Add an orbit to the set (`sign` 1) or take it out (-1), given its clash row."""
    length = sign * graph.lengths[orbit]
    touched = 0
    for block in range(len(row) // LIMBS):
        bits = load8(row, LIMBS * block)
        limbs = equal(bits, spread(0, bits)) ^ 255
        walk.stale[block] |= limbs
        touched += popcount(limbs)
        while limbs:
            limb = LIMBS * block + trailing_zeros(limbs)
            limbs &= limbs - 1
            gains, mask = load64(walk.gains, 64 * limb), row[np.uint64(limb)]
            store(walk.gains, 64 * limb, select(mask, gains + spread(-length, gains), gains))
    graph.tally.dense = 2 * touched > len(row)
    walk.members[orbit >> 6] ^= 1 << (orbit & 63)
    walk.tally.size += length
    graph.tally.work += 30 + len(row) + 9 * touched


@inlined
def hold(walk: Walk, orbit: int, until: int) -> None:
    """Note when an orbit that is barred becomes free."""
    walk.held[walk.tally.held, 0], walk.held[walk.tally.held, 1] = orbit, until
    walk.tally.held += 1


@kernel
def enter(walk: Walk, graph: Graph, orbit: int, rng: Rng) -> None:
    """Bring in an orbit that is free, and evict the members that clash with it."""
    tally, limbs, leaving = walk.tally, graph.tally.limbs, walk.marks
    row = clashes_of(graph, orbit)
    for limb in range(limbs):
        leaving[limb] = row[limb] & walk.members[limb]
    _toggle(walk, graph, row, orbit, 1)
    _shift_gain(walk, orbit, -_BARRED)
    for limb in range(limbs):
        while leaving[limb]:
            evicted = 64 * limb + trailing_zeros(leaving[limb])
            leaving[limb] &= leaving[limb] - 1
            _toggle(walk, graph, clashes_of(graph, evicted), evicted, -1)
            moves = SHORTEST_HOLD + below(rng, LONGEST_HOLD - SHORTEST_HOLD + 1)
            hold(walk, evicted, tally.moves + moves)
    if tally.size > tally.best:
        tally.best, tally.improved = tally.size, tally.moves
        for limb in range(limbs):
            walk.best[limb] = walk.members[limb]


def bar(walk: Walk, orbit: int, until: int) -> None:
    """Hold out an orbit that is free, as when a saved walk is put back."""
    walk.gains[orbit] -= _BARRED
    walk.stale[:] = 255
    hold(walk, orbit, until)


@inlined
def _release(walk: Walk) -> None:
    waiting, walk.tally.held = walk.tally.held, 0
    for place in range(waiting):
        orbit, until = walk.held[place, 0], walk.held[place, 1]
        if until < walk.tally.moves:
            _shift_gain(walk, orbit, _BARRED)
        else:
            hold(walk, orbit, until)


@inlined
def _find_peaks(walk: Walk, limbs: int) -> None:
    for block in range(limbs // LIMBS):
        stale, walk.stale[block] = int(walk.stale[block]), 0
        while stale:
            limb = LIMBS * block + trailing_zeros(stale)
            stale &= stale - 1
            gains = load64(walk.gains, 64 * limb)
            peak = walk.peaks[np.uint64(limb)] = largest(gains)
            walk.ties[np.uint64(limb)] = popcount(equal(gains, spread(peak, gains)))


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


@inlined
def _most_gainful_by_peaks(walk: Walk, limbs: int, rng: Rng) -> int:
    """The same choice, which is quicker so when a move changes few limbs."""
    _find_peaks(walk, limbs)
    peaks, highest, ties = walk.peaks, walk.peaks[0], 0
    for limb in range(limbs):
        highest = max(highest, peaks[limb])
    for limb in range(limbs):
        ties += walk.ties[limb] * (peaks[limb] == highest)
    rank = below(rng, ties)
    for limb in range(limbs):
        here = walk.ties[limb] * (peaks[limb] == highest)
        if rank < here:
            break
        rank -= here
    gains = load64(walk.gains, 64 * limb)
    return 64 * limb + _nth_bit(equal(gains, spread(highest, gains)), rank)


@kernel
def wander(walk: Walk, graph: Graph, rng: Rng, stop: Stop, odds: int) -> None:
    """One move in `odds` is a random one."""
    tally = walk.tally
    while tally.moves < min(stop.moves, tally.improved + stop.patience):
        if graph.tally.work >= stop.work or tally.best >= stop.size:
            return
        tally.moves += 1
        graph.tally.work += 80 + 2 * graph.tally.limbs
        _release(walk)
        if below(rng, odds) == 0:
            orbit = below(rng, graph.tally.count)
        elif graph.tally.dense:
            orbit = _most_gainful(walk, graph.tally.limbs, rng)
        else:
            orbit = _most_gainful_by_peaks(walk, graph.tally.limbs, rng)
        if walk.gains[orbit] > -_BARRED // 2:
            enter(walk, graph, orbit, rng)


@kernel
def enter_all(walk: Walk, graph: Graph, orbits: Integers, rng: Rng, until: int) -> int:
    """Bring in orbits that do not clash, until the work is spent. Returns how many are in."""
    for place in range(len(orbits)):
        if graph.tally.work >= until:
            return place
        enter(walk, graph, orbits[place], rng)
    return len(orbits)
