"""Tabu search for words too long to list all n! candidates.

One candidate word is improved by simulated annealing: each step exchanges two of its symbols. The
candidate clashes with a codeword if their distance is not allowed, and the cost to be lowered is
the total amount by which those distances miss d.

A candidate with no clash joins the code. One with a single clash replaces that codeword, unless the
codeword is tabu because it was among the last to be added. After a long time without either, a
candidate may replace two codewords. Each success starts a new random candidate.
"""

import math
from typing import NamedTuple

import numpy as np

from patui.arrays import Floats, Word
from patui.kernels import inlined, kernel
from patui.kernels.bits import MAX_PACKED_LENGTH, pack, packed_distance
from patui.kernels.ranks import RankTable, measure
from patui.kernels.rng import random_word, two_below, uniform
from patui.kernels.tally import Tally, counters, new_tally
from patui.search.protocol import Panel, Problem, State
from patui.search.shared.engine import Builder, Incremental, add_word, remove_word
from patui.search.shared.fitness import Rule, clashes, word_distance

_PATIENCE = 200_000  # steps without a new word, after which the code may shrink to get unstuck
_TABU_WORDS = 3  # the newest words cannot be replaced, so a replacement is not undone at once
_UPHILL_SHARE = 0.04  # the temperature settles where this share of worsening steps is accepted
_COOLING = 1.002  # an accepted worsening step divides the temperature by this, so it moves slowly
_FIRST_TEMPERATURE = 0.5  # it adapts, so the start matters little
_UNSCORED = 1 << 62  # the cost before a new candidate is drawn; any real cost is lower


class Walker(NamedTuple):
    """The state of the annealing: the candidate word, the temperature and some counters."""

    word: Word
    temperature: Floats
    """One number, held in an array so that a kernel can change it."""
    fixed: int
    """How many of the code's first rows must stay."""
    tally: Tally
    """`places` is the candidate's cost. `swaps` and `evictions` count the times that a candidate
    has replaced one codeword and two."""


@kernel
def _clashes_and_cost(
    word: Word, builder: Builder, table: RankTable | None, rule: Rule
) -> tuple[int, int]:
    """Return how many codewords clash with this word, and by how much they miss d in all."""
    count = places = 0
    excess_mask = -int(rule.equidistant)  # all ones if a distance above d is a clash too
    if table is not None:
        measure(word, table, builder.tally.size, 0)
        for row in range(builder.tally.size):
            fault = max(rule.d - table.distances[row], 0)
            count, places = count + (fault > 0), places + fault
    elif len(word) <= MAX_PACKED_LENGTH:
        candidate, code = pack(word), builder.packed[: builder.tally.size]
        for row in range(len(code)):
            short = rule.d - packed_distance(candidate, code[row])
            fault = max(short, -short & excess_mask)
            count, places = count + (fault > 0), places + fault
    else:
        for row in range(builder.tally.size):
            short = rule.d - word_distance(word, builder.words[row])
            fault = max(short, -short & excess_mask)
            count, places = count + (fault > 0), places + fault
    return count, places


@inlined
def _clashes_with(
    word: Word, row: int, builder: Builder, table: RankTable | None, rule: Rule
) -> bool:
    distance = word_distance(word, builder.words[row]) if table is None else table.distances[row]
    return clashes(distance, rule.d, rule.equidistant)


@kernel
def _try_to_add(
    word: Word, builder: Builder, table: RankTable | None, rule: Rule, fixed: int
) -> bool:
    """Add the word in place of the codewords that clash with it. Return False if one is tabu.

    The first `fixed` rows are tabu for good. A `table` must still hold the distances that
    `_clashes_and_cost` found for this word.
    """
    tally = builder.tally
    for row in range(fixed):
        if _clashes_with(word, row, builder, table, rule):
            return False
    first_tabu = tally.size - min(_TABU_WORDS, (tally.size - fixed) // 4)
    for row in range(tally.size - 1, fixed - 1, -1):
        if _clashes_with(word, row, builder, table, rule):
            if row >= first_tabu:
                return False
            remove_word(builder, table, row)
    add_word(builder, table, word)
    return True


@kernel
def walk(
    walker: Walker, builder: Builder, table: RankTable | None, rule: Rule, limit: int, goal: int
) -> None:
    """Anneal until there are `limit` evaluations in all, or `goal` words. Each step counts one."""
    word, tally, rng = walker.word, builder.tally, builder.rng
    while tally.evaluations < limit and tally.size < goal:
        if walker.tally.places == _UNSCORED:
            random_word(rng, word)
        one, other = two_below(rng, len(word))
        word[one], word[other] = word[other], word[one]
        count, places = _clashes_and_cost(word, builder, table, rule)
        tally.evaluations += 1
        tally.fruitless += 1
        if count <= 1 + (tally.fruitless > builder.patience) and _try_to_add(
            word, builder, table, rule, walker.fixed
        ):
            walker.tally.swaps += count == 1
            walker.tally.evictions += count == 2
            walker.tally.places = _UNSCORED
            continue
        if places > walker.tally.places:
            heat = walker.temperature
            if uniform(rng) >= math.exp((walker.tally.places - places) / heat[0]):
                word[one], word[other] = word[other], word[one]
                heat[0] *= 1 + (_COOLING - 1) * _UPHILL_SHARE / (1 - _UPHILL_SHARE)
                continue
            heat[0] /= _COOLING
        walker.tally.places = places


class UnlistedTabu(Incremental):
    """The engine that runs `walk`, and saves and restores its state."""

    def __init__(self, problem: Problem) -> None:
        tally = new_tally("places", "swaps", "evictions")
        tally.places = _UNSCORED
        temperature = np.full(1, _FIRST_TEMPERATURE)
        fixed = problem.start.size if problem.start and problem.keep else 0
        self._walker = Walker(np.zeros(problem.instance.n, np.uint8), temperature, fixed, tally)
        super().__init__(problem, "tabu search", _PATIENCE)

    def _search(self, limit: int, goal: int) -> None:
        walk(self._walker, self._builder, self._table, self._rule, limit, goal)

    def panel(self) -> Panel:
        tally = self._walker.tally
        facts = (("swaps", f"{tally.swaps:,}"), ("evictions", f"{tally.evictions:,}"))
        return Panel("Tabu search", facts)

    def _arrays(self) -> State:
        word, temperature, _, tally = self._walker
        own: State = {
            "candidate": word,
            "temperature": temperature,
            "walker_tally": counters(tally),
        }
        return super()._arrays() | own
