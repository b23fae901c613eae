"""The engine of `repair`: it holds the distance, and adds an orbit whenever no conflict is left.

It may start with a cyclic symmetry, under which large codes grow faster and further. If the user
did not ask for that symmetry, it is dropped once the search stalls, since single words can often
be added where a whole orbit cannot.
"""

import numpy as np

from patui.arrays import Words
from patui.codes.code import Code
from patui.kernels.rng import new_rng
from patui.kernels.tally import counters, new_tally
from patui.search.engine_tools import Pacer, found_code, origin_of, restore_array
from patui.search.protocol import Panel, Problem, State
from patui.search.repair.cycle import CYCLE, first_cycle
from patui.search.repair.draft import TALLY, Draft, add_orbit, repair
from patui.search.repair.setup import (
    WORK_PER_EVALUATION,
    compile_kernels,
    cyclic_group,
    enlarged,
    most_words,
    new_draft,
    stall_work,
)

_SPARE_ORBITS = 256  # the draft has room for so many more, and a quarter more, to rebuild seldom
_STALL_FACTOR = 2  # the search has stalled once its work has grown so much since its last gain


class RepairSearch:
    def __init__(self, problem: Problem) -> None:
        compile_kernels()
        instance = problem.instance
        self._problem, self._pacer, self._rng = problem, Pacer(), new_rng(problem.seed)
        self._start = problem.start or Code([range(instance.n)], "one word", metric=instance.metric)
        self._most_words = most_words(instance.metric, instance.n)
        self._tally = new_tally(*TALLY)
        self._tally["cycle"] = first_cycle(problem)
        self._solved: Words = np.empty((0, instance.n), np.uint8)
        """The first word of each orbit in the last draft that had no conflict."""
        self._symmetric: Words = self._solved
        """The same as it was when the symmetry was dropped, or else no words."""
        if self._tally["cycle"] == 1 and self._start.size < self._most_words:
            self._solved = self._start.words
        self._draft: Draft
        self._rebuild(self._solved)
        self._first_group = self._group

    @property
    def evaluations(self) -> int:
        return int(self._tally["work"]) // WORK_PER_EVALUATION

    @property
    def current(self) -> int:
        return max(1, len(self._solved) * self._group.order)

    @property
    def best(self) -> int:
        return max(self.current, self._start.size)

    @property
    def exhausted(self) -> bool:
        return self.best + self._group.order > self._most_words

    def advance(self, limit: int, seconds: float) -> None:
        tally = self._tally
        with self._pacer.slice(self.evaluations, limit, seconds) as end:
            until = end * WORK_PER_EVALUATION
            while True:
                solved = repair(self._draft, min(until, self._stall()))
                if solved and tally["orbits"] > len(self._solved):
                    self._solved, tally["last_gain"] = self._firsts().copy(), tally["work"]
                if tally["work"] >= until or self.best >= self._problem.goal or self.exhausted:
                    return
                if tally["work"] >= self._stall():
                    self._drop_symmetry()
                elif solved:
                    if len(self._solved) == len(self._draft.suspects):
                        metric, room = self._problem.instance.metric, self._room(len(self._solved))
                        self._draft = enlarged(self._draft, metric, room)
                    add_orbit(self._draft)

    def code(self) -> Code:
        problem, metric, group = self._problem, self._problem.instance.metric, self._first_group
        method = f"repair search, seed {problem.seed}"
        firsts = self._solved if self._group.order > 1 else self._symmetric
        if self._start.size < len(firsts) * group.order == self.best:
            method = f"repair search, group of order {group.order}, seed {problem.seed}"
            return Code.from_symmetry(
                group.symmetry(firsts), origin_of(method, problem.start), metric
            )
        words = self._solved if self.best > self._start.size else self._start[:1]
        return found_code(words, method, problem.start, metric)

    def panel(self) -> Panel:
        orbits, order = int(self._tally["orbits"]), self._group.order
        facts = [
            ("words tried", f"{orbits * order:,}"),
            ("too close", f"{np.count_nonzero(self._draft.suspects[:orbits]) * order:,}"),
            ("moves", f"{self._tally['steps']:,}"),
            ("group order", str(order)),
        ]
        return Panel("Repair", tuple(facts))

    def save(self) -> State:
        draft, orbits = self._draft, int(self._tally["orbits"])
        raised = np.argwhere(draft.weights[:orbits, :orbits])
        return {
            "tally": counters(self._tally).copy(),
            "rng": self._rng.copy(),
            "solved": self._solved.copy(),
            "symmetric": self._symmetric.copy(),
            "words": self._firsts().copy(),
            "suspects": np.flatnonzero(draft.suspects),
            "raised_pairs": raised.astype(np.int16),
            "weights": draft.weights[tuple(raised.T)],
        }

    def restore(self, state: State) -> None:
        restore_array(counters(self._tally), state["tally"])
        restore_array(self._rng, state["rng"])
        self._solved, self._symmetric = state["solved"], state["symmetric"]
        self._rebuild(state["words"])
        self._draft.suspects[state["suspects"]] = True
        self._draft.weights[tuple(state["raised_pairs"].T)] = state["weights"]

    def rest(self) -> None:
        """Do nothing, since this engine has no work in the background to stop."""

    def _stall(self) -> int:
        """Return the work at which the symmetry will be dropped, unless an orbit is gained."""
        if self._group.order == 1 or self._problem.options.get(CYCLE.name):
            return int(np.iinfo(np.int64).max)
        return max(
            stall_work(self._problem.instance.metric), _STALL_FACTOR * int(self._tally["last_gain"])
        )

    def _drop_symmetry(self) -> None:
        self._symmetric = self._solved
        self._solved = max(self._group.orbits(self._solved), self._start.words, key=len)
        self._tally["cycle"] = 1
        self._rebuild(self._solved)

    def _firsts(self) -> Words:
        return self._draft.words[: self._tally["orbits"] * self._group.order : self._group.order]

    def _rebuild(self, firsts: Words) -> None:
        """Make a new draft of the orbits of these words, with room to grow."""
        instance = self._problem.instance
        self._group = cyclic_group(instance.metric, instance.n, int(self._tally["cycle"]))
        room = self._room(len(firsts))
        self._draft = new_draft(instance, self._group, firsts, room, self._tally, self._rng)

    def _room(self, orbits: int) -> int:
        return min(self._most_words // self._group.order, orbits * 5 // 4 + _SPARE_ORBITS)
