"""Codes that are derived from other codes, with each word made only when it is asked for.

Each class is a `Codebook`, which maps row numbers to words (permutations) and back. It bounds its
minimum distance from that of the codes it is made from, so the words never need to be listed.
"""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import accumulate, groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.algebra.groups import cycles
from patui.algebra.words import are_permutations, contract, inverses, lengthen
from patui.arrays import Numbers, Words, number_type
from patui.codes.codebook import ABSENT, Codebook, ListedCodebook, Proof
from patui.codes.orbits import OrbitCodebook
from patui.codes.verifier import find_repeats, prove, with_witness
from patui.errors import InputError
from patui.limits import check_length, max_words
from patui.metrics import Isometry, Metric, Pair

_MAX_LOOKUP_SYMBOLS = 1 << 24
"""The most symbols that `Contracted.find` may generate in order to look up one word.

This allows two contractions at any length, and four of the Mathieu group on 24 points. A look-up
then takes a few seconds at worst.
"""


class Head(Codebook):
    """The first `size` words of a larger code."""

    kind = "head"

    def __init__(self, whole: Codebook, size: int) -> None:
        if not 1 <= size <= whole.size:
            raise InputError(f"Cannot take the first {size:,} words of a code of {whole.size:,}.")
        self.whole: Codebook = whole.whole if isinstance(whole, Head) else whole
        self.n, self.size = whole.n, size
        self.lookups_per_word = whole.lookups_per_word

    def definition(self) -> dict[str, Any]:
        return {"kind": self.kind, "size": self.size, "of": self.whole.definition()}

    def first(self, count: int) -> Words:
        return self.whole.first(count)

    def take(self, rows: Numbers) -> Words:
        return self.whole.take(rows.astype(number_type(self.whole.size)))

    def find(self, words: NDArray[Any]) -> Numbers:
        rows = self.whole.find(words)
        return np.where(rows < self.size, rows, ABSENT).astype(number_type(self.size))

    def prove(self, metric: Metric, below: int) -> Proof:
        proof = prove(self.whole, metric, below)
        if proof.pair and proof.pair.second < self.size:
            return proof
        return with_witness(self, metric, below, proof.floor)

    def has_repeats(self) -> bool | None:
        return False if self.whole.has_repeats() is False else find_repeats(self)


class Relisted(ListedCodebook):
    """Words of another code, listed in an order of their own and perhaps lengthened.

    Their Hamming distance is at least that code's. A proof of that from its construction takes a
    moment, where comparing millions of words would take many seconds.
    """

    def __init__(self, words: Words, source: Callable[[], Codebook]) -> None:
        words.flags.writeable = False
        super().__init__(words)
        self._source = source

    def __reduce__(self) -> tuple[type[ListedCodebook], tuple[Words]]:
        """Pickle only the words, since `source` may be a local function."""
        return ListedCodebook, (self.words,)

    def prove(self, metric: Metric, below: int) -> Proof | None:
        proof = self._source().prove(metric, below) if metric.counts_places else None
        return proof and with_witness(self, metric, below, proof.floor)


class Lengthened(Codebook):
    """A code with new symbols appended in order to every word, which changes no distance."""

    kind = "lengthened"

    def __init__(self, shorter: Codebook, n: int) -> None:
        check_length(n)
        if n < shorter.n:
            raise InputError(f"Words of length {shorter.n} cannot be lengthened to {n}.")
        self._shorter, self.n, self.size = shorter, n, shorter.size
        self.symmetry = shorter.symmetry and shorter.symmetry.lengthened(n)
        self.lookups_per_word = shorter.lookups_per_word

    def definition(self) -> dict[str, Any]:
        return {"kind": self.kind, "n": self.n, "of": self._shorter.definition()}

    def first(self, count: int) -> Words:
        return lengthen(self._shorter.first(count), self.n)

    def take(self, rows: Numbers) -> Words:
        return lengthen(self._shorter.take(rows), self.n)

    def find(self, words: NDArray[Any]) -> Numbers:
        old = self._shorter.n
        in_order = (words[:, old:] == np.arange(old, self.n)).all(axis=1)
        return np.where(in_order, self._shorter.find(words[:, :old]), ABSENT)

    def prove(self, metric: Metric, below: int) -> Proof:
        return prove(self._shorter, metric, below)

    def has_repeats(self) -> bool | None:
        return self._shorter.has_repeats()


class Inverted(Codebook):
    """The inverse permutations of the words of another code."""

    kind = "inverted"

    def __init__(self, other: Codebook) -> None:
        self.other, self.n, self.size = other, other.n, other.size
        self.lookups_per_word = other.lookups_per_word

    def definition(self) -> dict[str, Any]:
        return {"kind": self.kind, "of": self.other.definition()}

    def take(self, rows: Numbers) -> Words:
        return inverses(self.other.take(rows))

    def find(self, words: NDArray[Any]) -> Numbers:
        return np.where(are_permutations(words), self.other.find(words.argsort(axis=1)), ABSENT)

    def prove(self, metric: Metric, below: int) -> Proof:
        if Isometry.INVERSION in metric.isometries:
            return prove(self.other, metric, below)
        return with_witness(self, metric, below, 0)

    def has_repeats(self) -> bool | None:
        return self.other.has_repeats()


