"""Finding the largest code that patui has ready for a length and distance, without a search.

The candidates are the algebraic constructions, the catalogue of codes from patui's own searches,
and the codes that follow from those by rules such as shortening. Each is a `Recipe`, which knows
its size before any word is made, so only the winner has to be made.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import NamedTuple

import numpy as np

from patui.algebra.words import lengthen
from patui.codes.code import Code
from patui.codes.derived import Head, Lengthened
from patui.codes.formulas.formula import AllWords
from patui.codes.instance import Instance
from patui.codes.subsets import MAX_POSITIONS
from patui.errors import InputError
from patui.known import catalogue
from patui.known.constructions import elementary
from patui.known.constructions.contraction import contractions
from patui.known.constructions.extension import extensions
from patui.known.constructions.linear import linear, rational_functions
from patui.known.constructions.mols import product_mols
from patui.known.constructions.products import Products
from patui.known.constructions.rank import RANK_CODES, RankCodes
from patui.known.constructions.recipe import Recipe
from patui.known.constructions.table import Table, merit
from patui.limits import MAX_LENGTH, max_words
from patui.metrics import HAMMING, METRICS, Metric
from patui.metrics.metric import factorial

_Families = tuple[Callable[[int], Iterable[Recipe]], ...]

_CONSTRUCTIONS: dict[Metric, _Families] = {
    HAMMING: (
        elementary.elementary,
        linear,
        product_mols,
        elementary.sporadic,
        contractions,
        extensions,
    ),
}
"""Functions that yield the recipes of a given length. The other metrics are in `RANK_CODES`."""

_NEWER_CONSTRUCTIONS: dict[Metric, _Families] = {HAMMING: (rational_functions,)}
"""Those that release 1.1 did not have. See `familiar`."""


class _Stock(NamedTuple):
    """What may be drawn on to make a code."""

    entries: tuple[catalogue.Entry, ...] = ()
    newer: bool = True
    """Whether the constructions that were added after release 1.1 may be used."""

    def __hash__(self) -> int:
        return len(self.entries)  # hashing hundreds of entries would cost more than a look-up


@dataclass(frozen=True)
class AvailableCode:
    """A code that can be made on request: that of `recipe`, with symbols appended to length n."""

    n: int
    recipe: Recipe
    catalogued: bool = False
    """Whether the code relies on the catalogue, and is larger than any construction."""

    @property
    def size(self) -> int:
        return self.recipe.size

    @property
    def origin(self) -> str:
        return self.recipe.origin(self.n)

    def make(self, limit: int | None = None) -> Code:
        """Return the code, or its first `limit` words. Only the whole code keeps its symmetry."""
        if limit is not None and limit < 1:
            raise InputError(f"A code must have at least 1 word, not {limit}.")
        count = self.size if limit is None else min(limit, self.size)
        recipe, metric = self.recipe, self.recipe.metric
        origin = self.origin if count == self.size else f"part of {self.origin}"
        if not recipe.lists_words or count > max_words(self.n):
            book = recipe.codebook()
            book = book if book.n == self.n else Lengthened(book, self.n)
            return Code(book if count == self.size else Head(book, count), origin, metric=metric)
        symmetry = recipe.symmetry() if count == self.size else None
        words = recipe.listed(lengthen(recipe.words(count), self.n))
        return Code(words, origin, symmetry and symmetry.lengthened(self.n), metric=metric)


def best_available(
    instance: Instance, entries: tuple[catalogue.Entry, ...] | None = None
) -> AvailableCode:
    """Return the largest code that follows from the constructions and the catalogue.

    If `entries` are given, they take the place of the catalogue. Otherwise a tie goes to the code
    of release 1.1, so that its words change only for a gain.
    """
    if entries is not None:
        return _available(instance, _Stock(entries))
    newest = _available(instance, _Stock(catalogue.entries()))
    return max(_released(instance), newest, key=lambda code: code.size)


def best_construction(instance: Instance) -> AvailableCode:
    """Return the largest code that follows from the constructions, without the catalogue."""
    return _available(instance, _Stock())


def familiar(instance: Instance, size: int) -> AvailableCode:
    """Return the code that release 1.1 had ready if it has `size` words, and otherwise the best.

    Messages depend on a code's words, so someone who needs only so many should keep getting them.
    """
    older = _released(instance)
    return older if older.size >= size else best_available(instance)


def _released(instance: Instance) -> AvailableCode:
    """Return the code that release 1.1 had ready."""
    return _available(instance, _released_stock(_Stock(catalogue.entries())))


@lru_cache(maxsize=1)
def _released_stock(_present: _Stock) -> _Stock:
    """Return the stock of release 1.1. It is sorted out again only if the catalogue changes."""
    return _Stock(catalogue.released_entries(), newer=False)


def _available(instance: Instance, stock: _Stock) -> AvailableCode:
    n, d = instance.n, instance.d
    if instance.equidistant:  # only lengthening keeps all distances equal
        constructed = max(elementary.equidistant(n, d), key=merit)
        fitting = (e for e in stock.entries if e.equidistant and e.d == d and e.n <= n)
        found: Recipe = max(fitting, key=merit, default=constructed)
    else:
        constructed = _best(instance.metric, stock._replace(entries=()), d)(n)
        found = _best(instance.metric, stock, d)(n)
    gains = found.size > constructed.size
    return AvailableCode(n, found if gains else constructed, catalogued=gains)


@lru_cache(maxsize=4 * MAX_LENGTH)
def _best(metric: Metric, stock: _Stock, d: int) -> Callable[[int], Recipe]:
    """Return a function from a length to the largest code that can be made from the stock."""
    if metric in RANK_CODES:
        return lambda n: _rank_codes(metric, stock).best(n, d)
    if metric not in _CONSTRUCTIONS:  # so that a new metric works before it has any
        return lambda n: _best_entry(metric, stock.entries, n, d)
    tables = [_table(_CONSTRUCTIONS[metric]), _catalogue_table(stock, metric)]
    tables += [_table(_NEWER_CONSTRUCTIONS.get(metric, ()))] * stock.newer
    useful = tuple(table for table in tables if table.largest_distance >= d)
    return _products(useful, d, stock.newer and 2 * d <= MAX_POSITIONS).best


@lru_cache(maxsize=4 * MAX_LENGTH)
def _products(tables: tuple[Table, ...], d: int, interleave: bool) -> Products:
    """Return the products of the tables' codes. At a large d, several stocks share the result."""

    def single(n: int) -> Recipe:
        found = (table.best(n, d) for table in tables)
        return max(filter(None, found), key=lambda recipe: recipe.size)

    return Products(d, single, interleave)


