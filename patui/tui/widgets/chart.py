"""A line chart in which each line has its own label, so that it needs no legend or colour.

No label is written over a curve. Those of the curves go in the right margin. That of a level goes
on its own line where there is a gap, and is otherwise left for the owner to put in the frame.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar, NamedTuple

from rich.cells import cell_len, set_cell_size
from rich.markup import escape
from rich.style import Style
from textual.geometry import Region, Size
from textual.strip import Strip
from textual_hires_canvas import Canvas, HiResMode

# The room for each tick, which keeps the labels apart, and the ticks that any axis may have.
_ROWS_PER_TICK, _COLUMNS_PER_TICK, _TICKS_ALWAYS_ALLOWED = 3, 11, 3
_ROUNDING_SLACK = 1e-9  # keeps a tick at the very end of an axis, despite rounding errors
_EDGE_INSET = 0.01  # keeps a point at the end of an axis inside the last row or column
_COLUMNS_PER_MARK = 10  # far enough apart for the marks of five curves to take turns
_LABEL_SHARE = 4  # a label is cut to this fraction of the width, if that is not very short
_SHORTEST_LABEL = 13
_DOTS = {HiResMode.BRAILLE: (2, 4), HiResMode.QUADRANT: (2, 2)}  # across and down a character

PARTS = ("first", "second", "third", "fourth", "fifth", "quiet")
"""The styles that a curve may have."""

Spot = tuple[float, float]
Cell = tuple[int, int]


def shortened(label: str, columns: int) -> str:
    """Return a label that fits. Its middle is left out, since its end often tells it apart."""
    if cell_len(label) <= columns:
        return label
    end = label[-(columns // 4) :] if columns >= 4 else ""
    return set_cell_size(label, max(0, columns - 1 - cell_len(end))) + "…" + end


class Curve(NamedTuple):
    label: str
    points: Sequence[tuple[float, float]]
    part: str = "first"
    """Its style: the name of one of the chart's component classes, after `chart--`."""
    joined: bool = True
    mark: str = ""
    """A character that stands on the curve and before its label, to identify it without colour."""
    value: str = ""
    """A number to write after the label."""
    bold: bool = False


class Band(NamedTuple):
    """A shaded range behind the curves."""

    points: Sequence[tuple[float, float, float]]
    """Rows of x, and the lowest and the highest y from there to the next row."""
    part: str = "first"


class Level(NamedTuple):
    """A dashed horizontal line."""

    label: str
    y: float
    part: str = "axis"


class Pin(NamedTuple):
    """A single character at a point, such as an arrow that marks a limit."""

    x: float
    y: float
    mark: str
    part: str = "first"


