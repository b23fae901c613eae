"""A code held as its symmetry. However many its words, only one of each coset is ever listed."""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.algebra.cosets import CosetUnion
from patui.algebra.words import are_permutations, fingerprints, first_occurrences, products
from patui.arrays import Numbers, Words, number_type
from patui.codes.codebook import ABSENT, Codebook, ListedCodebook, Proof
from patui.codes.symmetry import Symmetry
from patui.codes.verifier import close_pairs, close_to_centres
from patui.errors import InputError, PatuiError
from patui.metrics import Isometry, Metric, Pair
from patui.metrics.metric import Check
from patui.quantities import format_size

_MAX_ORDER_BY_ORBITS = 1 << 17
_MAX_SECONDS = 3600  # past this, the distance is left unsettled
_SECONDS_A_WORD = 3e-8  # roughly, to make it
_SECONDS_AN_EFFORT = 1e-10
_GUESS_SYMBOLS = 1 << 25


class OrbitCodebook(Codebook):
    """The orbits of some words under a group G. Whatever G's order is said to be is checked.

    The elements of G that only relabel the symbols form a group H. With the cosets of H in falling
    order of their leaders, word i is element `i % |H|` applied to leader `i // |H|`.
    But if G is small and the code can be listed, the order is that of `Symmetry.expand`.
    """

    kind = "orbits"
    symmetry: Symmetry

    def __init__(self, symmetry: Symmetry) -> None:
        parts = symmetry.split()
        if parts.order != symmetry.order:
            raise PatuiError(
                f"The group has order {format_size(parts.order)}, "
                f"not {format_size(symmetry.order)}."
            )
        self.symmetry, self.group = symmetry, parts.relabellings
        self._by_orbits = parts.order <= _MAX_ORDER_BY_ORBITS
        self._cosets = CosetUnion(
            self.group, parts.leaders(), symmetry.representatives, parts.shuffles
        )
        self.n, self.size = symmetry.n, self.group.order * len(self._cosets.leaders)
        self._floors: dict[Metric, int] = {}

    def definition(self) -> dict[str, Any]:
        return {"kind": self.kind, **self.symmetry.to_json()}

    def take(self, rows: Numbers) -> Words:
        if self._listed:
            return self._listed.take(rows)
        leaders = self._leaders.take((rows // self.group.order).astype(np.int64))
        return self.group.images(rows % self.group.order, leaders)

    def find(self, words: NDArray[Any]) -> Numbers:
        if self._listed:
            return self._listed.find(words)
        found: Numbers = np.full(len(words), ABSENT, number_type(self.size))
        valid = are_permutations(words)
        numbers, leaders = self.group.split(words[valid].astype(np.uint8))
        cosets = self._leaders.find(leaders).astype(found.dtype)
        rows = cosets * self.group.order + numbers.astype(found.dtype)
        found[valid] = np.where(cosets == ABSENT, ABSENT, rows)
        return found

    def first(self, count: int) -> Words:
        if self._listed:
            return self._listed.words[:count]
        identity = np.arange(self.n, dtype=np.uint8)[None]
        elements = products([identity, *self.group.transversals], min(count, self.group.order))
        leaders = self._leaders.words[: -(-count // len(elements))]
        return np.concatenate([elements.take(leader, axis=1) for leader in leaders])[:count]

    def prove(self, metric: Metric, below: int) -> Proof | None:
        if self.group.order > 1 and Isometry.SYMBOLS not in metric.isometries:
            if self.listable:
                return None
            raise InputError(f"Relabelling the symbols does not keep the {metric} distance.")
        code, closest, guessed = self._cosets, None, False
        if self.symmetry.isometries not in metric.isometries:
            code = code._replace(centres=code.leaders, shuffles=code.shuffles[:0])
        # One close pair is enough to fail a check, and the very closest may take long to prove.
        measuring = self.listable or below > metric.diameter(self.n)
        while below > self._floors.get(metric, metric.least):
            check = min(self._checks(code, metric, below), key=lambda check: check.seconds)
            if check.seconds > 1 and not guessed:  # a lower `below` may be far cheaper to settle
                blocks, guessed = self.blocks(_GUESS_SYMBOLS // metric.effort(self.n)), True
                pair = close_to_centres(code.centres[:1], blocks, metric, below)
            elif check.seconds > (_MAX_SECONDS if closest is None or measuring else 1):
                break
            elif (pair := check.run()) is None:
                self._floors[metric] = below
            if pair is not None:
                closest, below = pair, int(metric.distances(pair[:1], pair[1])[0])
        floor = min(below, self._floors.get(metric, metric.least))
        if closest is None:
            return Proof(floor)
        return Proof(floor, Pair(below, *sorted(map(int, self.find(closest)))))

    def _checks(self, code: CosetUnion, metric: Metric, below: int) -> Iterator[Check]:
        yield from metric.coset_checks(code, below)
        a_word = _SECONDS_A_WORD + len(code.centres) * metric.effort(self.n) * _SECONDS_AN_EFFORT
        compare = partial(close_to_centres, code.centres, self.blocks(), metric, below)
        yield Check(min(self.size, 10**300) * a_word, compare)
        if self.listable:
            yield Check(metric.seconds_a_list, partial(self._close_in_list, metric, below))

    def _close_in_list(self, metric: Metric, below: int) -> Words | None:
        pair = next(close_pairs(self, metric, below), None)
        return pair and self.words[[pair.first, pair.second]]

    @cached_property
    def _listed(self) -> ListedCodebook | None:
        if not (self._by_orbits and self.listable):
            return None
        words = self.symmetry.expand()
        if len(words) > self.size:  # two representatives share an orbit
            words = words[first_occurrences(words)]
        return ListedCodebook(words)

    @cached_property
    def _leaders(self) -> ListedCodebook:
        leaders = self._cosets.leaders
        keys = np.argsort(fingerprints(leaders)) if self.n <= 16 else np.lexsort(leaders.T)
        return ListedCodebook(leaders.take(keys[::-1], axis=0))
