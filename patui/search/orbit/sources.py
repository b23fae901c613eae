"""Drawing random groups of isometries, of about a given order.

A group starts from one or two elements of a well-known group. It is then grown by elements that
normalise it, each of which multiplies its order by a prime. Random generators would nearly always
give the whole symmetric group instead.

An isometry permutes the positions and the symbols of every word, and may also invert the word. The
well-known groups are called overgroups. `wanted` is always the order to aim for.
"""

import math
from collections.abc import Callable

import numpy as np

from patui.algebra.fields import factorise
from patui.arrays import Words
from patui.search.clique.points import Points, identity, inversion, side_of
from patui.search.orbit.bases import MAX_ORDER
from patui.search.orbit.chance import Chance
from patui.search.orbit.group import ListedGroup, generate, order_modulo, power, trivial
from patui.search.orbit.normaliser import normalising_element
from patui.search.orbit.overgroups import Overgroup, Permutation, overgroups
from patui.search.orbit.parameters import Parameters

# The work of trying one more generator, and of writing out one element, in the units of `Effort`.
_STEP_WORK, _ELEMENT_WORK = 60_000, 150
_STILL = np.arange(0)  # the identity, since a permutation here fixes the points past its end
_FIRST_GENERATORS = (1, 2)  # how many elements to take from an overgroup, to start a group
_TWIST_GROWTH = 2  # twisting may multiply a group's order by at most this
_MOST_GENERATORS = 16  # each at least doubles the order, so no group here needs more


