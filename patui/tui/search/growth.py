"""The chart of a code's size against the search's effort, with other runs and the bounds."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from rich.cells import cell_len

from patui.known.bounds import Bounds
from patui.known.comparison import known_sizes
from patui.quantities import format_count, format_size
from patui.search.progress import Point, Progress, Status
from patui.tui.screen import retitle
from patui.tui.search.runs import ListedRun
from patui.tui.search.view import Plot, RunView
from patui.tui.widgets.chart import Axis, Chart, Curve, Figure, Level, shortened

_FLOAT_BITS = 900  # sizes are scaled down to this many bits, well within the range of a float
_HEADROOM = 1.6  # a bound past this many times the best size would flatten the curve
_FIRST_RUSH = 0.03  # sizes from this first share of the evaluations may lie below the chart
_FLOOR = 0.85  # the axis starts at this share of the smallest size after that
_TOP_MARGIN, _BOTTOM_MARGIN = 0.08, 0.15  # the space around the curves, as shares of their range
_LABEL_DIGITS = 6  # a run's label rounds a size that is longer than this
_CORNER_COLUMNS = 2  # of the chart's width, which a title in its frame cannot use
_SHORTEST_NAME = 10  # the session's name is never cut to fewer columns
_NEAR_UPPER = Fraction(5, 4)  # the upper bound is drawn if within this factor of the reference size


class Growth(Chart):
    _session = ""
    _keys: Sequence[str] = ()

    def plot(self, view: RunView, runs: Sequence[ListedRun], plot: Plot) -> None:
        """Draw the run in `view`, with the others of `runs` that have a curve."""
        drawn = [run for run in runs if run.history]
        self._session, self._keys = view.name, [f"l {'linear' if plot.logarithmic else 'log'} axis"]
        if len(drawn) > 1:
            self._keys.append(f"h {'shows' if plot.hidden else 'hides'} other runs")
        self.show(growth_figure(view, () if plot.hidden else drawn, plot.logarithmic))
        self._write_frame()

    def _draw(self, figure: Figure) -> None:
        super()._draw(figure)
        self._write_frame()

    def _write_frame(self) -> None:
        """Put the bounds that the chart cannot label in its frame, and then whatever else fits."""
        above: list[str] = []
        below: list[str] = []
        if figure := self.figure:
            middle = (figure.y.low + figure.y.high) / 2
            for level in self.unlabelled:
                sign = "↑" if level.y > figure.y.high else "↓" if level.y < figure.y.low else "┄"
                (above if level.y > middle else below).append(f"{sign} {level.label}")
        width = self.size.width - _CORNER_COLUMNS
        name = shortened(self._session, max(_SHORTEST_NAME, width // 3))
        title = _fitted([name, *above], ["words against evaluations"], 1, width)
        retitle(self, title, _fitted(below, self._keys, len(below), width))


def _fitted(needed: list[str], optional: Sequence[str], place: int, width: int) -> str:
    """Return the needed parts of a title, with as many optional ones at `place` as fit."""
    for count in range(len(optional), 0, -1):
        text = " · ".join([*needed[:place], *optional[:count], *needed[place:]])
        if cell_len(text) <= width:
            return text
    return " · ".join(needed)


def growth_figure(
    view: RunView, runs: Sequence[ListedRun] = (), logarithmic: bool = False
) -> Figure:
    """Return the chart of several runs or, if there are not several, of the one in `view`."""
    progress, known, comparing = view.progress, view.known, len(runs) > 1
    wholes = [run.history for run in runs] if comparing else [progress.history]
    # Floats end at 1e308, so a larger code is drawn in units of many words.
    unit = 1 << max(0, max(history[-1].best for history in wholes).bit_length() - _FLOAT_BITS)
    histories = [
        [p._replace(current=p.current // unit, best=p.best // unit) for p in history]
        for history in wholes
    ]
    x = _evaluations_axis(progress, histories, logarithmic)
    if comparing:
        curves = [
            Curve(
                run.label,
                _steps(history, x.high),
                run.part,
                mark=run.mark,
                value=format_size(run.session.size, _LABEL_DIGITS),
                bold=run.session.name == view.name,
            )
            for run, history in zip(runs, histories, strict=True)
        ]
    else:
        curves = [Curve("best", _steps(histories[0], x.high), bold=True)]
        if any(point.current != point.best for point in histories[0]):
            dots = [(point.evaluations, point.current) for point in histories[0]]
            curves.insert(0, Curve("current", dots, "second", joined=False))
    # The first words come at once. On a linear axis, leaving them out gives the slow gains room.
    top = max(curve.points[-1][1] for curve in curves)
    rush = _FIRST_RUSH * x.high
    if comparing:  # what matters then is the gaps between the runs
        settled = min(point.best for each in histories for point in _after(rush, each))
        low = max(0, settled - _BOTTOM_MARGIN * (top - settled) - 1)
    else:
        low = _FLOOR * min(point.current for point in _after(rush, histories[0]))
    low = 0 if logarithmic else low
    reach = _HEADROOM * max(1, top)
    bounds = [
        (f"{name} {format_size(size)}", size // unit, part) for name, size, part in _bounds(known)
    ]
    high = max(top, 2.0, *(size for _, size, _ in bounds if size <= reach))
    high += _TOP_MARGIN * (high - low)
    levels = [Level(name, min(size, 2 * int(high)), part) for name, size, part in bounds]
    return Figure(
        x, Axis(low, high, lambda size: format_size(int(size) * unit), True), curves, levels
    )


def _bounds(known: Bounds) -> list[tuple[str, int, str]]:
    """Return the name, size and style of each bound worth drawing, the reference size first."""
    sizes = known_sizes(known.instance)
    reference = sizes.reference
    bounds = [(str(reference.label), reference.size, "level")]
    if not sizes.exact and sizes.upper.value <= _NEAR_UPPER * reference.size:
        bounds.append(("upper bound", sizes.upper.value, "axis"))
    if known.gilbert_varshamov and known.gilbert_varshamov < reference.size:
        bounds.append(("Gilbert-Varshamov", known.gilbert_varshamov, "axis"))
    return bounds


def _evaluations_axis(
    progress: Progress, histories: Sequence[Sequence[Point]], logarithmic: bool
) -> Axis:
    """Return an axis that shows every run whole, or while one is searching, as far as it will."""
    longest = max(history[-1].evaluations for history in histories)
    searching = progress.status is Status.RUNNING and progress.evaluations > 0
    planned = (progress.settings.budget or 0) if searching else longest
    high = max(1, progress.evaluations, min(longest, planned))
    if not logarithmic:
        return Axis(0, high, format_count, whole=True)
    pairs = (pair for history in histories for pair in pairwise(history))
    first_gain = min((a.evaluations for a, b in pairs if b.best > a.best), default=1)
    low = 10 ** int(math.log10(max(1, min(first_gain, high // 10))))
    return Axis(low, max(high, 10 * low), format_count, logarithmic=True)


def _after(evaluations: float, history: Sequence[Point]) -> Sequence[Point]:
    """Return the points of a history that hold from this many evaluations on."""
    passed = sum(point.evaluations <= evaluations for point in history)
    return history[max(0, passed - 1) :]


def _steps(history: Sequence[Point], end: float) -> list[tuple[float, float]]:
    """Return the corners of the step curve of the best size so far, up to `end` evaluations."""
    corners: list[tuple[float, float]] = [(0, history[0].best)]
    for before, after in pairwise(history):
        if after.best != before.best and after.evaluations <= end:
            corners += [(after.evaluations, before.best), (after.evaluations, after.best)]
    # A code that was ready without a search is drawn as a level line.
    return [*corners, (min(end, history[-1].evaluations or end), corners[-1][1])]
