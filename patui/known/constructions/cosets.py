"""Codes that are a permutation group, or several cosets of one."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from patui.algebra.named import NamedGroup, generators_of
from patui.algebra.words import contract, inverses, products
from patui.arrays import Words
from patui.codes.codebook import Codebook
from patui.codes.derived import Contracted
from patui.codes.orbits import OrbitCodebook
from patui.codes.symmetry import Symmetry
from patui.known.constructions.recipe import CONTRACTED, SHORTENED, Recipe, needs_symmetry
from patui.limits import max_words


@dataclass(frozen=True, kw_only=True)
class Cosets(Recipe):
    """A group that relabels the symbols, applied to one word from each coset.

    `chain` gives the group as the transversals of its stabiliser chain, from the last symbol down;
    it is `transitivity`-fold transitive. Where the first transversal is a Latin square, the first
    words of the code, however many, spread the symbols evenly. `leaders` gives a word from each of
    the first so many cosets, the identity first, and is None if the group is the whole code.
    `contraction_loss` is 2 if no quotient of two words at distance d has a cycle of length 3.
    `book` makes the codebook, where the cosets are too many to be compared with each other.
    """

    chain: Callable[[], list[Words]]
    transitivity: int
    leaders: Callable[[int], Words] | None = None
    contraction_loss: int = 3
    book: Callable[["Cosets"], Codebook] | None = None

    @classmethod
    def of(cls, group: NamedGroup, contraction_loss: int = 3) -> "Cosets":
        return cls(
            n=group.degree,
            d=group.minimal_degree,
            size=group.order,
            name=group.name,
            chain=group.chain,
            transitivity=group.transitivity,
            contraction_loss=contraction_loss,
        )

    def words(self, count: int) -> Words:
        chain = self.chain()
        return products([*chain, self._leaders(-(-count // _order(chain)))], count)

    def symmetry(self) -> Symmetry | None:
        chain = self.chain()
        if not chain:
            return None
        symbols = np.array(generators_of(chain), np.int16)
        positions = np.broadcast_to(np.arange(self.n, dtype=np.int16), symbols.shape)
        order = _order(chain)
        generators = np.hstack((positions, symbols + self.n))
        return Symmetry(generators, self._leaders(self.size // order), order)

    def codebook(self) -> Codebook:
        if self.book:
            return self.book(self)
        symmetry = self.symmetry()
        return OrbitCodebook(symmetry) if symmetry else super().codebook()

    def shortened(self) -> Recipe | None:
        if not self.transitivity:
            return super().shortened()
        if self.transitivity == 1 and needs_symmetry(self.n - 1, self.size // self.n):
            return None
        shorter = self.fixing_last_symbol()
        if shorter.transitivity and CONTRACTED not in self.steps:
            return shorter
        # Only a list can be verified now. Shortening before contraction loses next to nothing.
        return replace(shorter, book=None) if shorter.size <= max_words(shorter.n) else None

    def fixing_last_symbol(self) -> "Cosets":
        """From each coset, the words that fix the last symbol, without it."""

        def leaders(count: int) -> Words:
            transversal, words = self.chain()[0], self._leaders(count)
            returning = inverses(transversal[np.argsort(transversal[:, -1])])
            return returning[words[:, -1:], words[:, :-1]]

        shorter = self._stabilised(SHORTENED, leaders)
        return replace(shorter, size=self.size // self.n)

    def contracted(self) -> Recipe | None:
        """Each coset falls into n cosets of the stabiliser, which contraction keeps."""

        def leaders(count: int) -> Words:
            factors = [inverses(self.chain()[0]), self._leaders(-(-count // self.n))]
            return contract(products(factors, count))

        if self.transitivity < 2:  # too little symmetry would be left to verify a large code by
            return super().contracted()
        shorter = self._stabilised(CONTRACTED, leaders)
        return replace(
            shorter,
            d=self.d - self.contraction_loss,
            contraction_loss=3,
            book=lambda _: Contracted(self.codebook()),
        )

    def _leaders(self, count: int) -> Words:
        return self.leaders(count) if self.leaders else np.arange(self.n, dtype=np.uint8)[None]

    def _stabilised(self, step: str, leaders: Callable[[int], Words]) -> "Cosets":
        return replace(
            self,
            n=self.n - 1,
            steps=(*self.steps, step),
            chain=lambda: [transversal[:, :-1] for transversal in self.chain()[1:]],
            transitivity=self.transitivity - 1,
            leaders=leaders,
        )


def _order(chain: list[Words]) -> int:
    return math.prod(map(len, chain))
