"""Permutation groups, held as stabiliser chains.

The chain is built by the Schreier-Sims method in its deterministic, incremental form, so the order
and the list of elements are exact. A permutation is an array of images, and `a[b]` is "b, then a".
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from patui.arrays import Integers


class GroupTooLargeError(Exception):
    """The group's order passed the limit that the caller set."""


@dataclass
class _Level:
    """The subgroup that fixes every point above this level's own."""

    generators: list[Integers] = field(default_factory=list)
    reaching: dict[int, Integers] = field(default_factory=dict)  # point -> element sending us there
    returning: dict[int, Integers] = field(default_factory=dict)  # the inverses of those


class StabiliserChain:
    """The group that some permutations of 0..degree-1 generate."""

    def __init__(
        self, degree: int, generators: Iterable[ArrayLike], max_order: float = math.inf
    ) -> None:
        self.degree = degree
        self._identity = np.arange(degree)
        self._max_order = max_order
        self._levels: dict[int, _Level] = {}
        self._generators: list[Integers] = []
        for generator in generators:
            self._add(np.asarray(generator, np.int64))

    @property
    def order(self) -> int:
        return math.prod(len(level.reaching) for level in self._levels.values())

    def __contains__(self, element: ArrayLike) -> bool:
        return self._sift(np.asarray(element, np.int64)) is None

    def base(self) -> list[int]:
        """The points, highest first, whose images tell the elements apart."""
        return sorted(self._levels, reverse=True)

    def transversals(self) -> list[Integers]:
        """For each base point, one element for each place it can go while those before it stay.

        Every element is one product `t[0][i][t[1][j]]...`, and each list starts with the identity.
        """
        return [np.array(list(self._levels[point].reaching.values())) for point in self.base()]

    def _sift(self, element: Integers) -> tuple[int, Integers] | None:
        """What the chain cannot explain of an element, and the highest point that it moves."""
        while len(moved := (element != self._identity).nonzero()[0]):
            point = int(moved[-1])
            level = self._levels.get(point)
            back = level.returning.get(int(element[point])) if level else None
            if back is None:
                return point, element
            element = back[element]
        return None

    def _add(self, generator: Integers) -> None:
        waiting = [generator]
        while waiting:
            if unexplained := self._sift(waiting.pop()):
                waiting += self._admit(*unexplained)

    def _admit(self, top: int, element: Integers) -> list[Integers]:
        """Take a strong generator that moves no point above `top`. Returns what to sift next."""
        if top not in self._levels:
            inherited = [g for g in self._generators if (g[top:] == self._identity[top:]).all()]
            self._levels[top] = _Level(inherited, {top: self._identity}, {top: self._identity})
        self._generators.append(element)
        closing = []
        for point in self.base():
            if point >= top:
                closing += self._extend(point, element)
        if self.order > self._max_order:
            raise GroupTooLargeError
        return closing

    def _extend(self, point: int, generator: Integers) -> list[Integers]:
        """Grow one level's orbit by a generator. Returns the new Schreier generators."""
        level = self._levels[point]
        level.generators.append(generator)
        products = [generator[known] for known in level.reaching.values()]
        closing = []
        for product in products:  # grows while it is read
            image = int(product[point])
            if image in level.reaching:
                closing.append(level.returning[image][product])
            else:
                level.reaching[image], level.returning[image] = product, np.argsort(product)
                products += [each[product] for each in level.generators]
        return closing


def cycles(permutation: Iterable[int]) -> list[list[int]]:
    """The cycles of two or more points, each from its least point."""
    images = dict(enumerate(permutation))
    found = []
    for start in range(len(images)):
        cycle, point = [], start
        while point in images:
            cycle.append(point)
            point = int(images.pop(point))
        if len(cycle) > 1:
            found.append(cycle)
    return found
