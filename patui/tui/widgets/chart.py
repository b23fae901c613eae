"""A line chart in which each line has its own label, so that it needs no legend or colour."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar, NamedTuple

from rich.cells import cell_len
from rich.markup import escape
from rich.style import Style
from textual.geometry import Region, Size
from textual.strip import Strip
from textual_hires_canvas import Canvas, HiResMode

# The room for each tick, which keeps the labels apart, and the ticks that any axis may have.
_ROWS_PER_TICK, _COLUMNS_PER_TICK, _TICKS_ALWAYS_ALLOWED = 3, 11, 3
_ROUNDING_SLACK = 1e-9  # keeps a tick at the very end of an axis, despite rounding errors
_EDGE_INSET = 0.01  # keeps a point at the end of an axis inside the last row or column


class Curve(NamedTuple):
    label: str
    points: Sequence[tuple[float, float]]
    part: str = "first"
    """Its style: the name of one of the chart's component classes, after `chart--`."""
    joined: bool = True


class Level(NamedTuple):
    """A dashed horizontal line."""

    label: str
    y: float
    part: str = "axis"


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
    """Later curves are drawn over earlier ones."""
    levels: Sequence[Level] = ()


class Chart(Canvas):
    """Draws a `Figure` in braille dots, or in blocks if the app has the CSS class `-blocks`."""

    ALLOW_SELECT = False
    COMPONENT_CLASSES: ClassVar[set[str]] = {
        f"chart--{part}" for part in ("axis", "tick", "first", "second", "third", "quiet")
    }

    def __init__(self, classes: str | None = None) -> None:
        super().__init__(1, 1, classes=classes)
        self.figure: Figure | None = None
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
        margin = max((cell_len(curve.label) for curve in figure.curves), default=0) + 1
        self._columns = max(2, self.size.width - self._left - margin)
        self._draw_axes(figure, y_ticks)
        levels = {int(self._y(figure, level.y)): level for level in reversed(figure.levels)}
        for row, level in levels.items():
            dashes = [(self._left + column, row) for column in range(self._columns)]
            self.set_pixels(dashes, "┄", self._style(level.part))
        for curve in figure.curves:
            self._draw_curve(figure, curve)
        for row, level in levels.items():
            self._label_level(figure, level, row)
        self._label_curves(figure)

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

    def _draw_curve(self, figure: Figure, curve: Curve) -> None:
        spots = [(self._x(figure, x), self._y(figure, y)) for x, y in curve.points]
        mode = HiResMode.QUADRANT if self.app.has_class("-blocks") else HiResMode.BRAILLE
        if curve.joined:
            lines = [(*start, *end) for start, end in pairwise([*spots[:1], *spots])]
            self.draw_hires_lines(lines, mode, self._style(curve.part))
        else:
            self.set_hires_pixels(spots, mode, self._style(curve.part))

    def _label_level(self, figure: Figure, level: Level, row: int) -> None:
        """Write a level's label at the end of its line where it hides least of a rising curve."""
        points = figure.curves[-1].points if figure.curves else ()
        reached = bool(points) and points[-1][1] >= level.y
        label = f" {level.label} "
        offset = max(0, self._columns - len(label) - 2) if reached else 2
        self._write(self._left + offset, row, label, "tick" if level.part == "axis" else level.part)

    def _label_curves(self, figure: Figure) -> None:
        """Write each curve's label in the right margin, near its end and in order of height."""
        curves = [curve for curve in reversed(figure.curves) if curve.points][: self._rows]
        free, rows = list(range(self._rows)), []
        for curve in curves:
            end = int(self._y(figure, curve.points[-1][1]))
            rows.append(min(free, key=lambda row: (abs(row - end), -row)))
            free.remove(rows[-1])
        curves.sort(key=lambda curve: -curve.points[-1][1])
        for row, curve in zip(sorted(rows), curves, strict=True):
            self._write(self._left + self._columns + 1, row, curve.label, curve.part)

    def _x(self, figure: Figure, x: float) -> float:
        return self._left + figure.x.share(x) * (self._columns - _EDGE_INSET)

    def _y(self, figure: Figure, y: float) -> float:
        return (1 - figure.y.share(y)) * (self._rows - _EDGE_INSET)

    def _style(self, part: str) -> str:
        return str(self.get_component_rich_style(f"chart--{part}", partial=True))

    def _write(self, column: int, row: int, text: str, part: str) -> None:
        self.write_text(column, row, f"[{self._style(part)}]{escape(text)}")
