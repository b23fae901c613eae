"""Testing whether the variants of a study differ in the sizes of the codes that they find.

A variant is a searcher with particular settings. On each instance, every pair of variants gets a
Mann-Whitney test and an A12 effect size, and Holm's method corrects for the number of pairs.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from patui.extras import require
from patui.studies.summary import Sample, Summary

LEVEL = 0.05
"""The conventional significance level, which applies to the corrected p-values."""


@dataclass(frozen=True)
class Comparison:
    """A two-sided test of two variants on one instance. `first` tends to find the larger codes."""

    first: Sample
    second: Sample
    a12: float
    """Vargha and Delaney's effect size: the chance that a run of the first gives a larger code
    than a run of the second, a tie counting half. At 0.5 they are equal; at 1 it always wins."""
    p: float
    p_holm: float
    """The p-value after Holm's correction for all the pairs of variants on this instance."""

    @property
    def significant(self) -> bool:
        return self.p_holm < LEVEL

    def to_json(self) -> dict[str, Any]:
        return {
            "first": str(self.first.variant),
            "second": str(self.second.variant),
            "a12": self.a12,
            "p": self.p,
            "p_holm": self.p_holm,
            "significant": self.significant,
        }


def compare(summary: Summary) -> list[Comparison]:
    """Test every pair of variants."""
    stats = require("scipy.stats", "Mann-Whitney tests")
    tests = []
    for first, second in combinations(summary.samples, 2):
        wins, p = stats.mannwhitneyu(*([*map(float, s.sizes)] for s in (first, second)))
        a12 = float(wins) / (len(first.sizes) * len(second.sizes))
        ordered = (first, second, a12) if a12 >= 0.5 else (second, first, 1 - a12)
        all_equal = len({*first.sizes, *second.sizes}) == 1  # no variance, so scipy may give NaN
        tests.append((*ordered, 1.0 if all_equal else float(p)))
    corrected = holm([p for *_, p in tests])
    return [Comparison(*test, p_holm) for test, p_holm in zip(tests, corrected, strict=True)]


def holm(p_values: Sequence[float]) -> list[float]:
    """Return the p-values, in the same order, after Holm's step-down correction.

    It bounds the chance that even one of the tests is wrongly called significant.
    """
    corrected = [1.0] * len(p_values)
    floor = 0.0
    for rank, place in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        floor = max(floor, min(1.0, (len(p_values) - rank) * p_values[place]))
        corrected[place] = floor
    return corrected
