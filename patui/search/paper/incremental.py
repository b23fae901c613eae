"""The engine around a `Builder`: it owns the arrays that the kernels work on."""

from abc import ABC, abstractmethod

import numpy as np

from patui.arrays import Words
from patui.codes.code import Code
from patui.kernels.bits import MAX_PACKED_LENGTH, pack_all
from patui.kernels.rng import new_rng, random_word
from patui.kernels.tally import new_tally, restore_tally, save_tally
from patui.search.pacing import Pacer
from patui.search.paper import FITNESS, builder
from patui.search.paper.fitness import new_rule
from patui.search.protocol import Problem, State
from patui.search.state import found_code, restore_array, with_room


class Incremental(ABC):
    """Grows a code one word at a time. A subclass supplies the way to find the next word."""

    exhausted = False

    def __init__(self, problem: Problem, method: str, patience: int) -> None:
        self._problem = problem
        self._method = f"{method}, seed {problem.seed}"
        self._patience = patience
        fitness = problem.options.get("fitness", FITNESS.default)
        self._rule = new_rule(problem.instance, fitness)
        self._pacer = Pacer()
        self._rng = new_rng(problem.seed)
        self._tally = new_tally(*builder.TALLY)
        self.evaluations = 0
        first = np.zeros((1, problem.instance.n), np.uint8)
        random_word(self._rng, first[0])
        self._hold(first if problem.start is None else problem.start.words, first[:0])
        self._search(0, 0)  # compiles now, so that the search's time leaves it out

    @abstractmethod
    def _search(self, limit: int, goal: int) -> None: ...

    @property
    def current(self) -> int:
        return int(self._tally["size"])

    @property
    def best(self) -> int:
        return max(self.current, int(self._tally["kept"]))

    def advance(self, limit: int, seconds: float) -> None:
        with self._pacer.slice(self.evaluations, limit, seconds) as end:
            while True:
                room = len(self._builder.words)
                self._search(end, min(room, self._problem.goal))
                if self.current < room or self.current >= self._problem.goal:
                    break
                self._hold(*self._codes())
        # A step of several evaluations may straddle the end: it is charged now and made next time.
        self.evaluations = end if self.best < self._problem.goal else int(self._tally.evaluations)

    def code(self) -> Code:
        words, kept = self._codes()
        return found_code(max(kept, words, key=len), self._method, self._problem.start)

    def save(self) -> State:
        words, kept = self._codes()
        return {
            "words": words.copy(),
            "kept": kept.copy(),
            "tally": save_tally(self._tally),
            "charged": np.array([self.evaluations], np.int64),
            "rng": self._rng.copy(),
        }

    def restore(self, state: State) -> None:
        restore_tally(self._tally, state["tally"])
        restore_array(self._rng, state["rng"])
        self.evaluations = int(state["charged"][0])
        self._hold(state["words"], state["kept"])

    def rest(self) -> None:  # noqa: B027
        """Nothing runs between slices."""

    def _codes(self) -> tuple[Words, Words]:
        return self._builder.words[: self.current], self._builder.kept[: self._tally["kept"]]

    def _hold(self, words: Words, kept: Words) -> None:
        """Move the current code and the kept one into arrays with room to grow."""
        room = max(len(words), len(kept)) * 5 // 4 + 256
        self._tally["size"], self._tally["kept"] = len(words), len(kept)
        self._builder = builder.Builder(
            with_room(words, room),
            np.zeros(room, np.int64),
            with_room(kept, room),
            self._tally,
            self._patience,
            self._rng,
        )
        if self._problem.instance.n <= MAX_PACKED_LENGTH:
            pack_all(self._builder.words, self._builder.packed)
