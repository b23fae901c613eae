"""A recipe: a code whose size and origin are known before any of its words is made.

To find the largest code for a length and distance, patui compares thousands of recipes and makes
only the winner. A recipe for a Hamming code also gives recipes for the codes that follow from it:

- Shortening keeps the words that end in one symbol, and drops that symbol. The distance is kept.
- Contraction cuts the last symbol out of every word's cycles. All the words are kept.
- Lengthening appends a new symbol to every word.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import groupby

from patui.algebra.words import contract, shorten
from patui.arrays import Words
from patui.codes.code import Code
from patui.codes.codebook import Codebook
from patui.codes.derived import Contracted
from patui.codes.symmetry import Symmetry
from patui.metrics import HAMMING, Metric

SHORTENED, CONTRACTED, LENGTHENED = "shortened", "contracted", "lengthened"

_MAX_SYMBOLS_TO_SHORTEN = 400_000_000
"""The largest code, in symbols, that is shortened word by word. All of it may have to be made."""

_MAX_SIZE_WITHOUT_GROUP = 70_000
"""A code with more words than this, if they are long, is offered only if it has a group."""

_MAX_SHORT_LENGTH = 16
"""Words up to this length do not count as long, so their codes are offered at any size."""


def needs_symmetry(n: int, size: int) -> bool:
    """Whether a code of this length and size would take many seconds to verify without a group."""
    return n > _MAX_SHORT_LENGTH and size > _MAX_SIZE_WITHOUT_GROUP


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """A way to make `size` words of length n that are at least d apart.

    It needs `make_codebook` or `make_words`. With both, the two may give the words in different
    orders: a listed code has the order of `make_words`, and a larger one that of its codebook.
    """

    n: int
    d: int
    size: int
    name: str
    """Where the code comes from, before the `steps`."""
    metric: Metric = HAMMING
    steps: tuple[str, ...] = ()
    """What was then done to it: `SHORTENED` or `CONTRACTED`, any number of times."""
    optimised: bool = False
    """Whether a short search is unlikely to improve on it, so that `auto` need not run one."""
    make_codebook: Callable[[], Codebook] | None = None
    make_words: Callable[[int], Words] | None = None
    """Returns the given number of words from the start of the code, without making the rest."""

    @property
    def lists_words(self) -> bool:
        """Whether a code that is small enough is made by `words`, and not by `codebook`."""
        return self.make_words is not None

    def words(self, count: int) -> Words:
        """Return the first `count` words, where `count` is at most `size`."""
        return self.make_words(count) if self.make_words else self.codebook().first(count)

    def listed(self, words: Words) -> Words | Codebook:
        """Return what a `Code` should hold, given the result of `words`, perhaps lengthened."""
        return words

    def symmetry(self) -> Symmetry | None:
        return None

    def codebook(self) -> Codebook:
        """Return all the words, however many they are."""
        return self.make_codebook() if self.make_codebook else Code(self.words(self.size)).codebook

    def origin(self, n: int) -> str:
        """Describe where the code comes from, once it has been lengthened to n."""
        steps = self.steps + (LENGTHENED,) * (n - self.n)
        runs = [(step, len(list(run))) for step, run in groupby(steps)]
        told = [step + {1: "", 2: " twice"}.get(times, f" {times} times") for step, times in runs]
        return ", ".join([self.name, *told])

    def shorter(self) -> list["Recipe"]:
        """Return the codes of length n - 1 that follow from this one, unless they are trivial."""
        following = (self.shortened(), self.contracted()) if self.metric.counts_places else ()
        return [r for r in following if r and 3 < r.d < r.n < r.size]

    def shortened(self) -> "Recipe | None":
        """Return the shortened code, which has 1/n of the words, or None if it is too expensive."""
        size = -(-self.size // self.n)
        if self.size * self.n > _MAX_SYMBOLS_TO_SHORTEN or needs_symmetry(self.n - 1, size):
            return None

        def make(count: int) -> Words:
            return shorten(self.words(min(self.size, self.n * (count - 1) + 1)))[:count]

        return self._then(SHORTENED, self.d, size, make)

    def contracted(self) -> "Recipe | None":
        """Return the contracted code, whose distance is d - 3, or None if it is too expensive."""
        if needs_symmetry(self.n - 1, self.size):
            return None
        shorter = self._then(CONTRACTED, self.d - 3, self.size, lambda m: contract(self.words(m)))
        return replace(shorter, make_codebook=lambda: Contracted(self.codebook()))

    def _then(self, step: str, d: int, size: int, make: Callable[[int], Words]) -> "Recipe":
        steps = (*self.steps, step)
        return Recipe(n=self.n - 1, d=d, size=size, name=self.name, steps=steps, make_words=make)
