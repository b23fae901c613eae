"""Decides which group to try next, from what the earlier ones gave and cost.

A *family* is a base group, whose cosets a small group permutes, or else no base group. Within a
family, an *arm* is a source of groups and a *scale*: the base-2 logarithm of the order wanted.
"""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Floats, Integers
from patui.codes.instance import Instance
from patui.metrics import HAMMING
from patui.search.clique.orbits import blank_orbits
from patui.search.orbit.bases import MAX_ORDER, bases
from patui.search.orbit.chance import Chance
from patui.search.orbit.group import ListedGroup
from patui.search.orbit.sources import Sources, SymbolSources
from patui.search.orbit.start import MAX_START_ORBITS
from patui.search.orbit.task import NO_BASE, Attempt, Packing, Task

ELITES = 32  # of each family
ELITES_ALIKE = 3  # of one code size, and of one group order
SCALES = MAX_ORDER.bit_length() - 1

_COSET_SCALES = 12
_FINGERPRINTS = 1 << 15
_REDRAWS = 8
_OPENING = 4
"""Rank codes are often cyclic, so first come an n- and an (n-1)-cycle, each also with reversal."""
_MAX_DESCENT_SIZE = 500_000  # in words or in cosets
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
    """A task, and what the planner needs to learn from it."""

    task: Task
    source: Source
    scale: int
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
    """By family: first the base groups, and last `NO_BASE`."""

    tries: Integers
    """And by source and scale."""
    work: Integers
    repeats: Integers
    """And by scale: tries of a group met before, which ended with work to spare."""
    records: Integers
    """And by the scale of a group's order: the largest code that such a group gave from nothing."""
    familiarity: NDArray[np.uint8]
    """By fingerprint alone: grows each time a group is tried, and faster if it does badly."""


