"""Products of Hamming codes, whose words are one word of each factor on separate symbols.

A direct product sets the words side by side, so it has as many words as its factors' sizes
multiplied. An interleaved product (`codes/interleaved.py`) also mixes their positions.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from threading import RLock
from weakref import WeakValueDictionary

from patui.codes.codebook import Codebook
from patui.codes.derived import Lengthened, Product
from patui.codes.interleaved import InterleavedProduct
from patui.codes.subsets import MAX_POSITIONS
from patui.known.constructions.constant_weight import Choice, largest_subsets
from patui.known.constructions.recipe import Recipe

_in_use: WeakValueDictionary[Recipe, Codebook] = WeakValueDictionary()
"""The factors that exist now. One that occurs many times is then made and verified only once."""


@dataclass(frozen=True, kw_only=True)
class _ProductRecipe(Recipe):
    sources: tuple[Recipe, ...]
    """The codes that it is made from in the end, none of which is a product."""


def _codebook(factor: Recipe, n: int) -> Codebook:
    """Return the factor's words, lengthened to n."""
    book = _in_use.get(factor) or _in_use.setdefault(factor, factor.codebook())
    return book if book.n == n else Lengthened(book, n)


def _sources(factors: Sequence[Recipe]) -> tuple[Recipe, ...]:
    nested = (f.sources if isinstance(f, _ProductRecipe) else (f,) for f in factors)
    return tuple(source for sources in nested for source in sources)


def _named(factors: Sequence[Recipe]) -> str:
    counts = Counter(factor.origin(factor.n) for factor in factors)
    return " and ".join(f"{k} copies of " * (k > 1) + f"[{name}]" for name, k in counts.items())


def direct_product(factors: Sequence[Recipe]) -> Recipe:
    """Return the code whose words are one word of each factor, side by side."""
    return _ProductRecipe(
        n=sum(factor.n for factor in factors),
        d=min(factor.d for factor in factors),
        size=math.prod(factor.size for factor in factors),
        name=f"direct product of {_named(factors)}",
        sources=_sources(factors),
        make_codebook=lambda: Product([_codebook(factor, factor.n) for factor in factors]),
    )


def _interleaved(d: int, factors: Sequence[Recipe], lengths: Sequence[int], sets: Choice) -> Recipe:
    """Return the interleaved product of two factors, once they are lengthened to `lengths`."""

    def make() -> Codebook:
        return InterleavedProduct(Product(list(map(_codebook, factors, lengths))), sets.make())

    sources = _sources(factors)
    return _ProductRecipe(
        n=sum(lengths),
        d=d,
        size=math.prod(factor.size for factor in factors) * sets.size,
        name=f"interleaved product of {_named(sources)}",
        sources=sources,
        make_codebook=make,
    )


class Products:
    """Finds the largest product of each length at one distance, by dynamic programming.

    `single(n)` gives the largest code of length n that is not a product. Only sizes are compared,
    and no word is made.
    """

    def __init__(self, d: int, single: Callable[[int], Recipe], interleave: bool) -> None:
        self._d, self._single, self._interleave = d, single, interleave
        self._factors: list[Recipe] = []
        """The codes that beat every direct product of their length."""
        self._best: list[tuple[int, tuple[Recipe, ...]]] = [(1, ())] * d
        """For each length, the size and the factors of the largest direct product."""
        self._recipes: dict[int, Recipe] = {}
        self._lock = RLock()
        """Threads share these tables, and each length must be added once and in order."""

    def best(self, n: int) -> Recipe:
        """Return the largest code of length n: a single code, or a product if that is larger."""
        # For d <= 3 a single group is optimal, and two factors need a length of at least 2d.
        if self._d <= 3 or n < 2 * self._d:
            return self._single(n)
        with self._lock:
            for length in range(len(self._best), n + 1):
                self._extend(length)
            if n not in self._recipes:
                factors = sorted(self._best[n][1], key=lambda factor: -factor.n)
                self._recipes[n] = factors[0] if len(factors) == 1 else direct_product(factors)
            return self._recipes[n]

    def _extend(self, n: int) -> None:
        """Work out the best size and factors for length n, given those for all shorter lengths."""
        whole = self._single(n)
        size = whole.size
        factors: tuple[Recipe, ...] = (whole,)
        for factor in self._factors:
            rest, others = self._best[n - factor.n]
            if rest * factor.size > size:
                size, factors = rest * factor.size, (factor, *others)
        if (mixed := self._best_interleaved(n)) and mixed.size > size:
            whole, size, factors = mixed, mixed.size, (mixed,)
        if factors[0] is whole and whole.n == n:
            self._factors.append(whole)
        self._best.append((size, factors))

    def _best_interleaved(self, n: int) -> Recipe | None:
        if not self._interleave or n > MAX_POSITIONS:
            return None
        splits = [
            (self._best[a][0] * self._best[n - a][0] * sets.size, a, sets)
            for a in range(self._d, n // 2 + 1)
            if (sets := largest_subsets(n, a, self._d))
        ]
        if not splits:
            return None
        _, a, sets = max(splits, key=lambda split: split[0])
        return _interleaved(self._d, [self.best(a), self.best(n - a)], [a, n - a], sets)
