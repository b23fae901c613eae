"""Keeping how a run's code grew, in a few rows however many words it gained.

Growth curves are drawn through a fixed series of evaluations, called marks: 1, 2, ..., 100, 110,
120, 140, 160 and so on, with twenty in each factor of ten. Only a run's last gain up to each mark
is kept. That gives its size exactly at every mark and at its end, in under 140 rows for 10M
evaluations.
"""

from bisect import bisect_left, bisect_right

from patui.quantities import MAX_COUNT

History = tuple[tuple[int, int], ...]
"""Rows of evaluations and the largest size by then, in order."""

# Renard's R20 numbers, rounded. They are round, and about evenly spaced on a logarithmic axis.
# Stored histories are exact only at these marks, so they must not change.
_DECADE = (10, 11, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 45, 50, 56, 63, 71, 80, 90)
_MARKS = sorted(
    {step * 10**power // 10 for power in range(len(str(MAX_COUNT))) for step in _DECADE}
)


def marks_up_to(end: int) -> list[int]:
    """Return the marks before `end`, and then `end` itself."""
    return [*_MARKS[: bisect_left(_MARKS, end)], end]


def thinned(history: History) -> History:
    """Return the rows that are needed to tell the size at each mark, and the final size."""
    return tuple({bisect_left(_MARKS, row[0]): row for row in history}.values())


def sizes_at(history: History, marks: list[int]) -> list[int]:
    """Return the size at each of these marks. A run that has ended keeps its last size."""
    times = [evaluations for evaluations, _ in history]
    sizes = [0, *(size for _, size in history)]
    return [sizes[bisect_right(times, mark)] for mark in marks]
