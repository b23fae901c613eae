"""Values from the literature, and what the recurrences make of them at other n and d."""

from functools import cache

from patui.codes.instance import Instance
from patui.known.bounds.evidence import Bound, Evidence, largest
from patui.known.bounds.recurrences import CellBound, upper_bounds_from
from patui.known.data import read_table

RECALLED = "a recalled value"
"""Stands for the source of a value that has none: its attribution would be recalled too."""


def listed_value(instance: Instance) -> Bound | None:
    """The largest code that the literature has in this very cell, if patui lists one."""
    rows = _rows("lower", instance.equidistant)
    own = [row.bound for row in rows if (row.n, row.d) == (instance.n, instance.d)]
    return largest(own) if own else None


def lower_bounds(instance: Instance) -> list[Bound]:
    """Every lower bound that follows from a listed one, the nearest source first."""
    n, d = instance.n, instance.d
    if instance.equidistant:  # only lengthening keeps all distances equal
        rows = [row for row in _rows("lower", True) if row.d == d and row.n <= n]
    else:
        rows = [row for row in _rows("lower", False) if row.d >= d]
    rows.sort(key=lambda row: abs(row.n - n) + row.d - d)
    sizes = ((row, _cut_down(row, n, d)) for row in rows)
    return [row.carried_to(n, d, size) for row, size in sizes if size > 1]


def upper_bounds(instance: Instance) -> list[Bound]:
    """Every upper bound that follows from a listed one."""
    return upper_bounds_from(_rows("upper", False), instance.n, instance.d)


def _cut_down(row: CellBound, n: int, d: int) -> int:
    """Contraction costs 3 of the distance and no words; shortening does the rest."""
    size, length = row.bound.value, row.n - (row.d - d) // 3
    while length > n and size > 1:
        size, length = -(-size // length), length - 1
    return size


@cache
def _rows(side: str, equidistant: bool) -> list[CellBound]:
    rows = [
        CellBound(int(row["n"]), int(row["d"]), _bound(int(row["value"]), row["source"], row))
        for row in read_table("bounds/literature.csv")
        if row["side"] == side and (row["equidistant"] == "yes") == equidistant
    ]
    if side == "lower" and not equidistant:
        for row in read_table(
            "bounds/mols.csv"
        ):  # k MOLS of order n give k * n words at distance n - 1
            n, squares = int(row["n"]), int(row["squares"])
            rows.append(
                CellBound(n, n - 1, _bound(squares * n, f"{squares} MOLS, {row['source']}", row))
            )
    return rows


def _bound(value: int, source: str, row: dict[str, str]) -> Bound:
    return Bound(value, source or RECALLED, Evidence(row["evidence"]))
