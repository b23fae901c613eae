"""Where groups come from: chance, the classical groups, and the groups that did well."""

from collections.abc import Callable

import numpy as np

from patui.algebra.fields import factorise
from patui.search.clique.points import IDENTITY, INVERSION, SIDE, Points
from patui.search.orbit.dice import Dice
from patui.search.orbit.group import MAX_ORDER, TRIVIAL, Group, generate, order_modulo, power
from patui.search.orbit.normaliser import normalising_element
from patui.search.orbit.overgroups import Overgroup, Permutation, overgroups

_OVERSHOOT = 3  # a group may be this many times larger than wanted
_MISSES = 6  # elements in a row that may fail to enlarge a group before it is taken as it is
_STEP_WORK, _ELEMENT_WORK = 60_000, 150


class Sources:
    """Draws groups for one task, and counts the work that takes."""

    def __init__(self, n: int, d: int, dice: Dice) -> None:
        self._n, self._d, self._dice = n, d, dice
        self.work = 0

    def random(self, wanted: float) -> Group:
        """An element of small order with mostly equal cycles, grown."""
        if wanted < 2:
            return TRIVIAL
        return self._grown(self._enlarged(TRIVIAL, self._regular_element, wanted, most=1), wanted)

    def overgroup(self, wanted: float) -> Group:
        """A few elements of classical groups, acting on one side or on both, grown."""
        dice = self._dice
        first = dice.choice(overgroups(self._n))
        second = first if dice.chance(0.5) else dice.choice(overgroups(self._n))

        def on_symbols(_: Group) -> Points:
            return _isometry(IDENTITY[:0], self._element_of(first))

        def by_conjugation(_: Group) -> Points:
            return _isometry(*[self._element_of(first)] * 2)

        def on_either_side(group: Group) -> Points:
            if len(group.generators) % 2:
                return _isometry(self._element_of(second), IDENTITY[:0])
            return on_symbols(group)

        def on_both_sides(_: Group) -> Points:
            return _isometry(self._element_of(second), self._element_of(first))

        ways = (on_symbols, by_conjugation, on_either_side, on_both_sides)
        draw = dice.weighted(ways, (3, 3, 3, 1))
        most = dice.choice((2, 3, 4) if draw is on_either_side else (1, 2, 2))
        group = self._enlarged(TRIVIAL, lambda group: self._shrunk(draw(group)), wanted, most)
        return self._grown(group, wanted)

    def subgroup(self, group: Group, index: float) -> Group:
        """A random subgroup that is about `index` times smaller, or more."""

        def draw(_: Group) -> Points:
            return self._shrunk(group.elements[self._dice.below(group.order)])

        cap = max(1, int(group.order / index * 1.5))
        return self._enlarged(TRIVIAL, draw, group.order / index / 1.5, cap=min(cap, group.order))

    def mutation(self, group: Group, wanted: float) -> Group:
        """A subgroup, grown again in another direction."""
        index = max(1, group.order / wanted) * 2 ** (3 * self._dice.uniform())
        return self._grown(self.subgroup(group, index), wanted)

    def _grown(self, group: Group, wanted: float) -> Group:
        return self._enlarged(group, self._normalising_step, wanted)

    def _enlarged(
        self,
        group: Group,
        draw: Callable[[Group], Points | None],
        wanted: float,
        most: int = 16,
        cap: int | None = None,
    ) -> Group:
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

    def _normalising_step(self, group: Group) -> Points | None:
        """An element that normalises the group and multiplies its order by a prime."""
        if group.order == 1:
            return self._regular_element(group)
        dice = self._dice
        element = normalising_element(group, self._n, dice.chance(0.2), dice.chance(0.3), dice.rng)
        if element is None or (order := order_modulo(element, group.elements)) == 1:
            return None
        return power(element, order // dice.choice(list(factorise(order))))

    def _shrunk(self, element: Points) -> Points:
        """The element or, half the time, a power of it with a smaller order."""
        order = order_modulo(element, TRIVIAL.elements)
        divisors = [k for k in range(2, order) if order % k == 0]
        keep = not divisors or self._dice.chance(0.5)
        return element if keep else power(element, self._dice.choice(divisors))

    def _element_of(self, overgroup: Overgroup) -> Permutation:
        """An element that also shuffles the points that the overgroup leaves over."""
        element = overgroup(self._dice)
        return np.append(element, self._dice.permutation(self._n - len(element)) + len(element))

    def _regular_element(self, _: Group) -> Points:
        dice, orders = self._dice, range(2, self._n + 1)
        order = dice.weighted(orders, [1 / k for k in orders])
        symbols = self._cycles(order)
        if dice.chance(0.1):
            return INVERSION[_isometry(IDENTITY[:0], symbols if dice.chance(0.6) else IDENTITY[:0])]
        positions = dice.weighted((symbols, self._cycles(order), IDENTITY[:0]), (2, 1, 1))
        return _isometry(positions, symbols)

    def _cycles(self, order: int) -> Permutation:
        """A permutation with nearly as many cycles of this length as fit, and shorter ones."""
        dice, lengths = self._dice, [order] * (self._n // order)
        while len(lengths) > 1 and dice.chance(0.25):
            lengths.pop()
        while left := self._n - sum(lengths):
            lengths.append(
                dice.choice([k for k in range(1, min(order, left + 1)) if order % k == 0])
            )
        images = np.arange(1, self._n + 1)
        images[np.cumsum(lengths) - 1] -= lengths
        return images


def _isometry(positions: Permutation, symbols: Permutation) -> Points:
    """Either permutation may be short: it fixes the points past its end."""
    element = IDENTITY.copy()
    element[: len(positions)] = positions
    element[SIDE : SIDE + len(symbols)] = symbols + SIDE
    return element