class Planner:
    def __init__(self, instance: Instance, seed: int) -> None:
        self._instance, self._seed, self._bases = instance, seed, bases(instance)
        self._ranks = instance.metric != HAMMING
        self.elites: list[Elite] = []
        """The best groups, the best first."""
        families = len(self._bases) + 1
        self.experience = Experience(
            np.zeros((families, len(_TIME_SHARES), SCALES), np.int64),
            np.zeros((families, len(_TIME_SHARES), SCALES), np.int64),
            np.zeros((families, SCALES), np.int64),
            np.zeros((families, SCALES + 1), np.int64),
            np.zeros(_FINGERPRINTS, np.uint8),
        )

        self._likely_costs = np.full(self.experience.work.shape, _FIRST_ALLOWANCE // 10)
        if self._bases:
            self._likely_costs[NO_BASE] *= 30
        for costs, base in zip(self._likely_costs, self._bases, strict=False):
            costs[:] = min(4 * _FIRST_ALLOWANCE, 400 * self._cosets(base.group.order))

    def plan(self, number: int, to_beat: int) -> Plan:
        instance, chance = self._instance, Chance(self._seed, number, 0)
        base, source, scale = self._choose_arm(chance)
        sources = self._sources(base, chance)
        start = None
        if self._ranks and number < _OPENING and isinstance(sources, SymbolSources):
            length, twist = max(2, instance.n - number // 2), self._bases[base].twists[~number % 2]
            group, source = sources.long_cycle(length, twist), Source.RANDOM
            scale = group.order.bit_length() - 1
        elif source is Source.DESCENT:
            parent = self._choose_elite(base, chance)
            group = sources.subgroup(parent.group(), 2 ** (3.5 * chance.uniform()))
            start = parent if parent.orbits.size <= _MAX_DESCENT_SIZE else None
            if base != NO_BASE and (start is None or chance.hits(0.4)):
                group, start = parent.group(), parent
        else:
            group = self._novel_group(
                sources, base, source, 2 ** (scale + chance.uniform()), chance
            )
        base_order = 1 if base == NO_BASE else self._bases[base].group.order
        empty = Packing(
            group.generators, group.order, blank_orbits(0, instance.n), base, base_order
        )
        task = Task(instance, self._seed, number, empty, start, to_beat, self._allowance(empty))
        return Plan(task, source, scale, _fingerprint(group, base), sources.work)

    def learn(self, plan: Plan, attempt: Attempt) -> None:
        tries, work, repeats, records, familiarity = self.experience
        packing, start = attempt.packing, plan.task.start
        tries[packing.base, plan.source, plan.scale] += 1
        work[packing.base, plan.source, plan.scale] += plan.work + attempt.work
        if start is None:
            place = packing.base, packing.order.bit_length() - 1
            records[place] = max(records[place], packing.size)
            cut_short = attempt.work >= plan.task.allowance  # so another try may find more
            repeats[packing.base, plan.scale] += (
                bool(familiarity[plan.fingerprint]) and not cut_short
            )
            one_more = packing.order * packing.base_order * cut_short
            step = 1 if packing.size + one_more >= 0.9 * plan.task.to_beat else 8
            familiarity[plan.fingerprint] = min(255, int(familiarity[plan.fingerprint]) + step)
        if tries.sum() % (_FINGERPRINTS // 2) == 0:
            familiarity //= 2
        if packing.size > (start.size if start else 0):
            self.admit(Elite(packing, plan.source, plan.fingerprint))

    def admit(self, newcomer: Elite) -> None:
        """Keep one code a kind of group, and few that are alike. The newer wins a tie."""
        family = self._elites_of(newcomer.packing.base)
        leads = not family or newcomer.size > family[0].size
        if len(newcomer.packing.orbits.words) > (MAX_START_ORBITS if leads else _MAX_ELITE_ORBITS):
            return
        if len(family) == ELITES and newcomer.size < family[-1].size:
            return
        kept: list[Elite] = []
        for elite in sorted([newcomer, *family], key=lambda elite: -elite.size):
            sizes = sum(other.size == elite.size for other in kept)
            orders = sum(other.packing.order == elite.packing.order for other in kept)
            crowded = max(sizes, orders) >= ELITES_ALIKE
            if not crowded and all(other.fingerprint != elite.fingerprint for other in kept):
                kept.append(elite)
        others = [elite for elite in self.elites if elite not in family]
        self.elites = sorted(kept[:ELITES] + others, key=lambda elite: -elite.size)

    def _sources(self, base: int, chance: Chance) -> Sources:
        least_moved = 0 if self._ranks else self._instance.d
        return (Sources if base == NO_BASE else SymbolSources)(
            self._instance.n, least_moved, chance
        )

    def _allowance(self, empty: Packing) -> int:
        """More as the run goes on, and more where every clash row is dear."""
        spent = int(self.experience.work.sum())
        basic = _FIRST_ALLOWANCE + spent // 2000
        dearness = empty.order // 4000
        if empty.base != NO_BASE:
            instance, cosets = self._instance, self._cosets(empty.base_order)
            row = min(cosets, instance.metric.ball_size(instance.n, instance.d - 1))
            every_row = max(2000, 20 * row // empty.order) * cosets
            dearness = min(15, every_row // _FIRST_ALLOWANCE, spent // 15 // basic)
            dearness += 3 * self._ranks
        return min(_MOST_ALLOWANCE, basic * (1 + dearness))

    def _cosets(self, order: int) -> int:
        return math.factorial(self._instance.n) // order

    def _choose_arm(self, chance: Chance) -> tuple[int, Source, int]:
        """So that *time* goes to each family and scale by how well they have done."""
        tries, work = self.experience.tries, self.experience.work
        cost = (work + self._likely_costs) / (tries + 1)
        shares = np.zeros(cost.shape)
        for base in [*range(len(self._bases)), *[NO_BASE] * (not self._ranks)]:
            shares[base] = self._arm_shares(base) * self._family_share(base)
        arms = np.flatnonzero(shares).tolist()
        arm = chance.weighted(arms, (shares / cost).flat[arms].tolist())
        family, source, scale = map(int, np.unravel_index(arm, shares.shape))
        return family if family < len(self._bases) else NO_BASE, Source(source), scale

    def _family_share(self, base: int) -> float:
        """An untried family is hoped to lead. A larger base group has quicker tasks."""
        tries, work, repeats, records, _ = self.experience
        merit = float(records[base].max() / max(1, records.max())) ** 4
        place = base if base != NO_BASE else len(self._bases)
        hope = 1 / (1 + place) / (1 + work[base].sum() / 1e9) ** 2
        novelty = max(0.1, 1 - repeats[base].sum() / (tries[base].sum() + 20))
        orders = [each.group.order for each in self._bases]
        reach = 1 if base == NO_BASE else (orders[base] / orders[0]) ** 0.25
        return float((merit + hope + 0.03) * novelty * reach)

    def _arm_shares(self, base: int) -> Floats:
        records, scales = self.experience.records[base], self._scales(base)
        merit = (records[:SCALES] / max(1, records.max())) ** (
            6 if base == NO_BASE or self._ranks else 3
        )
        promise = np.zeros(SCALES)
        promise[scales] = (np.convolve(merit, [0.3, 1, 0.3])[1:-1] + 0.06)[scales]
        promise[0] *= 0.3
        if base != NO_BASE:
            promise *= self._freshness(base)
        shares = np.outer(list(_TIME_SHARES.values()), promise / promise.sum())
        shares[Source.DESCENT] = np.eye(SCALES)[0] * _TIME_SHARES[Source.DESCENT]
        if not self._elites_of(base):
            shares[[Source.MUTATION, Source.DESCENT]] = 0
        return np.asarray(shares / shares.sum())

    def _freshness(self, base: int) -> Floats:
        """Groups of the symbols alone are few. The cheap ones come first, until they run out."""
        tries, work = (each[base, : Source.DESCENT].sum(axis=0) for each in self.experience[:2])
        novelty = np.maximum(0.05, 1 - self.experience.repeats[base] / (tries + 20))
        cost = np.maximum(_FIRST_ALLOWANCE // 2, work / (tries + 1))
        return np.asarray(novelty if self._ranks else novelty / np.sqrt(cost))

    def _scales(self, base: int) -> slice:
        """No group is much larger than a code, and few orbits make a code that is quick to find."""
        n, d = self._instance.n, self._instance.d
        if base == NO_BASE:
            return slice(min(SCALES, (4 * math.factorial(n) // math.factorial(d - 1)).bit_length()))
        cosets = self._cosets(self._bases[base].group.order)
        likely = 12 * cosets // self._instance.metric.ball_size(n, d - 1)  # cosets in a good code
        largest = min(_COSET_SCALES, max(6, (8 * likely).bit_length()))
        return slice(min(largest - 3, (likely // 4000).bit_length()), largest)

    def _novel_group(
        self, sources: Sources, base: int, source: Source, wanted: float, chance: Chance
    ) -> ListedGroup:
        """Draw again while the group is familiar, or much smaller, so dearer, than wanted."""
        drawn = []
        for _ in range(_REDRAWS):
            if source is Source.MUTATION:
                group = sources.mutation(self._choose_elite(base, chance).group(), wanted)
            else:
                group = (sources.random if source is Source.RANDOM else sources.overgroup)(wanted)
            if isinstance(sources, SymbolSources):
                group = sources.twisted(group, self._bases[base])
            familiarity = int(self.experience.familiarity[_fingerprint(group, base)])
            appeal = min(1, 1.5 * group.order / wanted) ** 2 / (1 + familiarity)
            if chance.hits(appeal):
                return group
            drawn.append((appeal, group))
        return max(drawn, key=lambda pair: pair[0])[1]

    def _elites_of(self, base: int) -> list[Elite]:
        return [elite for elite in self.elites if elite.packing.base == base]

    def _choose_elite(self, base: int, chance: Chance) -> Packing:
        family = self._elites_of(base)
        return family[int(len(family) * chance.uniform() ** 2)].packing


def _fingerprint(group: ListedGroup, base: int) -> int:
    return (group.fingerprint + base) % _FINGERPRINTS
