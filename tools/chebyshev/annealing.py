"""Anneal a fixed number of orbits, for n <= 2d.

Two words clash if their n - d top ranks are in the same places, and so too for the bottom ranks.
Left alone, annealing hides its surplus orbits as such twins, at the price of one clash each. So no
two orbits may share their top places, and sharing the bottom places costs extra. Several drafts
cool together, and at each temperature copies of the better ones replace the worse.
"""

from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from patui.arrays import Floats, Integers, Word, Words
from patui.errors import InputError
from patui.kernels import inlined, kernel
from patui.kernels.rng import Rng, below, new_rng, shuffle, uniform
from patui.kernels.simd import less, load16, spread
from patui.search.shared.crossovers import copy_word
from tools.chebyshev.draft import (
    WIDTH,
    Draft,
    Group,
    Lanes,
    apply,
    assign,
    clash_weight,
    own_clashes,
    swap,
)

CLASH, SHARED_BOTTOM, SHARED_TOP = 2, 1, 1000  # costs
HOT, COLD, STAGES = 0.29, 0.23, 100  # temperatures, and how many there are
REPLICAS = 16  # drafts annealed side by side
TRIES = 64  # moves offered to a word in one step
NEIGHBOURLY = 8  # how much more often neighbouring ranks are swapped
REACH = 3  # how many ranks one rank may slide past


class _Melt(NamedTuple):
    draft: Draft
    moves: Words
    patterns: Integers
    """By set of places, as bits: the least set that the group turns it into."""
    bottoms: Integers
    tops: Integers
    """By pattern: how many orbits have their bottom, or top, ranks there."""
    weights: Lanes
    """By orbit: `CLASH`, or zero while it is lifted out."""
    rng: Rng


