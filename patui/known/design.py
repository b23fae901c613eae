"""Looking up a code by its size: so many words of the most distant code that patui has ready.

Hamming words are chosen and lengthened so that every symbol is about equally often at every
position. In the other metrics that would cost distance, and the first words of a code are taken.
`search.design` improves on the result.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from patui.algebra.draws import random_order
from patui.algebra.words import lengthen, symbol_counts
from patui.arrays import Integers, Words
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.errors import PatuiError
from patui.known.available import AvailableCode, best_available, familiar
from patui.known.bounds import proven_upper
from patui.known.constructions.recipe import Recipe
from patui.limits import check_length, max_words, parse_size
from patui.metrics import HAMMING, Metric
from patui.metrics.metric import factorial

_POOL_SYMBOLS = 60_000_000  # of the words to choose from
# Past these sizes, a code is only quick to verify if lengthening leaves it some symmetry, or all.
_LENGTHEN_FREELY = 45_000
_LENGTHEN_BY_COSETS = 500_000
_MAX_RUNS = 10_000  # of words that are lengthened alike, which bounds the time
_WORKING_SYMBOLS = 200_000  # of the words that may leave, and as many of those that may enter
_MAX_ROUNDS = 400  # of exchanges, which take about a second in all
_SHORTLIST = 48  # words on each side, of which every pair is tried for a single exchange


@dataclass(frozen=True)
class Design:
    """What `design` returns: a verified code, and how good it is.

    Attributes
    ----------
    code : Code
        The words.
    distance : int
        Their minimum distance.
    ceiling : int
        The largest distance that the proven bounds leave open for so many words.
    fewest, most : int or None
        Each symbol is at each position between so many times. None in a rank metric, and for a
        code too large to list.
    neighbours : (int, int) or None
        The fewest and most times that one symbol directly follows another, if that was asked for.
    budget : int or None
        The `budget` that gives this design again, even if its search was timed or stopped.
    derangements : bool
        Whether it was asked that no word leave a symbol in its own place. The `ceiling` is then
        for such words, and `fewest` and `most` are over the other places.
    """

    code: Code
    distance: int
    ceiling: int
    fewest: int | None
    most: int | None
    neighbours: tuple[int, int] | None = None
    budget: int | None = None
    derangements: bool = False

    @property
    def optimal(self) -> bool:
        """Whether a larger distance is provably impossible."""
        return self.distance == self.ceiling

    @property
    def verdict(self) -> str:
        n, metric, larger = self.code.n, self.code.metric, self.distance + 1
        if self.distance == n and metric.counts_places:
            return f"No larger distance is possible: the words differ in all {n} positions."
        if self.distance == metric.diameter(n):
            return f"No larger distance is possible: no words of length {n} are {larger} apart."
        if self.optimal:
            limit = _most_words(Instance(n, larger, metric=metric), self.derangements)
            words = f"{limit:,} {'derangements' if self.derangements else 'words'}"
            return f"No larger distance is possible: at most {words} can be {larger} apart."
        return f"The bounds allow a distance of up to {self.ceiling}, but patui has no such code."

    @property
    def spread(self) -> str:
        """A sentence on the counts. Empty in the rank metrics, where they do not matter."""
        if not self.code.metric.counts_places:
            return ""
        if self.fewest is None or self.most is None:
            return "The words are too many to choose for an even spread: they are the first ones."
        times = _times(self.fewest, self.most)
        if self.derangements:
            return f"No symbol is ever in its own position, and each is in every other {times}."
        return f"Every symbol is at every position {times}."

    @property
    def balance(self) -> str:
        """A sentence on the `neighbours`, or nothing if they were not asked for."""
        if self.neighbours is None:
            return ""
        fewest, most = self.neighbours
        counts = f"Every symbol directly follows every other {_times(fewest, most)}."
        advice = f" For an exact balance, repeat a design of {williams_size(self.code.n)} words."
        return counts + (advice if most > fewest + 1 and not self.derangements else "")


def williams_size(n: int) -> int:
    """Return the size of a Williams design, in which all pairs of neighbours are equally common."""
    return 2 * n if n % 2 else n


def _times(fewest: int, most: int) -> str:
    if fewest == most:
        times = "once" if most == 1 else f"{most:,} times"
    else:
        times = f"{fewest:,} {'or' if most == fewest + 1 else 'to'} {most:,} times"
    return times + (", which is as even as can be" if most - fewest <= 1 else "")


def look_up(n: int, size: int, metric: Metric = HAMMING) -> Design:
    """Return exactly `size` words of length n, without a search."""
    check_length(n)
    size = parse_size(size)
    available = _farthest(n, size, metric)
    if size > max_words(n) or not metric.counts_places:
        return assess(available.make(size), available.recipe.d)
    origin = available.origin if size == available.size else f"part of {available.origin}"
    return assess(Code(lengthened(_chosen(available.recipe, size), n), origin), available.recipe.d)


def assess(code: Code, d: int, derangements: bool = False) -> Design:
    """Verify that a code has a distance of at least d, and measure how good a design it is."""
    n, metric = code.n, code.metric
    distance, _ = code.distance_range or (metric.diameter(n),) * 2
    code.verify(d)
    if derangements and (code.words == np.arange(n)).any():
        raise PatuiError("A word of the design leaves a symbol in its own place.")
    reached = Instance(n, distance, metric=metric)
    ceiling = largest_distance(reached, lambda each: _most_words(each, derangements) >= code.size)
    fewest = most = None
    if code.listable and metric.counts_places:
        fewest, most = count_range(symbol_counts(code.words), derangements)
    return Design(code, distance, ceiling, fewest, most, derangements=derangements)


def count_range(counts: Integers, skip_diagonal: bool) -> tuple[int, int]:
    """Return the least and the largest entry of a square table of counts."""
    entries = counts[~np.eye(len(counts), dtype=bool)] if skip_diagonal else counts
    return int(entries.min()), int(entries.max())


def _most_words(instance: Instance, derangements: bool) -> int:
    """Return a proven upper bound on the size of a code, or of a code of derangements.

    Derangements have only n - 1 symbols to put first, and those that start alike are a Hamming code
    of length n - 1. So n derangements of n symbols cannot be n apart.
    """
    n, d, most = instance.n, instance.d, proven_upper(instance)
    if derangements and instance.metric.counts_places:
        alike = 1 if d == n or n == 2 else proven_upper(replace(instance, n=n - 1))
        return min(most, (n - 1) * alike)
    return most


def _farthest(n: int, size: int, metric: Metric) -> AvailableCode:
    if size > (every := factorial(n)):
        raise PatuiError(f"There are only {every:,} permutations of length {n}, not {size:,}.")
    return familiar(Instance(n, ready_distance(n, size, metric), metric=metric), size)


def ready_distance(n: int, size: int, metric: Metric) -> int:
    """Return the largest distance at which patui has this many words ready."""
    closest = Instance(n, metric.least, metric=metric)
    return largest_distance(closest, lambda instance: best_available(instance).size >= size)


def largest_distance(first: Instance, holds: Callable[[Instance], bool]) -> int:
    """Return the largest d at which a condition holds. It must hold from `first` up to there."""
    farther = range(first.d + 1, first.metric.diameter(first.n) + 1)
    return first.d + bisect_left(farther, True, key=lambda d: not holds(replace(first, d=d)))


def _chosen(recipe: Recipe, size: int) -> Words:
    """Most constructions list their words Latin square by Latin square, so the first will do."""
    first = recipe.words(size)
    if size == recipe.size or is_even(first):
        return first
    wanted = max(size, _POOL_SYMBOLS // recipe.n)
    choice = even_choice(recipe.words(min(recipe.size, wanted)), size)
    return min(first, choice, key=lambda words: unevenness(symbol_counts(words)))


def lengthened(words: Words, n: int) -> Words:
    """Return the words made n long, as evenly as their number allows."""
    size, old = words.shape
    if size > _LENGTHEN_BY_COSETS:
        return lengthen(words, n)
    return lengthen_evenly(words, n, run=old if size > _LENGTHEN_FREELY else -(-size // _MAX_RUNS))


def is_even(words: Words) -> bool:
    return bool(np.ptp(symbol_counts(words)) <= 1)


def unevenness(counts: Integers) -> int:
    """The sum of squared counts, which is least when they are as equal as they can be."""
    return int((counts * counts).sum())


def even_choice(pool: Words, size: int) -> Words:
    """`size` of the words, in their order: a random choice, improved by exchanges."""
    working = _WORKING_SYMBOLS // pool.shape[1]
    rows = random_order(len(pool), seed=0)
    inside, outside = rows[max(0, size - working) : size], rows[size : size + working]
    counts = symbol_counts(pool[rows[:size]])
    batch = max(1, min(len(inside), len(outside)) // 16)
    for _ in range(_MAX_ROUNDS if len(outside) else 0):
        leaving, entering = _exchange(counts, pool[inside], pool[outside], batch)
        change = symbol_counts(pool[outside[entering]]) - symbol_counts(pool[inside[leaving]])
        if unevenness(counts + change) < unevenness(counts):
            counts += change
            inside[leaving], outside[entering] = outside[entering], inside[leaving]
        elif batch == 1:
            break
        else:
            batch //= 2
    return pool[np.sort(rows[:size])]


def _exchange(
    counts: Integers, inside: Words, outside: Words, batch: int
) -> tuple[Integers, Integers]:
    """The words inside with the commonest symbols, and those outside with the rarest."""
    positions = np.arange(len(counts))
    crowded, rare = counts[positions, inside].sum(axis=1), counts[positions, outside].sum(axis=1)
    leaving, entering = np.argsort(-crowded, kind="stable"), np.argsort(rare, kind="stable")
    if batch > 1:
        return leaving[:batch], entering[:batch]
    # A single exchange also gains from what the two words have in common.
    leaving, entering = leaving[:_SHORTLIST], entering[:_SHORTLIST]
    distances = (inside[leaving, None] != outside[entering]).sum(axis=2)
    costs = distances + rare[entering] - crowded[leaving, None]
    out, into = divmod(int(costs.argmin()), len(entering))
    return leaving[[out]], entering[[into]]


def lengthen_evenly(words: Words, n: int, run: int) -> Words:
    """Lengthen to n, putting each new symbol where it is most wanted.

    The symbol that it displaces goes to the end. That never brings two words closer, whatever the
    place. Each `run` of words shares a place, so a group whose cosets are runs stays a symmetry.
    """
    size, old = words.shape
    longer = np.empty((size, n), np.uint8)
    longer[:, :old] = words
    for new in range(old, n):
        longer[:, new] = new
        counts = symbol_counts(longer[:, : new + 1])
        for start in range(0, size, run):
            _place(longer[start : start + run, : new + 1], counts)
    return longer


def _place(block: Words, counts: Integers) -> None:
    """Swap the block's last column, the new symbol, with the one that evens `counts` most."""
    new = block.shape[1] - 1
    positions = np.arange(new + 1)
    counts[new, new] -= len(block)
    # Per word, half the change in the sum of squares, leaving out what every choice has in common.
    costs = counts[:, new] + (counts[new, block] - counts[positions, block]).mean(axis=0) + 1
    costs[new] = counts[new, new]
    place = int(costs.argmin())
    counts[place, new] += len(block)
    if place < new:
        displaced = np.bincount(block[:, place], minlength=new + 1)
        counts[place] -= displaced
        counts[new] += displaced
        block[:, new], block[:, place] = block[:, place], new
