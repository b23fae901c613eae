"""Planning the symmetry search's next task, and learning from the finished ones.

The `Scheduler` chooses a kind of group, and `Sources` draws one of that kind. The planner keeps the
best groups so far, called elites. A descent searches on from an elite's code, under a subgroup. The
planner also remembers which groups have been tried, so that it seldom repeats one.
"""

from dataclasses import dataclass

import numpy as np

from patui.codes.instance import Instance
from patui.search.clique.orbits import blank_orbits
from patui.search.orbit.bases import MAX_LENGTH, NO_BASE, base_group, twists, uses_atlas
from patui.search.orbit.chance import Chance
from patui.search.orbit.group import ListedGroup
from patui.search.orbit.parameters import MAX_ORBITS, Parameters
from patui.search.orbit.scheduler import Arm, Scheduler
from patui.search.orbit.sources import Sources, SymbolSources
from patui.search.orbit.start import MAX_START_ORBITS
from patui.search.orbit.task import Attempt, Packing, Source, Task
from patui.search.protocol import State

_FINGERPRINTS = 1 << 15  # the size of the hash table of tried groups, which every checkpoint saves
_MAX_DESCENT_SIZE = 500_000  # words or cosets: a larger code is too slow to split into orbits


@dataclass(frozen=True, eq=False)
class Plan:
    """A task, and what the planner needs in order to learn from its result."""

    task: Task
    source: Source
    scale: int
    """The base-2 logarithm of the group order that was asked for."""
    fingerprint: int
    """A hash that conjugate groups share."""
    work: int
    """What it cost to draw the group."""


@dataclass(frozen=True, eq=False)
class Elite:
    """One of the best groups so far, with its code."""

    packing: Packing
    fingerprint: int

    @property
    def size(self) -> int:
        return self.packing.size


class Planner:
    def __init__(self, instance: Instance, seed: int, parameters: Parameters) -> None:
        self._instance, self._seed, self._parameters = instance, seed, parameters
        self._scheduler = Scheduler(instance, parameters)
        self._tries = np.zeros(_FINGERPRINTS, np.uint8)
        """How often a group has been tried, by fingerprint. A poor result counts several times."""
        self.elites: list[Elite] = []
        """In order of size, the largest first."""

    @property
    def memory(self) -> State:
        """The planner's own arrays, which a checkpoint copies and a restore fills."""
        return {**self._scheduler.history._asdict(), "tries": self._tries}

    def plan(self, number: int, to_beat: int) -> Plan:
        """Return the task with this number. It depends only on the seed and on what was learnt."""
        instance, chance = self._instance, Chance(self._seed, number, 0)
        arm = self._scheduler.choose(chance, {elite.packing.base for elite in self.elites})
        # In the Hamming distance, an element that moves few points can be ruled out at once.
        least_moved = instance.d if instance.metric.counts_places else 0
        kind = SymbolSources if uses_atlas(instance, arm.base) else Sources
        sources, start = kind(instance.n, least_moved, chance, self._parameters), None
        if arm.source is Source.DESCENT:
            group, start = self._descent(sources, arm.base, chance)
        else:
            group = self._new_group(sources, arm, chance)
        base = base_group(instance, arm.base)
        none = blank_orbits(0, instance.n)
        empty = Packing(group.generators, group.order, none, arm.base, base.order if base else 1)
        allowance = self._scheduler.allowance(empty)
        task = Task(
            instance, self._parameters, self._seed, number, empty, start, to_beat, allowance
        )
        return Plan(task, arm.source, arm.scale, _fingerprint(group, arm.base), sources.work)

    def learn(self, plan: Plan, attempt: Attempt) -> None:
        tasks, work, best_sizes = self._scheduler.history
        parameters, packing, start = self._parameters, attempt.packing, plan.task.start
        tasks[packing.base, plan.source, plan.scale] += 1
        work[packing.base, plan.source, plan.scale] += plan.work + attempt.work
        if start is None:
            place = packing.base, packing.order.bit_length() - 1
            best_sizes[place] = max(best_sizes[place], packing.size)
            tries = int(self._tries[plan.fingerprint])
            cut_short = attempt.work >= plan.task.allowance  # so another try may find an orbit more
            possible = packing.size + packing.order * packing.base_order * cut_short
            poor = possible < parameters.poor_share * plan.task.to_beat
            tries += parameters.poor_penalty if poor else 1
            self._tries[plan.fingerprint] = min(tries, np.iinfo(np.uint8).max)
        if tasks.sum() % (_FINGERPRINTS // 2) == 0:
            self._tries //= 2  # before the table fills up and every group seems to be old
        if packing.size > (start.size if start else 0):
            self.admit(Elite(packing, plan.fingerprint))

    def admit(self, newcomer: Elite) -> None:
        """Add an elite if it is good enough. Of conjugate groups only the best is kept."""
        parameters, rivals = self._parameters, self._elites_of(newcomer.packing.base)
        leads = not rivals or newcomer.size > rivals[0].size
        if len(newcomer.packing.orbits.words) > (MAX_START_ORBITS if leads else MAX_ORBITS):
            return
        best_of_kind: dict[int, Elite] = {}
        for elite in sorted([newcomer, *rivals], key=lambda elite: -elite.size):
            best_of_kind.setdefault(elite.fingerprint, elite)
        kept = list(best_of_kind.values())[: parameters.elites]
        others = [elite for elite in self.elites if elite.packing.base != newcomer.packing.base]
        self.elites = sorted(kept + others, key=lambda elite: -elite.size)

    def _descent(
        self, sources: Sources, base: int, chance: Chance
    ) -> tuple[ListedGroup, Packing | None]:
        """Return a subgroup of an elite, and the elite's code to start from.

        A search in an atlas is seldom complete, so half the time it gets the same group again.
        """
        parent = self._choose_elite(base, chance)
        too_large = parent.orbits.size > _MAX_DESCENT_SIZE
        if uses_atlas(self._instance, base) and (too_large or chance.coin()):
            return parent.group(), parent
        return sources.subgroup(parent.group()), None if too_large else parent

    def _new_group(self, sources: Sources, arm: Arm, chance: Chance) -> ListedGroup:
        """Draw a group, preferring one that is untried and not much smaller than wanted."""
        wanted, drawn = 2 ** (arm.scale + chance.uniform()), []
        n, d = self._instance.n, self._instance.d
        like_squares = d == n - 1 and MAX_LENGTH < n <= 2 * wanted
        for _ in range(self._parameters.redraws):
            translating = like_squares and chance.hits(self._parameters.translation_chance)
            group = sources.translations(wanted) if translating else sources.overgroup(wanted)
            if isinstance(sources, SymbolSources):
                group = sources.twisted(group, twists(self._instance, arm.base))
            tries = int(self._tries[_fingerprint(group, arm.base)]) * self._parameters.aversion
            # A group of half the order has twice the orbits, and four times the pairs of them.
            appeal = min(1, self._parameters.size_slack * group.order / wanted) ** 2 / (1 + tries)
            if chance.hits(appeal):
                return group
            drawn.append((appeal, group))
        return max(drawn, key=lambda pair: pair[0])[1]

    def _elites_of(self, base: int) -> list[Elite]:
        return [elite for elite in self.elites if elite.packing.base == base]

    def _choose_elite(self, base: int, chance: Chance) -> Packing:
        """Return the better of two elites drawn at random: a tournament."""
        elites = self._elites_of(base)
        return elites[min(chance.below(len(elites)), chance.below(len(elites)))].packing


def _fingerprint(group: ListedGroup, base: int) -> int:
    return (group.fingerprint + base - NO_BASE) % _FINGERPRINTS
