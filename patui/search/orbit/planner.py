"""Plans one task after another: which group to try, and from which code."""

from dataclasses import dataclass

import numpy as np

from patui.codes.instance import Instance
from patui.metrics import HAMMING
from patui.search.clique.orbits import blank_orbits
from patui.search.orbit.allocation import Allocator, Arm, Source
from patui.search.orbit.bases import bases
from patui.search.orbit.chance import Chance
from patui.search.orbit.group import ListedGroup
from patui.search.orbit.sources import Sources, SymbolSources
from patui.search.orbit.start import MAX_START_ORBITS
from patui.search.orbit.task import NO_BASE, Attempt, Packing, Task
from patui.search.protocol import State

ELITES = 32  # of each family
ELITES_ALIKE = 3  # of one code size, and of one group order

_FINGERPRINTS = 1 << 15
_REDRAWS = 8
_MAX_DESCENT_SIZE = 500_000  # in words or in cosets
_MAX_ELITE_ORBITS = 8000
_CYCLES_FIRST = 4
"""Rank codes are often cyclic, so first come an n- and an (n-1)-cycle, each also with reversal."""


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


class Planner:
    def __init__(self, instance: Instance, seed: int) -> None:
        self._instance, self._seed, self._bases = instance, seed, bases(instance)
        self._allocator = Allocator(instance)
        self._familiarity = np.zeros(_FINGERPRINTS, np.uint8)
        """By fingerprint: grows each time a group is tried, and faster if it does badly."""
        self.elites: list[Elite] = []
        """The best groups, the best first."""

    @property
    def memory(self) -> State:
        """Its own arrays, to be copied or to be filled."""
        return {**self._allocator.experience._asdict(), "familiarity": self._familiarity}

    def plan(self, number: int, to_beat: int) -> Plan:
        n, ranks = self._instance.n, self._instance.metric != HAMMING
        chance = Chance(self._seed, number, 0)
        arm = self._allocator.choose(chance, {elite.packing.base for elite in self.elites})
        kind = Sources if arm.base == NO_BASE else SymbolSources
        sources, start = kind(n, 0 if ranks else self._instance.d, chance), None
        if ranks and number < _CYCLES_FIRST:
            twist = self._bases[arm.base].twists[1 - number % 2]
            group = sources.long_cycle(max(2, n - number // 2), twist)
            arm = Arm(arm.base, Source.RANDOM, group.order.bit_length() - 1)
        elif arm.source is Source.DESCENT:
            group, start = self._descent(sources, arm.base, chance)
        else:
            group = self._novel_group(sources, arm, chance)
        base_order = 1 if arm.base == NO_BASE else self._bases[arm.base].group.order
        empty = Packing(group.generators, group.order, blank_orbits(0, n), arm.base, base_order)
        allowance = self._allocator.allowance(empty)
        task = Task(self._instance, self._seed, number, empty, start, to_beat, allowance)
        return Plan(task, arm.source, arm.scale, _fingerprint(group, arm.base), sources.work)

    def learn(self, plan: Plan, attempt: Attempt) -> None:
        tries, work, repeats, records = self._allocator.experience
        packing, start = attempt.packing, plan.task.start
        tries[packing.base, plan.source, plan.scale] += 1
        work[packing.base, plan.source, plan.scale] += plan.work + attempt.work
        if start is None:
            place = packing.base, packing.order.bit_length() - 1
            records[place] = max(records[place], packing.size)
            familiarity = int(self._familiarity[plan.fingerprint])
            cut_short = attempt.work >= plan.task.allowance  # so another try may find an orbit more
            repeats[packing.base, plan.scale] += familiarity > 0 and not cut_short
            hope = packing.size + packing.order * packing.base_order * cut_short
            step = 1 if hope >= 0.9 * plan.task.to_beat else 8
            self._familiarity[plan.fingerprint] = min(255, familiarity + step)
        if tries.sum() % (_FINGERPRINTS // 2) == 0:
            self._familiarity //= 2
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

    def _descent(
        self, sources: Sources, base: int, chance: Chance
    ) -> tuple[ListedGroup, Packing | None]:
        """An elite's code under a subgroup or, among cosets, often just under its group again."""
        parent = self._choose_elite(base, chance)
        subgroup = sources.subgroup(parent.group(), 2 ** (3.5 * chance.uniform()))
        too_large = parent.orbits.size > _MAX_DESCENT_SIZE
        if base != NO_BASE and (too_large or chance.hits(0.4)):
            return parent.group(), parent
        return subgroup, None if too_large else parent

    def _novel_group(self, sources: Sources, arm: Arm, chance: Chance) -> ListedGroup:
        """Draw again while the group is familiar, or much smaller, so dearer, than wanted."""
        wanted, drawn = 2 ** (arm.scale + chance.uniform()), []
        for _ in range(_REDRAWS):
            if arm.source is Source.MUTATION:
                group = sources.mutation(self._choose_elite(arm.base, chance).group(), wanted)
            elif arm.source is Source.RANDOM:
                group = sources.random(wanted)
            else:
                group = sources.overgroup(wanted)
            if isinstance(sources, SymbolSources):
                group = sources.twisted(group, self._bases[arm.base])
            familiarity = int(self._familiarity[_fingerprint(group, arm.base)])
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
