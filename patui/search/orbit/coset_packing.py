"""A task on the cosets of a base group: the largest union of their orbits that can be found."""

import numpy as np

from patui.arrays import Words
from patui.limits import MAX_WORDS
from patui.metrics import HAMMING
from patui.quantities import MAX_COUNT
from patui.search.clique.atlas import (
    MAX_TABLED_COSETS,
    Atlas,
    admit_words,
    new_atlas,
    survey,
)
from patui.search.clique.cosets import LANES
from patui.search.clique.graph import atlas_graph
from patui.search.clique.orbits import Orbits, blank_orbits, new_space, words_of
from patui.search.clique.points import to_matchings, to_words
from patui.search.orbit.chance import Chance
from patui.search.orbit.chooser import COSETS, RANKS, Chooser
from patui.search.orbit.effort import Effort
from patui.search.orbit.near import near_set
from patui.search.orbit.task import Task

MAX_ORBITS = 8000  # in a code: more would make it slow to save and to verify
_MAX_LISTED = 250_000
_SAMPLED_ORBITS, _SAMPLED_COSETS = 30_000, 1 << 21
_ADMITTED_AT_ONCE = 256


class CosetPacker:
    def __init__(self, task: Task, chance: Chance, effort: Effort) -> None:
        self._task, self._chance, self._effort = task, chance, effort
        self._near = near_set(task.instance, task.empty.base, effort)
        self._elements = task.empty.group().elements
        schedule = COSETS if task.instance.metric == HAMMING else RANKS
        capacity = min(MAX_ORBITS * len(self._elements), MAX_WORDS // 2)
        self._chooser = Chooser(schedule, chance, effort, capacity)

    def pack(self) -> Orbits:
        """Among all the orbits if they can be listed, and else among one sample after another."""
        task, cosets, order = self._task, self._near.numbering.cosets, len(self._elements)
        to_beat, kept = task.to_beat / task.empty.base_order, self._inherited()
        if cosets <= min(MAX_TABLED_COSETS, _MAX_LISTED * order):
            room = 2 * cosets // order + 1000  # the short orbits are few
            return self._choose(*self._atlas(kept, room, None), to_beat, task.allowance)
        best, began, step = blank_orbits(0, LANES), self._effort.work, task.allowance // 8
        while True:
            room = len(kept) + min(_SAMPLED_ORBITS, _SAMPLED_COSETS // order)
            found = self._choose(*self._atlas(kept, room, step), 0, step)
            gain, best = found.size - best.size, max(best, found, key=lambda each: each.size)
            kept = to_words(best.words, LANES)
            hopeless = best.size + 4 * gain < 0.8 * to_beat
            if hopeless or self._effort.work - began > task.allowance or len(kept) >= MAX_ORBITS:
                return best

    def _inherited(self) -> Words:
        """A word from each of the start's cosets, or from each orbit if the group is the same."""
        start = self._task.start
        if start is None:
            return np.empty((0, LANES), np.uint8)
        if start.order == len(self._elements):
            return to_words(start.orbits.words, LANES)
        space = new_space(start.group().elements, self._task.instance)
        whole = Orbits(start.orbits.words, np.full(len(start.orbits.words), start.order, np.int32))
        self._effort.spend(5000 * len(whole.words) + 50 * whole.size)
        return to_words(words_of(whole, space), LANES)

    def _atlas(self, kept: Words, room: int, sampling_work: int | None) -> tuple[Atlas, int]:
        """The orbits of the kept words and then others, and how many the former are."""
        atlas = new_atlas(self._near, self._elements, room)
        for start in range(0, len(kept), _ADMITTED_AT_ONCE):
            self._effort.check()
            admit_words(atlas, kept[start : start + _ADMITTED_AT_ONCE])
        given = int(atlas.tally["count"])
        for until in self._effort.chunks(atlas.tally, sampling_work or MAX_COUNT):
            if not survey(atlas, sampling_work is None, self._chance.rng, until):
                break
        self._effort.spend(atlas.tally["work"] + 2 * len(atlas.entries), atlas.tally["count"])
        return atlas, given

    def _choose(self, atlas: Atlas, given: int, to_beat: float, work: int) -> Orbits:
        if atlas.tally["count"] == 0:
            return blank_orbits(0, LANES)
        chosen = self._chooser.choose(atlas_graph(atlas), np.arange(given), to_beat, work)
        return Orbits(to_matchings(atlas.words[chosen]), atlas.lengths[chosen])