def anneal(d: int, group: Group, orbits: int, steps: int, seed: int) -> Words:
    """The leaders of that many orbits, less those that still clash when the steps run out."""
    n, rng = group.n, new_rng(seed)
    if n > 2 * d:
        raise InputError(f"Annealing needs n <= 2d, and {n} > {2 * d}.")
    patterns = _patterns(group)
    tops = np.array([top for top in np.unique(patterns) if int(top).bit_count() == n - d])
    if orbits > len(tops):
        raise InputError(f"At most {len(tops)} orbits of this group can be {d} apart.")
    shuffle(rng, tops)
    draft = Draft.empty(d, group, orbits)
    weights = np.zeros(draft.near.shape[2], np.int32)
    melt = _Melt(draft, _moves(n), patterns, *np.zeros((2, 1 << n), np.int64), weights, rng)
    population = np.array([[_by_height(n, top) for top in tops[:orbits]]] * REPLICAS)
    temperatures, word = np.geomspace(HOT, COLD, STAGES + 1), np.zeros(WIDTH, np.uint8)
    for temperature, colder in pairwise(temperatures):
        allowances = (-temperature * np.log(np.linspace(1, 0, 1 << 16, False))).astype(np.uint8)
        energies = []
        for leaders in population:
            energy = _load(melt, leaders)
            energies.append(_stir(melt, energy, steps // (STAGES * REPLICAS), allowances, word))
            leaders[:] = draft.leaders
            if energies[-1] == 0:
                return leaders
        odds = np.exp((np.array(energies) - min(energies)) * (1 / temperature - 1 / colder))
        population = population[_survivors(odds, rng)]
    return max((_without_clashes(melt, leaders) for leaders in population), key=len)


def _survivors(odds: Floats, rng: Rng) -> Integers:
    """As many as before, each in proportion to its odds, to within one."""
    marks = (np.arange(len(odds)) + uniform(rng)) / len(odds)
    return np.searchsorted(np.cumsum(odds), marks * odds.sum())


def _patterns(group: Group) -> Integers:
    places = np.arange(group.n)
    sets = np.arange(1 << group.n)[:, None] >> places & 1
    return np.min([sets[:, turn] @ (1 << places) for turn in group.sources.T], axis=0)


def _moves(n: int) -> Words:
    """Swaps and short slides. A move is as likely as its inverse."""
    moves = []
    for low, high in combinations(range(n), 2):
        moves += [swap(low, high)] * 2 * (NEIGHBOURLY if high == low + 1 else 1)
        if low + 1 < high <= low + REACH:
            slide = list(range(WIDTH))
            slide.insert(high, slide.pop(low))
            moves += [slide, np.argsort(slide).tolist()]
    return np.array(moves, np.uint8)


def _by_height(n: int, top: int) -> Word:
    """A first word with its top ranks in the given places, in the order that good codes are near.

    Walk along the places, down at the top ranks and up at the rest, to end level with the start.
    Within each of the two kinds, the higher a step lies, the lower its rank.
    """
    down = top >> np.arange(n) & 1
    rises = down.sum() - n * down
    heights = 2 * np.cumsum(rises) - rises
    word = np.zeros(WIDTH, np.uint8)
    word[np.lexsort((-heights, down))] = np.arange(n)
    return word


def _without_clashes(melt: _Melt, leaders: Words) -> Words:
    _load(melt, leaders)
    kept = list(range(len(leaders)))
    while kept:
        costs = []
        for orbit in kept:
            _count(melt, orbit, -1)
            costs.append(_cost(melt, leaders[orbit]))
            _count(melt, orbit, 1)
        if not any(costs):
            break
        _count(melt, kept.pop(np.argmax(costs)), -1)
    return leaders[kept]


@kernel
def _load(melt: _Melt, leaders: Words) -> int:
    """Start afresh with these orbits, and return their energy."""
    melt.bottoms[:] = melt.tops[:] = melt.weights[:] = energy = 0
    for orbit in range(len(leaders)):
        energy += _cost(melt, leaders[orbit])
        assign(melt.draft, orbit, leaders[orbit])
        _count(melt, orbit, 1)
    return energy


@kernel
def _stir(melt: _Melt, energy: int, steps: int, allowances: Word, word: Word) -> int:
    """Metropolis's rule: make a move whose harm is within a random allowance."""
    draft, trial, count = melt.draft, melt.draft.trial, len(melt.draft.leaders)
    for step in range(steps):
        if energy == 0:
            break
        orbit = step % count
        _count(melt, orbit, -1)
        copy_word(draft.leaders[orbit], word)
        before = cost = _cost(melt, word)
        for _ in range(TRIES):
            apply(melt.moves[below(melt.rng, len(melt.moves))], word, trial)
            limit = cost + allowances[below(melt.rng, len(allowances))]
            new = clash_weight(draft, trial, melt.weights, count)
            if new <= limit:
                new += _other_costs(melt, trial)
            if new <= limit:
                copy_word(trial, word)
                cost = new
        assign(draft, orbit, word)
        _count(melt, orbit, 1)
        energy += cost - before
    return energy


@inlined
def _count(melt: _Melt, orbit: int, change: int) -> None:
    """Put the orbit in (1) or lift it out (-1)."""
    bottom, top = _ends(melt, melt.draft.leaders[orbit])
    melt.bottoms[bottom] += change
    melt.tops[top] += change
    melt.weights[orbit] += CLASH * change


@inlined
def _cost(melt: _Melt, word: Word) -> int:
    count = len(melt.draft.leaders)
    return clash_weight(melt.draft, word, melt.weights, count) + _other_costs(melt, word)


@inlined
def _other_costs(melt: _Melt, word: Word) -> int:
    bottom, top = _ends(melt, word)
    shared = SHARED_BOTTOM * melt.bottoms[bottom] + SHARED_TOP * melt.tops[top]
    return shared + own_clashes(melt.draft, word)  # which counts each clash both ways


@inlined
def _ends(melt: _Melt, word: Word) -> tuple[int, int]:
    """The patterns of the word's bottom and top ranks."""
    n, d, ranks = melt.draft.group.n, melt.draft.d, load16(word, 0)
    bottom, top = less(ranks, spread(n - d, ranks)), less(spread(d - 1, ranks), ranks)
    return melt.patterns[bottom & (1 << n) - 1], melt.patterns[top & (1 << n) - 1]
