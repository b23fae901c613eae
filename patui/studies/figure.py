"""Drawing a study's figures with matplotlib: box plots of the final sizes, and growth curves.

Each has a panel for each length n and distance d, two to a row. A dotted line marks the reference
size in the panel's title: the optimum, the published size or a lower bound.

The box plots follow Mariot et al. (arXiv 2111.13252). Boxes are grouped by fitness function and
coloured by search method. Random search has no fitness function, so its boxes stand alone.
"""

import math
import textwrap
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

from patui.errors import InputError
from patui.figures import COLOURS, as_text, new_figure
from patui.known.comparison import known_sizes
from patui.studies.growth import GrowthCurve, Window
from patui.studies.summary import Sample, Summary
from patui.studies.tables import heading

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_PANELS = 60  # limits the height of a figure, and the time that it takes to draw

_GROUP_GAP = 0.7  # the extra space between groups of boxes, where neighbouring boxes are 1 apart
_REFERENCE_REACH = 1.1  # a line above this multiple of the largest size would flatten the boxes

# A curve's colour. Yellow is too faint for a line, and the two blues are too alike to come first.
_LINE_COLOURS = tuple(COLOURS[place] for place in (1, 3, 4, 5, 2, 0, 7))
# Each curve has the next dash pattern too, for print in grey. There are not seven of them, so that
# no pair of colour and pattern comes again before the 43rd variant.
_DASHES = (
    "-",
    (0, (5, 1.5)),
    (0, (1, 1)),
    (0, (5, 1, 1, 1)),
    (0, (2.5, 2.5)),
    (0, (8, 1, 1, 1, 1, 1)),
)
_BAND_OPACITY = 0.18  # low enough for a median to show through several bands

# The dimensions of a figure, in inches. Two panels fill the text of a page, and one a column.
_MIN_PANEL_WIDTH = 3.5
_WIDTH_PER_BOX = 0.3
_AXIS_WIDTH = 0.6  # for the sizes and their title
_ROW_HEIGHT = 2.4
_LINE_HEIGHT = 0.16  # of a line of a label
_FONT_SIZE = 8  # points, which is about the size of a paper's captions
_CHARACTER_WIDTH = 0.07  # at that size, on average
_LABEL_LENGTH = 10  # characters in a line under a group of boxes, enough for "pop 3000"
_LEGEND_MARGIN = 0.1


def draw(summaries: Sequence[Summary]) -> "Figure":
    """Return a figure with a panel for each instance.

    As in the paper, an instance whose runs all give one size is left out, unless all are like that.
    """
    from matplotlib.patches import Patch

    panels = [one for one in summaries if len(set(one.extent)) > 1] or summaries
    # With d = n last, the paper's other two instances of each length share a row.
    panels = sorted(panels, key=lambda one: one.bounds.d == one.bounds.n)
    methods = dict.fromkeys(sample.variant.method for one in panels for sample in one.samples)
    colours = dict(zip(methods, cycle(COLOURS)))
    width = max(_MIN_PANEL_WIDTH, *(_width_for_boxes(one) for one in panels))
    lines = max(label.count("\n") for one in panels for label in _groups(one))
    figure, grid = _framed(panels, width, _ROW_HEIGHT + _LINE_HEIGHT * lines)
    for axes, summary in zip(grid, panels, strict=True):
        _draw_panel(axes, summary, colours)
    _draw_legend(figure, {name: Patch(facecolor=colour) for name, colour in colours.items()})
    return figure


def draw_growth(panels: Sequence[tuple[Summary, Sequence[GrowthCurve]]]) -> "Figure":
    """Return a figure of each instance's median sizes, in bands between their quartiles."""
    names = dict.fromkeys(curve.sample.variant for _, curves in panels for curve in curves)
    pens = dict(zip(names, zip(cycle(_LINE_COLOURS), cycle(_DASHES)), strict=False))
    figure, grid = _framed([summary for summary, _ in panels], _MIN_PANEL_WIDTH, _ROW_HEIGHT)
    lines: dict[str, Artist] = {}
    for axes, (_, curves) in zip(grid, panels, strict=True):
        window = Window.around(curves)
        for curve in curves:
            colour, dashes = pens[curve.sample.variant]
            evaluations, q1, median, q3 = zip(*curve.since(window.first), strict=True)
            axes.fill_between(evaluations, q1, q3, color=colour, alpha=_BAND_OPACITY, linewidth=0)
            (line,) = axes.plot(evaluations, median, color=colour, linestyle=dashes, linewidth=1.2)
            lines[str(curve.sample.variant)] = line
        axes.set(xscale="log", xlim=(window.first, window.last))
        axes.set_xlabel("evaluations", fontsize=_FONT_SIZE)
    _draw_legend(figure, lines, "median of the runs, shaded between the quartiles")
    return figure


