"""Pick a code by its size: exactly so many words, as far apart as patui can make them."""

from dataclasses import dataclass

from patui.algebra.words import lengthen, symbol_counts
from patui.arrays import Words
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.errors import InputError, PatuiError, Setting
from patui.known.available import AvailableCode, best_available
from patui.known.bounds import proven_upper
from patui.known.constructions.recipe import Recipe
from patui.known.spread import even_choice, is_even, lengthen_evenly, unevenness
from patui.limits import check_length, check_size

_POOL_SYMBOLS = 60_000_000  # of the words to choose from
# Past these sizes, a code is only quick to verify if lengthening leaves it some symmetry, or all.
_LENGTHEN_FREELY = 45_000
_LENGTHEN_BY_COSETS = 500_000
_MAX_RUNS = 10_000


@dataclass(frozen=True)
class Design:
    """A verified code, and how good it is.

    `distance` is its minimum distance, and `ceiling` the largest that the proven bounds leave open
    for so many words. Each symbol is between `fewest` and `most` times at each position.
    """

    code: Code
    distance: int
    ceiling: int
    fewest: int
    most: int

    @property
    def optimal(self) -> bool:
        """Whether a larger distance is provably impossible."""
        return self.distance == self.ceiling

    @property
    def verdict(self) -> str:
        n, larger = self.code.n, self.distance + 1
        if self.distance == n:
            return f"No larger distance is possible: the words differ in all {n} positions."
        if self.optimal:
            limit = proven_upper(Instance(n, larger))
            return f"No larger distance is possible: at most {limit:,} words can be {larger} apart."
        return f"The bounds allow a distance of up to {self.ceiling}, but patui has no such code."

    @property
    def spread(self) -> str:
        if self.fewest == self.most:
            times = "once" if self.most == 1 else f"{self.most:,} times"
        else:
            joint = "or" if self.most == self.fewest + 1 else "to"
            times = f"{self.fewest:,} {joint} {self.most:,} times"
        verdict = ", which is as even as can be" if self.most - self.fewest <= 1 else ""
        return f"Every symbol is at every position {times}{verdict}."


def design(n: int, size: int) -> Design:
    """Exactly `size` words of length n, with the symbols spread as evenly as patui can."""
    check_length(n)
    if size < 1:
        raise InputError(f"The size must be at least 1, not {size}.")
    check_size(n, size, "Ask for a smaller ", Setting("size"), ".")
    available = _farthest(n, size)
    words = _lengthened(_chosen(available.recipe, size), n)
    code = Code(
        words, available.origin if size == available.size else f"part of {available.origin}"
    )
    distance = code.min_distance or n
    code.verify(available.recipe.d)
    ceiling = max(d for d in range(distance, n + 1) if proven_upper(Instance(n, d)) >= size)
    counts = symbol_counts(words)
    return Design(code, distance, ceiling, int(counts.min()), int(counts.max()))


def _farthest(n: int, size: int) -> AvailableCode:
    for d in range(n, 1, -1):
        available = best_available(Instance(n, d))
        if available.size >= size:
            return available
    raise PatuiError(f"There are only {available.size:,} permutations of length {n}, not {size:,}.")


def _chosen(recipe: Recipe, size: int) -> Words:
    """Most constructions list their words Latin square by Latin square, so the first will do."""
    first = recipe.words(size)
    if size == recipe.size or is_even(first):
        return first
    wanted = max(size, _POOL_SYMBOLS // recipe.n)
    choice = even_choice(recipe.words(min(recipe.size, wanted)), size)
    return min(first, choice, key=lambda words: unevenness(symbol_counts(words)))


def _lengthened(words: Words, n: int) -> Words:
    size, old = words.shape
    if size > _LENGTHEN_BY_COSETS:
        return lengthen(words, n)
    return lengthen_evenly(words, n, run=old if size > _LENGTHEN_FREELY else -(-size // _MAX_RUNS))
