"""Tests on one orbit: do its own words keep their distance, and is this its least word?"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.codes.instance import Instance
from patui.kernels import inlined, kernel
from patui.kernels.bits import popcount
from patui.kernels.simd import Vector, equal, less, spread
from patui.search.clique.points import (
    UNMATCHED,
    Action,
    Points,
    Width,
    action_of,
    identity,
    image,
    keys,
    load_row,
    positions,
    side,
    store_row,
    width_of,
)

Lengths = NDArray[np.int32]


class Orbits(NamedTuple):
    """Usable orbits: a word of each, as a matching, and how long the orbit is."""

    words: Points
    lengths: Lengths

    @property
    def size(self) -> int:
        return int(self.lengths.sum())

    def at(self, places: NDArray[np.intp] | NDArray[np.bool_] | slice) -> "Orbits":
        return Orbits(self.words[places], self.lengths[places])


def blank_orbits(count: int, n: int) -> Orbits:
    """Room for orbits, uninitialised."""
    return Orbits(np.empty((count, len(identity(n))), np.uint8), np.empty(count, np.int32))


def joined(*parts: Orbits) -> Orbits:
    return Orbits(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def distinct(orbits: Orbits) -> Orbits:
    return orbits.at(_firsts(orbits.words))


def _firsts(words: Points) -> NDArray[np.intp]:
    return np.unique(keys(words), return_index=True)[1]


class Space(NamedTuple):
    """A group, and the Hamming distance that codes must keep."""

    action: Action
    """Its rows change places as the search learns which elements reject words soonest."""
    n: int
    d: int
    equidistant: bool
    width: Width


def new_space(elements: Points, instance: Instance) -> Space:
    rule = instance.n, instance.d, instance.equidistant
    return Space(action_of(elements), *rule, width_of(elements))


@inlined
def _precedes(moved: Vector, word: Vector, same: int, width: Width) -> int:
    """Whether `moved` is smaller at the first position that is not in the mask `same`."""
    return less(moved, word) & ~same & (same + 1) & positions(width)


@inlined
def _promote(action: Action, element: int, width: Width) -> None:
    for part in range(2):
        here, there = 2 * element + part, 2 * (element // 2) + part
        rejecting = load_row(action, here, width)
        store_row(action, here, width, load_row(action, there, width))
        store_row(action, there, width, rejecting)


@inlined
def refuted_after(space: Space, partial: Vector, least: bool, tests: int) -> int:
    """How many of the first `tests` elements it took to rule out every completion, else 0."""
    known, width = less(partial, spread(UNMATCHED, partial)), space.width
    for element in range(tests):
        moved = image(space.action, element, partial, width)
        same = equal(moved, partial) & known
        differs = less(moved, spread(UNMATCHED, moved)) & known & ~same
        too_close = (popcount(same & positions(width)) > side(width) - space.d) & (differs != 0)
        if too_close | (least & (_precedes(moved, partial, same, width) & known != 0)):
            _promote(space.action, element, width)
            return element + 1
    return 0


@inlined
def orbit_length(space: Space, word: Vector, least: bool) -> tuple[int, int]:
    """The length of a usable orbit or else 0, and the number of elements tried.

    With `least`, an orbit only counts when seen from its least word.
    """
    fixing, order, width = 0, len(space.action), space.width
    for element in range(order):
        moved = image(space.action, element, word, width)
        same = equal(moved, word) & positions(width)
        distance = side(width) - popcount(same)
        clash = (distance != 0) & (distance < space.d) | space.equidistant & (distance > space.d)
        if clash | (least & (_precedes(moved, word, same, width) != 0)):
            _promote(space.action, element, width)
            return 0, element + 1
        fixing += distance == 0
    return order // fixing, order


@inlined
def least_word(space: Space, word: Vector) -> Vector:
    least = word
    for element in range(len(space.action)):
        moved = image(space.action, element, word, space.width)
        if _precedes(moved, least, equal(moved, least), space.width):
            least = moved
    return least


def orbits_among(words: Points, space: Space) -> Orbits:
    """The orbits of a code that the group maps onto itself."""
    orbits = Orbits(words, np.empty(len(words), np.int32))
    _measure(space, orbits)
    return orbits.at(orbits.lengths > 0)


def words_of(orbits: Orbits, space: Space) -> Points:
    """Every word of these orbits."""
    if len(space.action) == 1:
        return orbits.words
    parts = [orbits.words[:0]]
    for word, length in zip(*orbits, strict=True):
        images = np.empty((len(space.action), len(word)), np.uint8)
        write_images(space, word, images)
        parts.append(images if length == len(images) else images[_firsts(images)])
    return np.concatenate(parts)


@kernel
def _measure(space: Space, orbits: Orbits) -> None:
    for row in range(len(orbits.words)):
        word = load_row(orbits.words, row, space.width)
        orbits.lengths[row] = orbit_length(space, word, True)[0]


@kernel
def write_images(space: Space, word: Points, images: Points) -> None:
    """A word under each element. A short orbit's words come several times."""
    matching, width = load_row(word, 0, space.width), space.width
    for element in range(len(space.action)):
        store_row(images, element, width, image(space.action, element, matching, width))