def _framed(
    summaries: Sequence[Summary], width: float, height: float
) -> tuple["Figure", list["Axes"]]:
    """Return a figure with a panel of this size for each instance, empty but for its reference."""
    if len(summaries) > MAX_PANELS:
        raise InputError(
            f"A figure holds at most {MAX_PANELS} instances, not {len(summaries)}. "
            "Name some of them."
        )
    columns = min(2, len(summaries))
    rows = math.ceil(len(summaries) / columns)
    figure = new_figure(width * columns, height * rows)
    for place, summary in enumerate(summaries, start=1):
        axes = figure.add_subplot(rows, columns, place)
        axes.set_title(heading(summary), fontsize=_FONT_SIZE + 1)
        axes.set_ylabel("largest code size", fontsize=_FONT_SIZE)
        axes.tick_params(labelsize=_FONT_SIZE)
        axes.locator_params(axis="y", integer=True, min_n_ticks=1)
        axes.grid(axis="y", color="#e5e5e5")
        axes.set_axisbelow(True)
        axes.spines[["top", "right"]].set_visible(False)
        reference = known_sizes(summary.bounds.instance).reference.size
        if reference <= _REFERENCE_REACH * summary.extent[1]:
            axes.axhline(float(reference), color="#555555", linestyle=":", linewidth=1, zorder=1.8)
    return figure, figure.axes


def _groups(summary: Summary) -> dict[str, list[Sample]]:
    """Return the samples whose boxes stand together, by the label that goes under them."""
    groups = defaultdict(list)
    for sample in summary.samples:
        label = as_text(sample.variant.setting or sample.variant.method)
        lines = textwrap.wrap(label.replace("+", "+ "), _LABEL_LENGTH, break_long_words=False)
        groups["\n".join(lines).replace("+ ", "+")].append(sample)
    return groups


def _width_for_boxes(summary: Summary) -> float:
    """Return the width of a panel in which neither the boxes nor their labels are crowded."""
    groups = _groups(summary)
    spans = [len(samples) + _GROUP_GAP for samples in groups.values()]
    longest = (max(map(len, label.splitlines())) + 1 for label in groups)
    per_box = max(_CHARACTER_WIDTH * n / span for n, span in zip(longest, spans, strict=True))
    return max(_WIDTH_PER_BOX * len(summary.samples), per_box * sum(spans) + _AXIS_WIDTH)


def _draw_panel(axes: "Axes", summary: Summary, colours: Mapping[str, str]) -> None:
    groups = _groups(summary)
    ticks, left = [], 0.0
    for samples in groups.values():
        for offset, sample in enumerate(samples):
            _draw_box(axes, sample, left + offset, colours[sample.variant.method])
        ticks.append(left + (len(samples) - 1) / 2)
        left += len(samples) + _GROUP_GAP
    axes.set_xticks(ticks, list(groups))
    axes.set_xlim(-0.8, left - _GROUP_GAP - 0.2)


def _draw_box(axes: "Axes", sample: Sample, position: float, colour: str) -> None:
    flat = sample.spread.q1 == sample.spread.q3  # such a box is only a line, so colour the line
    median: dict[str, Any] = {"color": colour, "linewidth": 3} if flat else {"color": "black"}
    axes.boxplot(
        [float(size) for size in sample.sizes],
        positions=[position],
        widths=0.8,
        manage_ticks=False,
        patch_artist=True,
        boxprops={"facecolor": colour, "linewidth": 0.6},
        medianprops={"linewidth": 1.6, "solid_capstyle": "butt"} | median,
        whiskerprops={"linewidth": 0.6},
        capprops={"linewidth": 0.6},
        flierprops={"markersize": 3.5, "markerfacecolor": colour, "markeredgewidth": 0.4},
    )


def _draw_legend(figure: "Figure", entries: Mapping[str, "Artist"], title: str = "") -> None:
    """Put a legend above the panels, in as many rows as it needs, and enlarge the figure for it."""
    for rows in range(1, len(entries) + 1):
        figure.legends.clear()
        legend = figure.legend(
            list(entries.values()),
            list(map(as_text, entries)),
            loc="outside upper center",
            ncols=math.ceil(len(entries) / rows),
            title=title or None,
            title_fontsize=_FONT_SIZE,
            frameon=False,
            fontsize=_FONT_SIZE,
            handlelength=2.6,
            columnspacing=1.2,
        )
        box = legend.get_window_extent()
        width, height = (side / figure.dpi + _LEGEND_MARGIN for side in (box.width, box.height))
        if width <= figure.get_figwidth():
            break
    figure.set_size_inches(max(width, figure.get_figwidth()), figure.get_figheight() + height)
