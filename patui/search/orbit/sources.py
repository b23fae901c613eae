"""Where groups come from: chance, the classical groups, and the groups that did well."""

from collections.abc import Callable

import numpy as np

from patui.algebra.fields import factorise
from patui.search.clique.points import Points, identity, inversion, side_of
from patui.search.orbit.bases import MAX_ORDER, Base
from patui.search.orbit.chance import Chance
from patui.search.orbit.group import ListedGroup, generate, order_modulo, power, regenerate, trivial
from patui.search.orbit.normaliser import normalising_element
from patui.search.orbit.overgroups import Overgroup, Permutation, overgroups

_OVERSHOOT = 3  # a group may be this many times larger than wanted
_MISSES = 6  # elements in a row that may fail to enlarge a group before it is taken as it is
_STEP_WORK, _ELEMENT_WORK = 60_000, 150
_STILL = np.arange(0)


class Sources:
    """Draws groups of isometries for one task, and counts the work that takes."""

    def __init__(self, n: int, d: int, chance: Chance) -> None:
        self._n, self._d, self._chance = n, d, chance
        self._trivial = trivial(n)
        self.work = 0

    def random(self, wanted: float) -> ListedGroup:
        """An element of small order with mostly equal cycles, grown."""
        if wanted < 2:
            return self._trivial
        if wanted < self._n + 1 and self._chance.hits(0.5):  # growing seldom gives a cyclic group
            return self._enlarged(self._trivial, lambda _: self._element(int(wanted)), wanted, 1)
        if wanted >= self._n and self._d >= self._n - 1 and self._chance.hits(0.15):
            return self._grown(self._on_symbols(), wanted)
        first = self._enlarged(self._trivial, self._regular_element, wanted, most=1)
        return self._grown(first, wanted)

    def overgroup(self, wanted: float) -> ListedGroup:
        """A few elements of classical groups, acting on one side or on both, grown."""
        chance = self._chance
        first = chance.choice(overgroups(self._n))
        second = first if chance.hits(0.5) else chance.choice(overgroups(self._n))

        def on_symbols(_: ListedGroup) -> Points:
            return self._isometry(_STILL, self._element_of(first))

        def by_conjugation(_: ListedGroup) -> Points:
            return self._isometry(*[self._element_of(first)] * 2)

        def on_either_side(group: ListedGroup) -> Points:
            if len(group.generators) % 2:
                return self._isometry(self._element_of(second), _STILL)
            return on_symbols(group)

        def on_both_sides(_: ListedGroup) -> Points:
            return self._isometry(self._element_of(second), self._element_of(first))

        ways = (on_symbols, by_conjugation, on_either_side, on_both_sides)
        draw = chance.weighted(ways, (3, 3, 3, 1))
        most = chance.choice((2, 3, 4) if draw is on_either_side else (1, 2, 2))
        group = self._enlarged(self._trivial, lambda group: self._shrunk(draw(group)), wanted, most)
        return self._grown(group, wanted)

    def long_cycle(self, length: int, twist: Permutation) -> ListedGroup:
        return regenerate(self._isometry(twist, np.roll(np.arange(length), 1))[None], 2 * length)

    def subgroup(self, group: ListedGroup, index: float) -> ListedGroup:
        """A random subgroup that is about `index` times smaller, or more."""

        def draw(_: ListedGroup) -> Points:
            return self._shrunk(group.elements[self._chance.below(group.order)])

        cap = min(group.order, max(1, int(group.order / index * 1.5)))
        return self._enlarged(self._trivial, draw, group.order / index / 1.5, cap=cap)

    def mutation(self, group: ListedGroup, wanted: float) -> ListedGroup:
        """A subgroup, grown again in another direction."""
        index = max(1, group.order / wanted) * 2 ** (3 * self._chance.uniform())
        return self._grown(self.subgroup(group, index), wanted)

    def _on_symbols(self) -> ListedGroup:
        """About as many relabellings as there are symbols, as in a difference matrix."""
        sources = SymbolSources(self._n, self._d, self._chance)
        group = sources.random(self._n - 1)
        self.work += sources.work
        return group

    def _grown(self, group: ListedGroup, wanted: float) -> ListedGroup:
        return self._enlarged(group, self._normalising_step, wanted)

    def _enlarged(
        self,
        group: ListedGroup,
        draw: Callable[[ListedGroup], Points | None],
        wanted: float,
        most: int = 16,
        cap: int | None = None,
    ) -> ListedGroup:
        """Add drawn elements until the group is large enough or has `most` generators."""
        cap = cap or min(MAX_ORDER, int(_OVERSHOOT * wanted))
        misses = 0
        while group.order < wanted and len(group.generators) < most and misses < _MISSES:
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
        """An element that normalises the group and multiplies its order by a prime."""
        if group.order == 1:
            return self._regular_element(group)
        element = self._normalising_element(group)
        if element is None or (order := order_modulo(element, group)) == 1:
            return None
        return power(element, order // self._chance.choice(list(factorise(order))))

    def _normalising_element(self, group: ListedGroup) -> Points | None:
        chance = self._chance
        return normalising_element(group, self._n, chance.hits(0.2), chance.hits(0.3), chance.rng)

    def _shrunk(self, element: Points) -> Points:
        """The element or, half the time, a power of it with a smaller order."""
        order = order_modulo(element)
        divisors = [k for k in range(2, order) if order % k == 0]
        keep = not divisors or self._chance.hits(0.5)
        return element if keep else power(element, self._chance.choice(divisors))

    def _element_of(self, overgroup: Overgroup) -> Permutation:
        """An element that also shuffles the points that the overgroup leaves over."""
        element = overgroup(self._chance)
        return np.append(element, self._chance.permutation(self._n - len(element)) + len(element))

    def _regular_element(self, _: ListedGroup) -> Points:
        orders = range(2, self._n + 1)
        return self._element(self._chance.weighted(orders, [1 / k for k in orders]))

    def _element(self, order: int) -> Points:
        chance, symbols = self._chance, self._cycles(order)
        if chance.hits(0.1):
            return inversion(self._n)[
                self._isometry(_STILL, symbols if chance.hits(0.6) else _STILL)
            ]
        positions = chance.weighted((symbols, self._cycles(order), _STILL), (2, 1, 1))
        return self._isometry(positions, symbols)

    def _cycles(self, order: int) -> Permutation:
        """A permutation with nearly as many cycles of this length as fit, and shorter ones."""
        chance, lengths = self._chance, [order] * (self._n // order)
        while len(lengths) > 1 and chance.hits(0.25):
            lengths.pop()
        while left := self._n - sum(lengths):
            lengths.append(
                chance.choice([k for k in range(1, min(order, left + 1)) if order % k == 0])
            )
        images = np.arange(1, self._n + 1)
        images[np.cumsum(lengths) - 1] -= lengths
        return images

    def _isometry(self, positions: Permutation, symbols: Permutation) -> Points:
        """Either permutation may be short: it fixes the points past its end."""
        element = identity(self._n)
        half = side_of(element)
        element[: len(positions)] = positions
        element[half : half + len(symbols)] = symbols + half
        return element


class SymbolSources(Sources):
    """Draws groups of the symbols alone, to act on the cosets of a base group of positions."""

    def mutation(self, group: ListedGroup, wanted: float) -> ListedGroup:
        plain = regenerate(self._without_positions(group.generators), group.order)
        return super().mutation(plain, wanted)

    def twisted(self, group: ListedGroup, base: Base) -> ListedGroup:
        """Often with generators that move the positions too, in a way that keeps the base group."""

        def twist(chance: Chance) -> Permutation:
            return np.asarray(base.twists[chance.below(len(base.twists))])

        moves_nothing = len(base.twists) == 1 and base.twists.shape[1] >= self._n - 1
        for _ in range(0 if moves_nothing or self._chance.hits(0.4) else _MISSES):
            still = self._trivial.elements
            generators = np.vstack([group.generators, still[: self._chance.hits(0.2)]])
            for generator in generators:
                if self._chance.hits(0.6):
                    positions = self._isometry(self._element_of(twist), _STILL)
                    generator[: self._n] = self._shrunk(positions)[: self._n]
            generators = generators[(generators != still).any(axis=1)]
            self.work += _STEP_WORK + _ELEMENT_WORK * group.order
            if larger := generate(generators, self._d, 2 * group.order):
                return larger
        return group

    def _normalising_element(self, group: ListedGroup) -> Points | None:
        element = normalising_element(
            group, self._n, False, self._chance.hits(0.3), self._chance.rng
        )
        return None if element is None else self._without_positions(element)

    def _element(self, order: int) -> Points:
        return self._isometry(_STILL, self._cycles(order))

    def overgroup(self, wanted: float) -> ListedGroup:
        parent = self._chance.choice(overgroups(self._n))

        def draw(_: ListedGroup) -> Points:
            return self._shrunk(self._isometry(_STILL, self._element_of(parent)))

        group = self._enlarged(self._trivial, draw, wanted, self._chance.choice((1, 2, 2)))
        return self._grown(group, wanted)

    def _without_positions(self, elements: Points) -> Points:
        plain = elements.copy()
        plain[..., : self._n] = np.arange(self._n)
        return plain
