"""Tests on one orbit: do its own words keep their distance, and is this its least word?"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.kernels import inlined, kernel
from patui.kernels.bits import popcount
from patui.kernels.simd import Vector, equal, less, load32, load64, spread, store
from patui.search.clique.points import (
    POINTS,
    POSITIONS,
    SIDE,
    UNMATCHED,
    Action,
    Points,
    image,
    keys,
)

Lengths = NDArray[np.int32]


class Orbits(NamedTuple):
    """Usable orbits: the least word of each, as a matching, and how many words it has."""

    words: Points
    lengths: Lengths

    @property
    def size(self) -> int:
        return int(self.lengths.sum())

    def at(self, places: NDArray[np.intp] | NDArray[np.bool_] | slice) -> "Orbits":
        return Orbits(self.words[places], self.lengths[places])


def blank_orbits(count: int) -> Orbits:
    """Room for orbits, uninitialised."""
    return Orbits(np.empty((count, POINTS), np.uint8), np.empty(count, np.int32))


def joined(*parts: Orbits) -> Orbits:
    return Orbits(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def distinct(orbits: Orbits) -> Orbits:
    return orbits.at(_firsts(orbits.words))


def _firsts(words: Points) -> NDArray[np.intp]:
    return np.unique(keys(words), return_index=True)[1]


class Space(NamedTuple):
    """A group, and the distance that codes must keep."""

    action: Action
    """Its rows change places as the search learns which elements reject words soonest."""
    n: int
    d: int
    equidistant: bool


@inlined
def _precedes(moved: Vector, word: Vector, same: int) -> int:
    """Whether `moved` is smaller at the first position that is not in the mask `same`."""
    return less(moved, word) & ~same & (same + 1) & POSITIONS


@inlined
def _promote(action: Action, element: int) -> None:
    here, there = 2 * POINTS * element, 2 * POINTS * (element // 2)
    rejecting = load64(action, here)
    store(action, here, load64(action, there))
    store(action, there, rejecting)


@inlined
def doomed(space: Space, partial: Vector, least: bool, tests: int) -> int:
    """How many of the first `tests` elements it took to rule out every completion, else 0."""
    known = less(partial, spread(UNMATCHED, partial))
    for element in range(tests):
        moved = image(space.action, element, partial)
        same = equal(moved, partial) & known
        differs = less(moved, spread(UNMATCHED, moved)) & known & ~same
        too_close = (popcount(same & POSITIONS) > SIDE - space.d) & (differs != 0)
        if too_close | (least & (_precedes(moved, partial, same) & known != 0)):
            _promote(space.action, element)
            return element + 1
    return 0


@inlined
def orbit_length(space: Space, word: Vector, least: bool) -> tuple[int, int]:
    """The length of a usable orbit or else 0, and the number of elements tried.

    With `least`, an orbit only counts when seen from its least word.
    """
    fixing, order = 0, len(space.action)
    for element in range(order):
        moved = image(space.action, element, word)
        same = equal(moved, word) & POSITIONS
        distance = SIDE - popcount(same)
        clash = (distance != 0) & (distance < space.d) | space.equidistant & (distance > space.d)
        if clash | (least & (_precedes(moved, word, same) != 0)):
            _promote(space.action, element)
            return 0, element + 1
        fixing += distance == 0
    return order // fixing, order


@inlined
def least_word(action: Action, word: Vector) -> Vector:
    least = word
    for element in range(len(action)):
        moved = image(action, element, word)
        if _precedes(moved, least, equal(moved, least)):
            least = moved
    return least


def orbits_among(words: Points, space: Space) -> Orbits:
    """The orbits of a code that the group maps onto itself."""
    orbits = Orbits(words, np.empty(len(words), np.int32))
    _measure(space, orbits)
    return orbits.at(orbits.lengths > 0)


def words_of(orbits: Orbits, space: Space) -> Points:
    """Every word of these orbits."""
    parts = [orbits.words[:0]]
    for word, length in zip(*orbits, strict=True):
        images = np.empty((len(space.action), POINTS), np.uint8)
        write_images(space.action, word, images)
        parts.append(images if length == len(images) else images[_firsts(images)])
    return np.concatenate(parts)


@kernel
def _measure(space: Space, orbits: Orbits) -> None:
    for row in range(len(orbits.words)):
        orbits.lengths[row] = orbit_length(space, load32(orbits.words, row * POINTS), True)[0]


@kernel
def write_images(action: Action, word: Points, images: Points) -> None:
    """A word under each element. A short orbit's words come several times."""
    matching = load32(word, 0)
    for element in range(len(action)):
        store(images, element * POINTS, image(action, element, matching))