class Contracted(Codebook):
    """A code made one symbol shorter by cutting the highest symbol out of each word's cycles.

    No word is lost, and the Hamming distance between two words falls by at most 3.
    """

    kind = "contracted"

    def __init__(self, longer: Codebook) -> None:
        check_length(longer.n - 1)
        self._longer, self.n, self.size = longer, longer.n - 1, longer.size
        self.lookups_per_word = longer.lookups_per_word * longer.n
        self._finds_in_list = self.lookups_per_word * longer.n > _MAX_LOOKUP_SYMBOLS
        if self._finds_in_list and not self.listable:
            raise InputError(
                f"The code is contracted too many times: finding one word in it would mean trying "
                f"{self.lookups_per_word:,} longer words, and it is too large to list instead."
            )
        if self._finds_in_list:
            self.lookups_per_word = 1

    def definition(self) -> dict[str, Any]:
        return {"kind": self.kind, "of": self._longer.definition()}

    def take(self, rows: Numbers) -> Words:
        return contract(self._longer.take(rows))

    def find(self, words: NDArray[Any]) -> Numbers:
        if self._finds_in_list:
            return self._list.find(words)
        found: Numbers = np.full(len(words), ABSENT, number_type(self.size))
        valid = are_permutations(words)
        # The symbol that was cut out could have been at any of n + 1 positions, so try them all.
        longer = np.repeat(lengthen(words[valid].astype(np.uint8), self.n + 1), self.n + 1, axis=0)
        rows, places = np.arange(len(longer)), np.arange(len(longer)) % (self.n + 1)
        longer[:, -1], longer[rows, places] = longer[rows, places], self.n
        numbers = self._longer.find(longer).reshape(-1, self.n + 1)
        first = np.where(numbers == ABSENT, self.size, numbers).min(axis=1)
        found[valid] = np.where(first == self.size, ABSENT, first)
        return found

    def prove(self, metric: Metric, below: int) -> Proof | None:
        if not metric.counts_places:
            if self.listable:
                return None
            raise InputError(f"Contraction proves nothing about the {metric} distance.")
        floor = prove(self._longer, metric, below + 3).floor - self._loss()
        return with_witness(self, metric, below, min(max(floor, 0), below))

    def has_repeats(self) -> bool | None:
        return self._repeats

    @cached_property
    def _repeats(self) -> bool | None:
        return find_repeats(self)

    @cached_property
    def _list(self) -> ListedCodebook:
        return ListedCodebook(self.words)

    def _loss(self) -> int:
        """Return the most that contraction can lower the minimum distance: 2 or 3.

        Two words u and v come 3 closer only if their quotient u v^-1 has a cycle of length 3. In a
        group, that can be ruled out for the closest pairs by looking at the elements that move the
        fewest points.
        """
        longer = self._longer
        if isinstance(longer, OrbitCodebook) and longer.size == longer.group.order > 1:
            closest = longer.group.least_moving(max_words(longer.n))
            if closest is not None and all(3 not in map(len, cycles(g)) for g in closest.tolist()):
                return 2
        return 3


class Product(Codebook):
    """The direct product of codes: one word of each factor, side by side.

    Each factor has its own range of symbols. As the row number rises, the word of the first factor
    changes fastest.
    """

    kind = "product"

    def __init__(self, factors: Sequence[Codebook]) -> None:
        self.n = sum(factor.n for factor in factors)
        check_length(self.n)
        self.size = math.prod(factor.size for factor in factors)
        self.factors = factors
        self.lookups_per_word = max(factor.lookups_per_word for factor in factors)
        starts = accumulate((factor.n for factor in factors), initial=0)
        weights = accumulate((factor.size for factor in factors), int.__mul__, initial=1)
        self._parts = list(zip(factors, starts, weights, strict=False))

    def definition(self) -> dict[str, Any]:
        runs = groupby(self.factors)
        factors = [{"times": len(list(run)), "of": factor.definition()} for factor, run in runs]
        return {"kind": self.kind, "factors": factors}

    def take(self, rows: Numbers) -> Words:
        words = np.empty((len(rows), self.n), np.uint8)
        for factor, start, weight in self._parts:
            digits = (rows // weight % factor.size).astype(number_type(factor.size))
            distinct, places = np.unique(digits, return_inverse=True)
            words[:, start : start + factor.n] = (factor.take(distinct) + np.uint8(start))[places]
        return words

    def find(self, words: NDArray[Any]) -> Numbers:
        found: Numbers = np.zeros(len(words), number_type(self.size))
        valid = np.ones(len(words), np.bool_)
        for factor, start, weight in self._parts:
            digits = factor.find(words[:, start : start + factor.n].astype(np.int64) - start)
            valid &= digits != ABSENT
            found += digits.astype(found.dtype) * weight
        return np.where(valid, found, ABSENT)

    def prove(self, metric: Metric, below: int) -> Proof:
        """Return the proof for the factors together, since a closest pair differs in only one.

        Small factors come first, because a close pair in one lowers the distance that the others
        must be checked for.
        """
        weights = {factor: weight for factor, _, weight in reversed(self._parts)}
        floor, closest = below, None
        for factor in sorted(weights, key=lambda factor: factor.size):
            proof = prove(factor, metric, below)
            floor = min(floor, proof.floor)
            if pair := proof.pair:
                below, weight = pair.distance, weights[factor]
                closest = Pair(below, pair.first * weight, pair.second * weight)
        return Proof(floor, closest)

    def has_repeats(self) -> bool | None:
        answers = {factor.has_repeats() for factor in set(self.factors)}
        return True if True in answers else None if None in answers else False
