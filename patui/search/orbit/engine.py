"""The engine of the symmetry search, which hands tasks to workers and merges their results.

Each task searches the orbits of one group. Tasks are planned in order and merged in order, and each
is planned when a fixed number of earlier ones are still unmerged. So the workers always have tasks,
and yet the result does not depend on how many workers there are, or on which finishes first.
"""

import time
from collections import deque
from concurrent.futures import Future, wait

from patui.codes.code import Code
from patui.executors import Executor, open_executor
from patui.kernels.tally import new_tally, restore_tally, save_tally
from patui.search.engine_tools import origin_of, restore_array
from patui.search.orbit import storage
from patui.search.orbit.bases import bases
from patui.search.orbit.conversion import packing_of, symmetry_of
from patui.search.orbit.job import attempt, compile_kernels
from patui.search.orbit.parameters import Parameters
from patui.search.orbit.planner import Elite, Plan, Planner
from patui.search.orbit.task import Attempt, Packing
from patui.search.protocol import Panel, Problem, State

# How many tasks are planned ahead of the results. More keep more workers busy, but are planned with
# less knowledge, so the number starts low and rises by one after every few results.
_FEWEST_AHEAD, _MOST_AHEAD, _RESULTS_PER_RISE = 8, 64, 4
_ELITES_SHOWN = 6  # the number of best groups in the app's bar chart


class OrbitSearch:
    """The `Engine` of the `orbit` searcher. An evaluation is one orbit found or one move made."""

    def __init__(self, problem: Problem, parameters: Parameters | None = None) -> None:
        compile_kernels(problem.instance)
        self._problem, self._parameters = problem, parameters or Parameters()
        self._given = 0 if problem.start is None else problem.start.size
        self._planner, self._leader = self._begin()
        """The leader is the best code so far, with its group."""
        self._tally = new_tally("evaluations", "merged", "current")
        self._tally.current = self.best
        self._plans: deque[Plan] = deque()
        self._futures: deque[Future[Attempt]] = deque()
        self._executor: Executor | None = None

    def _begin(self) -> tuple[Planner, Elite]:
        """Return the planner, and the code to beat."""
        problem = self._problem
        planner = Planner(problem.instance, problem.seed, self._parameters)
        leader = Elite(packing_of(problem.start, problem.instance), fingerprint=-1)
        if leader.size == self._given:
            planner.admit(leader)
        return planner, leader

    def _tasks_ahead(self, merged: int) -> int:
        return min(_MOST_AHEAD, _FEWEST_AHEAD + merged // _RESULTS_PER_RISE)

    @property
    def exhausted(self) -> bool:
        return False

    @property
    def evaluations(self) -> int:
        return int(self._tally["evaluations"])

    @property
    def current(self) -> int:
        """The size of the code from the latest task."""
        return min(self.best, int(self._tally["current"]))

    @property
    def best(self) -> int:
        return max(self._leader.size, self._given)

    def advance(self, limit: int, seconds: float) -> None:
        deadline = time.perf_counter() + seconds
        if self._executor is None:
            options = self._problem.options
            self._executor = open_executor(options.get("workers"), options.get("scheduler"))
        while self.evaluations < limit and self.best < self._problem.goal and not self.exhausted:
            merged = int(self._tally["merged"])
            if len(self._futures) < len(self._plans):
                task = self._plans[len(self._futures)].task
                self._futures.append(self._executor.submit(attempt, task))
            elif len(self._plans) < self._tasks_ahead(merged):
                self._plans.append(self._planner.plan(merged + len(self._plans), self.best))
            elif wait([self._futures[0]], max(0, deadline - time.perf_counter())).done:
                self._merge(self._futures[0].result())
            if time.perf_counter() >= deadline:
                return

    def _merge(self, done: Attempt) -> None:
        """Take in the result of the oldest pending task."""
        plan, _ = self._plans.popleft(), self._futures.popleft()
        self._planner.learn(plan, done)
        if done.packing.size > self._leader.size:
            self._leader = Elite(done.packing, plan.fingerprint)
        self._tally["merged"] += 1
        self._tally["evaluations"] += done.evaluations
        self._tally["current"] = done.packing.size

    def code(self) -> Code:
        problem, packing = self._problem, self._leader.packing
        if problem.start is not None and self.best == self._given:
            return problem.start
        symmetry = symmetry_of(packing, problem.instance)
        method = f"orbit search, group of order {symmetry.order:,}"
        if packing.base_order > 1:
            method += f" over the {bases(problem.instance)[packing.base].name}"
        origin = origin_of(f"{method}, seed {problem.seed}", problem.start)
        return Code.from_symmetry(symmetry, origin, problem.instance.metric)

    def panel(self) -> Panel:
        leader = self._leader
        facts = [("groups tried", f"{self._tally['merged']:,}")]
        if leader.size >= self.best:
            facts += [
                ("group order", _order(leader.packing)),
                ("its orbits", f"{len(leader.packing.orbits.words):,}"),
            ]
        elites = self._planner.elites[:_ELITES_SHOWN]
        bars = tuple((f"order {_order(elite.packing)}", elite.size) for elite in elites)
        return Panel("Best groups", tuple(facts), bars, "words found under each group")

    def save(self) -> State:
        elites = [self._leader, *self._planner.elites]
        return {
            "tally": save_tally(self._tally),
            **{name: array.copy() for name, array in self._planner.memory.items()},
            **storage.save(elites, self._plans, self._problem.instance.n),
        }

    def restore(self, state: State) -> None:
        self.rest()
        restore_tally(self._tally, state["tally"])
        for name, array in self._planner.memory.items():
            restore_array(array, state[name])
        (self._leader, *self._planner.elites), plans = storage.load(
            state, self._problem, self._parameters
        )
        self._plans = deque(plans)

    def rest(self) -> None:
        if self._executor is not None:
            self._executor.close()
        self._executor = None
        self._futures.clear()


def _order(packing: Packing) -> str:
    """Return the order of a packing's group as text, times that of its base group if it has one."""
    return f"{packing.order:,}" + (f" × {packing.base_order:,}" if packing.base_order > 1 else "")
