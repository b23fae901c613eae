"""The four fitness functions that score a candidate word by its distances from a code's words.

They are those of Mariot et al., "On the Difficulty of Evolving Permutation Codes", section 3.3.
fit1 sums the distances that are at least d. fit2 also adds each smaller distance x, weighted by
2^(x-d). fit3 is the smallest distance. fit4 counts the distances below d, and is negated here so
that every score is to be maximised.

For an equidistant code, a distance above d counts as one that is below d by as much. A packed word
is a short word held in one integer.
"""

from typing import NamedTuple

import numpy as np

from patui.arrays import Floats, Packed, Word, Words
from patui.codes.instance import Instance
from patui.kernels import inlined, kernel
from patui.kernels.bits import MAX_PACKED_LENGTH, pack, packed_distance, popcount
from patui.kernels.ranks import RankTable, measure
from patui.kernels.simd import equal, load16
from patui.search.shared import FITNESS

FIT1, FIT2, FIT3, FIT4 = range(len(FITNESS.choices))

_BLOCK = 128  # words that are compared without a branch, before checking for one too close
_LANES = 16  # the symbols in a vector that `word_distance` compares at once
_MAX_SHIFT = 24  # up to this d, fit2 times 2^d can be summed in a 64-bit integer


class Rule(NamedTuple):
    """What makes a word valid, and how it is scored."""

    d: int
    equidistant: bool
    fitness: int
    """One of `FIT1` to `FIT4`."""
    terms: Floats
    """For each distance, what a codeword at that distance contributes to the score."""


def new_rule(instance: Instance, fitness: str) -> Rule:
    d, equidistant = instance.d, instance.equidistant
    distance = np.arange(instance.metric.diameter(instance.n) + 1.0)
    if equidistant:
        distance = np.maximum(0, d - abs(distance - d))
    terms = {
        "fit1": distance * (distance >= d),
        "fit2": distance * 2 ** np.minimum(0, distance - d),
        "fit3": distance,
        "fit4": -1.0 * (distance < d),
    }
    return Rule(d, equidistant, list(FITNESS.choices).index(fitness), terms[fitness])


@inlined
def word_distance(first: Word, second: Word) -> int:
    """Return the Hamming distance."""
    n, agreements = len(first), 0
    if n < _LANES:
        for place in range(n):
            agreements += first[place] == second[place]
        return n - agreements
    # The last vector ends where the words do, and the lanes that others cover are shifted out.
    last = equal(load16(first, n - _LANES), load16(second, n - _LANES))
    agreements, start = popcount(last >> -n % _LANES), 0
    while start < n - _LANES:
        agreements += popcount(equal(load16(first, start), load16(second, start)))
        start += _LANES
    return n - agreements


@inlined
def clashes(distance: int, d: int, equidistant: bool) -> bool:
    """Whether two words at this distance cannot share a code."""
    return (distance < d) | (equidistant & (distance > d))


@inlined
def packed_score(word: int, code: Packed, d: int, fitness: int) -> float:
    """Return the fitness of a packed word against a packed code, in the Hamming distance.

    The search spends most of its time here. Each fitness function has its own loop over integers,
    so that the compiler can vectorise it.
    """
    total = 0
    if fitness == FIT3:
        total = MAX_PACKED_LENGTH
        for row in range(len(code)):
            total = min(total, packed_distance(word, code[row]))
    elif fitness == FIT1:
        for row in range(len(code)):
            distance = packed_distance(word, code[row])
            total += distance if distance >= d else 0
    elif fitness == FIT2:
        for row in range(len(code)):
            distance = packed_distance(word, code[row])
            total += distance << min(distance, d)
        return total / (1 << d)
    else:
        for row in range(len(code)):
            total -= packed_distance(word, code[row]) < d
    return total


@kernel
def _general_score(word: Word, words: Words, terms: Floats, fitness: int) -> float:
    """Return the fitness in the Hamming distance, for any length and for equidistant codes."""
    total = np.inf if fitness == FIT3 else 0.0
    for row in range(len(words)):
        term = terms[np.uint64(word_distance(word, words[row]))]
        total = (term if term < total else total) if fitness == FIT3 else total + term
    return total


@inlined
def score(word: Word, words: Words, packed: Packed, size: int, rule: Rule) -> float:
    """Return the fitness of `word` against the first `size` codewords, in the Hamming distance.

    `words` and `packed` hold the same code, and the quicker form is used where it can be.
    """
    if len(word) <= MAX_PACKED_LENGTH and not rule.equidistant:
        return packed_score(pack(word), packed[:size], rule.d, rule.fitness)
    return _general_score(word, words[:size], rule.terms, rule.fitness)


@kernel
def rank_score(word: Word, table: RankTable, size: int, rule: Rule) -> float:
    """Return the fitness against `size` codewords in the Kendall, Chebyshev or Ulam distance."""
    measure(word, table, size, 0)
    found, d, total = table.distances[:size], rule.d, 0
    if rule.fitness == FIT3:
        total = len(rule.terms)
        for row in range(size):
            total = min(total, found[row])
    elif rule.fitness == FIT1:
        for row in range(size):
            total += found[row] * (found[row] >= d)
    elif rule.fitness == FIT4:
        for row in range(size):
            total -= found[row] < d
    elif d <= _MAX_SHIFT:
        for row in range(size):
            total += found[row] << min(found[row], d)
        return total / (1 << d)
    else:
        discounted = 0.0
        for row in range(size):
            discounted += rule.terms[found[row]]
        return discounted
    return total


@inlined
def packed_fits(word: int, code: Packed, d: int, equidistant: bool) -> bool:
    """Whether a packed word can join a packed code."""
    for start in range(0, len(code), _BLOCK):
        block, faults = code[start : start + _BLOCK], 0
        for row in range(len(block)):
            faults += clashes(packed_distance(word, block[row]), d, equidistant)
        if faults:
            return False
    return True


@kernel
def fits(word: Word, words: Words, rule: Rule) -> bool:
    """Whether the code stays valid when `word` joins it. The paper calls this test Is-PA."""
    for row in range(len(words)):
        if clashes(word_distance(word, words[row]), rule.d, rule.equidistant):
            return False
    return True
