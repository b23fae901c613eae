"""Tuned forms of the four fitnesses, which score a word by its distances from a code's words.

They are those of Mariot et al., "On the Difficulty of Evolving Permutation Codes", section 3.3, and
`parts.py` has the plain forms that they must agree with.
fit1 sums the distances that are at least d. fit2 also adds each smaller distance x, weighted by
2^(x-d). fit3 is the smallest distance. fit4 counts the distances below d, and is negated here so
that every score is to be maximised.

For an equidistant code, a distance above d counts as one that is below d by as much. A packed word
is a short word held in one integer, and a tile holds 64 words side by side.
"""

import functools
from typing import NamedTuple

import numpy as np

from patui.arrays import Floats, Packed, Word, Words
from patui.codes.instance import Instance
from patui.kernels import inlined, kernel
from patui.kernels.bits import packed_distance, popcount
from patui.kernels.ranks import RankTable, measure
from patui.kernels.simd import (
    equal,
    largest,
    less,
    load16,
    load64,
    maximum,
    select,
    spread,
    total,
    widened,
)
from patui.kernels.tiles import LANES, MAX_TILED_LENGTH, Tiles, agreements
from patui.quantities import MAX_COUNT
from patui.search.shared.holders import MAX_HELD_LENGTH, Holders, held_score
from patui.search.shared.parts import BUILT_IN, TUNED

FIT1, FIT2, FIT3, FIT4 = range(len(TUNED))
UNTUNED = -1

_RULES_KEPT = 64  # a study needs a rule for each run, and a Kendall one can have 32,641 terms
_BLOCK = 128  # words that are compared without a branch, before checking for one too close
# `held_score` overtakes `tiled_score` between 150 and 600 words, by fitness and length. This leaves
# a margin for other processors.
_MOST_FOR_TILES = 1024
_SPAN = 16  # the symbols in a vector that `word_distance` compares at once
_MAX_SHIFT = 24  # up to this d, fit2 times 2^d can be summed in a 64-bit integer
_MAX_TILED_SHIFT = 18  # and up to this d, its terms for one tile can be summed in 32 bits


class Rule(NamedTuple):
    """What makes a word valid, and how it is scored."""

    d: int
    equidistant: bool
    fitness: int
    """One of `FIT1` to `FIT4`, or `UNTUNED` if nothing here may score it."""
    terms: Floats
    """For each distance, what a codeword at that distance contributes to the score."""
    most_tiled: int
    """The largest code for `tiled_score`, or 0 if that and `held_score` do not apply."""


@functools.lru_cache(_RULES_KEPT)
def new_rule(instance: Instance, fitness: str) -> Rule:
    d, equidistant = instance.d, instance.equidistant
    if fitness not in TUNED:
        return Rule(d, equidistant, UNTUNED, np.zeros(0), 0)
    distance = np.arange(instance.metric.diameter(instance.n) + 1)
    if equidistant:
        distance = np.maximum(0, d - abs(distance - d))
    plain = BUILT_IN[fitness].function
    terms = np.array([plain(None, None, one, d) for one in distance[:, None]], np.float64)
    too_large = instance.n > MAX_TILED_LENGTH or (fitness == "fit2" and d > _MAX_TILED_SHIFT)
    most_tiled = _MOST_FOR_TILES if instance.n <= MAX_HELD_LENGTH else MAX_COUNT
    number = TUNED.index(fitness)
    return Rule(d, equidistant, number, terms, 0 if equidistant or too_large else most_tiled)


@inlined
def word_distance(first: Word, second: Word) -> int:
    """Return the Hamming distance."""
    n, same = len(first), 0
    if n < _SPAN:
        for place in range(n):
            same += first[place] == second[place]
        return n - same
    # The last vector ends where the words do, and the lanes that others cover are shifted out.
    last = equal(load16(first, n - _SPAN), load16(second, n - _SPAN))
    same, start = popcount(last >> -n % _SPAN), 0
    while start < n - _SPAN:
        same += popcount(equal(load16(first, start), load16(second, start)))
        start += _SPAN
    return n - same


