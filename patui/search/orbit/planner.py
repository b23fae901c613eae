"""Decides which group to try next, from what the earlier ones gave and cost."""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers
from patui.search.orbit import MAX_START_ORBITS
from patui.search.orbit.dice import Dice
from patui.search.orbit.group import MAX_ORDER, Group
from patui.search.orbit.sources import Sources
from patui.search.orbit.task import Brief, Outcome, Packing, Task
from patui.search.protocol import Problem

ELITES = 32
ELITES_ALIKE = 3  # of one code size, and of one group order
OCTAVES = MAX_ORDER.bit_length() - 1

_FINGERPRINTS = 1 << 15
_REDRAWS = 8
_MAX_DESCENT_WORDS = 500_000
_MAX_ELITE_ORBITS = 8000
_FIRST_ALLOWANCE, _MOST_ALLOWANCE = 100_000_000, 3_000_000_000


class Source(IntEnum):
    RANDOM = 0
    OVERGROUP = 1
    MUTATION = 2
    DESCENT = 3
    START = 4


_TIME_SHARES = {Source.RANDOM: 3, Source.OVERGROUP: 2, Source.MUTATION: 3, Source.DESCENT: 2}


@dataclass(frozen=True, eq=False)
class Plan:
    """A task, and what the planner needs to learn from its outcome."""

    task: Task
    source: Source
    octave: int
    """The base-2 logarithm of the order that was wanted."""
    fingerprint: int
    work: int


@dataclass(frozen=True, eq=False)
class Elite:
    packing: Packing
    source: Source
    fingerprint: int

    @property
    def size(self) -> int:
        return self.packing.size


class Experience(NamedTuple):
    tries: Integers
    """By source and wanted octave."""
    work: Integers
    records: Integers
    """By the octave of a group's order: the largest code that such a group gave from nothing."""
    boredom: NDArray[np.uint8]
    """By fingerprint: grows each time a group is tried, and faster if it does badly."""


class Planner:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self.elites: list[Elite] = []
        """The best groups, the best first."""
        arms = (len(_TIME_SHARES), OCTAVES)
        self.experience = Experience(
            np.zeros(arms, np.int64),
            np.zeros(arms, np.int64),
            np.zeros(OCTAVES + 1, np.int64),
            np.zeros(_FINGERPRINTS, np.uint8),
        )

    def plan(self, number: int, rival: int) -> Plan:
        problem, dice = self._problem, Dice(self._problem.seed, number, 0)
        sources = Sources(problem.instance.n, problem.instance.d, dice)
        source, octave = self._choose_arm(dice)
        start = None
        if source is Source.DESCENT:
            parent = self._choose_elite(dice).packing
            group = sources.subgroup(parent.group(), 2 ** (3.5 * dice.uniform()))
            start = parent if parent.size <= _MAX_DESCENT_WORDS else None
        else:
            group = self._novel_group(sources, source, 2 ** (octave + dice.uniform()), dice)
        task = Task(
            Brief.of(problem), number, group.generators, start, rival, self._allowance(group)
        )
        return Plan(task, source, octave, group.fingerprint % _FINGERPRINTS, sources.work)

    def learn(self, plan: Plan, outcome: Outcome) -> None:
        tries, work, records, boredom = self.experience
        packing, start = outcome.packing, plan.task.start
        tries[plan.source, plan.octave] += 1
        work[plan.source, plan.octave] += plan.work + outcome.work
        if start is None:
            octave = packing.order.bit_length() - 1
            records[octave] = max(records[octave], packing.size)
            tedium = 1 if packing.size >= 0.9 * plan.task.rival else 8
            boredom[plan.fingerprint] = min(255, int(boredom[plan.fingerprint]) + tedium)
        if tries.sum() % (_FINGERPRINTS // 2) == 0:
            boredom //= 2
        if packing.size > (start.size if start else 0):
            self.admit(Elite(packing, plan.source, plan.fingerprint))

    def admit(self, newcomer: Elite) -> None:
        """Keep one code a kind of group, and few that are alike. The newer wins a tie."""
        leads = not self.elites or newcomer.size > self.elites[0].size
        if len(newcomer.packing.orbits.words) > (MAX_START_ORBITS if leads else _MAX_ELITE_ORBITS):
            return
        if len(self.elites) == ELITES and newcomer.size < self.elites[-1].size:
            return
        kept: list[Elite] = []
        for elite in sorted([newcomer, *self.elites], key=lambda elite: -elite.size):
            sizes = sum(other.size == elite.size for other in kept)
            orders = sum(other.packing.order == elite.packing.order for other in kept)
            crowded = max(sizes, orders) >= ELITES_ALIKE
            if not crowded and all(other.fingerprint != elite.fingerprint for other in kept):
                kept.append(elite)
        self.elites = kept[:ELITES]

    def _allowance(self, group: Group) -> int:
        """More as the run goes on, and more for a large group, whose every clash row is dear."""
        basic = _FIRST_ALLOWANCE + int(self.experience.work.sum()) // 2000
        return min(_MOST_ALLOWANCE, basic * (1 + group.order // 4000))

    def _choose_arm(self, dice: Dice) -> tuple[Source, int]:
        """A source and an octave, so that *time* goes to each by how well such orders have done."""
        problem, (tries, work, records, _) = self._problem, self.experience
        largest = 4 * math.factorial(problem.instance.n) // math.factorial(problem.instance.d - 1)
        octaves = min(OCTAVES, largest.bit_length())
        merit = (records[:octaves] / max(1, records.max())) ** 6
        promise = np.convolve(merit, [0.3, 1, 0.3])[1:-1] + 0.06
        promise[0] *= 0.3
        cost = (work + _FIRST_ALLOWANCE // 10) / (tries + 1)
        arms, weights = [], []
        for source, share in _TIME_SHARES.items():
            if source in (Source.MUTATION, Source.DESCENT) and not self.elites:
                continue
            shares = [1.0] if source is Source.DESCENT else (promise / promise.sum()).tolist()
            for octave, part in enumerate(shares):
                arms.append((source, octave))
                weights.append(share * part / cost[source, octave])
        return dice.weighted(arms, weights)

    def _novel_group(self, sources: Sources, source: Source, wanted: float, dice: Dice) -> Group:
        """Draw again while the group is familiar, or much smaller, so dearer, than wanted."""
        drawn = []
        for _ in range(_REDRAWS):
            group = self._draw(sources, source, wanted, dice)
            boredom = int(self.experience.boredom[group.fingerprint % _FINGERPRINTS])
            appeal = min(1, 1.5 * group.order / wanted) ** 2 / (1 + boredom)
            if dice.chance(appeal):
                return group
            drawn.append((appeal, group))
        return max(drawn, key=lambda pair: pair[0])[1]

    def _draw(self, sources: Sources, source: Source, wanted: float, dice: Dice) -> Group:
        if source is Source.RANDOM:
            return sources.random(wanted)
        if source is Source.OVERGROUP:
            return sources.overgroup(wanted)
        return sources.mutation(self._choose_elite(dice).packing.group(), wanted)

    def _choose_elite(self, dice: Dice) -> Elite:
        return self.elites[int(len(self.elites) * dice.uniform() ** 2)]