class Axis(NamedTuple):
    low: float
    high: float
    label: Callable[[float], str]
    whole: bool = False
    """Whether ticks are put only at whole numbers."""
    logarithmic: bool = False

    def ticks(self, most: int) -> list[float]:
        """Return about `most` round values in range, spaced by 1, 2 or 5 times a power of ten."""
        if self.logarithmic:
            first, last = math.ceil(math.log10(self.low)), math.floor(math.log10(self.high))
            return [10.0**power for power in range(first, last + 1, (last - first) // most + 1)]
        rough = (self.high - self.low) / max(1, most)
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        step = max(1.0, step) if self.whole else step
        first = math.ceil(self.low / step - _ROUNDING_SLACK)
        last = math.floor(self.high / step + _ROUNDING_SLACK)
        return [step * index for index in range(first, last + 1)]

    def share(self, value: float) -> float:
        """Return how far along the axis a value lies, from 0 to 1."""
        value = min(self.high, max(self.low, value))
        if self.logarithmic:
            return math.log(value / self.low, self.high / self.low)
        return (value - self.low) / (self.high - self.low)


@dataclass(frozen=True)
class Figure:
    x: Axis
    y: Axis
    curves: Sequence[Curve]
    levels: Sequence[Level] = ()
    bands: Sequence[Band] = ()
    pins: Sequence[Pin] = ()


class Chart(Canvas):
    """Draws a `Figure` in braille dots, or in blocks if the app has the CSS class `-blocks`."""

    ALLOW_SELECT = False
    COMPONENT_CLASSES: ClassVar[set[str]] = {
        f"chart--{part}" for part in ("axis", "tick", "level", *PARTS)
    }

    def __init__(self, classes: str | None = None) -> None:
        super().__init__(1, 1, classes=classes)
        self.figure: Figure | None = None
        self.unlabelled: list[Level] = []
        """The levels that are off the scale, or whose labels had no room on the chart."""
        self._drawn: tuple[Size, str, bool] | None = None
        self._plain = Style.null()
        self._left = self._columns = self._rows = 0  # of the area that holds the curves

    def show(self, figure: Figure | None) -> None:
        if figure != self.figure:
            self.figure = figure
            self._redraw()

    def render_lines(self, crop: Region) -> list[Strip]:
        if self._drawn != self._appearance():
            self._redraw()
        self._plain = self.rich_style
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        return super().render_line(y).apply_style(self._plain)  # NO_COLOR needs a style

    def _appearance(self) -> tuple[Size, str, bool]:
        """Return everything that the drawing depends on, other than the figure."""
        return self.size, self.app.theme, self.app.has_class("-blocks")

    def _redraw(self) -> None:
        if not self.size.area:
            return
        self._drawn = self._appearance()
        with self.batch_refresh():
            self.reset(self.size)
            if self.figure is not None and self.size.height > 2:
                self._draw(self.figure)

    def _draw(self, figure: Figure) -> None:
        self._rows = self.size.height - 1
        most_y_ticks = max(_TICKS_ALWAYS_ALLOWED, self._rows // _ROWS_PER_TICK)
        y_ticks = {y: figure.y.label(y) for y in figure.y.ticks(most_y_ticks)}
        self._left = max(map(len, y_ticks.values()), default=0) + 2
        labels = self._labels(figure)
        margin = max(map(cell_len, labels), default=0) + 1
        self._columns = max(2, self.size.width - self._left - margin)
        self._draw_axes(figure, y_ticks)
        for band in figure.bands:
            self._draw_band(figure, band)
        on_scale = [level for level in figure.levels if figure.y.low <= level.y <= figure.y.high]
        levels = {int(self._y(figure, level.y)): level for level in reversed(on_scale)}
        for row, level in levels.items():
            dashes = [(self._left + column, row) for column in range(self._columns)]
            self.set_pixels(dashes, "┄", self._style(level.part))
        taken = self._draw_curves(figure)
        for pin in figure.pins:
            column, row = int(self._x(figure, pin.x)), int(self._y(figure, pin.y))
            self.set_pixel(column, row, pin.mark, self._style(pin.part))
        labelled = [level for row, level in levels.items() if self._label_level(level, row, taken)]
        self.unlabelled = [level for level in figure.levels if level not in labelled]
        self._label_curves(figure, labels)

    def _draw_axes(self, figure: Figure, y_ticks: dict[float, str]) -> None:
        axis = self._style("axis")
        self.set_pixels([(self._left - 1, row) for row in range(self._rows)], "│", axis)
        for value, label in y_ticks.items():
            row = int(self._y(figure, value))
            self._write(0, row, label.rjust(self._left - 2), "tick")
            self.set_pixel(self._left - 1, row, "┤", axis)
        for value in figure.x.ticks(max(_TICKS_ALWAYS_ALLOWED, self._columns // _COLUMNS_PER_TICK)):
            label = figure.x.label(value)
            self._write(int(self._x(figure, value)) - len(label) // 2, self._rows, label, "tick")

    def _draw_band(self, figure: Figure, band: Band) -> None:
        cells = {
            (column, row)
            for (x, low, high), (end, _, _) in pairwise([*band.points, band.points[-1]])
            for column in range(int(self._x(figure, x)), int(self._x(figure, end)) + 1)
            for row in range(int(self._y(figure, high)), int(self._y(figure, low)) + 1)
        }
        self.set_pixels(cells, "░", self._style(band.part))

    def _draw_curves(self, figure: Figure) -> set[Cell]:
        """Draw the curves, and return the characters that they pass through.

        A character has one colour. Where curves share characters they take turns, so that none
        vanishes behind another.
        """
        mode = HiResMode.QUADRANT if self.app.has_class("-blocks") else HiResMode.BRAILLE
        dots: dict[Cell, list[Spot]] = defaultdict(list)
        owners: dict[Cell, list[Curve]] = defaultdict(list)
        marks: dict[Cell, Curve] = {}
        for place, curve in enumerate(figure.curves):
            spots = [(self._x(figure, x), self._y(figure, y)) for x, y in curve.points]
            rows = {}
            for x, y in _joined(spots, *_DOTS[mode]) if curve.joined else spots:
                cell = int(x), int(y)
                dots[cell].append((x, y))
                rows[cell[0]] = cell[1]
                if not owners[cell] or (curve.joined and owners[cell][-1] is not curve):
                    owners[cell] = [*(c for c in owners[cell] if c.joined), curve]
            if curve.mark and rows:
                turn = 1 + place * _COLUMNS_PER_MARK // len(figure.curves)
                columns = [at for at in rows if (self._last - at) % _COLUMNS_PER_MARK == turn]
                marks |= {(column, rows[column]): curve for column in columns or [max(rows)]}
        by_part: dict[str, list[Spot]] = defaultdict(list)
        for cell, sharing in owners.items():
            by_part[sharing[cell[0] % len(sharing)].part] += dots[cell]
        for part, spots in by_part.items():
            self.set_hires_pixels(spots, mode, self._style(part))
        for (column, row), curve in marks.items():
            self.set_pixel(column, row, curve.mark, self._style(curve.part))
        return set(dots)

    def _label_level(self, level: Level, row: int, taken: set[Cell]) -> bool:
        """Write a level's label in the first gap on its line, and return whether there is one."""
        label = f" {level.label} "
        for start in range(self._left + 1, self._last - len(label) + 1):
            if taken.isdisjoint((start + offset, row) for offset in range(len(label))):
                self._write(start, row, label, "tick" if level.part == "axis" else level.part)
                return True
        return False

    def _labels(self, figure: Figure) -> list[str]:
        """Return each curve's mark, label and value as one text, with the values in a column."""
        longest = max(_SHORTEST_LABEL, self.size.width // _LABEL_SHARE)
        names = [f"{c.mark} {shortened(c.label, longest)}".lstrip() for c in figure.curves]
        width = max(map(cell_len, names), default=0)
        digits = max((len(curve.value) for curve in figure.curves), default=0)
        return [
            f"{set_cell_size(name, width)} {curve.value:>{digits}}".rstrip()
            for name, curve in zip(names, figure.curves, strict=True)
        ]

    def _label_curves(self, figure: Figure, labels: list[str]) -> None:
        """Write each curve's label in the right margin, near its end and in order of height."""
        pairs = zip(reversed(figure.curves), reversed(labels), strict=True)
        labelled = [(curve, label) for curve, label in pairs if curve.points][: self._rows]
        free, rows = list(range(self._rows)), []
        for curve, _ in labelled:
            end = int(self._y(figure, curve.points[-1][1]))
            rows.append(min(free, key=lambda row: (abs(row - end), -row)))
            free.remove(rows[-1])
        labelled.sort(key=lambda pair: -pair[0].points[-1][1])
        for row, (curve, label) in zip(sorted(rows), labelled, strict=True):
            self._write(self._last + 2, row, label, curve.part, curve.bold)

    @property
    def _last(self) -> int:
        """The last column of the area that holds the curves."""
        return self._left + self._columns - 1

    def _x(self, figure: Figure, x: float) -> float:
        return self._left + figure.x.share(x) * (self._columns - _EDGE_INSET)

    def _y(self, figure: Figure, y: float) -> float:
        return (1 - figure.y.share(y)) * (self._rows - _EDGE_INSET)

    def _style(self, part: str) -> str:
        return str(self.get_component_rich_style(f"chart--{part}", partial=True))

    def _write(self, column: int, row: int, text: str, part: str, bold: bool = False) -> None:
        style = f"bold {self._style(part)}" if bold else self._style(part)
        self.write_text(column, row, f"[{style}]{escape(text)}")


def _joined(spots: Sequence[Spot], across: int, down: int) -> Iterator[Spot]:
    """Yield the dots of the straight lines between the spots, at so many dots to a character."""
    yield from spots[:1]
    for (x, y), (next_x, next_y) in pairwise(spots):
        steps = math.ceil(max(abs(next_x - x) * across, abs(next_y - y) * down))
        for step in range(1, steps + 1):
            yield x + (next_x - x) * step / steps, y + (next_y - y) * step / steps
