"""The paper's two searchers as engines."""

import math

import numpy as np

from patui.arrays import Floats
from patui.kernels.tally import counters, new_tally
from patui.quantities import MAX_COUNT
from patui.search.paper import evolution
from patui.search.protocol import Panel, Problem, State
from patui.search.shared.breeding import new_breeding
from patui.search.shared.crossovers import new_scratch
from patui.search.shared.engine import Incremental
from patui.search.shared.fitness import FIT4

STAGNATION_EVALUATIONS = 10**5
MAX_BARS = 6


def patience(n: int, policy: str, stagnation: str | int) -> int:
    """Fruitless evaluations before a reset."""
    if policy == "plain":
        return MAX_COUNT
    if isinstance(stagnation, int):
        return stagnation
    pick = max if stagnation == "printed" else min
    return min(MAX_COUNT, pick(math.factorial(n), STAGNATION_EVALUATIONS))


class _PaperSearch(Incremental):
    def __init__(self, problem: Problem, method: str) -> None:
        policy, stagnation = problem.options["policy"], problem.options["stagnation"]
        super().__init__(
            problem, f"{method}, {policy} policy", patience(problem.instance.n, policy, stagnation)
        )

    def _facts(self) -> tuple[tuple[str, str], ...]:
        return (("resets", f"{self._tally.resets:,}"), ("fruitless", f"{self._tally.fruitless:,}"))


class RandomSearch(_PaperSearch):
    def __init__(self, problem: Problem) -> None:
        self._word = np.zeros(problem.instance.n, np.uint8)
        super().__init__(problem, "random search")

    def _search(self, limit: int, goal: int) -> None:
        evolution.draw_words(self._builder, self._rule, self._word, limit, goal)

    def panel(self) -> Panel:
        return Panel("Random search", self._facts())


class Evolution(_PaperSearch):
    def __init__(self, problem: Problem) -> None:
        size = problem.options["population"]
        self._breeding = new_breeding(problem.options)
        self._population = evolution.Population(
            np.zeros((size, problem.instance.n), np.uint8),
            np.zeros(size),
            new_tally(*evolution.TALLY),
            new_scratch(problem.instance.n),
        )
        super().__init__(problem, f"ea search, {problem.options['fitness']}")

    def _search(self, limit: int, goal: int) -> None:
        evolution.evolve(self._population, self._breeding, self._builder, self._rule, limit, goal)

    def panel(self) -> Panel:
        scores = self._population.scores[: self._population.tally.ready]
        fitness = self._problem.options["fitness"]
        bars = _fitness_bars(scores, negated=self._rule.fitness == FIT4)
        return Panel(f"Population by {fitness}", self._facts(), bars)

    def _arrays(self) -> State:
        words, scores, tally, _ = self._population
        own: State = {"population": words, "scores": scores, "population_tally": counters(tally)}
        return super()._arrays() | own


def _fitness_bars(scores: Floats, negated: bool) -> tuple[tuple[str, int], ...]:
    """How many individuals have each fitness, or each range of it, the fittest first."""
    if len(scores) == 0:
        return ()
    values = np.floor(-scores if negated else scores).astype(np.int64)
    low = int(values.min())
    width = (int(values.max()) - low) // MAX_BARS + 1
    bars = []
    for place, count in enumerate(np.bincount((values - low) // width).tolist()):
        start = low + place * width
        bars.append((f"{start}" if width == 1 else f"{start}-{start + width - 1}", count))
    return tuple(bars if negated else reversed(bars))
