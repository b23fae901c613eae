"""Searching the orbits of one group on cosets, or in the Kendall, Chebyshev or Ulam distance.

The cosets are those of a base group, which is a large group that is itself a code. In the other
three distances, single words take the place of cosets.

A task names a small group and an allowance of work. The result is the largest code that this work
can find among the unions of the group's orbits. If the orbits are few enough they are all searched
together. Otherwise each round searches the code so far and a fresh random sample of the others.
"""

import numpy as np

from patui.arrays import Words
from patui.limits import MAX_WORDS
from patui.search.clique.atlas import MAX_TABLED_COSETS
from patui.search.clique.conflicts import OrbitSurvey
from patui.search.clique.cosets import LANES
from patui.search.clique.effort import Effort
from patui.search.clique.graph import Graph
from patui.search.clique.orbits import Orbits, blank_orbits, new_space, words_of
from patui.search.clique.points import to_matchings, to_words
from patui.search.orbit.bases import base_group
from patui.search.orbit.chance import Chance
from patui.search.orbit.chooser import Chooser
from patui.search.orbit.task import Task

# These limit the memory of a task, and the length of a row of conflicts.
_MOST_ORBITS_LISTED = 250_000
_MOST_ORBITS_SAMPLED, _MOST_COSETS_SAMPLED = 30_000, 1 << 21
# Orbits shorter than the group's order make the orbits more numerous. So the room for them is this
# multiple of what full orbits would need, and some more.
_ROOM_FACTOR, _SPARE_ROOM = 2, 1000
_ROUND_WORK_FACTOR = 2  # sampling and searching each get this multiple of allowance / rounds
_ROUNDS_AHEAD = 4  # a task ends if so many more gains like its latest would leave it far behind
# The work of writing out one orbit of a start code, and one word, in the units of `Effort`.
_ORBIT_WORK, _WORD_WORK = 5000, 50


class CosetPacker:
    """Carries out one task on orbits of cosets, or of the words that stand in for them."""

    def __init__(self, task: Task, chance: Chance, effort: Effort) -> None:
        self._task, self._chance, self._effort = task, chance, effort
        base, parameters = base_group(task.instance, task.empty.base), task.parameters
        self._survey = OrbitSurvey(task.instance, base, task.empty.group().elements, effort)
        capacity = min(parameters.most_orbits * task.empty.order, MAX_WORDS // 2)
        self._chooser = Chooser(parameters, parameters.atlas_stages, chance, effort, capacity)

    def pack(self) -> Orbits:
        """Return the orbits of the largest code that the task's allowance finds."""
        task, survey, rng = self._task, self._survey, self._chance.rng
        order, kept = task.empty.order, self._inherited()
        to_beat = task.to_beat / task.empty.base_order
        if survey.points <= min(MAX_TABLED_COSETS, _MOST_ORBITS_LISTED * order):
            room = _ROOM_FACTOR * survey.points // order + _SPARE_ROOM
            return self._choose(*survey.graph(kept, room, rng), to_beat, task.allowance)
        best, began = blank_orbits(0, LANES), self._effort.work
        step = _ROUND_WORK_FACTOR * task.allowance // task.parameters.rounds
        while True:
            room = len(kept) + min(_MOST_ORBITS_SAMPLED, _MOST_COSETS_SAMPLED // order)
            found = self._choose(*survey.graph(kept, room, rng, step), 0, step)
            gain, best = found.size - best.size, max(best, found, key=lambda each: each.size)
            kept = to_words(best.words, LANES)
            hopeless = best.size + _ROUNDS_AHEAD * gain < task.parameters.hopeless_share * to_beat
            full = len(kept) >= task.parameters.most_orbits
            if hopeless or full or self._effort.work - began > task.allowance:
                return best

    def _inherited(self) -> Words:
        """Return at least one word of each orbit that the task's start code splits into."""
        start = self._task.start
        if start is None:
            return np.empty((0, LANES), np.uint8)
        if start.order == self._task.empty.order:
            return to_words(start.orbits.words, LANES)
        space = new_space(start.group().elements, self._task.instance)
        whole = Orbits(start.orbits.words, np.full(len(start.orbits.words), start.order, np.int32))
        self._effort.spend(_ORBIT_WORK * len(whole.words) + _WORD_WORK * whole.size)
        return to_words(words_of(whole, space), LANES)

    def _choose(self, graph: Graph, given: int, to_beat: float, work: int) -> Orbits:
        """Return the best code found in the graph, searching on from its first `given` orbits."""
        if len(graph.lengths) == 0:
            return blank_orbits(0, LANES)
        chosen = self._chooser.choose(graph, np.arange(given), to_beat, work)
        words, lengths = self._survey.orbits(graph).at(chosen)
        return Orbits(to_matchings(words), lengths)
