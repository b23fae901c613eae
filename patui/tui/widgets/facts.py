"""A widget that shows a list of facts, each of which is a label with a value."""

from collections.abc import Iterable, Iterator, Sequence
from typing import ClassVar

from rich.cells import cell_len
from rich.style import Style
from rich.text import Text
from textual.geometry import Size
from textual.strip import Strip
from textual.widget import Widget

Fact = tuple[str, ...]
"""A label, its value, and perhaps a remark such as the value's source."""


class Facts(Widget):
    """Shows facts as two columns, in which long values wrap and are followed by their remarks.

    With `figures`, the values are instead aligned to the right, and have no remarks.
    """

    COMPONENT_CLASSES: ClassVar[set[str]] = {"facts--label", "facts--remark"}

    def __init__(
        self, facts: Iterable[Fact] = (), *, figures: bool = False, id: str | None = None
    ) -> None:
        super().__init__(id=id)
        self.facts = tuple(facts)
        self._figures = figures
        self._lines_by_width: dict[int, list[Text]] = {}

    def show(self, facts: Iterable[Fact]) -> None:
        """Replace the facts. The screen is laid out again only if they need a different size."""
        if (facts := tuple(facts)) != self.facts:
            before = self._shape()
            self.facts, self._lines_by_width = facts, {}
            self.refresh(layout=self._shape() != before)

    def notify_style_update(self) -> None:
        super().notify_style_update()
        self._lines_by_width = {}

    def get_content_width(self, container: Size, viewport: Size) -> int:
        return max((line.cell_len for line in self._lines(viewport.width)), default=0)

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self._lines(width))

    def render_line(self, y: int) -> Strip:
        width, style = self.size.width, self.rich_style
        lines = self._lines(width)
        segments = lines[y].render(self.app.console) if y < len(lines) else ()
        return Strip(segments).apply_style(style).adjust_cell_length(width, style)

    def _shape(self) -> tuple[int, int]:
        """Return the width and height that the facts need, with 0 for one that the styles fix."""
        size, styles = self.size, self.styles
        return (
            self.get_content_width(size, self.app.size) if styles.is_auto_width else 0,
            len(self._lines(size.width)) if styles.is_auto_height else 0,
        )

    def lines_for(self, facts: Sequence[Fact], width: int | None = None) -> list[Text]:
        """Return the lines that these facts would take at this width, or else the present one."""
        arrange = self._as_figures if self._figures else self._as_table
        return list(arrange(facts, self.size.width if width is None else width))

    def _lines(self, width: int) -> list[Text]:
        if width not in self._lines_by_width:
            self._lines_by_width[width] = self.lines_for(self.facts, width)
        return self._lines_by_width[width]

    def _as_figures(self, facts: Sequence[Fact], width: int) -> Iterator[Text]:
        """Yield the lines. Only labels are cut, since a cut number would read as another."""
        for label, value in facts:
            line = Text.assemble((label, self._style("label")))
            line.truncate(max(1, width - len(value) - bool(value)), overflow="ellipsis", pad=True)
            yield line + Text(value.rjust(width - len(line)))

    def _as_table(self, facts: Sequence[Fact], width: int) -> Iterator[Text]:
        margin = max((cell_len(label) for label, *_ in facts), default=0) + 2
        for label, value, *remarks in facts:
            text = Text.assemble(value, *((f"  {note}", self._style("remark")) for note in remarks))
            for number, line in enumerate(self._wrapped(text, width - margin)):
                lead = ("" if number else label).ljust(margin)
                yield Text.assemble((lead, self._style("label")), line)

    def _wrapped(self, text: Text, width: int) -> Iterable[Text]:
        if text.cell_len <= width and "\n" not in text.plain:
            return [text]
        return text.wrap(self.app.console, max(1, width), overflow="fold")

    def _style(self, part: str) -> Style:
        return self.get_component_rich_style(f"facts--{part}", partial=True)
