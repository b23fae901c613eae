"""Listing the words that fit a code, which are those that could each be added to it alone.

A listing advances in short steps and can be saved, since it may take long or never end. In the
Hamming distance it backtracks, and in the others it measures every permutation in turn.
"""

from abc import ABC, abstractmethod

import numpy as np

from patui.arrays import Word, Words
from patui.codes.instance import Instance
from patui.kernels import inlined, kernel
from patui.kernels.ranks import RankTable, measure, new_table
from patui.kernels.rng import new_rng
from patui.kernels.tally import Tally, new_tally, restore_tally, save_tally
from patui.metrics.metric import factorial
from patui.search.clique.backtracking import LIST_ALL, explore, new_tree
from patui.search.clique.orbits import blank_orbits, new_space
from patui.search.clique.points import identity, to_matchings, to_words
from patui.search.engine_tools import restore_array
from patui.search.protocol import State

MAX_FITTING = 400_000  # more than 9!; with many more, a move among them would take milliseconds

_MAX_CODE_SIZE = 500_000  # backtracking saves some dozens of bytes for each word of the code
_MAX_BACKTRACKED_LENGTH = 32  # a word and its inverse together fill the widest vector
_MAX_SCANNED_LENGTH = 12  # measuring all 12! words takes about a minute, even for a small code
# The work of measuring a word, in units of about a nanosecond: a fixed part, and one unit for so
# many codewords. Most words are ruled out before they have been compared with the whole code.
_WORD_WORK, _CODEWORDS_PER_WORK = 60, 16


class Listing(ABC):
    """A listing under way. Its tally counts the words `found`, and its `depth` ends at -1."""

    _tally: Tally

    def __init__(self, n: int) -> None:
        self._found = np.empty((min(factorial(n), MAX_FITTING), n), np.uint8)

    @property
    def words(self) -> Words:
        """The fitting words so far."""
        return self._found[: self._tally["found"]]

    @property
    def complete(self) -> bool:
        return bool(self._tally["depth"] < 0)

    @property
    def overflowed(self) -> bool:
        """Whether too many words fit, so that the listing has been given up."""
        return len(self.words) == MAX_FITTING

    @abstractmethod
    def step(self, work: int) -> None:
        """List on for about this much work."""

    @abstractmethod
    def _arrays(self) -> State:
        """Return the arrays, besides the tally, that say how far the listing has come."""

    def save(self) -> State:
        own: State = {"listing_tally": save_tally(self._tally), "listed": self.words}
        return {name: array.copy() for name, array in (self._arrays() | own).items()}

    def restore(self, state: State) -> None:
        restore_tally(self._tally, state["listing_tally"])
        for name, array in self._arrays().items():
            restore_array(array, state[name])
        restore_array(self.words, state["listed"])


def new_listing(code: Words, instance: Instance) -> Listing | None:
    """Return a listing of the words that fit this code, or None if none could ever be finished."""
    if len(code) > _MAX_CODE_SIZE:
        return None
    if instance.metric.counts_places:
        return _Backtracking(code, instance) if instance.n <= _MAX_BACKTRACKED_LENGTH else None
    return _Scan(code, instance) if instance.n <= _MAX_SCANNED_LENGTH else None


class _Backtracking(Listing):
    """Lists the fitting words as the orbits of the trivial group."""

    def __init__(self, code: Words, instance: Instance) -> None:
        super().__init__(n := instance.n)
        self._tree = new_tree(LIST_ALL, n, identity(n), to_matchings(code))
        self._space = new_space(identity(n)[None], instance)
        self._orbits = blank_orbits(len(self._found), n)
        self._tally = self._tree.tally

    def step(self, work: int) -> None:
        tally, first = self._tally, len(self.words)
        explore(self._tree, self._space, self._orbits, new_rng(0), int(tally["work"]) + work)
        self.words[first:] = to_words(self._orbits.words[first : tally["found"]], self._space.n)

    def _arrays(self) -> State:
        tree = self._tree
        return {"partials": tree.partials, "untried": tree.untried, "agreements": tree.agreements}


class _Scan(Listing):
    """Measures every permutation against the code, in lexicographic order."""

    def __init__(self, code: Words, instance: Instance) -> None:
        super().__init__(instance.n)
        self._table = new_table(instance.metric, code, len(code))
        self._size, self._d = len(code), instance.d
        self._word = np.arange(instance.n, dtype=np.uint8)
        self._tally = new_tally("depth", "found")

    def step(self, work: int) -> None:
        count = work // (_WORD_WORK + self._size // _CODEWORDS_PER_WORK)
        _scan(self._word, self._table, self._size, self._d, self._found, self._tally, count)

    def _arrays(self) -> State:
        return {"next_word": self._word}


@inlined
def _to_next(word: Word) -> bool:
    """Turn a word into the next in lexicographic order, or return False if it is the last."""
    rise, last = len(word) - 2, len(word) - 1
    while rise >= 0 and word[rise] > word[rise + 1]:
        rise -= 1
    if rise < 0:
        return False
    larger = last
    while word[larger] < word[rise]:
        larger -= 1
    word[rise], word[larger] = word[larger], word[rise]
    for step in range((last - rise) // 2):
        word[rise + 1 + step], word[last - step] = word[last - step], word[rise + 1 + step]
    return True


@kernel
def _scan(
    word: Word, table: RankTable, size: int, d: int, found: Words, tally: Tally, count: int
) -> None:
    """Measure `count` words from this one on. Those that fit go to `found`, until it is full."""
    for _ in range(count):
        if tally.depth < 0 or tally.found == len(found):
            return
        if measure(word, table, size, d):
            for place in range(len(word)):
                found[tally.found, place] = word[place]
            tally.found += 1
        if not _to_next(word):
            tally.depth = -1
