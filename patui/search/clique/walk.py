"""Tabu search in a conflict graph, for the set of orbits without a clash that has most words.

The length of an orbit is its number of words, and two orbits clash if they cannot be in one code. A
move adds one orbit to the set, and evicts the members that clash with it. The orbit's gain is the
resulting change in the number of words. Most moves take an orbit with the highest gain, and a few
take a random one. An evicted orbit is held out, or tabu, for a few moves. An orbit that is neither
a member nor held out is free.

Sets of orbits are held as bits, in chunks of 64. A block is eight chunks, and fills one vector.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers
from patui.kernels import inlined, kernel
from patui.kernels.bits import popcount, trailing_zeros
from patui.kernels.rng import Rng, below, new_rng
from patui.kernels.simd import equal, largest, load8, load64, maximum, select, spread, store
from patui.kernels.tally import Tally, new_tally
from patui.quantities import MAX_COUNT
from patui.search.clique.graph import Graph, clashes_of
from patui.search.clique.slices import BLOCK_CHUNKS

# An evicted orbit is held out for a random number of moves in this range, so that the search does
# not undo a move at once or go round in a cycle.
SHORTEST_HOLD, LONGEST_HOLD = 3, 12
RANDOM_MOVE_ODDS = 200  # one move in this many is random, to lead the search somewhere new
_BARRED = 1 << 28  # subtracted from the gain of an orbit that is not free; far above any real gain

# Estimates of work, in the units of `Effort`, which are roughly nanoseconds.
_MOVE_WORK, _SCAN_WORK = 80, 2  # to choose a move, and for each chunk of gains that it scans
_TOGGLE_WORK, _UPDATE_WORK = 30, 9  # to add or evict an orbit, and for each chunk that it changes


class Walk(NamedTuple):
    """The state of a tabu search."""

    gains: NDArray[np.int32]
    """For each free orbit, its length minus the lengths of the members that it would evict."""
    peaks: NDArray[np.int32]
    """For each chunk of 64 orbits, their highest gain."""
    ties: NDArray[np.int32]
    """For each chunk, how many of its orbits have that gain."""
    stale: NDArray[np.uint8]
    """A bit for each chunk, which is set if its gains have changed since its peak was computed."""
    members: Integers
    """A bit for each orbit, which is set if the orbit is in the current set."""
    best: Integers
    """The same for the best set so far."""
    held: Integers
    """The first `tally.held` rows each give an evicted orbit and the last move that it is tabu."""
    marks: Integers
    """Working space, with a bit for each orbit."""
    tally: Tally
    """`size` and `best` count the words of the two sets. `improved` is the move that set `best`."""


class Stop(NamedTuple):
    """The limits of a call to `wander`, which returns as soon as it reaches any of them."""

    moves: int = MAX_COUNT
    patience: int = MAX_COUNT
    """The number of moves since the best set last improved."""
    work: int = MAX_COUNT
    size: int = MAX_COUNT
    """The number of words in the best set."""


def new_walk(graph: Graph) -> Walk:
    """Return a search on this graph that starts from the empty set."""
    chunks = graph.rows.shape[1]
    peaks, ties = np.empty((2, chunks), np.int32)
    members, best, marks = np.zeros((3, chunks), np.int64)
    gains, held = np.empty(64 * chunks, np.int32), np.empty((64 * chunks, 2), np.int64)
    tally = new_tally("moves", "size", "best", "improved", "held")
    stale = np.empty(chunks // BLOCK_CHUNKS, np.uint8)
    walk = Walk(gains, peaks, ties, stale, members, best, held, marks, tally)
    clear(walk, graph)
    return walk


def set_bits(bits: Integers) -> NDArray[np.intp]:
    """Return the indices of the bits that are set, in increasing order."""
    chunks = np.flatnonzero(bits)
    found = np.flatnonzero(np.unpackbits(bits[chunks].view(np.uint8), bitorder="little"))
    return np.asarray(chunks[found >> 6] << 6 | found & 63)


@inlined
def _nth_bit(bits: int, rank: int) -> int:
    for _ in range(rank):
        bits &= bits - 1
    return trailing_zeros(bits)


@inlined
def nth_set_bit(bits: Integers, rank: int) -> int:
    """Return the index of the set bit that has `rank` set bits before it."""
    chunk = 0
    while rank >= popcount(bits[chunk]):
        rank -= popcount(bits[chunk])
        chunk += 1
    return 64 * chunk + _nth_bit(bits[chunk], rank)


@kernel
def clear(walk: Walk, graph: Graph) -> None:
    """Reset the search to the empty set, and forget its best set."""
    tally = walk.tally
    tally.moves = tally.size = tally.best = tally.improved = tally.held = 0
    for orbit in range(64 * graph.tally.chunks):
        walk.gains[orbit] = graph.lengths[orbit] if orbit < graph.tally.count else -_BARRED
    for chunk in range(len(walk.members)):
        walk.members[chunk] = walk.best[chunk] = 0
        walk.stale[chunk // BLOCK_CHUNKS] = 255


@inlined
def _shift_gain(walk: Walk, orbit: int, change: int) -> None:
    walk.gains[orbit] += change
    walk.stale[orbit >> 9] |= 1 << (orbit >> 6 & 7)


@inlined
def _toggle(walk: Walk, graph: Graph, row: Integers, orbit: int, sign: int) -> None:
    """Add an orbit to the set (`sign` 1) or remove it (-1), and update the gains.

    `row` has a bit set for each orbit that clashes with this one.
    """
    length = sign * graph.lengths[orbit]
    touched = 0
    for block in range(len(row) // BLOCK_CHUNKS):
        bits = load8(row, BLOCK_CHUNKS * block)
        chunks = equal(bits, spread(0, bits)) ^ 255
        walk.stale[block] |= chunks
        touched += popcount(chunks)
        while chunks:
            chunk = BLOCK_CHUNKS * block + trailing_zeros(chunks)
            chunks &= chunks - 1
            gains, mask = load64(walk.gains, 64 * chunk), row[np.uint64(chunk)]
            store(walk.gains, 64 * chunk, select(mask, gains + spread(-length, gains), gains))
    graph.tally.dense = 2 * touched > len(row)
    walk.members[orbit >> 6] ^= 1 << (orbit & 63)
    walk.tally.size += length
    graph.tally.work += _TOGGLE_WORK + len(row) + _UPDATE_WORK * touched


@inlined
def hold(walk: Walk, orbit: int, until: int) -> None:
    """Record that an orbit stays tabu up to move `until`. Its gain must be barred already."""
    walk.held[walk.tally.held, 0], walk.held[walk.tally.held, 1] = orbit, until
    walk.tally.held += 1


@kernel
def enter(walk: Walk, graph: Graph, orbit: int, rng: Rng) -> None:
    """Bring in an orbit that is free, and evict the members that clash with it."""
    tally, chunks, leaving = walk.tally, graph.tally.chunks, walk.marks
    row = clashes_of(graph, orbit)
    for chunk in range(chunks):
        leaving[chunk] = row[chunk] & walk.members[chunk]
    _toggle(walk, graph, row, orbit, 1)
    _shift_gain(walk, orbit, -_BARRED)
    for chunk in range(chunks):
        while leaving[chunk]:
            evicted = 64 * chunk + trailing_zeros(leaving[chunk])
            leaving[chunk] &= leaving[chunk] - 1
            _toggle(walk, graph, clashes_of(graph, evicted), evicted, -1)
            moves = SHORTEST_HOLD + below(rng, LONGEST_HOLD - SHORTEST_HOLD + 1)
            hold(walk, evicted, tally.moves + moves)
    if tally.size > tally.best:
        tally.best, tally.improved = tally.size, tally.moves
        for chunk in range(chunks):
            walk.best[chunk] = walk.members[chunk]


def bar(walk: Walk, orbit: int, until: int) -> None:
    """Make a free orbit tabu up to move `until`. This serves to restore a saved search."""
    walk.gains[orbit] -= _BARRED
    walk.stale[:] = 255
    hold(walk, orbit, until)


@inlined
def _release(walk: Walk) -> None:
    """Free the orbits whose time as tabu is over."""
    waiting, walk.tally.held = walk.tally.held, 0
    for place in range(waiting):
        orbit, until = walk.held[place, 0], walk.held[place, 1]
        if until < walk.tally.moves:
            _shift_gain(walk, orbit, _BARRED)
        else:
            hold(walk, orbit, until)


@inlined
def _find_peaks(walk: Walk, chunks: int) -> None:
    """Bring `walk.peaks` and `walk.ties` up to date for the chunks that are stale."""
    for block in range(chunks // BLOCK_CHUNKS):
        stale, walk.stale[block] = int(walk.stale[block]), 0
        while stale:
            chunk = BLOCK_CHUNKS * block + trailing_zeros(stale)
            stale &= stale - 1
            gains = load64(walk.gains, 64 * chunk)
            peak = walk.peaks[np.uint64(chunk)] = largest(gains)
            walk.ties[np.uint64(chunk)] = popcount(equal(gains, spread(peak, gains)))


@inlined
def _most_gainful(walk: Walk, chunks: int, rng: Rng) -> int:
    """Return an orbit with the highest gain, breaking ties uniformly at random."""
    highest = load64(walk.gains, 0)
    for chunk in range(1, chunks):
        highest = maximum(highest, load64(walk.gains, 64 * chunk))
    highest, ties = spread(largest(highest), highest), 0
    for chunk in range(chunks):
        walk.marks[chunk] = equal(load64(walk.gains, 64 * chunk), highest)
        ties += popcount(walk.marks[chunk])
    return nth_set_bit(walk.marks, below(rng, ties))


@inlined
def _most_gainful_by_peaks(walk: Walk, chunks: int, rng: Rng) -> int:
    """Return the same orbit as `_most_gainful`, more quickly if moves change few chunks."""
    _find_peaks(walk, chunks)
    peaks, highest, ties = walk.peaks, walk.peaks[0], 0
    for chunk in range(chunks):
        highest = max(highest, peaks[chunk])
    for chunk in range(chunks):
        ties += walk.ties[chunk] * (peaks[chunk] == highest)
    rank = below(rng, ties)
    for chunk in range(chunks):
        here = walk.ties[chunk] * (peaks[chunk] == highest)
        if rank < here:
            break
        rank -= here
    gains = load64(walk.gains, 64 * chunk)
    return 64 * chunk + _nth_bit(equal(gains, spread(highest, gains)), rank)


@kernel
def wander(walk: Walk, graph: Graph, rng: Rng, stop: Stop, odds: int) -> None:
    """Make moves until a limit of `stop` is reached. One move in `odds` is random."""
    tally = walk.tally
    while tally.moves < min(stop.moves, tally.improved + stop.patience):
        if graph.tally.work >= stop.work or tally.best >= stop.size:
            return
        tally.moves += 1
        graph.tally.work += _MOVE_WORK + _SCAN_WORK * graph.tally.chunks
        _release(walk)
        if below(rng, odds) == 0:
            orbit = below(rng, graph.tally.count)
        elif graph.tally.dense:
            orbit = _most_gainful(walk, graph.tally.chunks, rng)
        else:
            orbit = _most_gainful_by_peaks(walk, graph.tally.chunks, rng)
        if walk.gains[orbit] > -_BARRED // 2:
            enter(walk, graph, orbit, rng)


@kernel
def enter_all(walk: Walk, graph: Graph, orbits: Integers, rng: Rng, until: int) -> int:
    """Add orbits that do not clash, until the work reaches `until`. Return how many were added."""
    for place in range(len(orbits)):
        if graph.tally.work >= until:
            return place
        enter(walk, graph, orbits[place], rng)
    return len(orbits)


def clash_matrix(graph: Graph) -> NDArray[np.bool_]:
    """Return the adjacency matrix of a graph so small that its cache holds every row."""
    count = len(graph.lengths)
    assert len(graph.owners) == count
    enter_all(new_walk(graph), graph, np.arange(count), new_rng(0), MAX_COUNT)  # fills the cache
    return np.unpackbits(graph.rows.view(np.uint8), 1, count, "little").view(np.bool_)
