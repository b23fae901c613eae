"""Gathers the usable orbits of one group: all of them where that is affordable, else a sample."""

import math

from patui.algebra.fields import factorise
from patui.search.clique.backtracking import LIST_ALL, LIST_FIXED, SAMPLE, explore, new_tree
from patui.search.clique.orbits import Orbits, Space, blank_orbits, distinct, joined
from patui.search.clique.points import IDENTITY, Points
from patui.search.orbit.dice import Dice
from patui.search.orbit.effort import Effort
from patui.search.orbit.group import TRIVIAL, Group, order_modulo, power

MAX_LISTED = 400_000
_SAMPLED = 4096  # orbits to gather for each stabilising element
_STABILISERS = 8


class Finder:
    def __init__(self, group: Group, space: Space, dice: Dice, effort: Effort) -> None:
        self._group, self._space, self._dice, self._effort = group, space, dice, effort

    def listing(self, fixed: Points, work: int) -> Orbits | None:
        """Every orbit that fits beside the fixed words, or None if that would take more work."""
        if len(fixed) == 0:
            orbits = math.factorial(self._space.n) // self._group.order
            if orbits * self._usable_share() > 2 * MAX_LISTED:
                return None
            if orbits > work:  # only very early cuts can finish such a tree, and they soon show
                work //= 8
        found, complete = self._explore(LIST_ALL, IDENTITY, fixed, MAX_LISTED, work)
        return found if complete else None

    def sample(self, fixed: Points, work: int) -> Orbits:
        """Some of those orbits: random ones, and short ones that some element stabilises."""
        stabilisers = self._stabilisers()
        share, parts = work // (2 * len(stabilisers) + 2), []
        for element in stabilisers:
            found, complete = self._explore(LIST_FIXED, element, fixed, _SAMPLED, share)
            parts.append(found)
            if not complete:
                parts.append(self._explore(SAMPLE, element, fixed, _SAMPLED, share)[0])
        parts.append(self._explore(SAMPLE, IDENTITY, fixed, _SAMPLED, 2 * share)[0])
        return distinct(joined(*parts))

    def _usable_share(self) -> float:
        """The share of orbits that would be usable if their words were independent."""
        most = self._space.n - self._space.d
        allowed = [most] if self._space.equidistant else range(most + 1)
        fitting = sum(1 / math.factorial(agreements) for agreements in allowed) / math.e
        return fitting ** (self._group.order // 2)

    def _stabilisers(self) -> list[Points]:
        """Elements of prime order, each from another kind of element of the group."""
        group, dice = self._group, self._dice
        kinds: dict[int, Points] = {}
        for _ in range(3 * _STABILISERS):
            row = dice.below(group.order)
            order = order_modulo(group.elements[row], TRIVIAL.elements)
            if order > 1 and len(kinds) < _STABILISERS:
                element = power(group.elements[row], order // dice.choice(list(factorise(order))))
                kinds[Group(element[None], element[None]).fingerprint] = element
        return list(kinds.values())

    def _explore(
        self, mode: int, element: Points, fixed: Points, room: int, work: int
    ) -> tuple[Orbits, bool]:
        tree, found = new_tree(mode, self._space.n, element, fixed), blank_orbits(room)
        tally = tree.tally
        for until in self._effort.chunks(tally, work):
            explore(tree, self._space, found, self._dice.rng, until)
            if tally["depth"] < 0 or tally["found"] == room:
                break
        self._effort.spend(tally["work"], tally["found"])
        return found.at(slice(tally["found"])), bool(tally["depth"] < 0)
