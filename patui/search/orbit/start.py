"""What happens before the first group is tried."""

from functools import cache

import numpy as np

from patui.search.clique.backtracking import LIST_ALL, explore, new_tree
from patui.search.clique.graph import new_graph
from patui.search.clique.orbits import Orbits, blank_orbits, orbits_among, words_of
from patui.search.clique.points import IDENTITY, INVERSION, from_isometries, to_matchings
from patui.search.clique.walk import Stop, enter, wander
from patui.search.orbit import MAX_START_ORBITS
from patui.search.orbit.dice import Dice
from patui.search.orbit.dives import dive, new_diver
from patui.search.orbit.group import TRIVIAL, generate
from patui.search.orbit.sources import Sources
from patui.search.orbit.task import Brief, Packing
from patui.search.protocol import Problem


def first_packing(problem: Problem) -> Packing:
    """The start code under its own group, if it is small enough to work on; else one word."""
    start = problem.start
    if start is not None:
        group = start.symmetry and generate(
            from_isometries(start.symmetry.generators), problem.instance.d
        )
        group = group or TRIVIAL
        if len(start) <= MAX_START_ORBITS * group.order:
            orbits = orbits_among(to_matchings(start.words), Brief.of(problem).space(group))
            return Packing(group.generators, group.order, orbits)
    return Packing(TRIVIAL.generators, 1, Orbits(INVERSION[None].copy(), np.ones(1, np.int32)))


@cache
def compile_kernels() -> None:
    """Call every kernel on a toy, so that neither the search's time nor a pause waits for them."""
    dice, space, orbits = Dice(0), Brief(3, 2, False, 0).space(TRIVIAL), blank_orbits(6)
    Sources(4, 2, dice).random(wanted=24)
    explore(new_tree(LIST_ALL, 3, IDENTITY, orbits.words[:0]), space, orbits, dice.rng, 10**6)
    graph = new_graph(orbits_among(words_of(orbits, space), space), space)
    diver = new_diver(graph, space, np.zeros(0, np.int64))
    dive(diver, graph, space, dice.rng, 0)
    enter(diver.walk, graph, space, 0, dice.rng)
    wander(diver.walk, graph, space, dice.rng, Stop(moves=0))
    dice.permutation(2)
