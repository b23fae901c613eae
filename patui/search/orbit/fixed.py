"""The symmetry search under one group that the user has given.

Every task searches the orbits of that group, and may do more work than the task before. Most go
on from the best code so far, and the others start afresh. An orbit is usable, or valid, if its own
words are far enough apart to be in one code.
"""

from dataclasses import replace

import numpy as np

from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.errors import PatuiError
from patui.limits import MAX_WORDS
from patui.search.clique.atlas import MAX_TABLED_COSETS
from patui.search.clique.conflicts import OrbitSurvey
from patui.search.clique.cosets import LANES
from patui.search.clique.effort import Effort
from patui.search.clique.orbits import Orbits, blank_orbits, new_space, orbits_among
from patui.search.clique.points import from_isometries, to_matchings, to_words
from patui.search.orbit.bases import base_group, uses_atlas
from patui.search.orbit.chance import Chance
from patui.search.orbit.conversion import converted
from patui.search.orbit.engine import OrbitSearch
from patui.search.orbit.finder import Finder
from patui.search.orbit.group import generate
from patui.search.orbit.parameters import Parameters
from patui.search.orbit.planner import Elite, Plan, Planner
from patui.search.orbit.start import MAX_START_ORBITS, listed_part, no_valid_orbit
from patui.search.orbit.task import Attempt, Packing, Source, Task
from patui.search.protocol import Panel, Problem, State

# With no other group to try, large codes are worth the longer tasks that they need.
_PARAMETERS = Parameters(most_fixed_words=MAX_WORDS // 5, most_orbits=MAX_START_ORBITS)
_AHEAD = 4  # tasks under way at once; each starts from an older code, so more would gain little
_AFRESH = 4  # one task in this many starts from nothing
# Each task lists the orbits anew, so a long one is more efficient, but a pause loses more of it. A
# task may use all the work so far divided by this, up to a few seconds' worth.
_SPENT_PER_ALLOWANCE, _MOST_WORK = 8, 3 * 10**9
_FIRST_ORBIT_WORK = 10**9  # a second or two, which is spent before the search can be paused


class FixedGroupSearch(OrbitSearch):
    """The engine of a search with `group`."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem, _PARAMETERS)

    def _begin(self) -> tuple[Planner, Elite]:
        problem = self._problem
        empty = _empty_packing(problem)
        if problem.start is None:
            orbits = _first_orbit(empty, problem.instance, Chance(problem.seed))
        else:
            orbits = _orbits_of(problem.start, empty, problem.instance)
        leader = Elite(replace(empty, orbits=orbits), fingerprint=-1)
        return _SameGroup(problem.instance, problem.seed, empty, leader), leader

    def _tasks_ahead(self, merged: int) -> int:
        return _AHEAD

    @property
    def exhausted(self) -> bool:
        leader = self._leader
        return leader.size < self._given or len(leader.packing.orbits.words) >= MAX_START_ORBITS

    def panel(self) -> Panel:
        _, *facts = super().panel().facts
        return Panel("Your group", (("searches", f"{self._tally['merged']:,}"), *facts))


class _SameGroup(Planner):
    """A planner whose one elite is the latest code of the largest size."""

    def __init__(self, instance: Instance, seed: int, empty: Packing, first: Elite) -> None:
        super().__init__(instance, seed, _PARAMETERS)
        self._empty, self.elites = empty, [first]
        self._spent = np.zeros(1, np.int64)

    @property
    def memory(self) -> State:
        return {"spent": self._spent}

    def plan(self, number: int, to_beat: int) -> Plan:
        start = None if number % _AFRESH == _AFRESH - 1 else self.elites[0].packing
        earned = int(self._spent[0]) // _SPENT_PER_ALLOWANCE
        work = min(_MOST_WORK, _PARAMETERS.first_allowance + earned)
        # A size of 1 to beat lets every task use its whole allowance.
        task = Task(self._instance, _PARAMETERS, self._seed, number, self._empty, start, 1, work)
        return Plan(task, Source.DESCENT, scale=0, fingerprint=-1, work=0)

    def learn(self, plan: Plan, attempt: Attempt) -> None:
        self._spent += attempt.work
        if attempt.packing.size >= self.elites[0].size:
            self.elites = [Elite(attempt.packing, plan.fingerprint)]


def _empty_packing(problem: Problem) -> Packing:
    """Return the given group as a packing that has no orbits yet."""
    instance = problem.instance
    base, isometries, order = listed_part(problem)
    generators, least_moved = from_isometries(isometries), instance.d
    if uses_atlas(instance, base):
        generators, least_moved = converted(generators, instance), 0
    if generate(generators, least_moved, order) is None:
        raise no_valid_orbit(instance)
    chain = base_group(instance, base)
    none = blank_orbits(0, instance.n)
    return Packing(generators, order, none, base, chain.order if chain else 1)


def _survey(empty: Packing, instance: Instance) -> OrbitSurvey:
    return OrbitSurvey(instance, base_group(instance, empty.base), empty.group().elements, Effort())


def _first_orbit(empty: Packing, instance: Instance, chance: Chance) -> Orbits:
    """Return one usable orbit. Raise `PatuiError` if there is none, or none can be found."""
    if uses_atlas(instance, empty.base):
        survey = _survey(empty, instance)
        complete = survey.points <= MAX_TABLED_COSETS
        work = None if complete else _FIRST_ORBIT_WORK
        graph, _ = survey.graph(np.empty((0, LANES), np.uint8), 1, chance.rng, work)
        words, lengths = survey.orbits(graph)
        found = Orbits(to_matchings(words), lengths)
    else:
        group = empty.group()
        finder = Finder(group, new_space(group.elements, instance), chance, Effort())
        found, complete = finder.first(_FIRST_ORBIT_WORK)
    if found.size:
        return found
    if complete:
        raise no_valid_orbit(instance)
    raise PatuiError(
        "The space is too large to search under this group: no valid orbit turned up in a sample, "
        "and the orbits are too many to try them all. Give a subgroup, or start from a code that "
        "the group preserves."
    )


def _orbits_of(start: Code, empty: Packing, instance: Instance) -> Orbits:
    """Return the orbits of a code that the group preserves, or none if it is too large to split."""
    if not uses_atlas(instance, empty.base):
        words = to_matchings(start.words) if start.listable else empty.orbits.words
        return orbits_among(words, new_space(empty.group().elements, instance))
    # A code that cannot be listed is accepted only under the very group that it is stored with.
    given = start.symmetry.representatives if start.symmetry and not start.listable else start.words
    # At least half the elements only relabel orderings, and so fix none.
    shortest = empty.base_order if empty.base_order > 1 else max(1, empty.order // 2)
    survey, room = _survey(empty, instance), min(len(given), start.size // shortest)
    graph, _ = survey.graph(to_words(converted(to_matchings(given), instance), LANES), room)
    words, lengths = survey.orbits(graph)
    return Orbits(to_matchings(words), lengths)
