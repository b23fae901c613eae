"""A code held as a group of symmetries and one word from each orbit, without listing its words.

The elements of the group that only relabel the symbols form a subgroup H, and the code is a union
of cosets of H. Only one word of each coset, its leader, is stored (see `algebra/cosets.py`). The
symmetry also shortens verification: any pair of words can be mapped to a pair that includes an
orbit's representative, so it is enough to measure distances from those, the centres.
"""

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
from patui.codes.verifier import close_to_centres, close_to_marked
from patui.errors import InputError, PatuiError
from patui.metrics import Isometry, Metric, Pair
from patui.metrics.metric import Check
from patui.quantities import format_size

_MAX_ORDER_BY_ORBITS = 1 << 17
"""Up to this group order, a listable code is numbered orbit by orbit, and not coset by coset.

Messages are encoded as row numbers, so this must never change.
"""

_MAX_SECONDS = 3600
"""A check that is estimated to take longer is not run, and the distance is given as a range."""

_SECONDS_PER_WORD = 3e-8
"""The rough time to make one word, for estimating the cost of a check."""

_SECONDS_PER_COMPARISON = 1e-10
"""The rough time for one unit of `Metric.effort`, which is a comparison of two symbols."""

_COMPARED_AT_ONCE = 4096
"""With fewer words than this in a block, the overhead of NumPy's calls outweighs the comparing."""

_PAIRS_PER_LAYOUT = 2
"""Laying out a word for the metric's `close_pairs` takes about as long as so many distances."""

_SAMPLE_SYMBOLS = 1 << 25
"""How many symbol comparisons are spent on seeking a close pair before a slow check is run."""

_QUICK_SECONDS = 1
"""A check that is estimated to take no longer than this is always run."""


class OrbitCodebook(Codebook):
    """The orbits of some words under a group G. The stated order of G is checked, not trusted.

    Let H be the subgroup that only relabels the symbols, and sort its cosets by their leaders, in
    descending order. Word i is then element `i % |H|` of H applied to leader `i // |H|`. But if G
    is small and the code can be listed, the words are in the order of `Symmetry.expand`.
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
        code = self._cosets
        if self.symmetry.isometries not in metric.isometries:
            if self.group.order > 1 and Isometry.SYMBOLS not in metric.isometries:
                if self.listable:
                    return None
                raise InputError(f"Relabelling the symbols does not keep the {metric} distance.")
            code = code._replace(centres=code.leaders, shuffles=code.shuffles[:0])
        return self._prove_from_centres(code, metric, below)

    def extends(self, base: "OrbitCodebook", metric: Metric, d: int) -> bool:
        """Whether the words are proven to be at least d apart, given that those of `base` are.

        If both have the same group, an orbit lies wholly inside or outside `base`, and only the
        centres of those outside are measured from. Otherwise nothing is proven.
        """
        same_group = np.array_equal(self.symmetry.generators, base.symmetry.generators)
        if not same_group or self.symmetry.isometries not in metric.isometries:
            return False
        new = self._cosets.centres[base.find(self._cosets.centres) == ABSENT]
        if not len(new):
            return True
        return self._prove_from_centres(self._cosets._replace(centres=new), metric, d).floor >= d

    def _prove_from_centres(self, code: CosetUnion, metric: Metric, below: int) -> Proof:
        """Run the cheapest check again and again, lowering `below` to each close pair it finds."""
        closest, sampled = None, False
        # To show that the code fails a given distance, any close pair will do. Proving which pair
        # is the closest may be slow, so it is worth a long check only when that is the question.
        measuring = self.listable or below > metric.diameter(self.n)
        while below > self._floors.get(metric, metric.least):
            check = min(self._checks(code, metric, below), key=lambda check: check.seconds)
            if check.seconds > _QUICK_SECONDS and not sampled:
                # A close pair among the first words would lower `below`, and so the check's cost.
                blocks, sampled = self.blocks(_SAMPLE_SYMBOLS // metric.effort(self.n)), True
                pair = close_to_centres(code.centres[:1], blocks, metric, below)
            elif check.seconds > (_MAX_SECONDS if closest is None or measuring else _QUICK_SECONDS):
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
        """Yield each way to look for two words closer than `below`, with its estimated time."""
        yield from metric.coset_checks(code, below)
        per_pair = metric.effort(self.n) * _SECONDS_PER_COMPARISON
        per_word = _SECONDS_PER_WORD + len(code.centres) * per_pair
        compare = partial(
            close_to_centres, code.centres, self.blocks(least=_COMPARED_AT_ONCE), metric, below
        )
        yield Check(min(self.size, 10**300) * per_word, compare)
        if self.listable:
            laying_out = self.size * (_SECONDS_PER_WORD + _PAIRS_PER_LAYOUT * per_pair)
            yield Check(
                metric.seconds_a_list + laying_out,
                partial(self._close_in_list, code, metric, below),
            )

    def _close_in_list(self, code: CosetUnion, metric: Metric, below: int) -> Words | None:
        centres = np.zeros(self.size, np.bool_)
        centres[self.find(code.centres)] = True
        return close_to_marked(self.words, centres, metric, below)

    @cached_property
    def _listed(self) -> ListedCodebook | None:
        """The words as an array if they are numbered orbit by orbit, and otherwise None."""
        if not (self._by_orbits and self.listable):
            return None
        words = self.symmetry.expand()
        if len(words) > self.size:  # two representatives share an orbit
            words = words[first_occurrences(words)]
        return ListedCodebook(words)

    @cached_property
    def _leaders(self) -> ListedCodebook:
        """The leaders of the cosets, in descending order when compared from their last symbol."""
        leaders = self._cosets.leaders
        keys = np.argsort(fingerprints(leaders)) if self.n <= 16 else np.lexsort(leaders.T)
        return ListedCodebook(leaders.take(keys[::-1], axis=0))
