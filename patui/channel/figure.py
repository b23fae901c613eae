"""A figure of word error rates against the level of noise, drawn with matplotlib."""

from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING

from patui.channel.simulation import ErrorRate
from patui.figures import COLOURS, as_text, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_INCHES = 6.4, 4.2  # the width of a page's text, in the usual proportions
_MARKERS = "os^Dx+"  # so that the curves can be told apart in a grey print


def draw(curves: Sequence[tuple[str, Sequence[ErrorRate]]], title: str) -> "Figure":
    """Return a figure with a curve for each named code, and the 95% interval of each point.

    A point without errors has no logarithm, so an arrow shows the upper end of its interval.
    """
    figure = new_figure(*_INCHES)
    axes = figure.add_subplot(yscale="log", xlabel="noise level", ylabel="word error rate")
    lines = []
    for (_, rates), colour, marker in zip(curves, cycle(COLOURS), cycle(_MARKERS)):
        seen = sorted((rate for rate in rates if rate.errors), key=lambda rate: rate.level)
        levels = [rate.level for rate in seen]
        lines += axes.plot(levels, [rate.rate for rate in seen], color=colour, marker=marker)
        lows, highs = ([rate.interval[end] for rate in seen] for end in (0, 1))
        axes.vlines(levels, lows, highs, colour)
        for rate in (rate for rate in rates if not rate.errors):
            axes.plot(rate.level, rate.interval[1], color=colour, marker=r"$\downarrow$")
    axes.set_title(title, fontsize=10)
    axes.grid(color="#e5e5e5")
    axes.legend(lines, [as_text(name) for name, _ in curves], frameon=False)
    return figure
