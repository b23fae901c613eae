"""Choosing the largest constant-weight code that patui can number, for the interleaved product.

Up to a distance of 6, subsets with fixed power sums serve at every length. From 6 on, there are
also the words of one weight in the binary linear codes of binary_codes.csv. Those are listed, so
they give at most some tens of thousands of subsets.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from itertools import count
from typing import NamedTuple

import numpy as np

from patui.algebra.fields import is_prime
from patui.arrays import Integers
from patui.codes.subsets import (
    MAX_POSITIONS,
    LinearSubsets,
    PowerSumSubsets,
    Subsets,
    count_subsets,
    span,
)
from patui.known.data import read_table

_FLIPS = range(3)
"""How many bits to flip in every word of a linear code. Its own weights may all be multiples of 4,
and flipping one or two bits reaches the others."""


class Choice(NamedTuple):
    """A constant-weight code that has not been made yet."""

    size: int
    make: Callable[[], Subsets]


def largest_subsets(n: int, weight: int, d: int) -> Choice | None:
    """Return the most subsets of this weight that are d apart. The weight is at most n/2."""
    return _largest(n, weight, d + d % 2)  # two subsets of one weight are an even distance apart


@cache
def _largest(n: int, weight: int, apart: int) -> Choice | None:
    choices = [*_by_power_sums(n, weight, apart), *_from_linear_code(n, weight, apart)]
    return max((c for c in choices if c.size), key=lambda choice: choice.size, default=None)


def _by_power_sums(n: int, weight: int, apart: int) -> Iterator[Choice]:
    if apart <= 6:
        modulus, powers = (n, 1) if apart == 4 else (next(filter(is_prime, count(n))), 2)
        size, sums = _commonest_sums(modulus, powers)[n][weight]
        yield Choice(size, partial(PowerSumSubsets, n, weight, modulus, sums))


@cache
def _commonest_sums(modulus: int, powers: int) -> dict[int, list[tuple[int, list[int]]]]:
    """Return the size and the sums of the largest class of subsets, by length and then by weight.

    Only the lengths that use this modulus are included.
    """
    longest = min(modulus, MAX_POSITIONS)
    shortest = modulus if powers == 1 else next(filter(is_prime, range(modulus - 1, 1, -1))) + 1
    found = {}
    for n, counts in enumerate(count_subsets(longest, longest // 2, modulus, powers)):
        if n >= shortest:
            classes = counts.reshape(len(counts), -1)
            sums = np.transpose(np.unravel_index(classes.argmax(axis=1), counts.shape[1:]))
            found[n] = list(zip(classes.max(axis=1).tolist(), sums.tolist(), strict=True))
    return found


def _from_linear_code(n: int, weight: int, apart: int) -> Iterator[Choice]:
    """Yield subsets from the largest stored code that fits.

    If the code is shorter than n, some of the spare positions are put in every subset.
    """
    fitting = [basis for basis in _stored_codes().get(apart, []) if max(basis) < 2**n]
    if fitting:
        basis = fitting[-1]
        length = max(basis).bit_length()
        fewest = max(0, weight - (n - length))
        counts = _weight_counts(basis)[:, fewest : weight + 1]
        flips, more = map(int, np.unravel_index(counts.argmax(), counts.shape))
        offset = (2 ** (weight - fewest - more) - 1) << length | 2**flips - 1
        yield Choice(int(counts.max()), partial(LinearSubsets, n, weight, basis, offset))


@cache
def _weight_counts(basis: tuple[int, ...]) -> Integers:
    """Return how many words a linear code has, by the number of bits flipped and by weight."""
    code = span(basis)
    weights = (np.bitwise_count(code ^ np.uint64(2**flips - 1)) for flips in _FLIPS)
    return np.array([np.bincount(each, minlength=MAX_POSITIONS + 1) for each in weights])


def shifts(polynomial: int, dimension: int) -> tuple[int, ...]:
    """Return the basis of a shortened cyclic code, with a parity bit in position 0."""
    return tuple(polynomial << shift + 1 | polynomial.bit_count() % 2 for shift in range(dimension))


@cache
def _stored_codes() -> dict[int, list[tuple[int, ...]]]:
    """Return the bases of the stored linear codes for each distance, the smallest code first."""
    codes: dict[int, list[tuple[int, ...]]] = {}
    for row in read_table("constructions/binary_codes.csv"):
        basis = shifts(int(row["polynomial"], 16), int(row["dimension"]))
        codes.setdefault(int(row["distance"]), []).append(basis)
    return codes
