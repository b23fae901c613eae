"""A figure of error rates against the level of noise or Eb/N0, drawn with matplotlib."""

from itertools import cycle
from typing import TYPE_CHECKING

from patui.channel.curves import Comparison
from patui.figures import COLOURS, as_text, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_INCHES = 6.4, 4.2  # the width of a page's text, in the usual proportions
_MARKERS = "os^Dx+"  # so that the curves can be told apart in a grey print


def draw(comparison: Comparison) -> "Figure":
    """Return a figure with the curves, and the 95% interval of each point.

    A point without errors has no logarithm, so an arrow shows the upper end of its interval.
    """
    figure = new_figure(*_INCHES)
    axes = figure.add_subplot(yscale="log", xlabel=comparison.x_label, ylabel=comparison.y_label)
    lines = []
    for curve, colour, marker in zip(comparison.curves, cycle(COLOURS), cycle(_MARKERS)):
        points = comparison.points(curve)
        seen = [point for point in points if point.rate]
        xs = [point.x for point in seen]
        lines += axes.plot(xs, [point.rate for point in seen], color=colour, marker=marker)
        axes.vlines(xs, [point.low for point in seen], [point.high for point in seen], colour)
        for point in (point for point in points if not point.rate):
            axes.plot(point.x, point.high, color=colour, marker=r"$\downarrow$", markersize=9)
    axes.set_title(comparison.title, fontsize=10, wrap=True)
    axes.grid(color="#e5e5e5")
    labels = [as_text(comparison.label(curve)) for curve in comparison.curves]
    axes.legend(lines, labels, frameon=False)
    return figure
