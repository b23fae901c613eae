"""Searching the orbits of one group in the Hamming distance, where they are orbits of words.

A task names the group and an allowance of work. The result is the largest code that this work can
find among the unions of the group's orbits. An orbit is usable if its own words are far enough
apart. If all the usable orbits can be listed, they are searched together. Otherwise a code is
improved in rounds of large neighbourhood search: keep most of its orbits, list the orbits that fit
beside those, and choose the best of them.

`coset_packing.py` does the same job for cosets, and in the other metrics.
"""

import math

import numpy as np

from patui.limits import MAX_WORDS
from patui.search.clique.conflicts import graph_of_orbits
from patui.search.clique.effort import Effort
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
from patui.search.orbit.chooser import Chooser
from patui.search.orbit.finder import Finder
from patui.search.orbit.task import Task

# Verifying a code compares each orbit with each word. This limits the number of such pairs.
_MAX_PAIRS = 10**10
# Listing all the orbits may take this many allowances, since a full list is worth more than rounds.
_LISTING_ALLOWANCES = 3
_SAMPLE_SEARCH_DIVISOR = 4  # searching the first sample may take the allowance divided by this
_ROUND_SEARCH_DIVISOR = 2  # a round's search may take its work for listing divided by this
# The work of writing out one orbit, and one word or group element, in the units of `Effort`.
_ORBIT_WORK, _WORD_WORK = 2000, 200


class OrbitPacker:
    """Carries out one task on orbits of words."""

    def __init__(self, task: Task, chance: Chance, effort: Effort) -> None:
        self._task, self._chance, self._effort = task, chance, effort
        group = task.empty.group()
        effort.spend(_WORD_WORK * group.order)
        self._space = new_space(group.elements, task.instance)
        self._finder = Finder(group, self._space, chance, effort)
        n = task.instance.n
        # The code must stay small enough to verify. Elements that only relabel symbols help there.
        on_symbols = int((group.elements[:, :n] == np.arange(n)).all(axis=1).sum())
        verifiable = min(on_symbols * MAX_WORDS // 2, math.isqrt(_MAX_PAIRS * group.order))
        capacity = max(MAX_WORDS // 2, verifiable)
        self._chooser = Chooser(task.parameters, task.parameters.stages, chance, effort, capacity)
        self._none = blank_orbits(0, n)

    def pack(self) -> Orbits:
        """Return the orbits of the largest code that the task's allowance finds."""
        task, start = self._task, self._inherited()
        listed = self._finder.listing(self._none.words, _LISTING_ALLOWANCES * task.allowance)
        if listed is None:
            return self._in_rounds(start)
        return self._choose(listed, task.to_beat, task.allowance, start)

    def _choose(
        self, orbits: Orbits, to_beat: int, work: int, start: Orbits | None = None
    ) -> Orbits:
        """Return the best code found among these orbits, searching on from `start` if given."""
        if len(orbits.words) == 0:
            return orbits
        given = np.zeros(0, np.int64)
        if start is not None and start.size:
            given = np.flatnonzero(np.isin(keys(orbits.words), keys(start.words)))
        graph = graph_of_orbits(orbits, self._space)
        return orbits.at(self._chooser.choose(graph, given, to_beat, work))

    def _inherited(self) -> Orbits:
        """Return the start code as orbits of this task's smaller group."""
        start = self._task.start
        if start is None:
            return self._none
        self._effort.spend(_WORD_WORK * (start.order + start.size))
        words = words_of(start.orbits, new_space(start.group().elements, self._task.instance))
        return orbits_among(words, self._space)

    def _in_rounds(self, best: Orbits) -> Orbits:
        """Improve a code, or the best code in a sample of the orbits if it is empty.

        While the code has few orbits, half the rounds start afresh from one orbit of the sample.
        """
        effort, task, parameters = self._effort, self._task, self._task.parameters
        step, sample = task.allowance // parameters.rounds, self._none
        dropping, (more, fewer) = parameters.first_drop, parameters.drop_factors
        if best.size == 0:
            sample = self._finder.sample(self._none.words, task.allowance)
            best = self._choose(sample, task.to_beat, task.allowance // _SAMPLE_SEARCH_DIVISOR)
        began = effort.work
        while 0 < best.size <= parameters.most_fixed_words:
            if effort.work - began > task.allowance * min(1, best.size / task.to_beat) ** 2:
                break  # a code far below the best gets less of the allowance
            few = len(best.words) < parameters.few_orbits
            afresh = sample.size > 0 and few and self._chance.coin()
            kept, dropped = self._split(self._one_of(sample) if afresh else best, dropping)
            fixed = words_of(kept, self._space)
            effort.spend(_ORBIT_WORK * len(kept.words) + _WORD_WORK * len(fixed))
            fitting = self._finder.listing(fixed, step)
            dropping = min(1, dropping * (fewer if fitting is None else more))
            if fitting is None:
                fitting = distinct(joined(dropped, self._finder.sample(fixed, step)))
            added = self._choose(fitting, best.size - kept.size, step // _ROUND_SEARCH_DIVISOR)
            redone = joined(kept, added)
            best = redone if redone.size >= best.size else best
        return best

    def _split(self, code: Orbits, share: float) -> tuple[Orbits, Orbits]:
        """Return the orbits to keep, which are at least one, and a random share to drop."""
        count = len(code.words)
        order = self._chance.permutation(count)
        cut = min(count - 1, int(share * count + self._chance.uniform()))
        return code.at(order[cut:]), code.at(order[:cut])

    def _one_of(self, sample: Orbits) -> Orbits:
        """Draw one orbit. Every length is equally likely, so rare short orbits get their turn."""
        length = self._chance.choice(np.unique(sample.lengths).tolist())
        places = np.flatnonzero(sample.lengths == length)
        return sample.at(places[[self._chance.below(len(places))]])
