"""Finding a largest set of words without a clash, with proof, by branch and bound.

The words are the vertices of a small conflict graph. A clique is a set of words that all clash, so
a code has at most one word of it. If the words that are still open can be covered by too few
cliques to beat the best set, the branch is cut. See San Segundo, Rodríguez-Losada and Jiménez, "An
exact bit-parallel algorithm for the maximum clique problem", Computers & Operations Research 38,
2011, which works in the complement.

The words that fit beside a good code lie in scattered holes, and searching those together would
multiply their costs. So the graph is first thinned out, and split into its connected parts.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers
from patui.kernels import inlined, kernel
from patui.kernels.bits import trailing_zeros
from patui.kernels.tally import Tally, new_tally, restore_tally, save_tally
from patui.search.clique.graph import Graph
from patui.search.clique.walk import clash_matrix
from patui.search.engine_tools import restore_array
from patui.search.protocol import State

MAX_WORDS = 4096  # preparing a graph of this many words takes a few tenths of a second

# Estimates of work, in the units of `Effort`, which are roughly nanoseconds.
_WORD_WORK = 5  # to put one word into a clique, besides one unit for each chunk of 64 bits
_PART_WORK = 50_000  # to set up the search of one part

Mask = NDArray[np.bool_]


class Branches(NamedTuple):
    """The state of the depth-first search of one part. Sets of words are held as bits."""

    rows: Integers
    """For each word, the words that clash with it, itself included."""
    open: Integers
    """For each depth, the words that fit beside the path so far and have not been tried."""
    path: Integers
    """The word that is taken at each depth."""
    found: Integers
    """The last path that was longer than `tally.best`."""
    spare: Integers
    """Working space for two sets."""
    tally: Tally


class ExactSearch:
    """A search that advances in steps, and can take over better sets that were found otherwise."""

    def __init__(self, graph: Graph) -> None:
        self._clashes = clash_matrix(graph)
        self._heirs = _heirs(self._clashes)
        needed = np.flatnonzero(self._heirs == np.arange(len(self._heirs)))
        self._parts = _parts(self._clashes, needed)
        self._tally = new_tally("part", "depth", "best", "work")
        self.chosen: Mask = np.zeros(len(self._heirs), np.bool_)
        """The largest set so far."""
        self._labels = np.zeros(len(self._heirs), np.int64)
        for label, part in enumerate(self._parts):
            self._labels[part] = label
        self._open_part()

    @property
    def complete(self) -> bool:
        """Whether `chosen` is proven to be a largest set."""
        return bool(self._tally["part"] == len(self._parts))

    def offer(self, words: NDArray[np.intp]) -> None:
        """Adopt this set without a clash in each part where it has more words than `chosen`."""
        offered = np.zeros_like(self.chosen)
        offered[self._heirs[words]] = True
        new, old = (np.bincount(self._labels, mask) for mask in (offered, self.chosen))
        self.chosen = np.where((new > old)[self._labels], offered, self.chosen)

    def step(self, work: int) -> None:
        """Search on for about this much work."""
        tally = self._tally
        until = tally["work"] + work
        while not self.complete and tally["work"] < until:
            part = self._parts[tally["part"]]
            before = tally["best"] = np.count_nonzero(self.chosen[part])
            _branch(self._branches, until)
            if tally["best"] > before:
                self.chosen[part] = False
                self.chosen[part[self._branches.found[: tally["best"]]]] = True
            if tally["depth"] < 0:
                tally["part"], tally["depth"] = tally["part"] + 1, 0
                tally["work"] += _PART_WORK
                self._open_part()

    def save(self) -> State:
        depth = self._tally["depth"]
        return {
            "exact_tally": save_tally(self._tally),
            "exact_chosen": self.chosen.copy(),
            "exact_open": self._branches.open[: depth + 1].copy(),
            "exact_path": self._branches.path[:depth].copy(),
        }

    def restore(self, state: State) -> None:
        restore_tally(self._tally, state["exact_tally"])
        restore_array(self.chosen, state["exact_chosen"])
        self._open_part()
        depth = self._tally["depth"]
        restore_array(self._branches.open[: depth + 1], state["exact_open"])
        restore_array(self._branches.path[:depth], state["exact_path"])

    def _open_part(self) -> None:
        """Set up the search of the current part, or of the last if all are done."""
        part = self._parts[min(self._tally["part"], len(self._parts) - 1)]
        rows = _as_bits(self._clashes[np.ix_(part, part)])
        sets = np.zeros((len(part) + 3, rows.shape[1]), np.int64)
        sets[0] = _as_bits(np.ones((1, len(part)), np.bool_))
        path, found = np.zeros((2, len(part)), np.int64)
        self._branches = Branches(rows, sets[:-2], path, found, sets[-2:], self._tally)


def _as_bits(masks: Mask) -> Integers:
    padded = np.pad(masks, ((0, 0), (0, -masks.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(padded, axis=1, bitorder="little")).view(np.int64)


def _heirs(clashes: Mask) -> Integers:
    """Return, for each word, one that can replace it in any set. A needed word is its own heir."""
    heirs = np.arange(len(clashes), dtype=np.int64)
    left = _as_bits(np.ones_like(clashes[:1]))[0]
    _drop_dominated(_as_bits(clashes), left, heirs)
    while (heirs != heirs[heirs]).any():
        heirs = heirs[heirs]
    return heirs


def _parts(clashes: Mask, words: NDArray[np.intp]) -> list[NDArray[np.intp]]:
    """Return the connected parts of these words, the smallest first, each in order for search."""
    left = np.zeros(len(clashes), np.bool_)
    left[words] = True
    parts = []
    for word in words:
        if left[word]:
            before, edge = left.copy(), np.array([word])
            while len(edge):
                left[edge] = False
                edge = np.flatnonzero(clashes[edge].any(axis=0) & left)
            parts.append(_ordered(clashes, np.flatnonzero(before & ~left)))
    return sorted(parts, key=len)


def _ordered(clashes: Mask, part: NDArray[np.intp]) -> NDArray[np.intp]:
    """Return the words so that each has the most clashes among those up to it.

    The search branches on the last words, and these leave the fewest others open.
    """
    among = clashes[np.ix_(part, part)]
    counts, order = among.sum(axis=1), []
    for _ in part:
        order.append(worst := counts.argmax())
        counts -= among[worst]
        counts[worst] = -1
    return part[order[::-1]]


@inlined
def _dominates(rows: Integers, left: Integers, word: int, other: int) -> bool:
    """Whether each word that is left and clashes with `word` clashes with `other` too."""
    chunk = 0
    while chunk < len(left) and not rows[word, chunk] & ~rows[other, chunk] & left[chunk]:
        chunk += 1
    return chunk == len(left)


@kernel
def _drop_dominated(rows: Integers, left: Integers, heirs: Integers) -> None:
    """Remove from `left` each word that a neighbour can always replace, and note that heir."""
    dropping = True
    while dropping:
        dropping = False
        for word in range(len(rows)):
            for chunk in range(len(left) * (heirs[word] == word)):
                others = rows[word, chunk] & left[chunk]
                while others:
                    other = 64 * chunk + trailing_zeros(others)
                    others &= others - 1
                    if other != word and _dominates(rows, left, word, other):
                        left[chunk] ^= 1 << (other & 63)
                        heirs[other], dropping = word, True


@inlined
def _uncovered(branches: Branches, depth: int, cliques: int) -> int:
    """Cover the open words greedily by so many cliques. Return the last one left over, or -1."""
    rows, left, fitting = branches.rows, branches.spare[0], branches.spare[1]
    chunks, covered = len(left), 0
    for chunk in range(chunks):
        left[chunk] = branches.open[depth, chunk]
    for _ in range(cliques):
        for chunk in range(chunks):
            fitting[chunk] = left[chunk]
        for chunk in range(chunks):
            while fitting[chunk]:
                lowest = fitting[chunk] & -fitting[chunk]
                word = 64 * chunk + trailing_zeros(lowest)
                left[chunk] ^= lowest
                fitting[chunk] ^= lowest
                covered += 1
                for later in range(chunk, chunks):
                    fitting[later] &= rows[word, later]
    branches.tally.work += (_WORD_WORK + chunks) * (covered + cliques + 1)
    for chunk in range(chunks - 1, -1, -1):
        bits = left[chunk]
        if bits:
            while bits & (bits - 1):
                bits &= bits - 1
            return 64 * chunk + trailing_zeros(bits)
    return -1


@kernel
def _branch(branches: Branches, until: int) -> None:
    """Look for more than `tally.best` words until the work reaches `until` or the depth is -1."""
    tally, sets = branches.tally, branches.open
    while tally.depth >= 0 and tally.work < until:
        depth = tally.depth
        word = _uncovered(branches, depth, tally.best - depth)
        if word < 0:
            tally.depth -= 1
            continue
        sets[depth, word >> 6] ^= 1 << (word & 63)
        for chunk in range(sets.shape[1]):
            sets[depth + 1, chunk] = sets[depth, chunk] & ~branches.rows[word, chunk]
        branches.path[depth] = word
        tally.depth += 1
        if tally.depth > tally.best:
            tally.best = tally.depth
            for place in range(tally.depth):
                branches.found[place] = branches.path[place]
