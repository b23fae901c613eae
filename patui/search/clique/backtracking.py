"""Finds usable orbits by building words one position at a time and cutting hopeless prefixes.

The search may be confined to the words that fit beside a fixed code, and to the words that one
isometry leaves unchanged. The second is how short orbits, which are rare, are found on purpose.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers
from patui.kernels import inlined, kernel
from patui.kernels.bits import popcount, trailing_zeros
from patui.kernels.rng import Rng, below
from patui.kernels.simd import Vector, equal, less, load64, select, spread, store
from patui.kernels.tally import Tally, new_tally
from patui.search.clique.orbits import Orbits, Space, least_word, orbit_length, refuted_after
from patui.search.clique.points import (
    UNMATCHED,
    Points,
    inversion,
    load_row,
    positions,
    side,
    side_of,
    store_row,
)

LIST_ALL, LIST_FIXED, SAMPLE = range(3)
"""Every orbit once; every word that the isometry fixes; or such words at random."""

_RESTART_NODES = 3000  # when sampling, how long to stay under one random prefix
_TESTS = (0, 0, 12, 48, 192, 1024, 8192)  # elements worth trying on a prefix, by open positions


class Tree(NamedTuple):
    """A depth-first search that can stop and go on."""

    mode: int
    isometry: Points
    partials: Points
    """By depth: the partial word."""
    untried: Integers
    """By depth: a mask of the symbols still to try at the first open position."""
    fixed: NDArray[np.uint8]
    """Shape (positions, words): the fixed code by columns, padded to a multiple of 64 words."""
    agreements: NDArray[np.uint8]
    """Shape (depths, words): in how many places the partial word agrees with each fixed one."""
    tally: Tally


def new_tree(mode: int, n: int, isometry: Points, fixed: Points) -> Tree:
    padded, half = -(-len(fixed) // 64) * 64, side_of(isometry)
    partials = np.tile(inversion(n), (half + 1, 1))
    partials[0, :n] = partials[0, half : half + n] = UNMATCHED
    untried = np.full(half + 1, (1 << n) - 1, np.int64)
    columns = np.ascontiguousarray(np.resize(fixed, (padded, 2 * half))[:, :half].T)
    agreements = np.zeros((half + 1, padded), np.uint8)
    tally = new_tally("depth", "found", "work", "idle")
    return Tree(mode, isometry, partials, untried, columns, agreements, tally)


@inlined
def _open_points(partial: Vector) -> int:
    return less(spread(UNMATCHED - 1, partial), partial)


@inlined
def _agree(tree: Tree, source: int, target: int, position: int, point: int, most: int) -> bool:
    """Count one more edge against the fixed words. Is it still far enough from all of them?"""
    words = tree.fixed.shape[1]
    for start in range(0, words, 64):
        column = load64(tree.fixed, position * words + start)
        counts = load64(tree.agreements, source * words + start)
        counts = select(equal(column, spread(point, column)), counts + spread(1, counts), counts)
        if less(spread(most, counts), counts):
            return False
        store(tree.agreements, target * words + start, counts)
    return True


@inlined
def _extend(
    tree: Tree, depth: int, partial: Vector, position: int, point: int, most: int
) -> tuple[bool, Vector]:
    """Match a position to a symbol's point, with all the edges that the isometry then forces."""
    first, free, source = (position, point), _open_points(partial), depth
    while True:
        ends = 1 << position | 1 << point
        if free & ends != ends or not _agree(tree, source, depth + 1, position, point, most):
            return False, partial
        free, source = free ^ ends, depth + 1
        partial = select(1 << position, spread(point, partial), partial)
        partial = select(1 << point, spread(position, partial), partial)
        one, other = int(tree.isometry[position]), int(tree.isometry[point])
        position, point = np.int64(min(one, other)), np.int64(max(one, other))  # type: ignore[assignment]
        if (position, point) == first:
            return True, partial


@inlined
def _all_agree_in(tree: Tree, depth: int, places: int) -> bool:
    words = tree.fixed.shape[1]
    for start in range(0, words, 64):
        counts = load64(tree.agreements, depth * words + start)
        if less(counts, spread(places, counts)):
            return False
    return True


@inlined
def _take_symbol(tree: Tree, depth: int, rng: Rng) -> int:
    choices = tree.untried[depth]
    if tree.mode == SAMPLE:
        for _ in range(below(rng, popcount(choices))):
            choices &= choices - 1
    symbol = trailing_zeros(choices)
    tree.untried[depth] ^= 1 << symbol
    return symbol


@kernel
def explore(tree: Tree, space: Space, found: Orbits, rng: Rng, until: int) -> None:
    """Go on until the tree is exhausted (depth -1), `found` is full or the work reaches `until`."""
    tally, order, most = tree.tally, len(space.action), space.n - space.d
    depth, work, least = tally.depth, tally.work, tree.mode == LIST_ALL
    width = space.width
    node_work = 14 + tree.fixed.shape[1] // 48
    while depth >= 0 and work < until and tally.found < len(found.words):
        if tree.mode == SAMPLE:
            tally.idle += 1
            if tally.idle > _RESTART_NODES:
                depth, tally.idle, tree.untried[0] = 0, 0, (1 << space.n) - 1
        if tree.untried[depth] == 0:
            depth -= 1
            continue
        work += node_work
        partial = load_row(tree.partials, depth, width)
        position = trailing_zeros(_open_points(partial))
        point = side(width) + _take_symbol(tree, depth, rng)
        possible, partial = _extend(tree, depth, partial, position, point, most)
        if not possible:
            continue

        free = _open_points(partial)
        if free:
            tests = min(order, _TESTS[min(popcount(free & positions(width)), len(_TESTS) - 1)])
            rejected_after = refuted_after(space, partial, least, tests)
            work += 2 * len(width) * (rejected_after or tests)
            if not rejected_after:
                depth += 1
                store_row(tree.partials, depth, width, partial)
                tree.untried[depth] = free >> side(width) & positions(width)
        elif not space.equidistant or _all_agree_in(tree, depth + 1, most):
            length, tests = orbit_length(space, partial, least)
            work += 2 * len(width) * tests
            if length:
                word = partial if least else least_word(space, partial)
                store_row(found.words, tally.found, width, word)
                found.lengths[tally.found] = length
                tally.found += 1
                tally.idle = _RESTART_NODES
    tally.depth, tally.work = depth, work
