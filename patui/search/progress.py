"""The progress of a search: its status, its counts, and the history of its code's size."""

import math
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from patui.quantities import counted
from patui.search.protocol import Panel
from patui.search.settings import Settings

MAX_POINTS = 400  # limits the history, which is saved with a run and drawn as a chart
_POINTS_PER_DOUBLING = 3  # of the evaluations, which for any count is under half of MAX_POINTS


class Status(StrEnum):
    """Whether a search is running and, if it is not, why."""

    RUNNING = "running"
    PAUSED = "paused"
    INTERRUPTED = "interrupted"
    FINISHED = "finished"
    REACHED = "reached"
    OPTIMAL = "optimal"
    LARGEST = "largest"
    FULL = "full"

    @property
    def at_goal(self) -> bool:
        """Whether the search ended because its code is as large as it was to become."""
        return self in (Status.REACHED, Status.OPTIMAL, Status.LARGEST, Status.FULL)

    @property
    def meaning(self) -> str:
        return {
            Status.RUNNING: "Searching.",
            Status.PAUSED: "Paused.",
            Status.INTERRUPTED: "Interrupted; it resumes from its last checkpoint.",
            Status.FINISHED: "Its budget or time is used up.",
            Status.REACHED: "The target is reached.",
            Status.OPTIMAL: "Proven optimal: no larger code exists.",
            Status.LARGEST: "Proven the largest extension: no larger code has the start's words.",
            Status.FULL: "The code is too large to search on from.",
        }[self]


class Point(NamedTuple):
    """One moment of a search: the effort so far, and the current and best sizes of the code."""

    evaluations: int
    seconds: float
    current: int
    best: int


def with_point(history: tuple[Point, ...], point: Point) -> tuple[Point, ...]:
    """Return the history with one more point, thinned out if it would exceed `MAX_POINTS`."""
    if len(history) >= MAX_POINTS:
        # Keep the first point in each of half as many equal stretches of evaluations. Most growth
        # is in the first stretch, so that is divided further, on a logarithmic scale.
        stretch = point.evaluations // (MAX_POINTS // 2) + 1

        def part(evaluations: int) -> tuple[int, int]:
            early = int(_POINTS_PER_DOUBLING * math.log2(min(evaluations, stretch) + 1))
            return early, evaluations // stretch

        firsts = {part(old.evaluations): old for old in reversed(history)}
        history = tuple(reversed(firsts.values()))
    return (*history, point)


@dataclass(frozen=True)
class Progress:
    """An immutable view of a run, which any thread may read."""

    settings: Settings
    status: Status
    evaluations: int
    seconds: float
    """The time spent searching, with verifying and saving along the way, but not starting up."""
    current: int
    best: int
    history: tuple[Point, ...]
    panel: Panel

    @property
    def skipped_search(self) -> bool:
        """Whether it has ended without a search, though a search might find more."""
        return self.status is Status.FINISHED and self.settings.skipped_search

    @property
    def shortfall(self) -> tuple[str, ...]:
        """A sentence for the user if the code is smaller than the target, and otherwise none."""
        target = self.settings.target or 0
        if self.best >= target:
            return ()
        return (f"The code falls short of the target of {counted(target, 'word')}.",)

    @property
    def rate(self) -> float:
        """The mean number of evaluations per second."""
        return self.evaluations / self.seconds if self.seconds else 0.0

    @property
    def fraction(self) -> float:
        """The share of the budget or of the time that is used, whichever is larger."""
        limits = ((self.evaluations, self.settings.budget), (self.seconds, self.settings.time))
        return min(1.0, max((used / limit for used, limit in limits if limit), default=0.0))

    @property
    def seconds_left(self) -> float | None:
        """An estimate of the time until the budget or time runs out, or None at the very start."""
        return self.seconds * (1 / self.fraction - 1) if self.fraction else None
