"""Searches a huge set of orbits piecemeal: fix a few, filter the rest, search what remains.

At a large distance each orbit rules out most others. A move among the few that remain is a hundred
times cheaper than a move among all, and short orbits, which greedy moves pass over, get their turn.
"""

from typing import NamedTuple

import numpy as np

from patui.arrays import Integers
from patui.kernels import inlined, kernel
from patui.kernels.bits import popcount, trailing_zeros
from patui.kernels.rng import Rng, below, shuffle
from patui.kernels.simd import load32, store
from patui.kernels.tally import Tally, new_tally
from patui.quantities import MAX_COUNT
from patui.search.clique.graph import Graph, index_orbits, new_graph, row_slot
from patui.search.clique.orbits import Space, blank_orbits
from patui.search.clique.points import POINTS
from patui.search.clique.walk import Stop, Walk, clear, new_walk, nth_set_bit, wander

REMAINDER = 1536  # orbits few enough to search


class Diver(NamedTuple):
    graph: Graph
    """The orbits that remain."""
    walk: Walk
    places: Integers
    """Where each of those stands in the whole graph."""
    alive: Integers
    """A bit for each orbit of the whole graph that fits beside the fixed ones."""
    trial: Integers
    """The orbits of the set in hand."""
    best: Integers
    """The orbits of the best set, `tally.members` of them."""
    classes: Integers
    """Where each run of equally long orbits begins, and where the last one ends."""
    tally: Tally


def new_diver(whole: Graph, space: Space, members: Integers) -> Diver:
    """`whole` must have its orbits in order of length; `members` is the set to beat."""
    lengths = whole.orbits.lengths
    graph = new_graph(blank_orbits(REMAINDER), space)
    tally = new_tally("members", "size", "moves")
    tally.members, tally.size = len(members), lengths[members].sum()
    return Diver(
        graph,
        new_walk(graph),
        np.empty(REMAINDER, np.int64),
        np.empty(whole.tally.limbs, np.int64),
        np.empty(len(lengths), np.int64),
        np.concatenate([members, np.empty(len(lengths), np.int64)]),
        np.flatnonzero(np.r_[True, lengths[1:] != lengths[:-1], True]),
        tally,
    )


@inlined
def _random_survivor(diver: Diver, survivors: int, rng: Rng) -> int:
    """Every length is equally likely to be tried first, however few orbits have it."""
    kind = below(rng, len(diver.classes) - 1)
    first, end = diver.classes[kind], diver.classes[kind + 1]
    for _ in range(64):
        orbit: int = first + below(rng, end - first)
        if diver.alive[orbit >> 6] >> (orbit & 63) & 1:
            return orbit
    return nth_set_bit(diver.alive, below(rng, survivors))


@inlined
def _fix_orbits(diver: Diver, whole: Graph, space: Space, rng: Rng) -> int:
    """Fix orbits, of the best set or at random, until few others fit. Returns how many."""
    alive, survivors = diver.alive, whole.tally.count
    for limb in range(len(alive)):
        spare = 64 * limb + 64 - survivors
        alive[limb] = -1 if spare <= 0 else (1 << max(0, 64 - spare)) - 1
    inherited = diver.tally.members * (below(rng, 4) == 0)
    shuffle(rng, diver.best[:inherited])
    fixed = 0
    while survivors > REMAINDER:
        orbit = diver.best[fixed] if fixed < inherited else _random_survivor(diver, survivors, rng)
        diver.trial[fixed] = orbit
        fixed, survivors = fixed + 1, 0
        row = whole.rows[row_slot(whole, space, orbit)]
        for limb in range(len(alive)):
            alive[limb] &= ~row[limb]
            survivors += popcount(alive[limb])
        whole.tally.work += 100 + len(alive)
    return fixed


@inlined
def _gather_survivors(diver: Diver, whole: Graph) -> None:
    count, orbits = 0, diver.graph.orbits
    for limb in range(len(diver.alive)):
        bits = diver.alive[limb]
        while bits:
            orbit = 64 * limb + trailing_zeros(bits)
            bits &= bits - 1
            diver.places[count], orbits.lengths[count] = orbit, whole.orbits.lengths[orbit]
            store(orbits.words, count * POINTS, load32(whole.orbits.words, orbit * POINTS))
            count += 1
    index_orbits(diver.graph, count)
    clear(diver.walk, diver.graph)


@kernel
def dive(diver: Diver, whole: Graph, space: Space, rng: Rng, until: int) -> None:
    """Dive again and again, until the work on the whole graph reaches `until`."""
    tally, graph, walk = diver.tally, diver.graph, diver.walk
    while whole.tally.work < until:
        members = _fix_orbits(diver, whole, space, rng)
        graph.tally.work = 0
        _gather_survivors(diver, whole)
        patience = (graph.tally.count + 7) // 8
        wander(walk, graph, space, rng, Stop(MAX_COUNT, patience, MAX_COUNT, MAX_COUNT))
        whole.tally.work += graph.tally.work
        tally.moves += walk.tally.moves

        size = walk.tally.best
        for place in range(members):
            size += whole.orbits.lengths[diver.trial[place]]
        if size >= tally.size:
            for orbit in range(graph.tally.count):
                diver.trial[members] = diver.places[orbit]
                members += walk.best[orbit >> 6] >> (orbit & 63) & 1
            for place in range(members):
                diver.best[place] = diver.trial[place]
            tally.members, tally.size = members, size
