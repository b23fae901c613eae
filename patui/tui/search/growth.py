"""The chart of a code's size against the search's effort, with earlier runs and the bounds."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from patui.known.bounds import Bounds
from patui.known.comparison import known_sizes
from patui.quantities import format_count, format_size
from patui.search.progress import Point, Progress
from patui.tui.screen import retitle
from patui.tui.search.earlier import EarlierRun, labels
from patui.tui.search.view import Plot, RunView
from patui.tui.widgets.chart import Axis, Chart, Curve, Figure, Level

_FLOAT_BITS = 900  # sizes are scaled down to this many bits, well within the range of a float
_HEADROOM = 1.6  # a bound past this many times the best size would flatten the curve
_FIRST_RUSH = 0.03  # sizes from this first share of the evaluations may lie below the chart
_FLOOR = 0.85  # the axis starts at this share of the smallest size after that
# The space above the curve, as a share of its range. It is larger if a bound is off the chart.
_TOP_MARGIN, _TOP_MARGIN_WITH_LABEL = 0.1, 0.3
_NEAR_UPPER = Fraction(5, 4)  # the upper bound is drawn if within this factor of the reference size


class Growth(Chart):
    def plot(self, view: RunView, plot: Plot) -> None:
        instance = view.known.instance
        others = [run for run in plot.earlier if run.instance == instance and run.name != view.name]
        keys = [f"l {'linear' if plot.logarithmic else 'log'} axis"]
        keys += [f"h {'shows' if plot.hidden else 'hides'} earlier runs"] * bool(others)
        retitle(self, f"{view.name} · words against evaluations", " · ".join(keys))
        self.show(growth_figure(view, () if plot.hidden else others, plot.logarithmic))


def growth_figure(
    view: RunView, others: Sequence[EarlierRun] = (), logarithmic: bool = False
) -> Figure:
    progress, known = view.progress, view.known
    # Floats end at 1e308, so a larger code is drawn in units of many words.
    largest = max([progress.best, *(run.history[-1].best for run in others)])
    unit = 1 << max(0, largest.bit_length() - _FLOAT_BITS)
    histories = [
        [p._replace(current=p.current // unit, best=p.best // unit) for p in history]
        for history in (*(run.history for run in others), progress.history)
    ]
    history, x = histories[-1], _evaluations_axis(progress, histories, logarithmic)
    names = labels([*((run.name, run.settings) for run in others), (view.name, progress.settings)])
    curves = [
        Curve(name, _steps(each, x.high), "quiet")
        for name, each in zip(names, histories[:-1], strict=False)
    ]
    if not others and any(point.current != point.best for point in history):
        dots = [(point.evaluations, point.current) for point in history]
        curves.append(Curve("current", dots, "second", joined=False))
    curves.append(Curve(names[-1] if others else "best", _steps(history, x.high)))
    # The first words come at once. On a linear axis, leaving them out gives the slow gains room.
    settled = min(_smallest_after(_FIRST_RUSH * x.high, each) for each in histories)
    low = 0 if logarithmic else _FLOOR * settled
    top = max(curve.points[-1][1] for curve in curves)
    reach = _HEADROOM * max(1, top)
    bounds = [
        (f"{name} {format_size(size)}", size // unit, part) for name, size, part in _bounds(known)
    ]
    high = max(top, 2.0, *(size for _, size, _ in bounds if size <= reach))
    high += (_TOP_MARGIN_WITH_LABEL if bounds[0][1] > reach else _TOP_MARGIN) * (high - low)
    levels = []
    for name, size, part in bounds:
        arrow = "↑ " if size > high else "↓ " if size < low else ""
        levels.append(Level(arrow + name, min(size, high), part))
    return Figure(
        x, Axis(low, high, lambda size: format_size(int(size) * unit), True), curves, levels
    )


def _bounds(known: Bounds) -> list[tuple[str, int, str]]:
    """Return the name, size and style of each bound worth drawing, the reference size first."""
    sizes = known_sizes(known.instance)
    reference = sizes.reference
    bounds = [(reference.label, reference.size, "third")]
    if not sizes.exact and sizes.upper.value <= _NEAR_UPPER * reference.size:
        bounds.append(("upper bound", sizes.upper.value, "axis"))
    if known.gilbert_varshamov and known.gilbert_varshamov < reference.size:
        bounds.append(("Gilbert-Varshamov", known.gilbert_varshamov, "axis"))
    return bounds


def _evaluations_axis(
    progress: Progress, histories: Sequence[Sequence[Point]], logarithmic: bool
) -> Axis:
    """Return an axis that shows the earlier runs as far as this one is going to go.

    Beside a code that was ready without a search, they are shown whole.
    """
    longest = max(history[-1].evaluations for history in histories)
    planned = progress.settings.budget or (0 if progress.evaluations else longest)
    high = max(1, progress.evaluations, min(longest, planned))
    if not logarithmic:
        return Axis(0, high, format_count, whole=True)
    pairs = (pair for history in histories for pair in pairwise(history))
    first_gain = min((a.evaluations for a, b in pairs if b.best > a.best), default=1)
    low = 10 ** int(math.log10(max(1, min(first_gain, high // 10))))
    return Axis(low, max(high, 10 * low), format_count, logarithmic=True)


def _smallest_after(evaluations: float, history: Sequence[Point]) -> int:
    """Return the smallest size of a run's code from this many evaluations on."""
    passed = sum(point.evaluations <= evaluations for point in history)
    return min(point.current for point in history[max(0, passed - 1) :])


def _steps(history: Sequence[Point], end: float) -> list[tuple[float, float]]:
    """Return the corners of the step curve of the best size so far, up to `end` evaluations."""
    corners: list[tuple[float, float]] = [(0, history[0].best)]
    for before, after in pairwise(history):
        if after.best != before.best and after.evaluations <= end:
            corners += [(after.evaluations, before.best), (after.evaluations, after.best)]
    return [*corners, (min(end, max(1, history[-1].evaluations)), corners[-1][1])]
