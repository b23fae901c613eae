"""A group that relabels the symbols, and its cosets: each holds every `g[w]` for some word w."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from patui.algebra.giants import giant_transversals
from patui.algebra.groups import StabiliserChain
from patui.algebra.words import chunks, inverses, products
from patui.arrays import Columns, Integers, Numbers, Words, number_type

_MAX_TABLE = 1 << 24  # symbols of the elements that a `LeaderTable` holds
_MIN_WORDS_FOR_TABLE = 1 << 15
_FRONT = 1 << 12


class SymbolGroup:
    """A permutation group whose elements are numbered, in the same way from any generators.

    Compare permutations by their last image, then by the one before, and so on. Each transversal
    of the stabiliser chain holds the greatest elements that it can, in falling order. A number has
    one digit for each transversal, the first the least significant, and names their product.
    The leader of a coset is the word with the greatest inverse. That of the group is the identity.
    """

    def __init__(self, n: int, generators: ArrayLike) -> None:
        self.n = n
        given = np.asarray(generators, np.uint8).reshape(-1, n)
        self.transversals = giant_transversals(given) or _canonical(StabiliserChain(n, given))
        self.order = math.prod(map(len, self.transversals))
        self._orbits = _orbits(self.transversals)

    def __contains__(self, element: ArrayLike) -> bool:
        return bool((self.leaders(np.asarray(element, np.uint8)[None]) == np.arange(self.n)).all())

    def images(self, numbers: Numbers, words: Words) -> Words:
        """Row for row, the element with that number applied to the word."""
        front, later = self._front
        rest, rows = np.unique(numbers // len(front), return_inverse=True)
        elements = np.tile(np.arange(self.n, dtype=np.uint8), (len(rest), 1))
        for transversal in later:
            if not rest.any():
                break
            rest, digits = rest // len(transversal), (rest % len(transversal)).astype(np.int64)
            elements = _compose(elements, transversal[digits])
        first = front.take((numbers % len(front)).astype(np.int64), axis=0)
        return _compose(first, _compose(elements.take(rows, axis=0), words))

    def leaders(self, words: Words) -> Words:
        """The leader of each word's coset."""
        if self.order == 1:
            return words
        table = self.table if len(words) >= _MIN_WORDS_FOR_TABLE else None
        found = np.empty_like(words)
        for rows in chunks(words):
            if table:
                found[rows] = table.lead(np.ascontiguousarray(words[rows].T), self.n).T
            else:
                found[rows] = self.split(words[rows])[1]
        return found

    def split(self, words: Words) -> tuple[Numbers, Words]:
        """The numbers and the leaders that `images` makes these words from."""
        numbers: Numbers = np.zeros(len(words), number_type(self.order))
        places, weight = inverses(words), 1
        for orbit, transversal in zip(self._orbits, self.transversals, strict=True):
            digits = places.take(orbit, axis=1).argmax(axis=1)
            places = _compose(places, transversal.take(digits, axis=0))
            numbers += digits.astype(numbers.dtype) * weight
            weight *= len(orbit)
        return numbers, inverses(places)

    @property
    def has_table(self) -> bool:
        pairs = zip(self._orbits, self._orbits[1:], strict=False)
        return self.order * self.n <= _MAX_TABLE and all({*b} <= {*a} for a, b in pairs)

    @cached_property
    def table(self) -> "LeaderTable | None":
        """For a group that can be listed, and has each orbit of its chain inside the one before."""
        return LeaderTable(self.n, self._orbits, self.transversals) if self.has_table else None

    def least_moving(self, limit: int) -> Words | None:
        """Of the elements that move the fewest points, but some, at least one of each class.

        None if more than `limit` elements would have to be listed.
        """
        identity = np.arange(self.n, dtype=np.uint8)
        moves = np.array([(t != identity).any(axis=0) for t in self.transversals])
        moved = np.logical_or.accumulate(moves[::-1]).sum(axis=1)[::-1]
        # Where a group is transitive on the points it moves, an element that fixes one of them is
        # conjugate to an element of the next stabiliser.
        top = 0
        while top + 1 < len(moved) and len(self.transversals[top]) == moved[top]:
            top += 1
        if (order := math.prod(map(len, self.transversals[top:]))) > limit:
            return None
        elements = products(self.transversals[top:], order)[1:]
        counts = (elements != identity).sum(axis=1)
        return np.asarray(elements[counts == counts.min()])

    @cached_property
    def _front(self) -> tuple[Words, list[Words]]:
        """The first elements, which are the products of some transversals, and the other ones."""
        count, used = 1, 0
        while used < len(self.transversals) and count * len(self.transversals[used]) <= _FRONT:
            count, used = count * len(self.transversals[used]), used + 1
        identity = np.arange(self.n, dtype=np.uint8)[None]
        return products([identity, *self.transversals], count), self.transversals[used:]


