"""Drawing a study's box plots with matplotlib, as in Mariot et al. (arXiv 2111.13252).

There is a panel for each length n and distance d, two to a row. Boxes are grouped by fitness
function and coloured by search method. Random search has no fitness function, so its boxes stand
alone. A dotted line marks the reference size: the optimum, the published size or a lower bound.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, Any

from patui.errors import InputError
from patui.figures import COLOURS, new_figure, rendered
from patui.formats.files import atomic_write
from patui.known.comparison import known_sizes
from patui.studies.summary import Sample, Summary
from patui.studies.tables import heading

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MAX_PANELS = 60  # limits the height of a figure, and the time that it takes to draw

_GROUP_GAP = 0.7  # the extra space between groups of boxes, where neighbouring boxes are 1 apart
_REFERENCE_REACH = 1.1  # a line above this multiple of the largest size would flatten the boxes

# The dimensions of a figure, in inches.
_MIN_PANEL_WIDTH = 4.6
_WIDTH_PER_BOX = 0.4
_ROW_HEIGHT = 2.3
_LEGEND_HEIGHT = 0.4
_SINGLE_ROW_HEIGHT = 3.8  # the whole figure, if it has only one row of panels


def save_figure(summaries: Sequence[Summary], path: Path, overwrite: bool = False) -> None:
    """Write a PNG, SVG or PDF, as the extension says."""
    figure = draw(summaries)
    with atomic_write(path, overwrite) as file:
        file.write(rendered(figure, path))


def draw(summaries: Sequence[Summary]) -> "Figure":
    """Return a figure with a panel for each instance.

    As in the paper, an instance whose runs all give one size is left out, unless all are like that.
    """
    panels = [one for one in summaries if len(set(one.extent)) > 1] or summaries
    # With d = n last, the paper's other two instances of each length share a row.
    panels = sorted(panels, key=lambda one: one.bounds.d == one.bounds.n)
    if len(panels) > MAX_PANELS:
        raise InputError(
            f"A figure holds at most {MAX_PANELS} instances, not {len(panels)}. Name some of them."
        )
    methods = dict.fromkeys(sample.variant.method for one in panels for sample in one.samples)
    colours = dict(zip(methods, cycle(COLOURS)))
    columns = min(2, len(panels))
    rows = math.ceil(len(panels) / columns)
    width = max(_MIN_PANEL_WIDTH, _WIDTH_PER_BOX * max(len(one.samples) for one in panels))
    height = _ROW_HEIGHT * rows + _LEGEND_HEIGHT if rows > 1 else _SINGLE_ROW_HEIGHT
    figure = new_figure(width * columns, height)
    for place, summary in enumerate(panels, start=1):
        _draw_panel(figure.add_subplot(rows, columns, place), summary, colours)
    _draw_legend(figure, colours)
    return figure


def _draw_panel(axes: "Axes", summary: Summary, colours: Mapping[str, str]) -> None:
    groups: dict[str, list[Sample]] = defaultdict(list)
    for sample in summary.samples:
        groups[sample.variant.setting or sample.variant.method].append(sample)
    ticks, left = [], 0.0
    for samples in groups.values():
        for offset, sample in enumerate(samples):
            _draw_box(axes, sample, left + offset, colours[sample.variant.method])
        ticks.append(left + (len(samples) - 1) / 2)
        left += len(samples) + _GROUP_GAP
    labels = [label.replace(" ", "\n") for label in groups]
    axes.set_xticks(ticks, labels, fontsize=9)
    axes.set_xlim(-0.8, left - _GROUP_GAP - 0.2)
    axes.set_title(heading(summary), fontsize=10)
    axes.set_ylabel("largest code size", fontsize=9)
    axes.locator_params(axis="y", integer=True, min_n_ticks=1)
    axes.grid(axis="y", color="#e5e5e5")
    axes.spines[["top", "right"]].set_visible(False)
    reference = known_sizes(summary.bounds.instance).reference.size
    if reference <= _REFERENCE_REACH * summary.extent[1]:
        axes.axhline(reference, color="#555555", linestyle=":", linewidth=1, zorder=1.8)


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


def _draw_legend(figure: "Figure", colours: Mapping[str, str]) -> None:
    from matplotlib.patches import Patch

    patches = [Patch(facecolor=colour, label=method) for method, colour in colours.items()]
    figure.legend(handles=patches, loc="outside upper center", ncols=len(patches), frameon=False)
