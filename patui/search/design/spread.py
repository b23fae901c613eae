"""Evening out how often each symbol is at each position, at no cost in Hamming distance.

The spread is most even when the total number of agreements, over all pairs of words, is least.
Simulated annealing lowers that total by swapping two entries of a word. A pair of words that agrees
in too many places costs a penalty, and only a code with no such pair is kept.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.algebra.words import symbol_counts
from patui.arrays import Columns, Integers, Words
from patui.kernels import inlined, kernel
from patui.kernels.rng import Rng, below, new_rng, two_below, uniform
from patui.kernels.tally import Tally, new_tally
from patui.known.design import count_range
from patui.search.design.request import Watcher


class _Phase(NamedTuple):
    penalty: int
    """For each agreement too many, in units of one agreement."""
    hottest: float
    coldest: float


# The first phase never breaks the distance, which suits large codes. The others may break it for a
# while, which small and tight codes need in order to move at all.
_PROHIBITIVE = 1000  # a penalty that no gain in evenness outweighs
_PHASES = (_Phase(_PROHIBITIVE, 0.4, 0.1), _Phase(2, 0.6, 0.2), _Phase(1, 0.4, 0.1))
_TEMPERATURES = 20  # in a phase
_OWN_ROW = -1000  # agreements of the word with itself, so low that they never cost a penalty

# Estimates of work, in units of about a nanosecond. Counting work instead of reading a clock gives
# the same design on any machine.
_WORK = 15_000_000  # at each temperature
_POSITION_WORK = 100  # to draw and score the four swaps that a word tries for each of its positions
_WORDS_COMPARED_PER_WORK = 16  # at one position, which is quick since it compares vectors of bytes
_CHECK_WORK = 10  # to start checking that a promising swap keeps the distance
_WORDS_CHECKED_PER_WORK = 2  # in that check, which reads two positions and a count for each word


class _Annealing(NamedTuple):
    columns: Columns
    best: Columns
    counts: Integers
    """Shape (n, n): how many words have each symbol at each position."""
    agreements: NDArray[np.int16]
    """Those of the word that is being moved with each other word."""
    allowed: int
    """In how many places two words may agree."""
    derangements: bool
    """Whether no symbol may move to its own position."""
    tally: Tally
    """`surplus` counts the agreements above the least total, and `least` is that of `best`.
    `faults` counts those that pairs have too many."""
    rng: Rng


def evened(words: Words, d: int, watcher: Watcher, derangements: bool = False) -> Words | None:
    """Return words at distance d with a more even spread than these, or None if none are found."""
    (size, n), counts = words.shape, symbol_counts(words)
    symbols = n - derangements  # that a position may hold
    share, larger = divmod(size, symbols)
    least = n * (symbols * math.comb(share, 2) + larger * share)
    tally, best = new_tally("surplus", "least", "faults"), np.array(words.T, order="C")
    tally["least"] = int((counts * (counts - 1) // 2).sum()) - least
    rng = new_rng(0)
    for number, phase in enumerate(_PHASES):
        tally["surplus"], tally["faults"] = tally["least"], 0
        agreements = np.zeros(size, np.int16)
        state = _Annealing(
            best.copy(), best, symbol_counts(best.T), agreements, n - d, derangements, tally, rng
        )
        for step in range(_TEMPERATURES):
            if tally["least"] == 0:
                break
            watcher.show((number + step / _TEMPERATURES) / len(_PHASES), "evening out the symbols")
            cooling = (phase.hottest - phase.coldest) * step / (_TEMPERATURES - 1)
            _anneal(state, phase.penalty, phase.hottest - cooling, _WORK)
    before, after = (np.ptp(count_range(c, derangements)) for c in (counts, symbol_counts(best.T)))
    return np.ascontiguousarray(best.T) if after < before else None


@inlined
def _change(first: Columns, second: Columns, row: int, x: int, y: int) -> int:
    """How a row's agreements change if the moving word swaps x in `first` with y in `second`."""
    gained = np.int16(first[row] == y) + np.int16(second[row] == x)
    return int(gained - np.int16(first[row] == x) - np.int16(second[row] == y))


@kernel
def _anneal(state: _Annealing, penalty: int, temperature: float, work: int) -> None:
    columns, counts, agreements, tally = state.columns, state.counts, state.agreements, state.tally
    n, size = columns.shape
    while work > 0 and tally.least:
        word = below(state.rng, size)
        agreements[:] = 0
        for column in range(n):
            symbol = columns[column, word]
            for row in range(size):
                agreements[row] += columns[column, row] == symbol
        agreements[word] = _OWN_ROW
        work -= n * (_POSITION_WORK + size // _WORDS_COMPARED_PER_WORK)
        for _ in range(4 * n):
            one, other = two_below(state.rng, n)
            first, second = columns[one], columns[other]
            x, y = first[word], second[word]
            if state.derangements and (y == one or x == other):
                continue
            surplus = counts[one, y] + counts[other, x] - counts[one, x] - counts[other, y] + 2
            allowance = -temperature * math.log(1 - uniform(state.rng))
            if surplus - penalty * min(tally.faults, 2) > allowance:
                continue
            faults = 0
            for row in range(size):
                excess = agreements[row] - state.allowed
                faults += max(0, excess + _change(first, second, row, x, y)) - max(0, excess)
            work -= _CHECK_WORK + size // _WORDS_CHECKED_PER_WORK
            if surplus + penalty * faults > allowance:
                continue
            for row in range(size):
                agreements[row] += _change(first, second, row, x, y)
            agreements[word], first[word], second[word] = _OWN_ROW, y, x
            counts[one, x], counts[other, y] = counts[one, x] - 1, counts[other, y] - 1
            counts[one, y], counts[other, x] = counts[one, y] + 1, counts[other, x] + 1
            tally.surplus, tally.faults = tally.surplus + surplus, tally.faults + faults
            if tally.faults == 0 and tally.surplus < tally.least and penalty < _PROHIBITIVE:
                _keep(state)
        if tally.faults == 0 and tally.surplus < tally.least:
            _keep(state)


@inlined
def _keep(state: _Annealing) -> None:
    state.tally.least = state.tally.surplus
    for column in range(len(state.columns)):
        for row in range(state.columns.shape[1]):
            state.best[column, row] = state.columns[column, row]