class LeaderTable:
    """An automaton that reads a word from the right, and ends at the element that made it.

    A state is a product of the first transversals, and waits for a symbol of the next orbit.
    """

    def __init__(self, n: int, orbits: list[Integers], transversals: list[Words]) -> None:
        self.spare = min(map(len, orbits), default=n) - 1
        """It comes to an end even if so many positions are hidden from it."""
        elements, steps, self._first_end = np.arange(n, dtype=np.uint8)[None], [], 0
        for orbit, transversal in zip(orbits, transversals, strict=True):
            count = len(elements)
            self._first_end += count * n
            following = np.arange(count * len(orbit)).reshape(-1, count).T * n + self._first_end
            step = np.zeros((count, n), np.intp)
            np.put_along_axis(step, elements[:, orbit], following, axis=1)
            steps.append(step.ravel())
            elements = products([elements, transversal], count * len(orbit))
        self._steps = np.concatenate([*steps, [0]])  # states only rise, so 0 means "stay"
        self._undoing = inverses(elements).ravel()

    def lead(self, columns: Columns, count: int) -> Columns:
        """Relabel each word into its leader, and give the last `count` positions of that."""
        states = np.zeros(columns.shape[1], np.intp)
        for symbols in columns[::-1]:
            if states.min() >= self._first_end:
                break
            np.maximum(states, self._steps.take(states + symbols, mode="clip"), out=states)
        states -= self._first_end
        led = np.empty((count, columns.shape[1]), np.uint8)
        for symbols, target in zip(columns[-count:], led, strict=True):
            self._undoing.take(states + symbols, out=target, mode="clip")
        return led


class CosetUnion(NamedTuple):
    """A code as its verifier sees it: different cosets of a group, and what else keeps it."""

    group: SymbolGroup
    leaders: Words
    centres: Words
    """Some isometry that keeps the code takes any word of it to one of these."""
    shuffles: Words
    """What some isometries that keep the code, and do not invert it, do to the positions."""


def _compose(outer: Words, inner: Words) -> Words:
    """Row for row, `outer[inner]`."""
    return outer.take(inner + np.arange(0, outer.size, outer.shape[1])[:, None])


def _orbits(transversals: list[Words]) -> list[Integers]:
    """Where each transversal sends its base point, which is the last point that it moves."""
    bases = (np.flatnonzero(t[1] != t[0])[-1] for t in transversals)
    return [t[:, base].astype(np.int64) for t, base in zip(transversals, bases, strict=True)]


def _canonical(chain: StabiliserChain) -> list[Words]:
    transversals = [transversal.astype(np.uint8) for transversal in chain.transversals()]
    levels = list(zip(_orbits(transversals), transversals, strict=True))
    canonical = []
    for index, (orbit, elements) in enumerate(levels):
        for later_orbit, later in levels[index + 1 :]:
            elements = _compose(elements, later[elements[:, later_orbit].argmax(axis=1)])
        canonical.append(elements[np.argsort(-orbit)])
    return canonical
