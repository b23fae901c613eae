"""Evening out how often each symbol directly follows each other one, by reordering the positions.

That changes no Hamming distance, and no count of a symbol at a position. Two sizes can be balanced
exactly, as in Williams, "Experimental Designs Balanced for the Estimation of Residual Effects of
Treatments", Australian Journal of Scientific Research A 2, 1949. For the others, simulated
annealing lowers the sum of the squared counts.
"""

import math

import numpy as np

from patui.arrays import Columns, Integers, Words
from patui.codes.code import Code
from patui.kernels import inlined, kernel
from patui.kernels.rng import Rng, new_rng, two_below, uniform
from patui.known.design import count_range, williams_size
from patui.search.design.derangements import renamed
from patui.search.design.request import Watcher

_ROUNDS = 20  # each anneals from a hot start, since there are many local minima
_WORK = 10_000_000  # pairs counted in a round, which takes some 30 ms
_PAIRS_PER_WORD = 8  # a swap changes four pairs of neighbours, and each is removed and added again
_SWAP_WORK = 50  # to draw a swap and judge it takes about as long as counting so many pairs
# The first temperature is this times sqrt(size), since the effect of a swap grows at that rate.
_HOTTEST = 1.2


def follower_counts(words: Words) -> Integers:
    """Return how often b directly follows a, at index n * a + b."""
    n = words.shape[1]
    counts = np.zeros(n * n, np.int64)
    for position in range(n - 1):
        pairs = words[:, position].astype(np.int64) * n + words[:, position + 1]
        counts += np.bincount(pairs, minlength=n * n)
    return counts


def follower_range(words: Words) -> tuple[int, int]:
    """Return the fewest and the most times that one symbol directly follows another."""
    return count_range(follower_counts(words).reshape(words.shape[1], -1), skip_diagonal=True)


def balanced(code: Code, watcher: Watcher, derangements: bool = False) -> Code:
    """Return a code of the same size, distance and spread, with more even neighbours.

    For `derangements` to stay so, each symbol is renamed after the new place of its position.
    """
    n, size = code.n, code.size
    if size == williams_size(n) and not derangements:
        return Code(_williams(n), "Williams design")
    columns, rng, best = np.array(code.words.T, order="C"), new_rng(0), np.arange(n)
    moves = _WORK // (_PAIRS_PER_WORD * size + _SWAP_WORK)
    for number in range(_ROUNDS if moves else 0):
        fewest, most = follower_range(code.words[:, best])
        if most <= fewest + 1:
            break
        watcher.show(number / _ROUNDS, "evening out the neighbours")
        order = best.copy()
        counts = follower_counts(code.words[:, order])
        cost_of_best = counts @ counts
        _anneal(columns, order, counts, _HOTTEST * math.sqrt(size), moves, rng)
        if counts @ counts < cost_of_best:
            best = order
    if (best == np.arange(n)).all():
        return code
    words = renamed(code.words[:, best], best) if derangements else code.words[:, best]
    return Code(words, f"{code.origin}, with its positions reordered")


def _williams(n: int) -> Words:
    """Return the cyclic square whose first row is 0, 1, -1, 2, -2, ... modulo n.

    For an even n its steps take every value once. For an odd n they take half the values twice, and
    the square of the negated row, which is orthogonal to it, has the other half.
    """
    places = np.arange(n)
    row = (places + 1) // 2 * np.where(places % 2, 1, -1)
    rows = [row, -row][: 1 + n % 2]
    return np.array([(first + shift) % n for first in rows for shift in range(n)], np.uint8)


@inlined
def _count(columns: Columns, order: Integers, place: int, counts: Integers, change: int) -> int:
    """Add or remove the pairs at `place` and the next position. Return the change in the cost."""
    n, cost = len(order), 0
    if 0 <= place < n - 1:
        first, second = columns[order[place]], columns[order[place + 1]]
        for row in range(len(first)):
            pair = np.int64(first[row]) * n + second[row]
            cost += 2 * change * counts[pair] + 1
            counts[pair] += change
    return cost


@inlined
def _swap(columns: Columns, order: Integers, counts: Integers, low: int, high: int) -> int:
    """Swap two positions, and return the change in the cost."""
    places, cost = (low - 1, low, high - 1 if high - 1 > low else -1, high), 0
    for place in places:
        cost += _count(columns, order, place, counts, -1)
    order[low], order[high] = order[high], order[low]
    for place in places:
        cost += _count(columns, order, place, counts, 1)
    return cost


@kernel
def _anneal(
    columns: Columns, order: Integers, counts: Integers, hottest: float, moves: int, rng: Rng
) -> None:
    for move in range(moves):
        one, other = two_below(rng, len(order))
        low, high = min(one, other), max(one, other)
        allowance = -hottest * (1 - move / moves) ** 2 * math.log(1 - uniform(rng))
        if _swap(columns, order, counts, low, high) > allowance:
            _swap(columns, order, counts, low, high)
