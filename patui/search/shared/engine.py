"""Base classes for the engines whose whole search runs in one compiled function, or kernel.

An engine is a search that can be advanced a little, saved and restored. `KernelEngine` does that
for any kernel that keeps its state in arrays. `Incremental` adds what is needed to grow a code one
word at a time. Effort is counted in evaluations: one evaluation scores one candidate.
"""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from patui.algebra.words import fingerprints
from patui.arrays import Integers, Packed, Word, Words
from patui.codes.code import Code
from patui.kernels import kernel
from patui.kernels.bits import MAX_PACKED_LENGTH, pack
from patui.kernels.ranks import RankTable, most_rows, new_table, write_row
from patui.kernels.rng import Rng, new_rng, random_word
from patui.kernels.tally import Tally, counters, new_tally
from patui.kernels.tiles import Tiles, erase_word, new_tiles, store_word
from patui.search.engine_tools import Pacer, found_code, restore_array, with_room
from patui.search.protocol import Engine, Problem, State
from patui.search.shared import FITNESS
from patui.search.shared.crossovers import copy_word
from patui.search.shared.fitness import new_rule
from patui.search.shared.holders import MAX_HELD_LENGTH, Holders, new_holders, toggle_word

TALLY = (
    "evaluations",
    "size",  # of the current code
    "kept",  # the size of the code in `Builder.kept`
    "fruitless",  # evaluations since a word was last added, or since the last reset
    "resets",  # how often the search has removed words because it was stuck
)
"""The names of the counters in `Builder.tally`."""


class Builder(NamedTuple):
    """The code under construction, in the form that kernels work on.

    The arrays have spare rows, since a kernel may not allocate. For the Kendall, Chebyshev and Ulam
    distances, the kernels also take a `RankTable`, which holds the same words in a layout for
    measuring distances quickly. For the Hamming distance that argument is None, and numba then
    leaves out the branches that use it.
    """

    words: Words
    packed: Packed
    """The same words, each in one integer, if they are short enough."""
    tiles: Tiles
    """The same words again, laid out for measuring the Hamming distance from all of them."""
    holders: Holders
    """The same words as sets of rows, for scoring against a large code. It may be unused."""
    wide: Integers
    """The same words as int64, for plug-ins to read. It has no rows if there are none."""
    kept: Words
    """A copy of the largest code from which a word was later removed."""
    gained: Integers
    """For each row, the evaluation at which the code first had a word there, or 0 if not known."""
    tally: Tally
    patience: int
    """How many evaluations may pass without a new word before the search counts as stuck."""
    rng: Rng


@kernel
def add_word(builder: Builder, table: RankTable | None, word: Word) -> None:
    tally = builder.tally
    copy_word(word, builder.words[tally.size])
    if len(word) <= MAX_PACKED_LENGTH:
        builder.packed[tally.size] = pack(word)
    if len(builder.wide):
        copy_word(word, builder.wide[tally.size])
    if table is not None:
        write_row(table, tally.size, word)
    else:
        store_word(builder.tiles, tally.size, word)
        toggle_word(builder.holders, tally.size, word)
    if tally.size >= tally.kept:
        builder.gained[tally.size] = tally.evaluations
    tally.size += 1
    tally.fruitless = 0


@kernel
def remove_word(builder: Builder, table: RankTable | None, row: int) -> None:
    """Replace a word by the last one. A code that is the largest so far is first put in `kept`."""
    tally, words = builder.tally, builder.words
    if tally.size > tally.kept:
        for kept in range(tally.size):
            copy_word(words[kept], builder.kept[kept])
        tally.kept = tally.size
    tally.size -= 1
    toggle_word(builder.holders, row, words[row])  # this is right even if it is the last row
    toggle_word(builder.holders, row, words[tally.size])
    toggle_word(builder.holders, tally.size, words[tally.size])
    copy_word(words[tally.size], words[row])
    builder.packed[row] = builder.packed[tally.size]
    if len(builder.wide):
        copy_word(words[row], builder.wide[row])
    if table is not None:
        write_row(table, row, words[row])
    else:
        store_word(builder.tiles, row, words[row])
        erase_word(builder.tiles, tally.size)