@inlined
def clashes(distance: int, d: int, equidistant: bool) -> bool:
    """Whether two words at this distance cannot share a code."""
    return (distance < d) | (equidistant & (distance > d))


@inlined
def tiled_score(word: Word, tiles: Tiles, size: int, d: int, fitness: int) -> float:
    """Return the fitness against the `size` words that the tiles hold, in the Hamming distance.

    The search spends much of its time here.
    """
    n, zero = len(word), spread(0, load64(tiles, 0))
    most, summed, enough = zero, 0, spread(d, zero)
    for first in range(0, size, LANES):
        agreeing = agreements(word, tiles, first, zero)
        if fitness == FIT3:
            most = maximum(most, agreeing)
            continue
        distances = spread(n, zero) - agreeing
        close = less(distances, enough)
        if fitness == FIT1:
            summed += total(widened(select(close, zero, distances)))
        elif fitness == FIT2:
            summed += total(widened(distances) << widened(select(close, distances, enough)))
        else:
            summed -= popcount(close)
    if fitness == FIT3:
        return n - largest(most)
    from_blanks = n * (-size % LANES) * (fitness != FIT4)  # the unused lanes are at distance n
    return (summed / (1 << d) if fitness == FIT2 else summed) - from_blanks


@kernel
def _general_score(word: Word, words: Words, terms: Floats, fitness: int) -> float:
    """Return the fitness in the Hamming distance, for any length and for equidistant codes."""
    found = np.inf if fitness == FIT3 else 0.0
    for row in range(len(words)):
        term = terms[np.uint64(word_distance(word, words[row]))]
        found = (term if term < found else found) if fitness == FIT3 else found + term
    return found


@inlined
def score(word: Word, words: Words, tiles: Tiles, holders: Holders, size: int, rule: Rule) -> float:
    """Return the fitness of `word` against the first `size` codewords, in the Hamming distance.

    `words`, `tiles` and `holders` have the same code, and the quickest form is used.
    """
    if size <= rule.most_tiled:
        return tiled_score(word, tiles, size, rule.d, rule.fitness)
    if rule.most_tiled:
        return held_score(word, holders, size, rule.terms, rule.fitness == FIT3)
    return _general_score(word, words[:size], rule.terms, rule.fitness)


@kernel
def rank_score(word: Word, table: RankTable, size: int, rule: Rule) -> float:
    """Return the fitness against `size` codewords in the Kendall, Chebyshev or Ulam distance."""
    measure(word, table, size, 0)
    found, d, result = table.distances[:size], rule.d, 0
    if rule.fitness == FIT3:
        result = len(rule.terms)
        for row in range(size):
            result = min(result, found[row])
    elif rule.fitness == FIT1:
        for row in range(size):
            result += found[row] * (found[row] >= d)
    elif rule.fitness == FIT4:
        for row in range(size):
            result -= found[row] < d
    elif d <= _MAX_SHIFT:
        for row in range(size):
            result += found[row] << min(found[row], d)
        return result / (1 << d)
    else:
        discounted = 0.0
        for row in range(size):
            discounted += rule.terms[found[row]]
        return discounted
    return result


@inlined
def packed_clashes(word: int, code: Packed, d: int, equidistant: bool) -> int:
    """Return how many words of a packed code cannot share a code with this packed word."""
    count = 0
    for row in range(len(code)):
        count += clashes(packed_distance(word, code[row]), d, equidistant)
    return count


@inlined
def packed_fits(word: int, code: Packed, d: int, equidistant: bool) -> bool:
    """Whether a packed word can join a packed code."""
    for start in range(0, len(code), _BLOCK):
        if packed_clashes(word, code[start : start + _BLOCK], d, equidistant):
            return False
    return True


@kernel
def fits(word: Word, words: Words, rule: Rule) -> bool:
    """Whether the code stays valid when `word` joins it. The paper calls this test Is-PA."""
    for row in range(len(words)):
        if clashes(word_distance(word, words[row]), rule.d, rule.equidistant):
            return False
    return True