def _best_entry(metric: Metric, entries: Iterable[Recipe], n: int, d: int) -> Recipe:
    """Return the largest catalogue entry that fits, or else a trivial code."""
    if d <= metric.least:
        make = partial(AllWords, metric, n)
        name = "all permutations"
        return Recipe(n=n, d=d, size=factorial(n), name=name, metric=metric, make_codebook=make)
    identity = np.arange(n, dtype=np.uint8)[None]
    one = Recipe(n=n, d=d, size=1, name="one word", metric=metric, make_words=lambda _: identity)
    fitting = (e for e in entries if e.metric == metric and e.n == n and e.d >= d)
    return max([one, *fitting], key=merit)


@lru_cache(maxsize=4 * len(METRICS))
def _rank_codes(metric: Metric, stock: _Stock) -> RankCodes:
    return RANK_CODES[metric](stock.entries, lambda n, d: _best(HAMMING, stock, d)(n), stock.newer)


def recipes(metric: Metric) -> list[Recipe]:
    """Return the recipes of all constructions and lengths, before shortening or contraction."""
    return _recipes(_CONSTRUCTIONS[metric] + _NEWER_CONSTRUCTIONS.get(metric, ()))


def _recipes(families: _Families) -> list[Recipe]:
    return [r for n in range(2, MAX_LENGTH + 1) for family in families for r in family(n)]


@cache
def _table(families: _Families) -> Table:
    return Table(_recipes(families))


@lru_cache(maxsize=4 * len(METRICS))
def _catalogue_table(stock: _Stock, metric: Metric) -> Table:
    return Table(entry for entry in stock.entries if entry.metric == metric)
