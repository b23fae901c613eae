"""Add an orbit, swap ranks until nothing clashes, and repeat.

A pair of orbits that keeps clashing weighs more each time, which drives the clash elsewhere.
Meanwhile the other words wander, in ways that cause no clash, and so make room.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Word, Words
from patui.kernels import inlined, kernel
from patui.kernels.bits import trailing_zeros
from patui.kernels.rng import Rng, below, new_rng, random_word
from patui.search.shared.crossovers import copy_word
from tools.chebyshev.draft import (
    BLOCK,
    WIDTH,
    Draft,
    Group,
    Lanes,
    apply,
    assign,
    clash_weight,
    clashing,
    own_clashes,
    swap,
)

MAX_ORBITS = 1024
NEWCOMERS = 200  # random words tried for each new orbit
WANDERERS = 10  # words that try to wander at each step
SLICE = 50_000  # steps between chances to press Ctrl-C


class _Growth(NamedTuple):
    draft: Draft
    swaps: Words
    """Every swap of two ranks, those of neighbouring ranks first."""
    weights: Lanes
    """Of a clash, by pair of orbits. The diagonal is zero."""
    own_weights: Lanes
    """Of a clash within an orbit."""
    suspects: NDArray[np.bool_]
    """True for every orbit that clashes, and perhaps for more."""
    rng: Rng


def grow(d: int, group: Group, steps: int, seed: int) -> Words:
    """The leaders of the last draft with no clash."""
    pairs = sorted(combinations(range(group.n), 2), key=lambda pair: pair[1] - pair[0])
    draft = Draft.empty(d, group, MAX_ORBITS)
    growth = _Growth(
        draft=draft,
        swaps=np.array([swap(*pair) for pair in pairs], np.uint8),
        weights=1 - np.eye(MAX_ORBITS, dtype=np.int32),
        own_weights=np.ones(MAX_ORBITS, np.int32),
        suspects=np.zeros(MAX_ORBITS, np.bool_),
        rng=new_rng(seed),
    )
    best, count, word = draft.leaders[:0], 0, np.zeros(WIDTH, np.uint8)
    for done in range(0, steps, SLICE):
        left = min(SLICE, steps - done)
        while left := _mend(growth, count, left, word):
            best = draft.leaders[:count].copy()
            if count == MAX_ORBITS:
                return best
            _add_orbit(growth, count, word)
            count += 1
    return best


@kernel
def _add_orbit(growth: _Growth, orbit: int, word: Word) -> None:
    """The best of some random words, each improved while that helps."""
    least = -1
    for _ in range(NEWCOMERS):
        random_word(growth.rng, word[: growth.draft.group.n])
        cost = _cost(growth, orbit, orbit, word)
        before = cost + 1
        while 0 < cost < before:
            before, cost = cost, _improve(growth, orbit, orbit, word, cost)
        if least < 0 or cost < least:
            least = cost
            assign(growth.draft, orbit, word)
        if least == 0:
            break
    growth.suspects[orbit] = True


@kernel
def _mend(growth: _Growth, count: int, steps: int, word: Word) -> int:
    """Take steps until nothing clashes, and return how many are left."""
    draft, orbit, calm = growth.draft, 0, 0
    while steps and calm < count:
        orbit, calm = orbit + 1 if orbit + 1 < count else 0, calm + 1
        if not growth.suspects[orbit]:
            continue
        cost = _cost(growth, count, orbit, draft.leaders[orbit])
        growth.suspects[orbit] = cost > 0
        if cost:
            copy_word(draft.leaders[orbit], word)
            stuck = _improve(growth, count, orbit, word, cost) == cost
            assign(draft, orbit, word)
            _blame(growth, count, orbit, stuck)
            _wander(growth, count)
            steps, calm = steps - 1, 0
    return steps


@inlined
def _cost(growth: _Growth, count: int, orbit: int, word: Word) -> int:
    own = growth.own_weights[orbit] * own_clashes(growth.draft, word)
    return own + clash_weight(growth.draft, word, growth.weights[orbit], count)


@inlined
def _improve(growth: _Growth, count: int, orbit: int, word: Word, cost: int) -> int:
    """Make the best swap that does no harm, and return the word's new cost."""
    draft, trial, weights = growth.draft, growth.draft.trial, growth.weights[orbit]
    ties = chosen = 0
    for move in range(len(growth.swaps)):
        apply(growth.swaps[move], word, trial)
        new = clash_weight(draft, trial, weights, count)
        if new <= cost:
            new += growth.own_weights[orbit] * own_clashes(draft, trial)
        if new <= cost:
            ties, cost = ties + 1 if new == cost else 1, new
            if below(growth.rng, ties) == 0:
                chosen = move
    if ties:
        apply(growth.swaps[chosen], word, word)
    return cost


@inlined
def _blame(growth: _Growth, count: int, orbit: int, weight: int) -> None:
    """Suspect the orbits that this one clashes with, and add the weight to each clash."""
    word = growth.draft.leaders[orbit]
    growth.own_weights[orbit] += weight * (own_clashes(growth.draft, word) > 0)
    for first in range(0, count, BLOCK):
        left = clashing(growth.draft, word, first)
        while left:
            other, left = first + trailing_zeros(left), left & (left - 1)
            if other != orbit:
                growth.suspects[other] = True
                growth.weights[orbit, other] += weight
                growth.weights[other, orbit] += weight


@inlined
def _wander(growth: _Growth, count: int) -> None:
    draft = growth.draft
    for _ in range(WANDERERS):
        orbit, move = below(growth.rng, count), below(growth.rng, draft.group.n - 1)
        apply(growth.swaps[move], draft.leaders[orbit], draft.trial)
        if not growth.suspects[orbit] and _cost(growth, count, orbit, draft.trial) == 0:
            assign(draft, orbit, draft.trial)
