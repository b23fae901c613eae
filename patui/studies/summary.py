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
from patui.studies.grid import Grid
from patui.studies.variants import Variant, variants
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
    def standing(self) -> tuple[float, float]:
        """What variants are ranked by: the median, and the mean to settle a tie."""
        return self.spread.median, self.mean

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
        return max(self.samples, key=lambda sample: sample.standing)

    @property
    def best(self) -> Sample:
        """The sample that has the first run to reach the largest size."""
        return max(self.samples, key=lambda sample: (max(sample.sizes), -sample.best_run))

    @property
    def extent(self) -> tuple[int, int]:
        """The smallest and the largest size of any run."""
        sizes = [size for sample in self.samples for size in sample.sizes]
        return min(sizes), max(sizes)


def summarise(grid: Grid, finished: Mapping[int, FinishedRun]) -> list[Summary]:
    """Return a summary for each instance that has a finished run, in order of n and d.

    All list their variants in the same order, but omit those with no run.
    """
    runs: dict[int, dict[int, FinishedRun]] = defaultdict(dict)
    for number in sorted(finished):
        runs[grid.cell_of(number)][number] = finished[number]
    names = variants(grid.cells)
    order = {variant: place for place, variant in enumerate(dict.fromkeys(names))}
    samples: dict[Instance, list[Sample]] = defaultdict(list)
    for place in sorted(runs, key=lambda place: order[names[place]]):
        cell = grid.cells[place]
        goal = cell.target or known_sizes(cell.instance).lower.value
        samples[cell.instance].append(Sample(names[place], runs[place], goal))
    return [Summary(bounds(instance), tuple(samples[instance])) for instance in sorted(samples)]
