"""Orbits that may still clash, held so that a word is compared with all of them at once."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Word, Words
from patui.codes.symmetry import Symmetry
from patui.errors import InputError
from patui.kernels import inlined
from patui.kernels.bits import popcount
from patui.kernels.simd import (
    Vector,
    equal,
    less,
    load16,
    load32,
    lookup,
    select,
    spread,
    store,
    total,
)
from patui.search.clique.slices import aligned

WIDTH = 16
"""Every word is padded to this length."""
BLOCK = 16
"""How many orbits a word is compared with at a time."""
MAX_ORDER = 32

Lanes = NDArray[np.int32]


class Group(NamedTuple):
    """Turns the places in cycles, and may also flip the ranks, from v to n - 1 - v."""

    n: int
    order: int
    sources: Words
    """By place and element: the place that the element takes the rank from."""
    flipping: int
    """A bit for each element that flips."""
    mirror: Word
    """By rank: the flipped rank."""

    @classmethod
    def of(cls, n: int, cycles: Sequence[int], flip: bool) -> "Group":
        turns = math.lcm(*cycles)
        order = turns * (1 + flip)
        if sum(cycles) > n:
            raise InputError(f"The cycles need {sum(cycles)} places, and there are {n}.")
        if order > MAX_ORDER:
            raise InputError(f"The group has {order} elements, and the limit is {MAX_ORDER}.")
        sources = np.repeat(np.arange(n, dtype=np.uint8)[:, None], MAX_ORDER, axis=1)
        for end, length in zip(np.cumsum(cycles), cycles, strict=True):
            steps = np.arange(length)[:, None] + np.arange(MAX_ORDER)
            sources[end - length : end] = end - length + steps % length
        mirror = np.arange(WIDTH, dtype=np.uint8)
        mirror[:n] = mirror[:n][::-1]
        return cls(n, order, sources, (1 << order) - (1 << turns), mirror)

    def symmetry(self, leaders: Words) -> Symmetry:
        n, straight = self.n, np.arange(self.n)
        generators = [[*self.sources[:, 1], *(n + straight)]]
        if self.flipping:
            generators.append([*straight, *(n + straight[::-1])])
        return Symmetry(np.array(generators, np.int16), leaders[:, :n].copy(), self.order)


class Draft(NamedTuple):
    d: int
    group: Group
    leaders: Words
    """A word of each orbit."""
    near: Lanes
    """By place, rank and orbit: a bit for each word that is within d - 1 of that rank there."""
    trial: Word
    """Room for one word."""

    @classmethod
    def empty(cls, d: int, group: Group, orbits: int) -> "Draft":
        lanes = -(-orbits // BLOCK) * BLOCK
        near = aligned((group.n, WIDTH, lanes // 2)).view(np.int32)
        near.fill(0)
        return cls(
            d=d,
            group=group,
            leaders=np.zeros((orbits, WIDTH), np.uint8),
            near=near,
            trial=np.zeros(WIDTH, np.uint8),
        )


def swap(first: int, second: int) -> list[int]:
    """A move gives each rank's new value. This one exchanges two ranks."""
    move = list(range(WIDTH))
    move[first], move[second] = second, first
    return move


@inlined
def apply(move: Word, word: Word, result: Word) -> None:
    store(result, 0, lookup(load16(move, 0), load16(word, 0)))


@inlined
def assign(draft: Draft, orbit: int, word: Word) -> None:
    """Make the word the orbit's leader."""
    store(draft.leaders, orbit * WIDTH, load16(word, 0))
    for place in range(draft.group.n):
        ranks = _ranks(draft.group, word, place)
        for rank in range(draft.group.n):
            draft.near[place, rank, orbit] = _within(draft, ranks, rank)


@inlined
def clashing(draft: Draft, word: Word, first: int) -> int:
    """A bit for each of `BLOCK` orbits from `first` on, set if it has a word too near this one."""
    lanes = draft.near.shape[2]
    close = load16(draft.near, word[0] * lanes + first)
    for place in range(1, draft.group.n):
        close = close & load16(draft.near, (place * WIDTH + word[place]) * lanes + first)
    return equal(close, spread(0, close)) ^ (1 << BLOCK) - 1


@inlined
def clash_weight(draft: Draft, word: Word, weights: Lanes, count: int) -> int:
    """The total weight of those of the first `count` orbits that the word clashes with."""
    sums = nothing = spread(0, load16(weights, 0))
    for first in range(0, count, BLOCK):
        sums = sums + select(clashing(draft, word, first), load16(weights, first), nothing)
    return total(sums)


@inlined
def own_clashes(draft: Draft, word: Word) -> int:
    """How many other words of its own orbit are too near the word."""
    close = -1
    for place in range(draft.group.n):
        close &= _within(draft, _ranks(draft.group, word, place), word[place])
    return popcount(close) - 1


@inlined
def _ranks(group: Group, word: Word, place: int) -> Vector:
    """By element: the rank that the word's image has in the place."""
    turned = lookup(load16(word, 0), load32(group.sources, place * MAX_ORDER))
    return select(group.flipping, lookup(load16(group.mirror, 0), turned), turned)


@inlined
def _within(draft: Draft, ranks: Vector, rank: int) -> int:
    above = less(spread(rank - draft.d, ranks), ranks)
    return above & less(ranks, spread(rank + draft.d, ranks)) & (1 << draft.group.order) - 1
