"""A table that asks only for the cells on screen, so that its size does not matter."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, chain
from typing import ClassVar, Literal, NamedTuple

from rich.segment import Segment
from rich.style import Style
from rich.text import Text
from textual import events
from textual.binding import Binding, BindingType
from textual.geometry import Region, Size, Spacing, clamp
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip

_WINDOW = 10**12
"""The most rows that are scrolled at once, since Textual holds scroll positions as floats.

In a longer table, only a window of this many rows around the cursor can be scrolled.
"""

_SCROLL_COLUMNS = 4  # how many characters the left and right keys scroll by


class Column(NamedTuple):
    title: str
    width: int
    align: Literal["left", "right"] = "right"


class VirtualTable(ScrollView, can_focus=True):
    """A table whose header and first column stay in place as it scrolls.

    The cursor is a whole row, or a single cell if `by_cell`.
    """

    COMPONENT_CLASSES: ClassVar[set[str]] = {
        *("table--header", "table--cursor"),
        *("table--quiet", "table--good", "table--notable", "table--special"),
    }
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up,k", "move(-1, 0)", "Up", show=False, tooltip="Go up a row"),
        Binding("down,j", "move(1, 0)", "Down", show=False, tooltip="Go down a row"),
        Binding("left", "move(0, -1)", "Left", show=False, tooltip="Go left"),
        Binding("right", "move(0, 1)", "Right", show=False, tooltip="Go right"),
        Binding("pageup", "page(-1)", "Page up", show=False, tooltip="Go up a page"),
        Binding("pagedown", "page(1)", "Page down", show=False, tooltip="Go down a page"),
        Binding("home", "edge(-1)", "Top", show=False, tooltip="Go to the first row"),
        Binding("end", "edge(1)", "Bottom", show=False, tooltip="Go to the last row"),
    ]

    class Moved(Message):
        """The cursor has moved, or what is under it may have changed."""

    class Chosen(Message):
        """The row or cell under the cursor was double-clicked."""

    @dataclass
    class HeaderClicked(Message):
        column: int

    def __init__(self, *, by_cell: bool = False, gap: int = 2, id: str | None = None) -> None:
        super().__init__(id=id)
        self.row = 0
        self.column = 1
        self.row_count = 0
        self.empty_text = ""
        self._first = 0  # the first row of the window that can be scrolled
        self._by_cell = by_cell
        self._gap = gap
        self._columns: Sequence[Column] = ()
        self._edges = [0]
        self._frame = 0, Style.null(), [0]  # the width, style and columns that all lines share
        self._cell: Callable[[int, int], Text | str] = lambda row, column: ""

    def show(
        self, columns: Sequence[Column], row_count: int, cell: Callable[[int, int], Text | str]
    ) -> None:
        """Set the contents. `cell(row, column)` is called for each cell that comes into view."""
        self._columns, self.row_count, self._cell = columns, row_count, cell
        self._edges = [0, *accumulate(column.width + self._gap for column in columns)]
        self.virtual_size = Size(self._edges[-1], min(row_count, _WINDOW) + 1)
        self._put_cursor(self.row)
        self.refresh()
        self.post_message(self.Moved())

    @property
    def shows_cursor(self) -> bool:
        return True

    def styled(self, text: str, part: str) -> Text:
        """Return text in the theme's style for `part`: quiet, good, notable or special."""
        return Text.assemble((text, self.get_component_rich_style(f"table--{part}", partial=True)))

    def move_to(self, row: int, column: int | None = None) -> None:
        self.refresh_line(self.row - self._first + 1)
        self._put_cursor(row)
        left, width = self.scroll_offset.x, 1
        frozen = 0
        if self._by_cell and self._columns:
            self.column = clamp(
                self.column if column is None else column, 1, len(self._columns) - 1
            )
            left, frozen = self._edges[self.column], self._edges[1]
            width = self._edges[self.column + 1] - left
        self.scroll_to_region(
            Region(left, self.row - self._first + 1, width, 1),
            spacing=Spacing(1, 0, 0, frozen),
            animate=False,
            immediate=True,
        )
        self.refresh_line(self.row - self._first + 1)
        self.post_message(self.Moved())

    def _put_cursor(self, row: int) -> None:
        """Set the cursor's row, and move the window if the row is outside it."""
        self.row, last = clamp(row, 0, max(0, self.row_count - 1)), max(0, self.row_count - _WINDOW)
        if self._first > last or not 0 <= self.row - self._first < _WINDOW:
            self._first = clamp(self.row - _WINDOW // 2, 0, last)
            self.refresh()

    def on_resize(self) -> None:
        """Keep the cursor in view, as when the panel below has grown."""
        if self.row_count:
            self.call_after_refresh(lambda: self.move_to(self.row))

    def action_move(self, rows: int, columns: int) -> None:
        if columns and not self._by_cell:
            self.scroll_relative(x=_SCROLL_COLUMNS * columns, animate=False)
        else:
            self.move_to(self.row + rows, self.column + columns)

    def action_edge(self, direction: int) -> None:
        self.move_to(direction * self.row_count)

    def action_page(self, direction: int) -> None:
        self.move_to(self.row + direction * max(1, self.scrollable_content_region.height - 1))

    def on_click(self, event: events.Click) -> None:
        spot = event.get_content_offset(self)
        if spot is None or not self.row_count:
            return
        visible = self._visible_columns()
        ends = accumulate(self._columns[column].width + self._gap for column in visible)
        column = next(
            (c for c, end in zip(visible, ends, strict=True) if spot.x < end), visible[-1]
        )
        row = spot.y - 1 + self.scroll_offset.y + self._first
        if spot.y == 0:
            self.post_message(self.HeaderClicked(column))
        elif row < self.row_count:
            self.move_to(row, column)
            if event.chain == 2:
                self.post_message(self.Chosen())

    def render_lines(self, crop: Region) -> list[Strip]:
        self._frame = self.scrollable_content_region.width, self.rich_style, self._visible_columns()
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        width, base, visible = self._frame
        row = y - 1 + self.scroll_offset.y + self._first
        if not self.row_count:
            text = self.empty_text.center(width) if y == self.size.height // 2 else ""
            return Strip([Segment(text, base + self._style("quiet"))]).extend_cell_length(
                width, base
            )
        if y and row >= self.row_count:
            return Strip.blank(width, base)
        cursor = (
            self._style("cursor") if y and row == self.row and self.shows_cursor else Style.null()
        )
        base += self._style("header") if y == 0 else Style.null()

        def draw(column: int) -> Iterable[Segment]:
            content = self._cell(row, column) if y else self._columns[column].title
            lit = not self._by_cell or column == self.column
            return self._fit(content, self._columns[column], base, cursor if lit else None)

        line = Strip(chain.from_iterable(map(draw, visible)))
        if self._by_cell:
            return line.adjust_cell_length(width, base)
        more = "›" if visible[-1] < len(self._columns) - 1 else ""  # marks hidden columns
        line = line.adjust_cell_length(width - len(more), base + cursor)
        return Strip([*line, Segment(more, base + cursor)])

    def _visible_columns(self) -> list[int]:
        """Return the columns that fit whole, since part of a number would read as another."""
        if not self._columns:
            return []
        edges = self._edges
        first = bisect_left(edges, edges[1] + self.scroll_offset.x)
        room = self.scrollable_content_region.width - edges[1]
        after = bisect_right(edges, edges[min(first, len(edges) - 1)] + room) - 1
        return [0, *range(first, after)]

    def _style(self, part: str) -> Style:
        return self.get_component_rich_style(f"table--{part}")

    def _fit(
        self, content: Text | str, column: Column, base: Style, over: Style | None
    ) -> Iterable[Segment]:
        """Return a cell's text, cut or padded to the width of its column."""
        text = Text(content) if isinstance(content, str) else content
        if text.cell_len > column.width:
            text = text.copy()
            text.truncate(column.width, overflow="ellipsis")
        spare = column.width - text.cell_len
        before = self._gap // 2 + (spare if column.align == "right" else 0)
        after = self._gap + spare - before
        if text.spans:
            segments = [Segment(" " * before), *text.render(self.app.console), Segment(" " * after)]
        else:
            segments = [Segment(" " * before + text.plain + " " * after)]
        return Segment.apply_style(segments, base, over)
