"""Tabu search over a list of all the words. An evaluation is one move, which weighs them all."""

import numpy as np

from patui.arrays import Integers, Words
from patui.codes.code import Code
from patui.kernels.rng import new_rng
from patui.kernels.tally import restore_tally, save_tally
from patui.quantities import MAX_COUNT
from patui.search.clique.graph import sliced_graph
from patui.search.clique.orbits import Orbits, new_space
from patui.search.clique.points import identity, keys, to_matchings
from patui.search.clique.walk import (
    RANDOM_MOVE_ODDS,
    Stop,
    bar,
    clear,
    enter_all,
    new_walk,
    set_bits,
    wander,
)
from patui.search.engine_tools import Pacer, found_code, restore_array
from patui.search.protocol import Panel, Problem, State

_MAX_BARS = 5


def all_words(n: int) -> Words:
    words = np.zeros((1, 0), np.uint8)
    for symbol in range(n):
        words = np.vstack([np.insert(words, place, symbol, axis=1) for place in range(symbol + 1)])
    return words


class ListedTabu:
    """All words look alike, so one can stay for good: only those that fit beside it are listed."""

    exhausted = False

    def __init__(self, problem: Problem) -> None:
        n, d, start = problem.instance.n, problem.instance.d, problem.start
        self._problem = problem
        self._anchor = np.arange(n, dtype=np.uint8)[None] if start is None else start.words[:1]
        words = all_words(n)
        distances = (words != self._anchor).sum(axis=1)
        self._words = words[distances == d if problem.instance.equidistant else distances >= d]
        self._pacer, self._rng = Pacer(), new_rng(problem.seed)
        matchings = to_matchings(self._words)
        orbits = Orbits(matchings, np.ones(len(matchings), np.int32))
        self._graph = sliced_graph(orbits, new_space(identity(n)[None], problem.instance))
        self._walk = new_walk(self._graph)
        if start is not None:
            self._enter(np.flatnonzero(np.isin(keys(matchings), keys(to_matchings(start.words)))))
        self.advance(0, 0)  # compiles now, so that the search's time leaves it out

    @property
    def evaluations(self) -> int:
        return int(self._walk.tally["moves"])

    @property
    def current(self) -> int:
        return 1 + int(self._walk.tally["size"])

    @property
    def best(self) -> int:
        return 1 + int(self._walk.tally["best"])

    def advance(self, limit: int, seconds: float) -> None:
        with self._pacer.slice(self.evaluations, limit, seconds) as end:
            stop = Stop(moves=end, size=self._problem.goal - 1)
            wander(self._walk, self._graph, self._rng, stop, RANDOM_MOVE_ODDS)

    def code(self) -> Code:
        words = np.vstack([self._anchor, self._words[set_bits(self._walk.best)]])
        return found_code(words, f"tabu search, seed {self._problem.seed}", self._problem.start)

    def panel(self) -> Panel:
        gains = self._walk.gains[: len(self._words)]
        bars = tuple((str(k), int(np.count_nonzero(gains == 1 - k))) for k in range(_MAX_BARS))
        facts = (("listed", f"{len(self._words):,}"), ("held out", f"{self._walk.tally.held:,}"))
        return Panel("Words by clashes", facts, bars)

    def save(self) -> State:
        walk = self._walk
        return {
            "members": set_bits(walk.members).astype(np.int64),
            "best": walk.best.copy(),
            "held": walk.held[: walk.tally["held"]].copy(),
            "tally": save_tally(walk.tally),
            "rng": self._rng.copy(),
        }

    def restore(self, state: State) -> None:
        walk = self._walk
        if not all(
            0 <= row < len(self._words) for row in (*state["members"], *state["held"][:, 0])
        ):
            raise ValueError("a word is not in the list")
        clear(walk, self._graph)
        self._enter(state["members"])
        for row, until in state["held"]:
            bar(walk, row, until)
        restore_array(walk.best, state["best"])
        restore_array(self._rng, state["rng"])
        restore_tally(walk.tally, state["tally"])

    def rest(self) -> None:
        """Nothing runs between slices."""

    def _enter(self, rows: Integers) -> None:
        enter_all(self._walk, self._graph, rows, self._rng, MAX_COUNT)
