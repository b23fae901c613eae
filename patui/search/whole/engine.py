"""`whole` as an engine: it owns the arrays that the kernels work on."""

import math

import numpy as np

from patui.codes.code import Code
from patui.kernels.rng import new_rng, random_word
from patui.kernels.tally import new_tally
from patui.search.protocol import Panel, Problem, State
from patui.search.shared.breeding import new_breeding
from patui.search.shared.crossovers import new_scratch
from patui.search.shared.engine import KernelEngine
from patui.search.state import found_code, with_room
from patui.search.whole.evolution import TALLY, ArrayPopulation, evolve, new_judge


class WholeSearch(KernelEngine):
    """Evolves arrays of `rows` words. Its result is the largest code it has found inside one."""

    def __init__(self, problem: Problem, rows: int) -> None:
        self._rows = rows
        self._breeding = new_breeding(problem.options)
        self._judge = new_judge(problem.instance, rows)
        self._population = _new_population(problem, rows)
        super().__init__(problem, self._population.tally)
        self._work(0)  # compiles now, so that the search's time leaves it out

    @property
    def current(self) -> int:
        return int(self._tally["current"])

    @property
    def best(self) -> int:
        return int(self._tally["kept"])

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

    def _work(self, limit: int) -> None:
        evolve(self._population, self._breeding, self._judge, limit, self._problem.goal)

    def _arrays(self) -> State:
        held = self._population
        own: State = {
            "arrays": held.arrays,
            "scores": held.scores,
            "kept": held.kept,
            "rng": held.rng,
        }
        return super()._arrays() | own


def _new_population(problem: Problem, rows: int) -> ArrayPopulation:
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
    kept, sibling = with_room(words, max(rows, len(words))), np.zeros((rows, n), np.uint8)
    return ArrayPopulation(
        arrays, np.zeros(individuals), kept, given, tally, rng, sibling, new_scratch(n)
    )
