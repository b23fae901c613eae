"""Drawing a study's growth curves in a terminal: code size against evaluations.

A variant's median is a line of one symbol, so it can be told apart without colour, and the shading
around it covers the middle half of its runs. A chart has room for only a few, so the variants are
shared out among charts with the same scales, best first.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rich.console import Console, ConsoleOptions, RenderResult
from rich.text import Text

from patui.quantities import format_count, format_size
from patui.studies.growth import GrowthCurve, Window, best_first
from patui.studies.tables import format_statistic

GROWTH_KEY = (
    "Curves: the size of the largest code so far, against evaluations on a logarithmic axis. "
    "A line is the median of the runs, and its shading reaches from Q1 to Q3."
)

_PENS = (("●", "green"), ("x", "cyan"), ("+", "yellow"), ("o", "magenta"))
"""The symbol and the colour of each curve in a chart."""
_ROWS = 16  # with the axis and a legend of four lines, a chart fits a terminal of 24
_ROWS_PER_TICK = 3  # this divides the 15 steps between the rows, so both ends have a label
_MIN_WIDTH, _MAX_WIDTH = 20, 90  # characters, without the labels of the sizes
_TO_ASCII = str.maketrans("●░│┤└─┬", "#.|++-+")

_Cells = dict[tuple[int, int], tuple[str, str]]


@dataclass(frozen=True)
class GrowthPlot:
    """The growth curves of one instance."""

    curves: Sequence[GrowthCurve]

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        window, ranked = Window.around(self.curves, close_up=True), best_first(self.curves)
        symbols = _TO_ASCII if options.ascii_only else {}
        for start in range(0, len(ranked), len(_PENS)):
            curves = ranked[start : start + len(_PENS)]
            yield Text()
            for line in _chart(curves, window, options.max_width):
                line.plain, line.no_wrap = line.plain.translate(symbols), True
                line.rstrip()
                yield line
            for curve, (symbol, colour) in zip(curves, _PENS, strict=False):
                yield Text.assemble((symbol.translate(symbols), colour), f" {outcome(curve)}")


def outcome(curve: GrowthCurve) -> str:
    """Return a variant's name with the numbers at which its curve and its band end."""
    q1, median, q3 = map(format_statistic, curve.points[-1][1:])
    return f"{curve.sample.variant}: median {median}, quartiles {q1} to {q3}"


def _chart(curves: Sequence[GrowthCurve], window: Window, room: int) -> Iterator[Text]:
    """Yield the lines of one chart, from the top, and then those of its axis."""
    labels = _size_labels(window)
    margin = max(map(len, labels.values())) + 1
    width = max(_MIN_WIDTH, min(_MAX_WIDTH, room - margin - 1))
    cells = _cells(curves, window, width)
    for row in reversed(range(_ROWS)):
        edge = f"{labels[row]} ┤" if row in labels else "│"
        marks = (cells.get((row, column), " ") for column in range(width))
        yield Text.assemble((edge.rjust(margin + 1), "dim"), *marks)
    line, ticks = _axis(window, width)
    yield Text(f"{' ' * margin}└{line}", "dim")
    yield Text(f"{' ' * margin} {ticks}", "dim")


def _row(size: float, window: Window) -> int:
    return round((size - window.low) / (window.high - window.low) * (_ROWS - 1))


def _size_labels(window: Window) -> dict[int, str]:
    """Return whole sizes to write beside the chart, by the rows on which they fall."""
    step = (window.high - window.low) / (_ROWS - 1)
    sizes = (round(window.low + row * step) for row in range(0, _ROWS, _ROWS_PER_TICK))
    return {_row(size, window): format_size(size) for size in sizes}


def _cells(curves: Sequence[GrowthCurve], window: Window, width: int) -> _Cells:
    """Return the character and its colour for each row and column that has one."""
    bands: _Cells = {}
    medians = defaultdict(list)
    for curve, (symbol, colour) in reversed(list(zip(curves, _PENS, strict=False))):
        for column in range(width):
            evaluations = round(
                window.first * (window.last / window.first) ** (column / (width - 1))
            )
            q1, median, q3 = (_row(size, window) for size in curve.at(evaluations)[1:])
            bands |= {(row, column): ("░", colour) for row in range(max(0, q1), q3 + 1)}
            medians[median, column].append((symbol, colour))
            if evaluations >= curve.points[-1].evaluations:
                break
    # Curves that coincide take turns, so that none is hidden.
    return bands | {place: pens[place[1] % len(pens)] for place, pens in medians.items()}


def _axis(window: Window, width: int) -> tuple[str, str]:
    """Return the axis of evaluations, and its labels: the end, and powers of ten where they fit."""
    line, labels = ["─"] * width, " " * width
    powers = (10**power for power in range(len(str(window.first)) - 1, len(str(window.last))))
    for evaluations in (window.last, *powers):
        share = math.log(evaluations / window.first, window.last / window.first)
        column, label = round(share * (width - 1)), format_count(evaluations)
        start = max(0, min(column - len(label) // 2, width - len(label)))
        if labels[max(0, start - 1) : start + len(label) + 1].isspace():
            labels = labels[:start] + label + labels[start + len(label) :]
            line[column] = "┬"
    return "".join(line), labels
