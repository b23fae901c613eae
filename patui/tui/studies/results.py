"""A study's results: its instances, and the variants of one of them with their box plots."""

from collections.abc import Sequence

from rich.text import Text

from patui.quantities import format_size
from patui.studies import tables
from patui.studies.boxplot import MIN_WIDTH, Scale
from patui.studies.comparison import Comparison
from patui.studies.summary import Sample, Summary
from patui.tui.widgets.table import Column, VirtualTable

_SPARE_COLUMNS = ("Of best", "Q1", "Q3", "Max", "Success")  # dropped in this order to make room
_ROOM_FOR_BOXES = 30
_GAP = 2


class InstanceTable(VirtualTable):
    """Its cursor says which instance is shown, also while a narrow screen hides it."""

    def __init__(self) -> None:
        super().__init__(id="study-instances")
        self.instances: Sequence[Summary] = ()

    @property
    def current(self) -> Summary | None:
        return self.instances[self.row] if self.instances else None

    def set_instances(self, instances: Sequence[Summary]) -> None:
        self.instances = instances
        columns = (Column("n,d", 7, "left"), Column("Found", 7), Column("Known ", 9))
        self.show(columns, len(instances), self._text)

    def _text(self, row: int, column: int) -> Text | str:
        known, found = self.instances[row].bounds, self.instances[row].extent[1]
        largest = format_size(found, 6)
        return (
            f"{known.n},{known.d}",
            self.toned(largest, "good") if found >= known.lower else largest,
            format_size(known.lower, 6) + (" " if known.lower_evidence.proven else "?"),
        )[column]


class VariantTable(VirtualTable):
    """The last column holds the box plots, and its title is their axis."""

    def __init__(self) -> None:
        super().__init__(gap=_GAP, id="study-variants")
        self.instance: Summary | None = None
        self.empty_text = "No run has finished yet."
        self._tests: Sequence[Comparison] = ()

    @property
    def current(self) -> Sample | None:
        return self.instance.samples[self.row] if self.instance else None

    def set_instance(self, instance: Summary | None, tests: Sequence[Comparison]) -> None:
        self.instance, self._tests = instance, tests
        self.on_resize()

    def on_resize(self) -> None:
        if (instance := self.instance) is None:
            self.show((), 0, lambda row, column: "")
            return
        rows = [self._cells(instance, sample) for sample in instance.samples]
        widths = {title: max(len(title), *(len(row[title]) for row in rows)) for title in rows[0]}
        for spare in _SPARE_COLUMNS:
            if self._room(widths) < _ROOM_FOR_BOXES:
                del widths[spare]
        scale = Scale(*instance.extent, max(MIN_WIDTH, self._room(widths)))
        columns = [Column(t, w, "left" if t == "Variant" else "right") for t, w in widths.items()]
        cells: list[list[Text | str]] = []
        for row, sample in zip(rows, instance.samples, strict=True):
            tone = "good" if sample is instance.leader else "special"
            cells.append([*(row[t] for t in widths), self.toned(scale.box(sample.spread), tone)])
        axis = Column(scale.axis(), scale.width, "left")
        self.show([*columns, axis], len(cells), lambda row, column: cells[row][column])

    def _cells(self, instance: Summary, sample: Sample) -> dict[str, str]:
        cells = dict(
            zip(tables.SUMMARY_COLUMNS, tables.summary_cells(instance, sample), strict=True)
        )
        if self._tests:
            tested = tables.leader_cells(instance, sample, self._tests)
            cells |= dict(zip(tables.TEST_COLUMNS, tested, strict=True))
        return cells

    def _room(self, widths: dict[str, int]) -> int:
        """The width left for the box plots, beside a scroll bar."""
        return self.size.width - sum(width + _GAP for width in widths.values()) - _GAP - 1
