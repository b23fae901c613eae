"""Tabu search for words so short that all n! candidates can be held in an array.

Two words clash if their distance is not allowed. A move adds a word that clashes with the fewest
codewords, and evicts those. An evicted word is held out, or tabu, for a few moves. One move counts
as one evaluation. The moves are made by `clique/walk.py`, and this module makes an engine of them.
"""

import numpy as np

from patui.algebra.words import all_words
from patui.arrays import Integers, Words
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.kernels.ranks import measure, new_table
from patui.kernels.rng import new_rng
from patui.kernels.tally import restore_tally, save_tally
from patui.quantities import MAX_COUNT
from patui.search.clique.conflicts import graph_of_words
from patui.search.clique.points import keys, to_matchings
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

_MAX_BARS = 5  # the app's chart counts the candidates with 0 to 4 clashes


def _candidates(instance: Instance, anchor: Words) -> Words:
    """Return all the words that may be in a code together with the anchor."""
    words = all_words(instance.n)
    if instance.metric.counts_places:
        distances = (words != anchor).sum(axis=1)
    else:
        table = new_table(instance.metric, words, len(words))
        measure(anchor[0].copy(), table, len(words), 0)
        distances = table.distances[: len(words)]
    fits = distances == instance.d if instance.equidistant else distances >= instance.d
    return np.asarray(words[fits])


class ListedTabu:
    """The engine of the search.

    Some isometry maps any word to any other, so nothing is lost by keeping one word in the code for
    good. That word is the anchor, and the candidates are the words that do not clash with it.
    """

    exhausted = False

    def __init__(self, problem: Problem, fitting: Words | None = None) -> None:
        """If the words `fitting` the start are given, then the whole start is the anchor."""
        instance, start = problem.instance, problem.start
        self._problem = problem
        first = np.arange(instance.n, dtype=np.uint8)[None]
        self._anchor = first if start is None else start.words[: 1 if fitting is None else None]
        self._words = _candidates(instance, self._anchor) if fitting is None else fitting
        self.graph = graph_of_words(self._words, instance)
        self._pacer, self._rng = Pacer(), new_rng(problem.seed)
        self._walk = new_walk(self.graph)
        if start is not None and fitting is None:
            listed, given = (keys(to_matchings(words)) for words in (self._words, start.words))
            self._enter(np.flatnonzero(np.isin(listed, given)))
        self.advance(0, 0)  # compiles now, so that the search's time leaves it out

    @property
    def evaluations(self) -> int:
        return int(self._walk.tally["moves"])

    @property
    def current(self) -> int:
        return len(self._anchor) + int(self._walk.tally["size"])

    @property
    def best(self) -> int:
        return len(self._anchor) + int(self._walk.tally["best"])

    @property
    def best_rows(self) -> Integers:
        """The indices of the candidates in the best code."""
        return set_bits(self._walk.best)

    def advance(self, limit: int, seconds: float) -> None:
        with self._pacer.slice(self.evaluations, limit, seconds) as end:
            stop = Stop(moves=end, size=self._problem.goal - len(self._anchor))
            wander(self._walk, self.graph, self._rng, stop, RANDOM_MOVE_ODDS)

    def code(self) -> Code:
        words = np.vstack([self._anchor, self._words[self.best_rows]])
        problem = self._problem
        method = f"tabu search, seed {problem.seed}"
        return found_code(words, method, problem.start, problem.instance.metric)

    def panel(self) -> Panel:
        gains = self._walk.gains[: len(self._words)]
        bars = tuple((str(k), int(np.count_nonzero(gains == 1 - k))) for k in range(_MAX_BARS))
        facts = (("listed", f"{len(self._words):,}"), ("held out", f"{self._walk.tally.held:,}"))
        return Panel("Tabu search", facts, bars, "candidates by their clashes with the code")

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
        clear(walk, self.graph)
        self._enter(state["members"])
        for row, until in state["held"]:
            bar(walk, row, until)
        restore_array(walk.best, state["best"])
        restore_array(self._rng, state["rng"])
        restore_tally(walk.tally, state["tally"])

    def rest(self) -> None:
        """Do nothing, since this engine has no work in the background to stop."""

    def _enter(self, rows: Integers) -> None:
        """Add the candidates with these indices to the code."""
        enter_all(self._walk, self.graph, rows, self._rng, MAX_COUNT)
