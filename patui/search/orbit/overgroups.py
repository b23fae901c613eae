"""Permutation groups that are rich in subgroups, each as a way to draw an element."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.algebra.named import primitive_groups
from patui.arrays import Words
from patui.search.orbit.chance import Chance

Permutation = NDArray[np.integer[Any]]
Overgroup = Callable[[Chance], Permutation]


@cache
def overgroups(n: int) -> list[Overgroup]:
    """The groups on n - 2, n - 1 and n points."""
    return [group for points in range(max(2, n - 2), n + 1) for group in _on_points(points)]


def _on_points(points: int) -> Iterator[Overgroup]:
    yield from (partial(_from_chain, group.chain()) for group in primitive_groups(points))
    for width in range(2, points):
        if points % width == 0:
            yield partial(_wreath, width, points // width)


def _from_chain(chain: list[Words], chance: Chance) -> Permutation:
    element: Permutation = chain[0][0]
    for transversal in chain:
        element = element[transversal[chance.below(len(transversal))]]
    return element


def _wreath(width: int, blocks: int, chance: Chance) -> Permutation:
    """Permutes blocks of points, and the points within each."""
    moved = [chance.permutation(width) + width * block for block in chance.permutation(blocks)]
    return np.concatenate(moved)
