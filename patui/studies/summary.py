"""Grouping a study's results by instance and variant, with their descriptive statistics.

An instance is a length n and a distance d, and a variant is a searcher with particular settings.
The result of a run is the size of the code that it found. Nothing here needs scipy or matplotlib.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from patui.codes.instance import Instance
from patui.known.bounds import Bounds, bounds
from patui.known.comparison import known_sizes
from patui.studies.grid import Grid, Variant, variants
from patui.studies.worker import FinishedRun


class Spread(NamedTuple):
    """The five numbers of a box plot. Quartiles are interpolated, as in NumPy and R."""

    min: float
    q1: float
    median: float
    q3: float
    max: float


@dataclass(frozen=True)
class Sample:
    """The finished runs of one variant on one instance. There is at least one."""

    variant: Variant
    runs: Mapping[int, FinishedRun]
    """The runs, keyed by their numbers in the study."""
    goal: int
    """The size that counts as a success: the target, or else the best confirmed lower bound."""

    @cached_property
    def sizes(self) -> list[int]:
        return [run.size for run in self.runs.values()]

    @cached_property
    def spread(self) -> Spread:
        return Spread(*np.percentile(np.array(self.sizes, float), (0, 25, 50, 75, 100)).tolist())

    @property
    def mean(self) -> float:
        return sum(self.sizes) / len(self.sizes)

    @property
    def successes(self) -> int:
        return sum(size >= self.goal for size in self.sizes)

    @property
    def best_run(self) -> int:
        """The number of the first run that reached the largest size."""
        return max(self.runs, key=lambda number: (self.runs[number].size, -number))

    def to_json(self) -> dict[str, Any]:
        return {
            "variant": str(self.variant),
            "runs": len(self.runs),
            **self.spread._asdict(),
            "mean": self.mean,
            "goal": self.goal,
            "success_rate": self.successes / len(self.runs),
            "best_run": self.best_run,
        }


@dataclass(frozen=True)
class Summary:
    """A study's results on one instance: its known bounds, and a sample for each variant."""

    bounds: Bounds
    samples: tuple[Sample, ...]

    def __str__(self) -> str:
        return str(self.bounds.instance)

    @property
    def leader(self) -> Sample:
        """The sample with the largest median; the mean settles a tie."""
        return max(self.samples, key=lambda sample: (sample.spread.median, sample.mean))

    @property
    def extent(self) -> tuple[int, int]:
        """The smallest and the largest size of any run."""
        sizes = [size for sample in self.samples for size in sample.sizes]
        return min(sizes), max(sizes)


def summarise(grid: Grid, finished: Mapping[int, FinishedRun]) -> list[Summary]:
    """Return a summary for each instance, in the grid's order. Variants with no run are omitted."""
    runs: dict[int, dict[int, FinishedRun]] = defaultdict(dict)
    for number in sorted(finished):
        runs[grid.cell_of(number)][number] = finished[number]
    known: dict[Instance, Bounds] = {}
    samples = defaultdict(list)
    for place, (cell, variant) in enumerate(zip(grid.cells, variants(grid), strict=True)):
        if place in runs:
            key = cell.instance
            if key not in known:
                known[key] = bounds(key)
            goal = cell.target or known_sizes(key).lower.value
            samples[key].append(Sample(variant, runs[place], goal))
    return [Summary(known[key], tuple(samples[key])) for key in known]
