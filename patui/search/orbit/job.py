"""What a worker does with a task."""

from dataclasses import replace
from functools import cache
from threading import Event

import numpy as np

from patui.codes.instance import Instance
from patui.metrics import HAMMING
from patui.search.clique.graph import sliced_graph
from patui.search.clique.orbits import Orbits, new_space, words_of
from patui.search.clique.points import inversion
from patui.search.clique.walk import enter_all, new_walk
from patui.search.orbit.bases import bases
from patui.search.orbit.chance import Chance
from patui.search.orbit.coset_packing import CosetPacker
from patui.search.orbit.dives import dive, new_diver
from patui.search.orbit.effort import Effort
from patui.search.orbit.finder import Finder
from patui.search.orbit.packing import OrbitPacker
from patui.search.orbit.sources import Sources
from patui.search.orbit.task import NO_BASE, Attempt, Packing, Task


def attempt(task: Task, stop: Event) -> Attempt:
    chance, effort = Chance(task.seed, task.number, 1), Effort(stop)
    packer = OrbitPacker if task.empty.base == NO_BASE else CosetPacker
    orbits = packer(task, chance, effort).pack()
    return Attempt(replace(task.empty, orbits=orbits), effort.work, effort.evaluations)


def compile_kernels(instance: Instance) -> None:
    """Call every kernel on a toy, so that neither the search's time nor a pause waits for them."""
    if instance.metric != HAMMING:
        _rehearse(Instance(4, 2, metric=instance.metric), 0)
        return
    _rehearse(Instance(4 if instance.n <= 16 else 17, 2), NO_BASE)
    if bases(instance):
        _rehearse(Instance(11, 4), 0)


@cache
def _rehearse(toy: Instance, base: int) -> None:
    chance = Chance(0)
    Sources(toy.n, 2, chance).random(wanted=24)
    one = Orbits(inversion(toy.n)[None], np.ones(1, np.int32))
    start = Packing(one.words[:0], 1, one, base)
    attempt(Task(toy, 0, 0, start, start, 1, 10_000), Event())
    words_of(one, new_space(np.vstack([start.group().elements] * 2), toy))
    chance.permutation(2)
    if base == NO_BASE:
        space = new_space(start.group().elements, toy)
        Finder(start.group(), space, chance, Effort()).sample(one.words[:0], 100)
        graph = sliced_graph(one, space)
        dive(new_diver(graph, np.zeros(0, np.int64)), graph, chance.rng, 0)
        enter_all(new_walk(graph), graph, np.zeros(0, np.int64), chance.rng, 0)
