"""Bounds on Hamming codes from the literature, and those that follow at other n and d.

The values are in literature.csv, and in mols.csv for mutually orthogonal Latin squares (MOLS). Some
are unconfirmed: a language model recalled them, and they have no source.
"""

from functools import cache
from itertools import count

from patui.algebra.fields import factorise
from patui.codes.instance import Instance
from patui.known.bounds.evidence import Bound, Evidence
from patui.known.bounds.recurrences import InstanceBound, bounds_at, upper_bounds_from
from patui.known.data import read_table
from patui.limits import MAX_LENGTH

RECALLED = "a recalled value"
"""The source given for an unconfirmed value, since any citation would be unconfirmed too."""


def published_sizes(instance: Instance) -> list[Bound]:
    """Return the sizes from the literature that patui holds for this very instance."""
    return bounds_at(_rows("lower", instance.equidistant), instance.n, instance.d)


def lower_bounds(instance: Instance) -> list[Bound]:
    """Return every lower bound that follows from one in the tables, the nearest instance first."""
    n, d = instance.n, instance.d
    if instance.equidistant:  # only lengthening keeps all distances equal
        rows = [row for row in _rows("lower", True) if row.d == d and row.n <= n]
    else:
        rows = [row for row in _rows("lower", False) if row.d >= d]
    rows.sort(key=lambda row: abs(row.n - n) + row.d - d)
    sizes = ((row, _size_at(row, n, d)) for row in rows)
    return [row.carried_to(n, d, size) for row, size in sizes if size > 1]


def upper_bounds(instance: Instance) -> list[Bound]:
    """Return every upper bound that follows from one in the tables."""
    return upper_bounds_from([*_rows("upper", False), *_without_planes()], instance.n, instance.d)


@cache
def _without_planes() -> list[InstanceBound]:
    """Return bounds on M(n,n-1) for each n that is known not to be the order of a projective plane.

    A code with n^2 - n words gives such a plane. Bierbrauer and Metsch, "A bound on permutation
    codes", Electronic Journal of Combinatorics 20(3), 2013, extend a code that lacks k of them to
    that size, if k <= 2 or (k^2 - 1)(k + 1)^2 < 27(n + 2)/16.
    """
    source, rows = "Bierbrauer, Metsch 2013", []
    for n in filter(_has_no_plane, range(2, MAX_LENGTH + 1)):
        lacking = next(k for k in count(3) if 16 * (k * k - 1) * (k + 1) ** 2 >= 27 * (n + 2))
        rows.append(InstanceBound(n, n - 1, Bound(n * n - n - lacking, source, Evidence.READ)))
    return rows


def _has_no_plane(n: int) -> bool:
    """Whether the Bruck-Ryser theorem, or Lam's computation for n = 10, rules out a plane."""
    two_squares = all(power % 2 == 0 for prime, power in factorise(n).items() if prime % 4 == 3)
    return n == 10 or (n % 4 in (1, 2) and not two_squares)


def _size_at(row: InstanceBound, n: int, d: int) -> int:
    """Return the size of a code at (n,d) that follows from the code of this row.

    Contraction removes a symbol at the cost of 3 in distance, and keeps every word, so it is used
    while there is distance to spare. Shortening removes the rest, each time dividing the size by
    the length.
    """
    size, length = row.bound.value, row.n - (row.d - d) // 3
    while length > n and size > 1:
        size, length = -(-size // length), length - 1
    return size


@cache
def _rows(side: str, equidistant: bool) -> list[InstanceBound]:
    """Return the "lower" or the "upper" bounds of the tables, as `side` says."""
    rows = [
        InstanceBound(int(row["n"]), int(row["d"]), _bound(int(row["value"]), row["source"], row))
        for row in read_table("bounds/literature.csv")
        if row["side"] == side and (row["equidistant"] == "yes") == equidistant
    ]
    if side == "lower" and not equidistant:
        rows += map(_from_squares, read_table("bounds/mols.csv"))
    return rows


def _from_squares(row: dict[str, str]) -> InstanceBound:
    """Return the bound for a row of mols.csv: k MOLS of order n give k * n words at d = n - 1."""
    n, squares = int(row["n"]), int(row["squares"])
    return InstanceBound(n, n - 1, _bound(squares * n, f"{squares} MOLS, {row['source']}", row))


def _bound(value: int, source: str, row: dict[str, str]) -> Bound:
    return Bound(value, source or RECALLED, Evidence(row["evidence"]))
