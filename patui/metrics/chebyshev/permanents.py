"""How many permutations move no entry by more than a radius: the permanent of a band matrix.

It is exact for n <= 20, for a radius up to 6, and for one from n/2 - 1. Between those the work
grows as 4^radius, so most have only bounds.
"""

import math
from collections import defaultdict
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from patui.metrics.metric import factorial

_MAX_STATES = 300_000  # over all rows: under a second


class Permanent(NamedTuple):
    least: int
    most: int


@cache
def band_permanent(n: int, radius: int) -> Permanent:
    if 2 * radius + 2 >= n:
        exact = _avoiding_corners(n, max(0, n - radius - 1))
    elif n <= (rows := _MAX_STATES // math.comb(2 * radius, radius)):
        exact = _row_by_row(radius, min(rows, 1 << (n - 1).bit_length()))[n]
    else:
        return Permanent(_van_der_waerden(n, radius), _bregman(n, radius))
    return Permanent(exact, exact)


@cache
def _row_by_row(radius: int, rows: int) -> tuple[int, ...]:
    """For each n up to `rows`. A state has a bit for each column in reach that is taken."""
    level = (1 << radius) - 1
    ways, permanents = {level: 1}, [1]
    columns = [1 << column for column in range(2 * radius + 1)]
    for _ in range(rows):
        following: dict[int, int] = defaultdict(int)
        for taken, count in ways.items():
            for column in columns if taken & 1 else columns[:1]:  # the first's last chance
                if not taken & column:
                    following[(taken | column) >> 1] += count
        ways = following
        permanents.append(ways[level])
    return tuple(permanents)


def _avoiding_corners(n: int, side: int) -> int:
    """By inclusion and exclusion, where the two forbidden triangles share no row or column."""
    rooks = [1]  # the ways to put k rooks on one triangle
    for row in range(1, side + 1):
        steps = enumerate(zip([*rooks, 0], [0, *rooks], strict=True))
        rooks = [without + fewer * (row - k + 1) for k, (without, fewer) in steps]
    signed = [-ways if k % 2 else ways for k, ways in enumerate(rooks)]
    return sum(
        ways * sum(other * factorial(n - k - j) for j, other in enumerate(signed))
        for k, ways in enumerate(signed)
    )


def _van_der_waerden(n: int, radius: int) -> int:
    """Doubling two corners of the band, in 2 * radius rows, makes all its line sums equal."""
    return int(factorial(n) * (2 * radius + 1) ** n // (n**n * 4**radius))


def _bregman(n: int, radius: int) -> int:
    """The product of k!^(1/k) over the row sums k, with a margin far above the rounding."""
    sums = (min(row, radius) + 1 + min(n - 1 - row, radius) for row in range(n))
    logarithm = math.fsum(math.lgamma(k + 1) / k for k in sums)
    return math.ceil(Decimal(logarithm + 1e-8).exp())
