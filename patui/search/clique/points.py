"""Words and isometries as permutations of 32 points, so that each fills one vector.

Points 0..15 are the positions and 16..31 the symbols. A word is the *matching* that exchanges
each position with its symbol. An isometry g maps the matching m to g m g^-1, which is two byte
shuffles whether or not g swaps the halves. Past the length n, position k is matched to symbol k.
"""

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers, Isometries, Words
from patui.kernels import inlined
from patui.kernels.simd import Vector, load32, lookup, spread

SIDE = 16
POINTS = 2 * SIDE
POSITIONS = (1 << SIDE) - 1  # as a mask of lanes
UNMATCHED = 0x40  # marks a point that a partial word has not matched yet

Points = NDArray[np.uint8]
"""Shape (..., 32): matchings or isometries."""

Action = NDArray[np.uint8]
"""Shape (order, 2, 32): each element of a group with its inverse."""

IDENTITY: Points = np.arange(POINTS, dtype=np.uint8)
INVERSION: Points = np.roll(IDENTITY, SIDE)


def to_matchings(words: Words) -> Points:
    matchings = np.tile(INVERSION, (len(words), 1))
    matchings[:, : words.shape[1]] = words + SIDE
    np.put_along_axis(matchings, matchings[:, :SIDE].copy(), IDENTITY[None, :SIDE], axis=1)
    return matchings


def to_words(matchings: Points, n: int) -> Words:
    return matchings[:, :n] - np.uint8(SIDE)


def keys(matchings: Points) -> Integers:
    """One integer for each matching, different for different ones."""
    halves = matchings.view(np.int64)[:, :2] & 0x0F0F_0F0F_0F0F_0F0F
    return halves[:, 0] | halves[:, 1] << 4


def to_isometries(elements: Points, n: int) -> Isometries:
    """The form on 2n points that a `Symmetry` holds."""
    used = elements[:, np.r_[:n, SIDE : SIDE + n]]
    return (used % SIDE + used // SIDE * n).astype(np.int16)


def from_isometries(isometries: Isometries) -> Points:
    n = isometries.shape[1] // 2
    elements = np.where(isometries[:, :1] < n, IDENTITY, INVERSION)
    elements[:, np.r_[:n, SIDE : SIDE + n]] = isometries % n + isometries // n * SIDE
    return elements


def action_of(elements: Points) -> Action:
    action = np.empty((len(elements), 2, POINTS), np.uint8)
    action[:, 0] = elements
    np.put_along_axis(action[:, 1], elements, IDENTITY[None], axis=1)
    return action


@inlined
def image(action: Action, element: int, matching: Vector) -> Vector:
    """A whole or partial matching under one element of a group."""
    moved = lookup(matching, load32(action, (2 * element + 1) * POINTS))
    return lookup(load32(action, 2 * element * POINTS), moved) | (moved & spread(UNMATCHED, moved))
