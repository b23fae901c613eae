"""Words and isometries as permutations of 32 or 64 points, so that each fills one vector.

The first half of the points are the positions, and the second the symbols. A word is the
*matching* that exchanges each position with its symbol. An isometry g maps the matching m to
g m g^-1, which is two byte shuffles whether or not g swaps the halves. Past the length n,
position k is matched to symbol k.
"""

import numpy as np
from numpy.typing import NDArray

from patui.algebra.words import fingerprints
from patui.arrays import Isometries, Words
from patui.kernels import inlined
from patui.kernels.simd import Vector, load_parts, lookup, spread, store

UNMATCHED = 0x40  # marks a point that a partial word has not matched yet

Points = NDArray[np.uint8]
"""Shape (..., points): matchings or isometries."""

Action = NDArray[np.uint8]
"""Shape (order, 2, points): each element of a group with its inverse."""

Width = tuple[int, ...]
"""An item for every 32 points. Its length is part of its type, so each gets its own kernels."""


def identity(n: int) -> Points:
    return np.arange(32 if n <= 16 else 64, dtype=np.uint8)


def inversion(n: int) -> Points:
    """As an isometry it inverts words, and as a matching it is the word 0, 1, 2 and so on."""
    points = identity(n)
    return points ^ np.uint8(side_of(points))


def side_of(points: Points) -> int:
    """How many positions there are room for."""
    return int(points.shape[-1]) // 2


def width_of(points: Points) -> Width:
    return (0,) * (side_of(points) // 16)


def to_matchings(words: Words) -> Points:
    n = words.shape[1]
    matchings = np.tile(inversion(n), (len(words), 1))
    half = side_of(matchings)
    matchings[:, :n] = words + half
    np.put_along_axis(matchings, matchings[:, :half].copy(), identity(n)[None, :half], axis=1)
    return matchings


def to_words(matchings: Points, n: int) -> Words:
    return matchings[:, :n] - np.uint8(side_of(matchings))


def keys(matchings: Points) -> NDArray[np.uint64]:
    """One integer for each matching. Up to n = 16 no two are equal, and beyond that hardly ever."""
    return fingerprints(to_words(matchings, side_of(matchings)))


def to_isometries(elements: Points, n: int) -> Isometries:
    """The form on 2n points that a `Symmetry` holds."""
    half = side_of(elements)
    used = elements[:, np.r_[:n, half : half + n]]
    return (used % half + used // half * n).astype(np.int16)


def from_isometries(isometries: Isometries) -> Points:
    n = isometries.shape[1] // 2
    elements = np.where(isometries[:, :1] < n, identity(n), inversion(n))
    half = side_of(elements)
    elements[:, np.r_[:n, half : half + n]] = isometries % n + isometries // n * half
    return elements


def mirrored(points: Points) -> Points:
    """With positions and symbols exchanged: the inverse words, or the isometries that keep them."""
    half = side_of(points)
    return np.roll(points, half, axis=-1) ^ np.uint8(half)


def action_of(elements: Points) -> Action:
    action = np.empty((len(elements), 2, elements.shape[1]), np.uint8)
    action[:, 0] = elements
    np.put_along_axis(action[:, 1], elements, identity(side_of(elements))[None], axis=1)
    return action


@inlined
def side(width: Width) -> int:
    return 16 * len(width)


@inlined
def positions(width: Width) -> int:
    """The first half of the points, as a mask of lanes."""
    return (1 << side(width)) - 1


@inlined
def load_row(points: Points, row: int, width: Width) -> Vector:
    return load_parts(points, 2 * side(width) * row, width)


@inlined
def store_row(points: Points, row: int, width: Width, vector: Vector) -> None:
    store(points, 2 * side(width) * row, vector)


@inlined
def image(action: Action, element: int, matching: Vector, width: Width) -> Vector:
    """A whole or partial matching under one element of a group."""
    moved = lookup(matching, load_row(action, 2 * element + 1, width))
    return lookup(load_row(action, 2 * element, width), moved) | (moved & spread(UNMATCHED, moved))
