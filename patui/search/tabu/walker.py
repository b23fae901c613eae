"""Tabu search without a list of words: a candidate word anneals until it has few enough clashes.

With no clash it is added. With one it is swapped for that word, unless that word is a newcomer.
After a long time without either, it may evict two.
"""

import math
from typing import NamedTuple

import numpy as np

from patui.arrays import Floats, Word
from patui.kernels import kernel
from patui.kernels.bits import MAX_PACKED_LENGTH, pack, packed_distance
from patui.kernels.ranks import RankTable, measure
from patui.kernels.rng import random_word, two_below, uniform
from patui.kernels.tally import Tally, counters, new_tally
from patui.search.protocol import Panel, Problem, State
from patui.search.shared.engine import Builder, Incremental, add_word, remove_word
from patui.search.shared.fitness import Rule, clashes, word_distance

_PATIENCE = 200_000
_NEWCOMERS = 3
_UPHILL_SHARE = 0.04  # the temperature settles where this share of worsening steps is taken
_COOLING = 1.002
_UNSCORED = 1 << 62


class Walker(NamedTuple):
    word: Word
    temperature: Floats
    """Shape (1,)."""
    tally: Tally


@kernel
def _faults(word: Word, builder: Builder, table: RankTable | None, rule: Rule) -> tuple[int, int]:
    """How many words clash with this one, and by how many places in all."""
    count = places = 0
    over = int(rule.equidistant)
    if table is not None:
        measure(word, table, builder.tally.size, 0)
        for row in range(builder.tally.size):
            fault = max(rule.d - table.distances[row], 0)
            count, places = count + (fault > 0), places + fault
    elif len(word) <= MAX_PACKED_LENGTH:
        candidate, code = pack(word), builder.packed[: builder.tally.size]
        for row in range(len(code)):
            short = rule.d - packed_distance(candidate, code[row])
            fault = max(short, -short & -over)
            count, places = count + (fault > 0), places + fault
    else:
        for row in range(builder.tally.size):
            short = rule.d - word_distance(word, builder.words[row])
            fault = max(short, -short & -over)
            count, places = count + (fault > 0), places + fault
    return count, places


@kernel
def _take_in(word: Word, builder: Builder, table: RankTable | None, rule: Rule) -> bool:
    """Add the word in place of those it clashes with, unless they are among the newest.

    A table still holds the distances that `_faults` found.
    """
    tally = builder.tally
    shielded = tally.size - min(_NEWCOMERS, tally.size // 4)
    for row in range(tally.size - 1, -1, -1):
        distance = (
            word_distance(word, builder.words[row]) if table is None else table.distances[row]
        )
        if clashes(distance, rule.d, rule.equidistant):
            if row >= shielded:
                return False
            remove_word(builder, table, row)
    add_word(builder, table, word)
    return True


@kernel
def walk(
    walker: Walker, builder: Builder, table: RankTable | None, rule: Rule, limit: int, goal: int
) -> None:
    """Each evaluation tries the candidate with two symbols exchanged."""
    word, tally, rng = walker.word, builder.tally, builder.rng
    while tally.evaluations < limit and tally.size < goal:
        if walker.tally.places == _UNSCORED:
            random_word(rng, word)
        one, other = two_below(rng, len(word))
        word[one], word[other] = word[other], word[one]
        count, places = _faults(word, builder, table, rule)
        tally.evaluations += 1
        tally.fruitless += 1
        if count <= 1 + (tally.fruitless > builder.patience) and _take_in(
            word, builder, table, rule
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
    def __init__(self, problem: Problem) -> None:
        tally = new_tally("places", "swaps", "evictions")
        tally.places = _UNSCORED
        self._walker = Walker(np.zeros(problem.instance.n, np.uint8), np.full(1, 0.5), tally)
        super().__init__(problem, "tabu search", _PATIENCE)

    def _search(self, limit: int, goal: int) -> None:
        walk(self._walker, self._builder, self._table, self._rule, limit, goal)

    def panel(self) -> Panel:
        tally = self._walker.tally
        facts = (("swaps", f"{tally.swaps:,}"), ("evictions", f"{tally.evictions:,}"))
        return Panel("Tabu search", facts)

    def _arrays(self) -> State:
        word, temperature, tally = self._walker
        own: State = {
            "candidate": word,
            "temperature": temperature,
            "walker_tally": counters(tally),
        }
        return super()._arrays() | own
