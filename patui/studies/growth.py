"""Growth curves: how the size of a study's codes rises with the number of evaluations.

Each variant (a searcher with particular settings) has a curve on each instance. It is the median of
its runs' largest sizes so far, inside a band from the first quartile to the third. This module has
the numbers and the scales, which the terminal, the app and the figure all draw.
"""

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from patui.studies.history import marks_up_to, sizes_at
from patui.studies.summary import Sample, Summary

# The first words come at once, whatever the variant. A plot begins where a median has reached this
# share of the largest final one, which leaves its room to the part in which the variants differ.
_OPENING_SHARE = 1 / 3
_CLOSE_UP_SHARE = 2 / 3  # a terminal has few rows, so it shows only the top of the curves


class Quartiles(NamedTuple):
    """The sizes of a variant's runs after some number of evaluations."""

    evaluations: int
    q1: float
    median: float
    q3: float


@dataclass(frozen=True)
class GrowthCurve:
    """The growth of one variant's runs on one instance. Its last point has their final sizes."""

    sample: Sample
    points: Sequence[Quartiles]

    def at(self, evaluations: float) -> Quartiles:
        """Return the last point up to this many evaluations, or else the first."""
        passed = bisect_right(self.points, evaluations, key=lambda point: point.evaluations)
        return self.points[max(0, passed - 1)]

    def since(self, evaluations: int) -> list[Quartiles]:
        """Return the part of the curve that begins at this many evaluations."""
        later = (point for point in self.points if point.evaluations > evaluations)
        return [self.at(evaluations)._replace(evaluations=evaluations), *later]


class Window(NamedTuple):
    """The part of some curves that is worth plotting, with evaluations on a logarithmic axis."""

    first: int
    """The fewest evaluations, which is a power of ten."""
    last: int
    low: float
    """The smallest size."""
    high: float

    @classmethod
    def around(cls, curves: Sequence[GrowthCurve], close_up: bool = False) -> "Window":
        """Return the window for these curves. In a close-up, some may begin below it."""
        ends = [curve.points[-1] for curve in curves]
        floor = math.floor(_CLOSE_UP_SHARE * min(end.q1 for end in ends)) if close_up else 0
        enough = max(floor, _OPENING_SHARE * max(end.median for end in ends))
        reached = min(p.evaluations for c in curves for p in c.points if p.median >= enough)
        last = max(10, *(end.evaluations for end in ends))
        first = 10 ** int(math.log10(min(reached, last // 10)))
        low, high = min(c.at(first).q1 for c in curves), max(end.q3 for end in ends)
        return cls(first, last, max(floor, low if low < high else 0), high)


def has_history(sample: Sample) -> bool:
    """Whether all the runs recorded their growth, which releases up to 1.2 did not."""
    return all(run.history for run in sample.runs.values())


def growth_curves(summary: Summary) -> list[GrowthCurve]:
    """Return the curve of each variant whose runs have their histories.

    A curve ends with its longest run. If its runs all stopped because they had the size that was
    wanted, it goes on as far as any other.
    """
    samples = list(filter(has_history, summary.samples))
    longest = [max(1, *(run.evaluations for run in sample.runs.values())) for sample in samples]
    curves = []
    for sample, end in zip(samples, longest, strict=True):
        runs = sample.runs.values()
        marks = marks_up_to(max(longest) if all(run.status.at_goal for run in runs) else end)
        sizes = np.array([sizes_at(run.history, marks) for run in runs], float)
        quartiles = np.percentile(sizes, (25, 50, 75), axis=0).tolist()
        curves.append(GrowthCurve(sample, list(map(Quartiles, marks, *quartiles))))
    return curves


def best_first(curves: Sequence[GrowthCurve]) -> list[GrowthCurve]:
    return sorted(curves, key=lambda curve: curve.sample.standing, reverse=True)