class Sources:
    """Draws groups of isometries for one task, and counts the work that takes."""

    def __init__(
        self, n: int, d: int, chance: Chance, parameters: Parameters | None = None
    ) -> None:
        """No group will have an element that maps every word to another closer than d."""
        self._n, self._d, self._chance = n, d, chance
        self._parameters = parameters or Parameters()
        self._trivial = trivial(n)
        self.work = 0

    def overgroup(self, wanted: float) -> ListedGroup:
        """Return a group grown from elements of well-known groups, on positions or symbols."""
        chance = self._chance
        first = chance.choice(overgroups(self._n))
        second = first if chance.coin() else chance.choice(overgroups(self._n))

        def on_symbols(_: ListedGroup) -> Points:
            return self._isometry(_STILL, self._element_of(first))

        def by_conjugation(_: ListedGroup) -> Points:
            return self._isometry(*[self._element_of(first)] * 2)

        def on_either_side(group: ListedGroup) -> Points:
            if len(group.generators) % 2:
                return self._isometry(self._element_of(second), _STILL)
            return on_symbols(group)

        draw = chance.choice((on_symbols, by_conjugation, on_either_side))
        most = (
            sum(chance.choice(_FIRST_GENERATORS) for _ in range(2))
            if draw is on_either_side
            else chance.choice(_FIRST_GENERATORS)
        )
        group = self._enlarged(self._trivial, lambda group: self._shrunk(draw(group)), wanted, most)
        return self.grown(group, wanted)

    def translations(self, wanted: float) -> ListedGroup:
        """Return a group grown from the translations of an abelian group.

        They act on the symbols, as for a difference matrix. Or, as for a quasi-difference matrix,
        they act alike on the symbols and the positions, and fix one of each. Those matrices give
        the largest known sets of orthogonal Latin squares, which are codes with d = n - 1.
        """
        chance, points = self._chance, self._n - self._unusual()
        cyclic_factors = []
        for prime, exponent in factorise(points).items():
            while exponent:
                part = 1 + (chance.below(exponent) if chance.coin() else 0)
                cyclic_factors.append(prime**part)
                exponent -= part
        grid = np.arange(points).reshape(cyclic_factors)
        shifts = (np.roll(grid, 1, axis).ravel() for axis in range(grid.ndim))
        generators = [self._isometry(_STILL if points == self._n else s, s) for s in shifts]
        group = generate(np.array(generators), self._d, points)
        assert group is not None  # a translation moves at least n - 1 symbols
        return self.grown(group, wanted)

    def subgroup(self, group: ListedGroup) -> ListedGroup:
        """Return a random subgroup, about 1 to `Parameters.largest_index` times smaller."""
        index = self._parameters.largest_index ** self._chance.uniform()
        slack = math.sqrt(2)  # either way, so that the range always holds a power of 2

        def draw(_: ListedGroup) -> Points:
            return self._shrunk(group.elements[self._chance.below(group.order)])

        cap = min(group.order, max(1, int(group.order / index * slack)))
        return self._enlarged(self._trivial, draw, group.order / index / slack, cap=cap)

    def grown(self, group: ListedGroup, wanted: float) -> ListedGroup:
        """Return the group enlarged towards the wanted order by elements that normalise it."""
        return self._enlarged(group, self._normalising_step, wanted)

    def _enlarged(
        self,
        group: ListedGroup,
        draw: Callable[[ListedGroup], Points | None],
        wanted: float,
        most: int = _MOST_GENERATORS,
        cap: int | None = None,
    ) -> ListedGroup:
        """Return the group with generators from `draw` added, until it has the wanted order.

        It stops early at `most` generators, or after several useless draws in a row. An element
        that would take the order past `cap` is not added.
        """
        cap = cap or min(MAX_ORDER, int(self._parameters.overshoot * wanted))
        misses = 0
        while (
            group.order < wanted
            and len(group.generators) < most
            and misses < self._parameters.misses
        ):
            element, larger = draw(group), None
            if element is not None:
                larger = generate(np.vstack([group.generators, element]), self._d, cap)
            self.work += _STEP_WORK + _ELEMENT_WORK * (larger or group).order
            if larger is None or larger.order == group.order:
                misses += 1
            else:
                group, misses = larger, 0
        return group

    def _normalising_step(self, group: ListedGroup) -> Points | None:
        """Return an element that normalises the group and multiplies its order by a prime.

        Return None if this one attempt finds none.
        """
        if group.order == 1:
            return self._regular_element(group)
        element = self._normalising_element(group)
        if element is None or (order := order_modulo(element, group)) == 1:
            return None
        return power(element, order // self._chance.choice(list(factorise(order))))

    def _normalising_element(self, group: ListedGroup) -> Points | None:
        swaps, central = self._unusual(), self._unusual()
        return normalising_element(group, self._n, swaps, central, self._chance.rng)

    def _unusual(self) -> bool:
        """Return True now and then, to take the less usual side of a choice."""
        return self._chance.hits(self._parameters.unusual)

    def _shrunk(self, element: Points) -> Points:
        """Return the element or, half the time, a power of it that has a smaller order."""
        order = order_modulo(element)
        divisors = [k for k in range(2, order) if order % k == 0]
        keep = not divisors or self._chance.coin()
        return element if keep else power(element, self._chance.choice(divisors))

    def _element_of(self, overgroup: Overgroup) -> Permutation:
        """Return a random element of the overgroup, extended at random to all n points."""
        element = overgroup(self._chance)
        return np.append(element, self._chance.permutation(self._n - len(element)) + len(element))

    def _regular_element(self, _: ListedGroup) -> Points:
        """Return an isometry whose cycles mostly have one length k, drawn with weight 1/k."""
        orders = range(2, self._n + 1)
        return self._element(self._chance.weighted(orders, [1 / k for k in orders]))

    def _element(self, order: int) -> Points:
        """Return an isometry whose cycles mostly have this length."""
        chance, symbols = self._chance, self._cycles(order)
        if self._unusual() and chance.coin():
            return inversion(self._n)[self._isometry(_STILL, symbols if chance.coin() else _STILL)]
        positions = symbols if chance.coin() else chance.choice((self._cycles(order), _STILL))
        return self._isometry(positions, symbols)

    def _cycles(self, order: int) -> Permutation:
        """Return a permutation with about as many cycles of length `order` as fit.

        The lengths of its other cycles divide `order`.
        """
        chance, lengths = self._chance, [order] * (self._n // order)
        while len(lengths) > 1 and self._unusual():
            lengths.pop()
        while left := self._n - sum(lengths):
            lengths.append(
                chance.choice([k for k in range(1, min(order, left + 1)) if order % k == 0])
            )
        images = np.arange(1, self._n + 1)
        images[np.cumsum(lengths) - 1] -= lengths
        return images

    def _isometry(self, positions: Permutation, symbols: Permutation) -> Points:
        """Return the isometry that applies these two permutations.

        Either may be shorter than n, and then fixes the points past its end.
        """
        element = identity(self._n)
        half = side_of(element)
        element[: len(positions)] = positions
        element[half : half + len(symbols)] = symbols + half
        return element


class SymbolSources(Sources):
    """Draws groups that relabel the symbols and leave the positions alone, until `twisted`.

    They serve the Kendall, Chebyshev and Ulam distances, and the search on the cosets of a large
    group of positions. In both cases only a few permutations of the positions are allowed.
    """

    def twisted(self, group: ListedGroup, twists: Words) -> ListedGroup:
        """Return the group, often with some of its generators also applying one of `twists`.

        The twists permute the positions. Any position past their end may be moved freely.
        """
        chance, parameters = self._chance, self._parameters

        def twist(chance: Chance) -> Permutation:
            return np.asarray(twists[chance.below(len(twists))])

        moves_nothing = len(twists) == 1 and twists.shape[1] >= self._n - 1
        wanted = not moves_nothing and chance.hits(parameters.twist_chance)
        for _ in range(parameters.misses if wanted else 0):
            still = self._trivial.elements
            generators = np.vstack([group.generators, still[: self._unusual()]])
            for generator in generators:
                if chance.coin():
                    positions = self._isometry(self._element_of(twist), _STILL)
                    generator[: self._n] = self._shrunk(positions)[: self._n]
            generators = generators[(generators != still).any(axis=1)]
            self.work += _STEP_WORK + _ELEMENT_WORK * group.order
            if larger := generate(generators, self._d, _TWIST_GROWTH * group.order):
                return larger
        return group

    def _normalising_element(self, group: ListedGroup) -> Points | None:
        element = normalising_element(group, self._n, False, self._unusual(), self._chance.rng)
        return None if element is None else self._without_positions(element)

    def _element(self, order: int) -> Points:
        return self._isometry(_STILL, self._cycles(order))

    def overgroup(self, wanted: float) -> ListedGroup:
        parent = self._chance.choice(overgroups(self._n))

        def draw(_: ListedGroup) -> Points:
            return self._shrunk(self._isometry(_STILL, self._element_of(parent)))

        group = self._enlarged(self._trivial, draw, wanted, self._chance.choice(_FIRST_GENERATORS))
        return self.grown(group, wanted)

    def _without_positions(self, elements: Points) -> Points:
        """Return copies of the elements that act alike on the symbols, but fix the positions."""
        plain = elements.copy()
        plain[..., : self._n] = np.arange(self._n)
        return plain
