"""The symmetry search as an engine: a sliding round of tasks, one group to a task.

Tasks are planned in order and merged in order, and each is planned when a fixed number of the
earlier ones are still unmerged. So workers never wait at the end of a round, and yet the result
does not depend on how many there are, or on which finishes first.
"""

import time
from collections import deque
from concurrent.futures import Future, wait

from patui.codes.code import Code
from patui.codes.symmetry import Symmetry
from patui.executors import Executor, open_executor
from patui.kernels.tally import new_tally, restore_tally, save_tally
from patui.limits import max_words
from patui.search.clique.points import to_isometries, to_words
from patui.search.engine_tools import origin_of, restore_array
from patui.search.orbit import storage
from patui.search.orbit.packing import pack_group
from patui.search.orbit.planner import Elite, Plan, Planner, Source
from patui.search.orbit.start import compile_kernels, first_packing
from patui.search.orbit.task import Brief, Outcome
from patui.search.protocol import Panel, Problem, State

FIRST_ROUND, ROUND = 8, 64  # unmerged tasks; few at first, so that early finds soon steer
_LEADERS_SHOWN = 6


class OrbitSearch:
    exhausted = False

    def __init__(self, problem: Problem) -> None:
        compile_kernels()
        self._problem = problem
        self._planner = Planner(problem)
        self._leader = Elite(first_packing(problem), Source.START, -1)
        if problem.start is not None and self._leader.size == len(problem.start):
            self._planner.admit(self._leader)
        self._tally = new_tally("evaluations", "merged", "current")
        self._tally.current = self.best
        self._plans: deque[Plan] = deque()
        self._futures: deque[Future[Outcome]] = deque()
        self._executor: Executor | None = None

    @property
    def evaluations(self) -> int:
        return int(self._tally["evaluations"])

    @property
    def current(self) -> int:
        """The size that the latest group gave."""
        return min(self.best, int(self._tally["current"]))

    @property
    def best(self) -> int:
        found = min(self._leader.size, max_words(self._problem.instance.n))
        return max(found, len(self._problem.start or ()))

    def advance(self, limit: int, seconds: float) -> None:
        deadline = time.perf_counter() + seconds
        if self._executor is None:
            options = self._problem.options
            self._executor = open_executor(options.get("workers"), options.get("scheduler"))
        while self.evaluations < limit and self.best < self._problem.goal:
            merged = int(self._tally["merged"])
            if len(self._futures) < len(self._plans):
                task = self._plans[len(self._futures)].task
                self._futures.append(self._executor.submit(pack_group, task))
            elif len(self._plans) < min(ROUND, FIRST_ROUND + merged // 4):
                self._plans.append(self._planner.plan(merged + len(self._plans), self.best))
            elif wait([self._futures[0]], max(0, deadline - time.perf_counter())).done:
                self._merge(self._futures[0].result())
            if time.perf_counter() >= deadline:
                return

    def _merge(self, outcome: Outcome) -> None:
        plan, _ = self._plans.popleft(), self._futures.popleft()
        self._planner.learn(plan, outcome)
        if outcome.packing.size > self._leader.size:
            self._leader = Elite(outcome.packing, plan.source, plan.fingerprint)
        self._tally["merged"] += 1
        self._tally["evaluations"] += outcome.evaluations
        self._tally["current"] = outcome.packing.size

    def code(self) -> Code:
        problem, packing = self._problem, self._leader.packing
        if problem.start is not None and self.best == len(problem.start):
            return problem.start
        symmetry = Symmetry(
            to_isometries(packing.generators, problem.instance.n),
            to_words(packing.orbits.words, problem.instance.n),
            packing.order,
        )
        method = f"orbit search, group of order {packing.order:,}, seed {problem.seed}"
        whole = symmetry if self.best == packing.size else None
        return Code(symmetry.expand(self.best), origin_of(method, problem.start), whole)

    def panel(self) -> Panel:
        leader = self._leader
        facts = [("groups tried", f"{self._tally['merged']:,}")]
        if leader.size >= self.best:
            facts += [
                ("leading order", f"{leader.packing.order:,}"),
                ("its orbits", f"{len(leader.packing.orbits.words):,}"),
                ("its source", leader.source.name.lower()),
            ]
        elites = self._planner.elites[:_LEADERS_SHOWN]
        bars = tuple((f"order {elite.packing.order:,}", elite.size) for elite in elites)
        return Panel("Leading groups", tuple(facts), bars)

    def save(self) -> State:
        n = self._problem.instance.n
        return {
            "tally": save_tally(self._tally),
            **{name: array.copy() for name, array in self._planner.experience._asdict().items()},
            **storage.save_elites("leader", [self._leader], n),
            **storage.save_elites("elites", self._planner.elites, n),
            **storage.save_plans(self._plans, n),
        }

    def restore(self, state: State) -> None:
        self.rest()
        restore_tally(self._tally, state["tally"])
        for name, array in self._planner.experience._asdict().items():
            restore_array(array, state[name])
        (self._leader,) = storage.load_elites("leader", state)
        self._planner.elites = storage.load_elites("elites", state)
        self._plans = deque(storage.load_plans(state, Brief.of(self._problem)))

    def rest(self) -> None:
        if self._executor is not None:
            self._executor.close()
        self._executor = None
        self._futures.clear()
