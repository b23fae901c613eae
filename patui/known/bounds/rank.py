"""Bounds on Kendall, Chebyshev and Ulam codes, beyond the bounds that every metric has.

Some are theorems, and the others are published values from rank.csv. A published value for one
length and distance also gives bounds for others.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache

from patui.algebra.fields import is_prime
from patui.codes.instance import Instance
from patui.known.bounds.evidence import Bound, Evidence
from patui.known.bounds.recurrences import InstanceBound, bounds_at, upper_bounds_from
from patui.known.data import read_table
from patui.limits import MAX_LENGTH
from patui.metrics import CHEBYSHEV, KENDALL, ULAM, Metric
from patui.metrics.metric import factorial


def published_sizes(instance: Instance) -> list[Bound]:
    """Return the sizes from the literature that patui holds for this very instance."""
    return bounds_at(_published(instance.metric, "lower"), instance.n, instance.d)


def lower_bounds(
    instance: Instance, gain: Callable[[int, int, int], int] = lambda length, n, d: 1
) -> Iterator[Bound]:
    """Yield the size of each published code when extended to length n, the nearest one first.

    `gain(length, n, d)` is the factor by which a code grows on the way from `length` to n.
    """
    n, d, metric = instance.n, instance.d, instance.metric
    rows = [row for row in _published(metric, "lower") if row.n <= n and row.d >= d]
    for row in sorted(rows, key=lambda row: n - row.n + row.d - d):
        yield row.carried_to(n, d, row.bound.value * gain(row.n, n, d))


def kendall_bounds(instance: Instance) -> Iterator[Bound]:
    """Yield upper bounds on the size of a Kendall code."""
    n, d = instance.n, instance.d
    # Writing one bit for the order of each pair of symbols gives a binary code with the same
    # distance, to which Plotkin's bound applies. For an odd d, a parity bit adds 1 to that.
    bits, apart = math.comb(n, 2) + d % 2, d + d % 2
    if 2 * apart >= bits:
        size = 2 * (apart // (2 * apart - bits)) if 2 * apart > bits else 4 * apart
        yield Bound(size, "Plotkin")
    rows = [*_published(KENDALL, "upper"), *_at_primes()]
    yield from upper_bounds_from(rows, n, d)
    if d % 2:  # at least half the words have the same parity, and those are d + 1 apart
        for row in (row for row in rows if (row.n, row.d) == (n, d + 1)):
            yield row.carried_to(n, d, 2 * row.bound.value)


def chebyshev_bounds(instance: Instance) -> Iterator[Bound]:
    """Yield upper bounds on the size of a Chebyshev code."""
    n, d = instance.n, instance.d
    # Draw each word of length d + 1 as an arrow from the position of rank 0 to that of rank d. Two
    # words are d apart only if their arrows meet head to tail, which at most 3 can do in pairs.
    rows = [InstanceBound(d + 1, d, Bound(3, "extreme ranks")), *_published(CHEBYSHEV, "upper")]
    # Group the words by which cells hold the top k <= d ranks, in any order. Two words of
    # one group are closer than d in those cells, so P(n,d) <= binomial(n,k) * P(n-k,d).
    for row in sorted(rows, key=lambda row: n - row.n + d - row.d):
        if row.n <= n and row.d <= d:
            blocks, rest = divmod(n - row.n, d)
            groups = math.perm(n, n - row.n) // (factorial(d) ** blocks * factorial(rest))
            yield row.carried_to(n, d, row.bound.value * groups)


def ulam_bounds(instance: Instance) -> Iterator[Bound]:
    """Yield upper bounds on the size U(n,d) of an Ulam code, from the published ones.

    Deleting a symbol shows that U(n+1,d+1) <= U(n,d). Any further length is covered by
    U(n+1,d) <= (n + 1) * U(n,d).
    """
    n, d = instance.n, instance.d
    rows = [row for row in _published(ULAM, "upper") if row.n <= n and row.d <= d]
    for row in sorted(rows, key=lambda row: n - row.n + d - row.d):
        shortest = n - min(d - row.d, n - row.n)
        yield row.carried_to(n, d, row.bound.value * factorial(shortest) // factorial(row.n))


@cache
def _at_primes() -> list[InstanceBound]:
    """Return the published upper bounds for Kendall codes with d = 3 and a prime length from 11."""
    source = "Abdollahi et al. 2023, Cryptogr. Commun. 15"
    primes = filter(is_prime, range(11, MAX_LENGTH))
    sizes = {p: factorial(p - 1) - math.ceil(p / 3) + 2 for p in primes}
    return [InstanceBound(p, 3, Bound(size, source, Evidence.READ)) for p, size in sizes.items()]


@cache
def _published(metric: Metric, side: str) -> list[InstanceBound]:
    """Return the "lower" or the "upper" bounds of rank.csv for this metric, as `side` says."""
    return [
        InstanceBound(
            int(row["n"]),
            int(row["d"]),
            Bound(int(row[side]), row["source"], Evidence(row["evidence"])),
        )
        for row in read_table("bounds/rank.csv")
        if row["metric"] == metric and row[side]
    ]
