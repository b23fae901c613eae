"""`whole` as an engine: it owns the arrays that the kernels work on."""

import math

import numpy as np

from patui.codes.code import Code
from patui.kernels.rng import new_rng, random_word
from patui.kernels.tally import new_tally, restore_tally, save_tally
from patui.search.pacing import Pacer
from patui.search.paper.breeding import new_breeding
from patui.search.paper.crossovers import new_scratch
from patui.search.protocol import Panel, Problem, State
from patui.search.state import found_code, restore_array, with_room
from patui.search.whole.arrays import new_judge
from patui.search.whole.evolution import TALLY, Population, evolve


class WholeSearch:
    """Evolves arrays of `rows` words. Its result is the largest code it has found inside one."""

    exhausted = False

    def __init__(self, problem: Problem, rows: int) -> None:
        self._problem = problem
        self._rows = rows
        self._pacer = Pacer()
        self._breeding = new_breeding(problem.options)
        self._judge = new_judge(problem.instance.n, problem.instance.d, rows)
        self._population = _new_population(problem, rows)
        self._tally = self._population.tally
        self.evaluations = 0
        self._evolve(0)  # compiles now, so that the search's time leaves it out

    @property
    def current(self) -> int:
        return int(self._tally["current"])

    @property
    def best(self) -> int:
        return int(self._tally["kept"])

    def advance(self, limit: int, seconds: float) -> None:
        with self._pacer.slice(self.evaluations, limit, seconds) as end:
            self._evolve(end)
        # A step of several evaluations may straddle the end: it is charged now and made next time.
        self.evaluations = end if self.best < self._problem.goal else int(self._tally.evaluations)

    def code(self) -> Code:
        method = f"whole search over arrays of {self._rows:,} words, seed {self._problem.seed}"
        return found_code(self._population.kept[: self.best], method, self._problem.start)

    def panel(self) -> Panel:
        facts = (("rows", f"{self._rows:,}"),)
        if self._tally.record < 0:
            return Panel("Pairs in the best array", facts)
        far = int(self._tally.record)
        bars = (("apart", far), ("close", math.comb(self._rows, 2) - far))
        return Panel("Pairs in the best array", facts, bars)

    def save(self) -> State:
        arrays = {name: array.copy() for name, array in self._arrays().items()}
        charged = np.array([self.evaluations], np.int64)
        return arrays | {"tally": save_tally(self._tally), "charged": charged}

    def restore(self, state: State) -> None:
        for name, array in self._arrays().items():
            restore_array(array, state[name])
        restore_tally(self._tally, state["tally"])
        self.evaluations = int(state["charged"][0])

    def rest(self) -> None:
        """Nothing runs between slices."""

    def _evolve(self, limit: int) -> None:
        evolve(self._population, self._breeding, self._judge, limit, self._problem.goal)

    def _arrays(self) -> State:
        held = self._population
        return {"arrays": held.arrays, "scores": held.scores, "kept": held.kept, "rng": held.rng}


def _new_population(problem: Problem, rows: int) -> Population:
    """No individual is ready yet. The code in hand is the one to start from, or a single word."""
    n, individuals, rng = problem.instance.n, problem.options["population"], new_rng(problem.seed)
    arrays, given = np.zeros((individuals, rows, n), np.uint8), 0
    if problem.start is None:
        words = np.zeros((1, n), np.uint8)
        random_word(rng, words[0])
    else:
        words, given = problem.start.words, min(rows, len(problem.start))
        arrays[:, :given] = words[:given]
    tally = new_tally(*TALLY)
    tally["record"], tally["current"], tally["kept"] = -1, len(words), len(words)
    kept, rival = with_room(words, max(rows, len(words))), np.zeros((rows, n), np.uint8)
    return Population(arrays, np.zeros(individuals), kept, given, tally, rng, rival, new_scratch(n))
