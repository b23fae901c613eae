"""The Studies tab's chart of code size against evaluations, for one instance.

A variant is one combination of search settings. Its curve is the median of its runs, in a band from
the first quartile to the third.
"""

from collections.abc import Sequence

from patui.quantities import format_count, format_size
from patui.studies.growth import GrowthCurve, Window, best_first
from patui.studies.summary import Sample
from patui.studies.tables import format_statistic
from patui.tui.widgets.chart import PARTS, Axis, Band, Curve, Figure

_MARKS = "●▲■"  # one for each curve that is drawn; more bands would hide each other


def growth_figure(curves: Sequence[GrowthCurve], chosen: Sample | None) -> Figure:
    """Return the curve of the chosen variant, drawn over those of its best rivals."""
    shown = sorted(best_first(curves), key=lambda curve: curve.sample is not chosen)[: len(_MARKS)]
    window = Window.around(shown, close_up=True)
    lines, bands = [], []
    for curve, part, mark in reversed(list(zip(shown, PARTS, _MARKS, strict=False))):
        points = [point for point in curve.since(window.first) if point.median >= window.low]
        name, size = str(curve.sample.variant), format_statistic(points[-1].median)
        medians = [(p.evaluations, p.median) for p in points]
        lines.append(Curve(name, medians, part, mark=mark, value=size, bold=curve.sample is chosen))
        bands.append(Band([(p.evaluations, p.q1, p.q3) for p in points], part))
    return Figure(
        Axis(window.first, window.last, format_count, logarithmic=True),
        Axis(window.low, window.high, lambda size: format_size(int(size)), whole=True),
        lines,
        bands=bands,
    )
