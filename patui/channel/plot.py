"""A text plot of error rates, on a logarithmic scale, with its legend."""

import itertools
import math
from collections.abc import Iterator

from patui.channel.curves import Comparison, Point, mark

_SHARED = "*"
"""The character for a point where several curves coincide."""

_TRAIL = "."
_ARROW = "v"

_MOST_ROWS_PER_DECADE = 6  # more would only make a plot of high rates tall

_MARGIN = 6
"""The number of columns on the left for the labels of the rates and their axis."""


def plot(comparison: Comparison, width: int = 72, height: int = 23) -> list[str]:
    """Return the lines of the plot. Each curve has its own mark.

    A point without errors stands at the upper limit of its rate, with an arrow below it.
    """
    curves, decades = [comparison.points(curve) for curve in comparison.curves], comparison.decades
    xs = sorted({point.x for curve in curves for point in curve})
    logarithmic = not comparison.conditions.is_physical and xs[0] > 0
    step = max(1, min(_MOST_ROWS_PER_DECADE, (height - 2) // decades))
    columns = _columns(xs, logarithmic, width - _MARGIN - 3)
    grid = [[" "] * (width - _MARGIN) for _ in range(decades * step + 2)]

    def place(point: Point) -> tuple[int, int]:
        return columns[point.x], round(-math.log10(point.y) * step)

    for curve in curves:
        for start, end in itertools.pairwise(place(point) for point in curve if point.rate):
            _draw_trail(grid, start, end)
    for column, row in (place(point) for curve in curves for point in curve if not point.rate):
        grid[row + 1][column] = _ARROW
    for index, curve in enumerate(curves):
        for column, row in map(place, curve):
            free = grid[row][column] in (" ", _TRAIL, _ARROW, mark(index))
            grid[row][column] = mark(index) if free else _SHARED
    labels = {decade * step: f"1e-{decade}" for decade in range(1, decades + 1)} | {0: "1"}
    notes = {_SHARED: "more than one curve", _ARROW: "no errors: the mark above is an upper limit"}
    return [
        comparison.y_label,
        *(
            f"{labels.get(row, ''):>{_MARGIN - 2}} |{''.join(cells)}".rstrip()
            for row, cells in enumerate(grid)
        ),
        "+".rjust(_MARGIN) + "-" * (width - _MARGIN),
        " " * _MARGIN + _x_labels(columns),
        comparison.x_label.rjust(width),
        *_legend(comparison),
        *(f"{sign} {note}" for sign, note in notes.items() if any(sign in row for row in grid)),
        *comparison.title.splitlines(),
    ]


def _legend(comparison: Comparison) -> Iterator[str]:
    for index, curve in enumerate(comparison.curves):
        yield f"{mark(index)} {comparison.label(curve)}: {comparison.description(curve)}"
        if crossing := comparison.crossing(curve):
            yield f"  {comparison.y_label} {crossing}"


def _columns(xs: list[float], logarithmic: bool, width: int) -> dict[float, int]:
    """Return the column of each value on the horizontal axis."""
    scale = [math.log(x) if logarithmic else x for x in xs]
    span = scale[-1] - scale[0] or 1
    return {
        x: 2 + round((at - scale[0]) / span * (width - 3)) for x, at in zip(xs, scale, strict=True)
    }


def _draw_trail(grid: list[list[str]], start: tuple[int, int], end: tuple[int, int]) -> None:
    (left, top), (right, bottom) = start, end
    for column in range(left + 1, right):
        grid[round(top + (bottom - top) * (column - left) / (right - left))][column] = _TRAIL


def _x_labels(columns: dict[float, int]) -> str:
    line = ""
    for x, column in columns.items():
        label = f"{x:g}"
        start = max(0, column - len(label) // 2)
        if not line or start > len(line):
            line = line.ljust(start) + label
    return line
