"""Recipes for Hamming codes that are a permutation group, or a union of several cosets of one.

The group relabels the symbols, and one word, its leader, stands for each coset. Shortening and
contraction (see `recipe.py`) turn such a code into cosets of the stabiliser of the last symbol. So
the shorter code still has a group, which keeps it quick to verify and lets it be held without
listing its words.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from patui.algebra.named import NamedGroup, generators_of
from patui.algebra.words import contract, inverses, products
from patui.arrays import Words
from patui.codes.codebook import Codebook
from patui.codes.derived import Contracted, Relisted
from patui.codes.orbits import OrbitCodebook
from patui.codes.symmetry import Symmetry
from patui.known.constructions.recipe import CONTRACTED, SHORTENED, Recipe, needs_symmetry
from patui.limits import max_words


@dataclass(frozen=True, kw_only=True)
class Cosets(Recipe):
    """The code made by applying every element of a group to one word from each coset."""

    chain: Callable[[], list[Words]]
    """Makes the transversals of the group's stabiliser chain, from the last symbol down.

    If the first transversal is a Latin square, any number of words from the start of the code have
    their symbols spread evenly over the positions.
    """
    transitivity: int
    """A number k for which the group is k-transitive."""
    leaders: Callable[[int], Words] | None = None
    """Makes the leaders of the first so many cosets, the identity first. None for a group alone."""
    contraction_loss: int = 3
    """What contraction costs in distance: 2 if no quotient of two words d apart has a 3-cycle."""
    by_theory: Callable[[tuple[str, ...]], Codebook] | None = None
    """Makes, from the `steps`, a codebook whose distance follows from a theorem.

    It is given for codes that have too many cosets for the verifier to compare them.
    """
    longer: "Cosets | None" = None
    """The code that the last step contracted, if any. This code's distance follows from it."""

    lists_words = True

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

    def listed(self, words: Words) -> Words | Codebook:
        if self.by_theory and self.transitivity and needs_symmetry(self.n, len(words)):
            return Relisted(words, self.codebook)
        return words

    def symmetry(self) -> Symmetry | None:
        chain = self.chain()
        if not chain:
            return None
        order = _order(chain)
        return Symmetry.relabelling(generators_of(chain), self._leaders(self.size // order), order)

    def codebook(self) -> Codebook:
        if self.longer:
            return Contracted(self.longer.codebook())
        if self.by_theory and self.transitivity:
            return self.by_theory(self.steps)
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
        # The remaining group is too small to hold a code that cannot be listed. For a contracted
        # code little is lost, since shortening before contracting gives nearly as many words.
        return shorter if shorter.size <= max_words(shorter.n) else None

    def fixing_last_symbol(self) -> "Cosets":
        """Return the shortened code: the words that fix the last symbol, with it removed."""

        def leaders(count: int) -> Words:
            transversal, words = self.chain()[0], self._leaders(count)
            returning = inverses(transversal[np.argsort(transversal[:, -1])])
            return returning[words[:, -1:], words[:, :-1]]

        shorter = self._stabilised(SHORTENED, leaders)
        return replace(shorter, size=self.size // self.n, longer=None)

    def contracted(self) -> Recipe | None:
        if self.transitivity < 2:  # the group left would be too small to help verify a large code
            return super().contracted()
        return self.cutting_last_symbol()

    def cutting_last_symbol(self) -> "Cosets":
        """Return the contracted code, in which the last symbol is cut out of each word's cycles.

        Each coset splits into n cosets of that symbol's stabiliser, which stay cosets when
        contracted.
        """

        def leaders(count: int) -> Words:
            factors = [inverses(self.chain()[0]), self._leaders(-(-count // self.n))]
            return contract(products(factors, count))

        shorter = self._stabilised(CONTRACTED, leaders)
        return replace(shorter, d=self.d - self.contraction_loss, contraction_loss=3, longer=self)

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
