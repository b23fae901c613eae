"""Chooses a heavy clash-free set of orbits, with more work the more promising it looks."""

from typing import NamedTuple

from patui.arrays import Integers
from patui.search.clique.graph import Graph
from patui.search.clique.slices import Slices
from patui.search.clique.walk import (
    Stop,
    Walk,
    enter_all,
    new_walk,
    set_bits,
    wander,
)
from patui.search.orbit.chance import Chance
from patui.search.orbit.dives import REMAINDER, dive, new_diver
from patui.search.orbit.effort import Effort

FEW_ORBITS = 40  # in a code: then a handful of them rule out most of the others
_GLANCE_MOVES = 200


class _Stage(NamedTuple):
    nearness: float
    """The share of the size to beat that a set must have to get this far."""
    share: float
    """Of the work."""
    patience: int
    """Fruitless moves, for each orbit there is."""


class Schedule(NamedTuple):
    stages: tuple[_Stage, ...]
    odds: int
    """Against a random move."""


LISTED = Schedule(
    (_Stage(0, 0.02, 0), _Stage(0.75, 0.15, 2), _Stage(0.9, 1, 20), _Stage(0.98, 1, 200)), 200
)
# Among cosets, a walk may stay at three quarters of its final size until the code crystallises.
COSETS = Schedule(
    (_Stage(0, 0.1, 1), _Stage(0.6, 0.4, 8), _Stage(0.75, 1, 30), _Stage(0.95, 1, 200)), 100
)
# The rank distances have few kinds of group, so each that comes near deserves a long walk.
RANKS = Schedule(
    (_Stage(0, 0.1, 1), _Stage(0.75, 0.4, 8), _Stage(0.85, 1, 30), _Stage(0.9, 1, 150)), 250
)


class Chooser:
    def __init__(self, schedule: Schedule, chance: Chance, effort: Effort, capacity: int) -> None:
        """A set that is as heavy as `capacity` is not searched on from."""
        self._schedule, self._capacity = schedule, capacity
        self._chance, self._effort = chance, effort

    def choose(self, graph: Graph, start: Integers, to_beat: float, work: int) -> Integers:
        """`start` is a clash-free set. Sliced orbits must be in order of length."""
        orbits, walk = len(graph.lengths), new_walk(graph)
        while len(start):
            self._effort.check()
            until = self._effort.next_pause(graph.tally)
            start = start[enter_all(walk, graph, start, self._chance.rng, until) :]
        work += graph.tally["work"]
        chosen = self._wander(walk, graph, _GLANCE_MOVES, work)
        # Among very many orbits, a glance easily misses one, which is much of a code that has few.
        one_more = int(graph.lengths.max()) if orbits > 2 * REMAINDER else 0
        for stage in self._schedule.stages:
            if graph.lengths[chosen].sum() + one_more < stage.nearness * to_beat:
                break
            allowed = min(int(stage.share * work), work - graph.tally["work"])
            sparse = orbits > 2 * REMAINDER and len(chosen) < FEW_ORBITS
            if sparse and isinstance(graph.source, Slices) and self._chance.hits(0.9):
                chosen = self._dive(graph, chosen, allowed)
            else:
                found = self._wander(walk, graph, stage.patience * orbits, allowed)
                chosen = max(chosen, found, key=lambda places: graph.lengths[places].sum())
        self._effort.spend(graph.tally["work"] + 100 * orbits, walk.tally["moves"])
        return chosen

    def _wander(self, walk: Walk, graph: Graph, patience: int, work: int) -> Integers:
        for until in self._effort.chunks(graph.tally, work):
            stop = Stop(patience=patience, work=until, size=self._capacity)
            wander(walk, graph, self._chance.rng, stop, self._schedule.odds)
            if graph.tally["work"] < until:
                break
        return set_bits(walk.best)

    def _dive(self, graph: Graph, chosen: Integers, work: int) -> Integers:
        diver = new_diver(graph, chosen)
        for until in self._effort.chunks(graph.tally, work):
            dive(diver, graph, self._chance.rng, until)
        self._effort.spend(0, diver.tally["moves"])
        return diver.best[: diver.tally["members"]]
