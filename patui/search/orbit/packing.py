"""A task on a listed group: the largest union of its orbits that can be found."""

import math

import numpy as np

from patui.limits import MAX_WORDS
from patui.search.clique.graph import sliced_graph
from patui.search.clique.orbits import (
    Orbits,
    blank_orbits,
    distinct,
    joined,
    new_space,
    orbits_among,
    words_of,
)
from patui.search.clique.points import keys
from patui.search.orbit.chance import Chance
from patui.search.orbit.chooser import FEW_ORBITS, LISTED, Chooser
from patui.search.orbit.effort import Effort
from patui.search.orbit.finder import Finder
from patui.search.orbit.task import Task

_MAX_FIXED_WORDS = 50_000
_MAX_PAIRS = 10**10  # of an orbit and a word: what verifying a code too large to list may take


class OrbitPacker:
    def __init__(self, task: Task, chance: Chance, effort: Effort) -> None:
        self._task, self._chance, self._effort = task, chance, effort
        group = task.empty.group()
        effort.spend(300 * group.order)
        self._space = new_space(group.elements, task.instance)
        self._finder = Finder(group, self._space, chance, effort)
        n = task.instance.n
        on_symbols = int((group.elements[:, :n] == np.arange(n)).all(axis=1).sum())
        verifiable = min(on_symbols * MAX_WORDS // 2, math.isqrt(_MAX_PAIRS * group.order))
        self._chooser = Chooser(LISTED, chance, effort, max(MAX_WORDS // 2, verifiable))
        self._none = blank_orbits(0, n)

    def pack(self) -> Orbits:
        task, start = self._task, self._inherited()
        listed = self._finder.listing(self._none.words, 3 * task.allowance)
        if listed is None:
            return self._piecemeal(start)
        return self._choose(listed, task.to_beat, task.allowance, start)

    def _choose(
        self, orbits: Orbits, to_beat: int, work: int, start: Orbits | None = None
    ) -> Orbits:
        if len(orbits.words) == 0:
            return orbits
        orbits = orbits.at(np.argsort(orbits.lengths, kind="stable"))
        given = np.zeros(0, np.int64)
        if start is not None and start.size:
            given = np.flatnonzero(np.isin(keys(orbits.words), keys(start.words)))
        graph = sliced_graph(orbits, self._space)
        return orbits.at(self._chooser.choose(graph, given, to_beat, work))

    def _inherited(self) -> Orbits:
        """The start code, as orbits of this task's smaller group."""
        start = self._task.start
        if start is None:
            return self._none
        self._effort.spend(300 * start.order + 200 * start.size)
        words = words_of(start.orbits, new_space(start.group().elements, self._task.instance))
        return orbits_among(words, self._space)

    def _piecemeal(self, best: Orbits) -> Orbits:
        """For a group whose orbits cannot be listed: keep a few orbits, and redo the rest.

        The kept ones come from the best code or, while codes are small, from a sample.
        """
        effort, task = self._effort, self._task
        step, dropping, sample = task.allowance // 16, 0.3, self._none
        if best.size == 0:
            sample = self._finder.sample(self._none.words, task.allowance)
            best = self._choose(sample, task.to_beat, 4 * step)
        began = effort.work
        while 0 < best.size <= _MAX_FIXED_WORDS:
            if effort.work - began > task.allowance * min(1, best.size / task.to_beat) ** 2:
                break
            afresh = sample.size > 0 and len(best.words) < FEW_ORBITS and self._chance.hits(0.5)
            kept, dropped = self._split(self._one_of(sample) if afresh else best, dropping)
            fixed = words_of(kept, self._space)
            effort.spend(2000 * len(kept.words) + 200 * len(fixed))
            fitting = self._finder.listing(fixed, step)
            dropping = dropping / 1.5 if fitting is None else min(1, dropping * 1.1)
            if fitting is None:
                fitting = distinct(joined(dropped, self._finder.sample(fixed, step)))
            redone = joined(kept, self._choose(fitting, best.size - kept.size, step // 2))
            best = redone if redone.size >= best.size else best
        return best

    def _split(self, code: Orbits, share: float) -> tuple[Orbits, Orbits]:
        """The orbits to keep, at least one, and a random share to drop."""
        count = len(code.words)
        order = self._chance.permutation(count)
        cut = min(count - 1, int(share * count + self._chance.uniform()))
        return code.at(order[cut:]), code.at(order[:cut])

    def _one_of(self, sample: Orbits) -> Orbits:
        """Every length of orbit is equally likely, so the rare short ones get their turn."""
        length = self._chance.choice(np.unique(sample.lengths).tolist())
        places = np.flatnonzero(sample.lengths == length)
        return sample.at(places[[self._chance.below(len(places))]])
