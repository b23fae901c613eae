"""The largest code that patui can hand over without a search."""

from dataclasses import dataclass
from functools import cache, lru_cache

from patui.algebra.words import lengthen
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.errors import InputError
from patui.known import catalogue
from patui.known.constructions import elementary
from patui.known.constructions.linear import linear
from patui.known.constructions.mols import product_mols
from patui.known.constructions.recipe import Recipe
from patui.known.constructions.table import Table, merit
from patui.limits import MAX_LENGTH, check_size


@dataclass(frozen=True)
class Offer:
    """A code of length n that has not been made yet."""

    n: int
    recipe: Recipe
    catalogued: bool = False

    @property
    def size(self) -> int:
        return self.recipe.size

    @property
    def origin(self) -> str:
        return self.recipe.origin(self.n)

    def make(self, limit: int | None = None) -> Code:
        """The code, or only `limit` words of it. A part of a code has no symmetry."""
        if limit is not None and limit < 1:
            raise InputError(f"A code must have at least 1 word, not {limit}.")
        count = self.size if limit is None else min(limit, self.size)
        check_size(self.n, count, "Ask for fewer words with --target.")
        words = lengthen(self.recipe.words(count), self.n)
        if count < self.size:
            return Code(words, f"part of {self.origin}")
        symmetry = self.recipe.symmetry()
        return Code(words, self.origin, symmetry and symmetry.lengthened(self.n))


def best_offer(instance: Instance) -> Offer:
    """From the constructions or, where it has a larger code, from the catalogue."""
    n, d, constructed = instance.n, instance.d, best_construction(instance)
    if instance.equidistant:  # only lengthening keeps all distances equal
        fitting = (e for e in catalogue.entries() if e.equidistant and e.d == d and e.n <= n)
        found: Recipe | None = max(fitting, key=merit, default=None)
    else:
        found = _catalogue_table(catalogue.entries()).best(n, d)
    if found and found.size > constructed.size:
        return Offer(n, found, catalogued=True)
    return constructed


def best_construction(instance: Instance) -> Offer:
    """From the constructions alone. There is one for every n and d."""
    n, d = instance.n, instance.d
    if instance.equidistant:
        return Offer(n, max(elementary.equidistant(n, d), key=merit))
    recipe = _construction_table().best(n, d)
    assert recipe is not None  # a Latin square serves for every d
    return Offer(n, recipe)


@cache
def _construction_table() -> Table:
    families = (elementary.elementary, linear, product_mols)
    recipes = [r for n in range(2, MAX_LENGTH + 1) for family in families for r in family(n)]
    return Table([*recipes, *elementary.sporadic()])


@lru_cache(maxsize=1)
def _catalogue_table(entries: tuple[catalogue.Entry, ...]) -> Table:
    return Table(entries)
