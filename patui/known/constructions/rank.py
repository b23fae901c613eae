"""Finding the largest Kendall, Chebyshev or Ulam code that formulas and product rules give.

The formulas and rules are the classes in `patui.codes.formulas`. The rules build longer codes from
seeds, which are the catalogue's entries and a few small codes given here. Every candidate is a
`Recipe`, so only sizes are compared, and no word is made until the best code is asked for.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from functools import cache, partial
from itertools import count

import numpy as np

from patui.algebra.digits import inversion_vectors
from patui.arrays import Words
from patui.codes.derived import Head
from patui.codes.formulas import chebyshev, kendall, stretched, ulam
from patui.codes.formulas.checksum import Checksum, checksum_size
from patui.codes.formulas.formula import AllWords, Formula, WordList, class_lengths
from patui.codes.formulas.lee import Lee, lee_radices
from patui.known.constructions.recipe import Recipe
from patui.limits import max_words
from patui.metrics import CHEBYSHEV, HAMMING, KENDALL, ULAM, Metric
from patui.metrics.metric import factorial

_MAX_LISTED_PART = 100_000
"""The most words that a rule may list in order to build another code from them."""

_MAX_PART_DISTANCE = 12
"""A code is interleaved or widened only if its distance is less than this.

Beyond that, interleaving a smaller distance in more classes does as well.
"""


class RankCodes(ABC):
    """The constructions for one metric. `best(n, d)` returns the largest code that they give.

    `entries` are the catalogue's codes, and `hamming(n, d)` must return the largest Hamming code.
    `newer` says whether to use the constructions that were added after release 1.1.
    """

    metric: Metric

    def __init__(
        self, entries: Iterable[Recipe], hamming: Callable[[int, int], Recipe], newer: bool = True
    ) -> None:
        self._newer = newer
        self._hamming = hamming
        self._seeds = [entry for entry in entries if entry.metric == self.metric]
        self._seeds += self._small_codes()
        self.best = cache(self._best)

    @abstractmethod
    def _small_codes(self) -> list[Recipe]:
        """Return the seeds that are not in the catalogue."""

    @abstractmethod
    def _candidates(self, n: int, d: int) -> Iterator[Recipe]:
        """Yield codes of length exactly n and distance at least d, where d is 2 or more."""

    def _best(self, n: int, d: int) -> Recipe:
        """Return the largest code for n and d. A tie goes to the first candidate."""
        if d == 1 or n == 1:
            make = partial(AllWords, self.metric, n)
            return self._recipe(n, d, factorial(n), "all permutations", make)
        if d > self.metric.diameter(n):
            return self._list(d, "one word", [range(n)])
        own = sorted(
            (seed for seed in self._seeds_for(n, d) if seed.n == n), key=lambda seed: seed.d
        )
        return max([*own, self._opposites(n), *self._candidates(n, d)], key=lambda r: r.size)

    def _seeds_for(self, n: int, d: int) -> list[Recipe]:
        """Return the seeds with length at most n and distance at least d."""
        return [seed for seed in self._seeds if seed.n <= n and seed.d >= d]

    def _opposites(self, n: int) -> Recipe:
        words = [range(n), range(n)[::-1]]
        return self._list(self.metric.diameter(n), "a word and its reverse", words)

    def _list(self, d: int, name: str, words: list[range] | list[list[int]]) -> Recipe:
        def make(size: int) -> Words:
            return np.array(words[:size], np.uint8)

        return Recipe(
            n=len(words[0]), d=d, size=len(words), name=name, metric=self.metric, make_words=make
        )

    def _recipe(self, n: int, d: int, size: int, name: str, make: Callable[[], Formula]) -> Recipe:
        past_searching = size > max_words(n)
        return Recipe(
            n=n,
            d=d,
            size=size,
            name=name,
            metric=self.metric,
            optimised=past_searching,
            make_codebook=make,
        )

    def _grown(
        self, part: Recipe, n: int, d: int, rule: Callable[[int, int, Formula], Formula], step: str
    ) -> Recipe:
        """Return `part` extended to length n by `rule`. `step` describes that for the origin.

        The rule must have k // d + 1 ways to go from length k to k + 1.
        """
        if part.n == n:
            return part
        name, size = f"{part.origin(part.n)}, {step}", part.size * growth(part.n, n, d)
        return self._recipe(n, d, size, name, lambda: rule(n, d, _as_part(part)))

    def _stretched(self, part: Recipe, n: int, d: int) -> Recipe:
        name = f"{part.origin(part.n)}, stretched to {n}"
        return self._recipe(n, d, part.size, name, lambda: stretched(n, _as_part(part)))


class KendallCodes(RankCodes):
    metric = KENDALL

    def _small_codes(self) -> list[Recipe]:
        affine = [[(a * x + b) % 5 for x in range(5)] for a in range(1, 5) for b in range(5)]
        seeds = [self._list(3, "affine group AGL(1,5)", affine)]
        return seeds + [_one_parity(seed) for seed in self._seeds + seeds if seed.d % 2]

    def _candidates(self, n: int, d: int) -> Iterator[Recipe]:
        if d == 2:
            yield self._recipe(
                n, d, factorial(n) // 2, "even permutations", lambda: kendall.Even(n)
            )
        parts = [
            *self._seeds_for(n, d),
            self._opposites(next(m for m in count() if m * (m - 1) >= 2 * d)),
        ]
        # For an odd d, try d + 1 too. Its checksum has a digit fewer, so its prime may be smaller.
        for apart in range(d + d % 2, d - 1, -1):
            if m := next((m for m in range(n, 3, -1) if checksum_size(m, apart)), 0):
                size, make = checksum_size(m, apart), partial(Checksum, m, apart)
                parts.insert(0, self._recipe(m, apart, size, f"checksum code ({m},{apart})", make))
        for part in parts:
            yield self._grown(part, n, d, kendall.Inserted, f"with symbols inserted to {n}")
        shapes = [(-(-d // (2 * width**2)), width) for width in range(1, n // 3 + 1)]
        sizes = [_lee_size(n // width, checks) for checks, width in shapes]
        if size := max(sizes, default=0):
            checks, width = shapes[sizes.index(size)]
            name = "Lee-metric BCH code" + f", stretched to {n}" * (width > 1)
            yield self._recipe(n, d, size, name, partial(Lee, n, checks, width))
        stretchable = [seed for seed in self._seeds if seed.d < d <= seed.d * (n // seed.n) ** 2]
        if stretchable:
            yield self._stretched(max(stretchable, key=lambda seed: seed.size), n, d)
        if self._newer and n >= 6 and d <= (apart := 2 * math.comb(n, 2) // 3):
            yield self._list(apart, "four words that split each pair evenly", _four_words(n))


class ChebyshevCodes(RankCodes):
    metric = CHEBYSHEV

    def _small_codes(self) -> list[Recipe]:
        return []

    def _candidates(self, n: int, d: int) -> Iterator[Recipe]:
        yield from self._unprefixed(n, d)
        # Interleaving does worst when its classes differ in length, so it may be better to start
        # from a shorter code and prefix the remaining cells.
        shorter = (r for m in range(max(d + 1, n - d), n) for r in self._unprefixed(m, d))
        for part in (*self._seeds_for(n, d), *shorter):
            yield self._grown(part, n, d, chebyshev.Prefixed, f"with cells prefixed to {n}")

    def _unprefixed(self, n: int, d: int) -> Iterator[Recipe]:
        size = _interleaved_size(n, d, factorial)
        yield self._recipe(n, d, size, "residue code", partial(chebyshev.Residue, n, d))
        if d == 2:
            size, make = factorial(n) >> n // 2, partial(chebyshev.EvenTriples, n)
            yield self._recipe(n, d, size, "even triples of ranks", make)
        for classes in sorted({-(-d // apart) for apart in range(2, min(d, _MAX_PART_DISTANCE))}):
            yield self._interleaved(n, d, classes)
        for apart in range(n - d, min(d, _MAX_PART_DISTANCE)):
            if (part := self.best(apart + n - d, apart)).size <= _MAX_LISTED_PART:
                yield _widened(part, n, d)

    def _interleaved(self, n: int, d: int, classes: int) -> Recipe:
        apart = -(-d // classes)
        parts = {m: self.best(m, apart) for m in (n // classes, -(-n // classes))}

        def make() -> Formula:
            return chebyshev.Interleaved(n, classes, [_as_part(part) for part in parts.values()])

        size = _interleaved_size(n, classes, lambda m: parts[m].size)
        names = " and ".join(dict.fromkeys(part.origin(part.n) for part in parts.values()))
        return self._recipe(n, d, size, f"{names}, interleaved {classes} times", make)


class UlamCodes(RankCodes):
    metric = ULAM

    def _small_codes(self) -> list[Recipe]:
        words = [[i ^ k for i in range(8)] for k in (0, 3, 5, 6)]
        return [self._list(6, "four translations of GF(2)^3", words)]

    def _candidates(self, n: int, d: int) -> Iterator[Recipe]:
        for width in range(1, min(d, n // 2) + 1):
            apart = -(-d // width)
            for part in self._unstretched(n // width, apart) if apart < n // width else ():
                yield part if part.n == n else self._stretched(part, n, d)
        if 2 < d <= (n + 1) // 2:
            yield self._separated(self._hamming((n + 1) // 2, d), n, d)

    def _unstretched(self, n: int, d: int) -> Iterator[Recipe]:
        if d == 1:
            yield self.best(n, d)
        elif d == 2:
            make = partial(ulam.Levenshtein, n)
            yield self._recipe(n, d, factorial(n - 1), "Levenshtein's code", make)
        else:
            if d == 3 and n > 5:
                size = math.prod(factorial(m) // 2 for m in class_lengths(n, 3))
                yield self._recipe(n, d, size, "three even classes", partial(ulam.ThreeClasses, n))
            yield self._joined(n, d)

    def _joined(self, n: int, d: int) -> Recipe:
        """Return the largest code of seeds side by side, whose lengths add up to n or less."""
        ordered = sorted(
            [self._opposites(d + 1), *self._seeds_for(n, d)], key=lambda seed: seed.size
        )
        seeds = {seed.n: seed for seed in ordered}
        best: list[tuple[int, list[int]]] = [(1, [])]
        for m in range(1, n + 1):
            ways = (
                (best[m - k][0] * s.size, [*best[m - k][1], k]) for k, s in seeds.items() if k <= m
            )
            best.append(max([best[-1], *ways], key=lambda way: way[0]))
        size, lengths = best[n]
        parts = [seeds[length] for length in sorted(set(lengths))]
        names = " and ".join(dict.fromkeys(part.origin(part.n) for part in parts))
        name = f"{names}, {'joined' if len(lengths) > 1 else 'lengthened'} to {n}"
        return self._recipe(
            n, d, size, name, lambda: ulam.Joined(n, lengths, list(map(_as_part, parts)))
        )

    def _separated(self, part: Recipe, n: int, d: int) -> Recipe:
        size = min(part.size, _MAX_LISTED_PART)

        def make() -> Formula:
            return ulam.Separated(n, WordList(HAMMING, Head(part.codebook(), size)))

        name = "part of " * (size < part.size) + f"{part.origin(part.n)}, with separators"
        return self._recipe(n, d, size, name, make)


RANK_CODES: dict[Metric, type[RankCodes]] = {
    KENDALL: KendallCodes,
    CHEBYSHEV: ChebyshevCodes,
    ULAM: UlamCodes,
}


@cache
def growth(length: int, n: int, d: int) -> int:
    """Return the factor by which a code grows when it is extended from `length` to n.

    This is for inserting symbols in a Kendall code, or prefixing cells to a Chebyshev code.
    """
    return math.prod(k // d + 1 for k in range(length, n))


@cache
def _lee_size(runs: int, checks: int) -> int:
    """Return the size of the Lee-metric BCH code, or 0 if there is none."""
    return math.prod(lee_radices(runs, checks) or [0])


def _as_part(recipe: Recipe) -> Formula:
    book = recipe.codebook()
    return book if isinstance(book, Formula) else WordList(recipe.metric, book)


def _interleaved_size(n: int, classes: int, size_at: Callable[[int], int]) -> int:
    length, longer = divmod(n, classes)
    return int(size_at(length) ** (classes - longer) * size_at(length + (longer > 0)) ** longer)


@cache
def _four_words(n: int) -> list[list[int]]:
    """Return four words at a Kendall distance of two thirds of the diameter, rounded down.

    Each symbol k in turn goes to the back of the first word and one other, and to the front of the
    remaining two. That sets those pairs k further apart. So the numbers below n are dealt out to
    the three other words in equal sums, which is possible from n = 6. By Plotkin's bound four is
    optimal past three fifths of the diameter (Parvaresh et al., arXiv 2406.06029).
    """
    room, partners = [math.comb(n, 2) // 3] * 2, {}
    for k in reversed(range(n)):
        partners[k] = next((index for index in (0, 1) if k <= room[index]), 2)
        if partners[k] < 2:
            room[partners[k]] -= k
    words = [list(range(n))]
    for index in range(3):
        front = [k for k in reversed(range(n)) if partners[k] != index]
        words.append(front + [k for k in range(n) if partners[k] == index])
    return words


def _one_parity(seed: Recipe) -> Recipe:
    """Return half of a Kendall code of odd distance d, as a code of distance d + 1.

    The words kept all have the same parity, so the distance between any two is even.
    """
    size = -(-seed.size // 2)

    def make(limit: int) -> Words:
        words = seed.words(seed.size)
        parities = inversion_vectors(words).sum(axis=0) % 2
        return np.asarray(words[parities == np.bincount(parities).argmax()][:limit])

    name = f"half of {seed.name}, of one parity"
    return Recipe(n=seed.n, d=seed.d + 1, size=size, name=name, metric=KENDALL, make_words=make)


def _widened(part: Recipe, n: int, d: int) -> Recipe:
    """Return a Chebyshev code lengthened to n, with its distance raised by as much as its length.

    A code of length m <= 2e and distance e gives one of length m + 1 and distance e + 1. Any two
    ranks that are e apart lie on opposite sides of a new cell of rank e, which pushes them apart.
    """

    def make(limit: int) -> Words:
        words = part.words(limit)
        for rank in range(d - n + part.n, d):
            words = chebyshev.prefixed(words, np.full(limit, rank))
        return words

    name = f"{part.origin(part.n)}, widened to {n}"
    return Recipe(n=n, d=d, size=part.size, name=name, metric=CHEBYSHEV, make_words=make)