class KernelEngine(Engine):
    """An engine that calls one kernel to advance its arrays, for a short slice of time a call."""

    exhausted = False
    evaluations = 0

    def __init__(self, problem: Problem, tally: Tally) -> None:
        self._problem, self._tally, self._pacer = problem, tally, Pacer()

    @abstractmethod
    def _work(self, limit: int) -> None:
        """Run the kernel until the total number of evaluations reaches `limit`."""

    def _arrays(self) -> State:
        """Return the state's arrays of fixed shape, under the names that they are saved by."""
        return {"tally": counters(self._tally)}

    def advance(self, limit: int, seconds: float) -> None:
        with self._pacer.slice(self.evaluations, limit, seconds) as end:
            self._work(end)
        # A kernel stops short of `end` if its next step needs more evaluations than are left.
        # The count still moves to `end`, so that it does not depend on how the run is sliced.
        over = self.exhausted or self.best >= self._problem.goal
        self.evaluations = int(self._tally.evaluations) if over else end

    def save(self) -> State:
        arrays = {name: array.copy() for name, array in self._arrays().items()}
        return arrays | {"charged": np.array([self.evaluations], np.int64)}

    def restore(self, state: State) -> None:
        for name, array in self._arrays().items():
            restore_array(array, state[name])
        self.evaluations = int(state["charged"][0])

    def rest(self) -> None:
        """Do nothing, since this engine has no work in the background to stop."""


class Incremental(KernelEngine):
    """An engine that grows a code one word at a time. A subclass finds the next word."""

    _needs_holders = _needs_wide_words = False

    def __init__(self, problem: Problem, method: str, patience: int) -> None:
        super().__init__(problem, new_tally(*TALLY))
        self._method = f"{method}, seed {problem.seed}"
        self._patience = patience
        self._table: RankTable | None = None
        self._rule = new_rule(problem.instance, problem.options.get("fitness", FITNESS.default))
        self._rng = new_rng(problem.seed)
        first = np.zeros((1, problem.instance.n), np.uint8)
        random_word(self._rng, first[0])
        self._reallocate(first if problem.start is None else problem.start.words, first[:0])
        self._search(0, 0)  # compiles now, so that the search's time leaves it out

    @abstractmethod
    def _search(self, limit: int, goal: int) -> None:
        """Add words until there are `limit` evaluations in all, or `goal` words."""

    @property
    def current(self) -> int:
        return int(self._tally["size"])

    @property
    def best(self) -> int:
        return max(self.current, int(self._tally["kept"]))

    def _work(self, limit: int) -> None:
        while not self.exhausted:
            room = len(self._builder.words)
            self._search(limit, min(room, self._problem.goal))
            if self.current < room or self.current >= self._problem.goal:
                return
            self._reallocate(*self._codes(), self._builder.gained[: self.best])

    def code(self) -> Code:
        words, kept = self._codes()
        metric, start = self._problem.instance.metric, self._problem.start
        return found_code(max(kept, words, key=len), self._method, start, metric)

    def gains(self) -> dict[int, int]:
        gained = self._builder.gained[: self.best].tolist()
        return {size: evaluations for size, evaluations in enumerate(gained, 1) if evaluations}

    def save(self) -> State:
        words, kept = self._codes()
        return super().save() | {"words": words.copy(), "kept": kept.copy()}

    def restore(self, state: State) -> None:
        super().restore(state)
        self._reallocate(state["words"], state["kept"])

    def _arrays(self) -> State:
        return super()._arrays() | {"rng": self._rng}

    def _codes(self) -> tuple[Words, Words]:
        """Return the words of the current code, and those of the kept copy."""
        return self._builder.words[: self.current], self._builder.kept[: self._tally["kept"]]

    def _reallocate(self, words: Words, kept: Words, gained: Integers | None = None) -> None:
        """Copy the current code and the kept one into new arrays with room to grow."""
        room = max(len(words), len(kept)) * 5 // 4 + 256  # a quarter more, so copying is rare
        self._tally["size"], self._tally["kept"] = len(words), len(kept)
        n, metric = self._problem.instance.n, self._problem.instance.metric
        if not metric.counts_places:
            self.exhausted = len(words) >= most_rows(metric, n)
            self._table = new_table(metric, *((words[:0], 1) if self.exhausted else (words, room)))
        held = self._needs_holders and metric.counts_places and n <= MAX_HELD_LENGTH
        self._builder = Builder(
            with_room(words, room),
            np.zeros(room, np.int64),
            new_tiles(words, room) if metric.counts_places else new_tiles(words[:0], 1),
            new_holders(words if held else words[:0, :0], room),
            (with_room(words, room) if self._needs_wide_words else words[:0]).astype(np.int64),
            with_room(kept, room),
            np.zeros(room, np.int64) if gained is None else np.pad(gained, (0, room - len(gained))),
            self._tally,
            self._patience,
            self._rng,
        )
        if n <= MAX_PACKED_LENGTH:  # a short word's fingerprint is its packed form
            self._builder.packed[: len(words)] = fingerprints(words).view(np.int64)
