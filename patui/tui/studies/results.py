"""The lower part of the Studies tab, which shows a study's results for one instance at a time.

An instance is a length n and a distance d. A variant is one combination of search settings, and its
sample is the sizes that its runs found. Each variant gets a row of statistics and a box plot.
A report of growth has a chart under those rows.
"""

from collections.abc import Sequence

from rich.text import Text
from textual import on
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.widgets import Static

from patui.known.comparison import known_sizes
from patui.quantities import format_size
from patui.studies import tables
from patui.studies.boxplot import MIN_WIDTH, Scale
from patui.studies.comparison import Comparison
from patui.studies.growth import has_history
from patui.studies.growth_plot import GROWTH_KEY
from patui.studies.report import Report, describe
from patui.studies.summary import Sample, Summary
from patui.tui.background import in_background
from patui.tui.screen import retitle
from patui.tui.studies.growth import growth_figure
from patui.tui.widgets.chart import Chart
from patui.tui.widgets.table import Column, VirtualTable
from patui.tui.workers import work

_SPARE_COLUMNS = ("Of best", "Q1", "Q3", "Max", "Success")  # dropped in this order to make room
_ROOM_FOR_BOXES = 30  # those columns are dropped until the box plots are this wide
_GAP = 2


class InstanceTable(VirtualTable):
    """The study's instances. Its cursor selects one, even while a narrow screen hides the table."""

    def __init__(self) -> None:
        super().__init__(id="study-instances")
        self.summaries: Sequence[Summary] = ()

    @property
    def current(self) -> Summary | None:
        return self.summaries[self.row] if self.summaries else None

    def set_summaries(self, summaries: Sequence[Summary]) -> None:
        self.summaries = summaries
        columns = (Column("n,d", 7, "left"), Column("Found", 7), Column("Known", 9))
        self.show(columns, len(summaries), self._text)

    def _text(self, row: int, column: int) -> Text | str:
        known, found = self.summaries[row].bounds, self.summaries[row].extent[1]
        largest, reference = format_size(found, 6), known_sizes(known.instance).reference.size
        return (
            f"{known.n},{known.d}",
            self.styled(largest, "good") if found >= reference else largest,
            format_size(reference, 6),
        )[column]


class VariantTable(VirtualTable):
    """A row for each variant. The last column holds the box plots, with their axis as its title."""

    def __init__(self) -> None:
        super().__init__(gap=_GAP, id="study-variants")
        self.summary: Summary | None = None
        self.empty_text = "Loading…"
        self._tests: Sequence[Comparison] = ()

    @property
    def current(self) -> Sample | None:
        return self.summary.samples[self.row] if self.summary else None

    def set_summary(self, summary: Summary | None, tests: Sequence[Comparison]) -> None:
        self.summary, self._tests = summary, tests
        self.empty_text = "No run has finished yet."
        self.on_resize()

    def on_resize(self) -> None:
        if (summary := self.summary) is None:
            self.show((), 0, lambda row, column: "")
            return
        rows = tables.summary_rows(summary, self._tests)
        widths = {title: max(len(title), *(len(row[title]) for row in rows)) for title in rows[0]}
        for spare in _SPARE_COLUMNS:
            if self._room(widths) < _ROOM_FOR_BOXES:
                del widths[spare]
        scale = Scale(*summary.extent, max(MIN_WIDTH, self._room(widths)))
        columns = [Column(t, w, "left" if t == "Variant" else "right") for t, w in widths.items()]
        cells: list[list[Text | str]] = []
        for row, sample in zip(rows, summary.samples, strict=True):
            style = "good" if sample is summary.leader else "special"
            cells.append([*(row[t] for t in widths), self.styled(scale.box(sample.spread), style)])
        axis = Column(scale.axis(), scale.width, "left")
        self.show([*columns, axis], len(cells), lambda row, column: cells[row][column])

    def _room(self, widths: dict[str, int]) -> int:
        """Return the width left for the box plots, after these columns and a scroll bar."""
        return self.size.width - sum(width + _GAP for width in widths.values()) - _GAP - 1


class Browser(Horizontal):
    """The table of instances, beside the results for the one that is selected."""

    def __init__(self) -> None:
        super().__init__()
        self.report: Report | None = None
        self.instances = InstanceTable()
        self.variants = VariantTable()
        self.chart = Chart()
        self._asked: Summary | None = None

    def compose(self) -> ComposeResult:
        self.instances.border_title = "Instances"
        yield self.instances.add_class("panel")
        with Vertical(id="study-results", classes="panel"):
            yield self.variants
            yield self.chart
            yield Static(id="study-key", markup=False)
            yield Static(id="study-detail", markup=False)

    def show(self, report: Report | None) -> None:
        self.report = report
        self.set_class(bool(report and report.growth), "-growth")
        self.instances.set_summaries(report.summaries if report else ())
        self._open_instance()

    def step(self, places: int) -> None:
        self.instances.move_to((self.instances.row + places) % self.instances.row_count)

    @on(VirtualTable.Moved)
    def _follow_cursors(self) -> None:
        if self.instances.current is not self._asked:
            self._open_instance()
        self._show_variant()

    def _show_variant(self) -> None:
        """Describe the variant under the cursor, and draw its growth if the report has that."""
        sample, report, curves = self.variants.current, self.report, []
        detail = _detail(sample) if sample else ""
        if report and report.growth and sample:
            panels = zip(report.summaries, report.curves, strict=True)
            curves = next((each for one, each in panels if one is self.variants.summary), [])
            if not has_history(sample):
                detail = report.missing_curves or detail
        self.chart.show(growth_figure(curves, sample) if curves else None)
        self.query_one("#study-detail", Static).update(detail)

    def _open_instance(self) -> None:
        self._asked = self.instances.current
        self._test_and_show(self._asked)

    @work(exclusive=True, group="tests")
    async def _test_and_show(self, summary: Summary | None) -> None:
        """Run the statistical tests for an instance in the background, and show its results."""
        tests: list[Comparison] = []
        key = tables.TEST_KEY
        if summary is not None:
            tests, key = await in_background(lambda: tables.tests_and_key(summary))
        self.variants.set_summary(summary, tests)
        self._show_variant()
        growth = self.report is not None and self.report.growth
        key = GROWTH_KEY if growth else f"{tables.SUMMARY_KEY} {key}"
        self.query_one("#study-key", Static).update(key)
        place = f"{self.instances.row + 1} of {self.instances.row_count}"
        title = f"{tables.heading(summary)} · {place}" if summary else "Results"
        limits = describe(self.report.study) if self.report else ""
        retitle(self.query_one("#study-results"), title, limits)


def _detail(sample: Sample) -> str:
    least, q1, median, q3, most = map(tables.format_statistic, sample.spread)
    return (
        f"{sample.variant.in_full}: min {least}, Q1 {q1}, median {median}, Q3 {q3}, "
        f"max {most} (run {sample.best_run})"
    )
