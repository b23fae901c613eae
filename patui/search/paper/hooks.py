"""The places at which the genetic algorithm calls a plug-in: to score, breed and get unstuck.

A plug-in sees int64 copies of the search's words, and what it gives back is checked here. So it
cannot harm the code. After a call has failed no other is made, and the search must stop.
"""

import math
from typing import NamedTuple

import numpy as np

from patui.arrays import Integers, Word
from patui.kernels import inlined, kernel
from patui.kernels.ranks import RankTable, measure
from patui.kernels.tiles import MAX_TILED_LENGTH, fill_distances
from patui.search.plugins.frame import FIRST, RESULT, SECOND, UNFILLED, Frame, call
from patui.search.shared.crossovers import copy_word
from patui.search.shared.engine import Builder, add_word, remove_word
from patui.search.shared.fitness import Rule, clashes, word_distance


class Hooks(NamedTuple):
    """The functions that a search calls by address. Each is known by its place in `addresses`."""

    addresses: Integers
    fitness: int
    """The fitness function, or -1 if the search has a tuned one."""
    policy: int
    """The policy, or -1 if it is built in."""
    frame: Frame
    seen: Word
    """Working space for checking that a word is a permutation."""


@inlined
def _call(hooks: Hooks, function: int, builder: Builder) -> float:
    """Call a function with the arguments in the frame. If it fails, note that and return 0."""
    record = hooks.frame.record
    record.size, record.evaluations = builder.tally.size, builder.tally.evaluations
    record.called, record.rng_before = function, builder.rng[0]
    result = call(hooks.addresses[np.uint64(function)], record)
    record.failed = math.isnan(result)
    return 0.0 if record.failed else result


@inlined
def _present(word: Word, frame: Frame, builder: Builder, table: RankTable | None) -> None:
    """Put a word in the frame, with its distance from each codeword."""
    size, distances = builder.tally.size, frame.distances
    for place in range(len(word)):
        frame.words[FIRST, place] = word[place]
    if table is not None:
        measure(word, table, size, 0)
        for row in range(size):
            distances[row] = table.distances[row]
    elif len(word) <= MAX_TILED_LENGTH:
        fill_distances(word, builder.tiles, size, distances)
    else:
        for row in range(size):
            distances[row] = word_distance(word, builder.words[row])


@inlined
def call_fitness(word: Word, hooks: Hooks, builder: Builder, table: RankTable | None) -> float:
    if hooks.frame.record.failed:
        return 0.0
    _present(word, hooks.frame, builder, table)
    return _call(hooks, hooks.fitness, builder)


@kernel
def call_operator(
    function: int, first: Word, second: Word | None, child: Word, hooks: Hooks, builder: Builder
) -> None:
    """Make `child` by a crossover of two words, or by a mutation of `first` if `second` is None."""
    record, words, seen = hooks.frame.record, hooks.frame.words, hooks.seen
    if record.failed:
        return
    for place in range(len(child)):
        words[FIRST, place] = words[RESULT, place] = first[place]
        if second is not None:
            words[SECOND, place], words[RESULT, place] = second[place], UNFILLED
        seen[place] = 0
    _call(hooks, function, builder)
    for symbol in words[RESULT]:
        if not 0 <= symbol < len(child) or seen[symbol]:
            record.failed = 1
            return
        seen[symbol] = 1
    copy_word(words[RESULT], child)


@kernel
def call_policy(
    best: Word, hooks: Hooks, builder: Builder, table: RankTable | None, rule: Rule
) -> None:
    """Remove the rows that the policy names, and then add the fittest individual if it fits."""
    frame, fits = hooks.frame, True
    _present(best, frame, builder, table)
    _call(hooks, hooks.policy, builder)
    if frame.record.failed:
        return
    # The last word takes the place of a removed one, so going backwards moves no named row.
    for row in range(builder.tally.size - 1, -1, -1):
        if frame.leaving[row]:
            frame.leaving[row] = 0
            remove_word(builder, table, row)
    _present(best, frame, builder, table)
    for distance in frame.distances[: builder.tally.size]:
        fits &= not clashes(distance, rule.d, rule.equidistant)
    if fits:
        add_word(builder, table, best)
