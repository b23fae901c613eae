"""Deciding whether two codes are equivalent, which means that an isometry maps one onto the other.

Simple invariants are compared first, since they are quick and tell the user why the codes differ.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from patui.algebra.words import same_set, symbol_counts
from patui.codes.code import Code
from patui.codes.histogram import distance_histogram, is_sampled
from patui.codes.isometries.automorphisms import distinct_words, method_for
from patui.codes.isometries.partition import rows_of_images
from patui.codes.symmetry import apply_isometry, describe_isometry
from patui.deadline import UndecidedError, time_limit
from patui.errors import InputError, Setting
from patui.quantities import format_size

_EXPLAINING_SECONDS = 1.0  # the most that is spent on the reason for a no that is already certain
_EXACT_DIGITS = 24  # a size is rounded only if it has more digits than this


@dataclass(frozen=True)
class Isometry:
    """A map of words that keeps their distances, as `equivalent` returns it. Call it on a code.

    It moves the entry at position p to `positions[p]`, and replaces each symbol s by `symbols[s]`.
    Then, if `inverts` is true, it replaces the word by its inverse. `points` is the same map as a
    permutation of 2n points, which is how the generators of a group are given.

    Examples
    --------
    >>> first = patui.Code([[0, 1, 2, 3], [1, 0, 2, 3]], metric="kendall")
    >>> second = patui.Code([[3, 2, 1, 0], [2, 3, 1, 0]], metric="kendall")
    >>> isometry = patui.equivalent(first, second)
    >>> print(isometry)
    symbols (0 3)(1 2)
    >>> isometry.positions, isometry.symbols, isometry.inverts
    ((0, 1, 2, 3), (3, 2, 1, 0), False)
    >>> isometry(first) == second
    True
    """

    points: tuple[int, ...]

    @property
    def n(self) -> int:
        return len(self.points) // 2

    @property
    def positions(self) -> tuple[int, ...]:
        return tuple(point % self.n for point in self.points[: self.n])

    @property
    def symbols(self) -> tuple[int, ...]:
        return tuple(point % self.n for point in self.points[self.n :])

    @property
    def inverts(self) -> bool:
        return self.points[0] >= self.n

    def __call__(self, words: Code | ArrayLike) -> Code:
        """Return the code of the images of these words, in the same order."""
        code = words if isinstance(words, Code) else Code(words)
        if code.n != self.n:
            raise InputError(f"The isometry is for words of length {self.n}, not {code.n}.")
        images = apply_isometry(np.array(self.points), code.words)
        return Code(images, f"an image of {code.origin}", metric=code.metric)

    def __str__(self) -> str:
        return describe_isometry(np.array(self.points))


class Verdict(NamedTuple):
    """An isometry that has been checked to map one code onto another, or why there is none."""

    isometry: Isometry | None
    difference: str | None = None


def compare(first: Code, second: Code) -> Verdict:
    """Decide whether the codes, as sets of words, are equivalent.

    Raises `UndecidedError` if that cannot be told, and `MissingExtraError` if it takes igraph.
    """
    if first.metric != second.metric:
        raise InputError(
            f"One code is in the {first.metric.label} distance and the other in the "
            f"{second.metric.label} distance. Choose one with ",
            Setting("metric"),
            ".",
        )
    first, second = without_repeats(first), without_repeats(second)
    listed = first.listable and second.listable
    if same_set(first.words, second.words) if listed else first == second:
        return Verdict(Isometry(tuple(range(2 * first.n))))
    if difference := next(_differences(first, second), None):
        return Verdict(None, difference)
    ours, theirs = distinct_words(first.codebook), distinct_words(second.codebook)
    points = method_for(first.metric).isometry(ours.words, theirs.words)
    if points is None:
        unexplained = "A complete search found no isometry, though nothing simple tells them apart."
        return Verdict(None, _difference_of_groups(first, second) or unexplained)
    rows_of_images(points, ours, theirs)
    return Verdict(Isometry(tuple(points.tolist())))


def without_repeats(code: Code) -> Code:
    """Return a listable code with each word once, and any other as it is."""
    if not code.listable or (book := distinct_words(code.codebook)).size == code.size:
        return code
    return Code(book.words, code.origin, metric=code.metric)


def _differences(first: Code, second: Code) -> Iterator[str]:
    """Yield a sentence for each invariant that differs. Only the first may be asked for."""
    codes = first, second
    if first.n != second.n:
        yield f"Their words have lengths {first.n} and {second.n}."
    if first.size != second.size and all(map(_has_distinct_rows, codes)):
        yield "They have {} and {} words.".format(
            *(format_size(code.size, _EXACT_DIGITS) for code in codes)
        )
    ranges = [code.distance_range or (0, 0) for code in codes]
    if max(low for low, _ in ranges) > min(high for _, high in ranges) and all(
        map(_has_distinct_rows, codes)
    ):
        spans = (f"{low}" if low == high else f"{low} to {high}" for low, high in ranges)
        yield "Their minimum distances are {} and {}.".format(*spans)
    if not (first.listable and second.listable):
        return
    if not is_sampled(first):
        counts = zip(*(distance_histogram(code).counts for code in codes), strict=True)
        for distance, (ours, theirs) in enumerate(counts):
            if ours != theirs:
                yield f"They have {ours:,} and {theirs:,} pairs of words at distance {distance}."
    spreads = [symbol_counts(code.words) for code in codes]
    for times in np.union1d(*spreads).tolist():
        ours, theirs = (int(np.count_nonzero(spread == times)) for spread in spreads)
        if ours != theirs:
            yield (
                f"Their spreads differ: {ours:,} and {theirs:,} pairs of a position and a symbol "
                f"occur in exactly {times:,} of the words."
            )


def _has_distinct_rows(code: Code) -> bool:
    """Whether a code from `without_repeats` is known to have as many words as rows."""
    return code.listable or code.codebook.has_repeats() is False


def _difference_of_groups(first: Code, second: Code) -> str | None:
    with suppress(UndecidedError), time_limit(_EXPLAINING_SECONDS):
        ours, theirs = first.automorphisms(), second.automorphisms()
        if ours.order != theirs.order:
            return f"Their automorphism groups have orders {ours.order:,} and {theirs.order:,}."
        if ours.orbits != theirs.orbits:
            return "The orbits of their automorphism groups have different sizes."
    return None
