"""The lower part of the tab: one study's results, an instance at a time."""

from textual import on, work
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical
from textual.content import Content
from textual.widgets import Static

from patui.studies import tables
from patui.studies.comparison import Comparison, compare
from patui.studies.extra import MissingExtraError
from patui.studies.report import Report, describe
from patui.studies.summary import Sample, Summary
from patui.tui.background import in_background
from patui.tui.studies.results import InstanceTable, VariantTable
from patui.tui.widgets.table import VirtualTable


class Browser(Horizontal):
    def __init__(self) -> None:
        super().__init__()
        self.report: Report | None = None
        self.instances = InstanceTable()
        self.variants = VariantTable()
        self._asked: Summary | None = None

    def compose(self) -> ComposeResult:
        self.instances.border_title = "Instances"
        yield self.instances.add_class("panel")
        with Vertical(id="study-results", classes="panel"):
            yield self.variants
            yield Static(id="study-key", markup=False)
            yield Static(id="study-detail", markup=False)

    def show(self, report: Report | None) -> None:
        self.report = report
        self.instances.set_instances(report.instances if report else ())
        self._open_instance()

    def step(self, places: int) -> None:
        self.instances.move_to((self.instances.row + places) % self.instances.row_count)

    @on(VirtualTable.Moved)
    def _follow_cursors(self) -> None:
        if self.instances.current is not self._asked:
            self._open_instance()
        sample = self.variants.current
        self.query_one("#study-detail", Static).update(_detail(sample) if sample else "")

    def _open_instance(self) -> None:
        self._asked = self.instances.current
        self._test_and_show(self._asked)

    @work(exclusive=True, group="tests")
    async def _test_and_show(self, instance: Summary | None) -> None:
        tests: list[Comparison] = []
        key = tables.TEST_KEY
        try:
            if instance is not None:
                tests = await in_background(lambda: compare(instance))
        except MissingExtraError as error:
            key = str(error)
        self.variants.set_instance(instance, tests)
        self.query_one("#study-key", Static).update(f"{tables.SUMMARY_KEY} {key}")
        panel = self.query_one("#study-results")
        place = f"{self.instances.row + 1} of {self.instances.row_count}"
        title = f"{tables.heading(instance)} · {place}" if instance else "Results"
        panel.border_title = Content(title)
        panel.border_subtitle = Content(describe(self.report.study) if self.report else "")


def _detail(sample: Sample) -> str:
    least, q1, median, q3, most = (f"{size:,.10g}" for size in sample.spread)
    return (
        f"{sample.variant}: min {least}, Q1 {q1}, median {median}, Q3 {q3}, "
        f"max {most} (run {sample.best_run})"
    )
