"""Values from the literature, and what the recurrences make of them at other n and d."""

import csv
from functools import cache
from pathlib import Path
from typing import NamedTuple

from patui.codes.instance import Instance
from patui.known.bounds.evidence import Bound, Evidence, largest
from patui.metrics import HAMMING
from patui.metrics.metric import factorial

RECALLED = "a recalled value"
"""Stands for the source of a value that has none: its attribution would be recalled too."""


class _Row(NamedTuple):
    n: int
    d: int
    bound: Bound

    def carried_to(self, n: int, d: int, value: int) -> Bound:
        """The recurrences are theorems, so a derived value keeps the mark of its source."""
        if (n, d) == (self.n, self.d):
            return self.bound
        return Bound(value, f"from ({self.n},{self.d}), {self.bound.source}", self.bound.evidence)


def listed_value(instance: Instance) -> Bound | None:
    """The largest code that the literature has in this very cell, if patui lists one."""
    rows = _rows("lower", instance.equidistant) if instance.metric == HAMMING else []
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
    """Every upper bound that follows by M(n,d) <= n * M(n-1,d) and M(n,d) <= M(n,d-1)."""
    n, d = instance.n, instance.d
    rows = [row for row in _rows("upper", False) if row.d <= d and row.n <= n]
    rows.sort(key=lambda row: n - row.n + d - row.d)
    return [
        row.carried_to(n, d, row.bound.value * factorial(n) // factorial(row.n)) for row in rows
    ]


def _cut_down(row: _Row, n: int, d: int) -> int:
    """Contraction costs 3 of the distance and no words; shortening does the rest."""
    size, length = row.bound.value, row.n - (row.d - d) // 3
    while length > n and size > 1:
        size, length = -(-size // length), length - 1
    return size


@cache
def _rows(side: str, equidistant: bool) -> list[_Row]:
    rows = [
        _Row(int(row["n"]), int(row["d"]), _bound(int(row["value"]), row["source"], row))
        for row in _table("literature.csv")
        if row["side"] == side and (row["equidistant"] == "yes") == equidistant
    ]
    if side == "lower" and not equidistant:
        for row in _table("mols.csv"):  # k MOLS of order n give k * n words at distance n - 1
            n, squares = int(row["n"]), int(row["squares"])
            rows.append(
                _Row(n, n - 1, _bound(squares * n, f"{squares} MOLS, {row['source']}", row))
            )
    return rows


def _bound(value: int, source: str, row: dict[str, str]) -> Bound:
    return Bound(value, source or RECALLED, Evidence(row["evidence"]))


def _table(name: str) -> list[dict[str, str]]:
    with Path(__file__).with_name(name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
