"""Finding the usable orbits of one group: all of them if that is affordable, or else a sample.

An orbit is usable if its own words are far enough apart, in the Hamming distance, to be in one
code. It is short if it has fewer words than the group has elements, which happens when some element
fixes one of its words. Short orbits are rare, so a sample looks for them on purpose, among the
words that such an element fixes. The search itself is in `clique/backtracking.py`.
"""

import math
from functools import cached_property

import numpy as np

from patui.algebra.fields import factorise
from patui.search.clique.backtracking import LIST_ALL, LIST_FIXED, SAMPLE, explore, new_tree
from patui.search.clique.effort import Effort
from patui.search.clique.orbits import Orbits, Space, blank_orbits, distinct, joined
from patui.search.clique.points import Points, identity, side_of
from patui.search.orbit.chance import Chance
from patui.search.orbit.group import ListedGroup, order_modulo, power

MAX_LISTED = 400_000  # the most orbits in a full list, which limits the size of their graph
_MAX_EXPECTED = 2 * MAX_LISTED  # no list is attempted if the rough estimate of orbits is above this
_LONG_SHOT_DIVISOR = 8  # a list that is unlikely to be finished gets its work divided by this

_FIRST_TRIES = (100, 10, 1)  # the tries at one orbit get the work divided by these

_SAMPLED = 4096  # the most orbits that one search adds to a sample
_STABILISERS = 24  # the most elements whose fixed words are searched for short orbits
# Those elements are found by random draws: so many for each element of the group, up to a limit.
_DRAWS_PER_ELEMENT, _MAX_DRAWS = 4, 6 * _STABILISERS
_MAX_CONJUGATORS = 2048  # limits the cost of finding the conjugates of each, which are skipped

# The work of drawing one such element, and of conjugating it once, in the units of `Effort`.
_STABILISER_WORK, _CONJUGATE_WORK = 30_000, 400


class Finder:
    """Finds the usable orbits of one group, and counts the cost in `effort`."""

    def __init__(self, group: ListedGroup, space: Space, chance: Chance, effort: Effort) -> None:
        self._group, self._space, self._chance, self._effort = group, space, chance, effort

    def listing(self, fixed: Points, work: int) -> Orbits | None:
        """Return every usable orbit that is far enough from the `fixed` words.

        Return None if they are too many, or if finding them takes more than `work`.
        """
        if len(fixed) == 0:
            orbits = math.factorial(self._space.n) // self._group.order
            if orbits * self._usable_share() > _MAX_EXPECTED:
                return None
            # With more orbits than units of work, the list can be finished only if nearly all
            # words are ruled out by their first few symbols. A short search shows whether they are.
            if orbits > work:
                work //= _LONG_SHOT_DIVISOR
        found, complete = self._explore(LIST_ALL, identity(self._space.n), fixed, MAX_LISTED, work)
        return found if complete else None

    def sample(self, fixed: Points, work: int) -> Orbits:
        """Return some usable orbits, short and random, that are far enough from `fixed`."""
        stabilisers = self._stabilisers
        # Each stabiliser gets two shares of the work, and so does the search among all words.
        share, parts = work // (2 * len(stabilisers) + 2), []
        for element in stabilisers:
            found, complete = self._explore(LIST_FIXED, element, fixed, _SAMPLED, share)
            parts.append(found)
            if not complete:
                parts.append(self._explore(SAMPLE, element, fixed, _SAMPLED, share)[0])
        parts.append(self._explore(SAMPLE, identity(self._space.n), fixed, _SAMPLED, 2 * share)[0])
        return distinct(joined(*parts))

    def first(self, work: int) -> tuple[Orbits, bool]:
        """Return one usable orbit, or else none and whether it is certain that there is none."""
        n = self._space.n
        none = blank_orbits(0, n)
        for divisor in _FIRST_TRIES:
            found, complete = self._explore(LIST_ALL, identity(n), none.words, 1, work // divisor)
            if not (found.size or complete):
                found = self.sample(none.words, work // divisor)
            if found.size or complete:
                return found.at(slice(1)), complete
        return none, False

    def _usable_share(self) -> float:
        """Estimate the share of orbits that are usable, as if their words were independent.

        The number of places where two random words agree is close to Poisson with mean 1. An
        element and its inverse give the same distance, so half the elements count.
        """
        most = self._space.n - self._space.d
        allowed = [most] if self._space.equidistant else range(most + 1)
        fitting = sum(1 / math.factorial(agreements) for agreements in allowed) / math.e
        return fitting ** (self._group.order // 2)

    @cached_property
    def _stabilisers(self) -> list[Points]:
        """Some elements of prime order that may fix a word.

        Conjugate subgroups would lead to the same orbits, so an element is skipped if it is seen to
        generate a conjugate of an earlier one's subgroup.
        """
        group, chance, half = self._group, self._chance, side_of(self._group.elements)
        conjugators = self._space.action[:_MAX_CONJUGATORS]
        chosen: list[Points] = []
        met: set[bytes] = set()
        for _ in range(min(_DRAWS_PER_ELEMENT * group.order, _MAX_DRAWS)):
            element = group.elements[chance.below(group.order)]
            if (order := order_modulo(element)) == 1 or len(chosen) == _STABILISERS:
                continue
            prime = chance.choice(list(factorise(order)))
            element = power(element, order // prime)
            moved = element != np.arange(2 * half)
            alike = moved[:half].sum() == moved[half:].sum()
            if alike and met.isdisjoint(power(element, k).tobytes() for k in range(1, prime)):
                chosen.append(element)
                conjugates = np.take_along_axis(conjugators[:, 0], element[conjugators[:, 1]], 1)
                met.update(map(bytes, conjugates))
        self._effort.spend(
            _STABILISER_WORK * _STABILISERS + _CONJUGATE_WORK * len(chosen) * len(conjugators)
        )
        return chosen

    def _explore(
        self, mode: int, element: Points, fixed: Points, room: int, work: int
    ) -> tuple[Orbits, bool]:
        """Return up to `room` orbits with a word that `element` fixes, and whether that is all."""
        tree, found = (
            new_tree(mode, self._space.n, element, fixed),
            blank_orbits(room, self._space.n),
        )
        tally = tree.tally
        for until in self._effort.work_limits(tally, work):
            explore(tree, self._space, found, self._chance.rng, until)
            if tally["depth"] < 0 or tally["found"] == room:
                break
        self._effort.spend(tally["work"], tally["found"])
        return found.at(slice(tally["found"])), bool(tally["depth"] < 0)
