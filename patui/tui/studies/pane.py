"""The Studies tab, which runs studies and shows their results.

A study compares settings of a search by running each with many seeds.
"""

from contextlib import closing
from typing import ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from patui.actions.studies import StudyJob, largest_code
from patui.search.progress import Status
from patui.sessions.store import Store
from patui.studies.report import Report
from patui.studies.store import Studies, Study
from patui.tui.background import StopOrQuit, with_store, writing
from patui.tui.dialogs.dialog import Confirm
from patui.tui.dialogs.export import ExportDialog
from patui.tui.pane import AppState, Pane, ResumeSession
from patui.tui.screen import warn
from patui.tui.studies.dialogs import (
    ExportReportDialog,
    NewStudyDialog,
    ReplayDialog,
    ResumeStudyDialog,
)
from patui.tui.studies.listing import StudyTable
from patui.tui.studies.results import Browser
from patui.tui.widgets.table import VirtualTable
from patui.tui.workers import work

_POLL_SECONDS = 1.0  # how often the list is reloaded while some study is running


class StudiesPane(Pane):
    """Runs one study at a time, and follows those that other processes run."""

    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("s", "start", "Start", tooltip="Set up a new study"),
        Binding("p", "pause", "Pause", tooltip="Pause the study; its finished runs are kept"),
        Binding("r", "resume", "Resume", tooltip="Continue the study, or add to it"),
        Binding(
            "left",
            "step(-1)",
            "Previous instance",
            show=False,
            priority=True,
            tooltip="Show the instance before",
        ),
        Binding("right", "step(1)", "Instance", priority=True, tooltip="Show the next instance"),
        Binding("g", "growth", "Growth", tooltip="Show or hide the size against evaluations"),
        Binding("enter", "replay", "Replay", show=False, tooltip="Do a run again, as a session"),
        Binding("e", "export", "Export", tooltip="Write the figure, the LaTeX table or CSV"),
        Binding("c", "code", "Code", tooltip="Export the largest code found for this instance"),
        Binding(
            "x,delete", "delete", "Delete", show=False, tooltip="Delete the study, after asking"
        ),
    ]

    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self._stop = StopOrQuit()
        self.table = StudyTable()
        self.browser = Browser()
        self._reported: Study | None = None
        self._growth = False

    def compose(self) -> ComposeResult:
        self.table.border_title = "Studies"
        yield self.table.add_class("panel")
        yield self.browser

    def on_mount(self) -> None:
        self.add_class("-empty")
        self.set_interval(_POLL_SECONDS, self._poll)

    def on_unmount(self) -> None:
        self.action_pause()

    def enter(self) -> None:
        self.table.focus()

    def reload(self) -> None:
        self._list()

    def _poll(self) -> None:
        running = any(study.status is Status.RUNNING for study in self.table.studies)
        loading = any(worker.group in ("studies", "report", "tests") for worker in self.workers)
        if self.display and (running or self.table.job) and not loading:
            self._list()

    @work(exclusive=True, group="studies")
    async def _list(self, selected: int | None = None) -> None:
        studies = []
        with self.showing_errors():
            studies = await with_store(self.db, lambda store: Studies(store.db).all())
        self.set_class(not studies, "-empty")
        self.table.set_studies(studies, selected)

    @on(VirtualTable.Moved)
    def _follow_cursor(self) -> None:
        if self.table.current != self._reported:
            self._reported = self.table.current
            self._report(self._reported)
        self.refresh_bindings()

    @work(exclusive=True, group="report")
    async def _report(self, study: Study | None) -> None:
        report = None
        with self.showing_errors():
            if study is not None:
                report = await with_store(
                    self.db, lambda store: Report.of(Studies(store.db), study, growth=self._growth)
                )
        self.browser.show(report)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        study, idle = self.table.current, self.table.job is None
        at_rest = study is not None and study.status is not Status.RUNNING
        has_runs = self.browser.variants.current is not None
        return {
            "start": idle,
            "pause": not idle,
            "resume": idle and at_rest,
            "step": self.browser.instances.row_count > 1,
            "replay": has_runs,
            "growth": has_runs,
            "export": has_runs,
            "code": has_runs,
            "delete": at_rest,
        }.get(action, True)

    def action_start(self) -> None:
        self.app.push_screen(NewStudyDialog(self.state), self._begin)

    def action_resume(self) -> None:
        if study := self.table.current:
            self.app.push_screen(ResumeStudyDialog(self.state, study), self._begin)

    def action_pause(self) -> None:
        self._stop.set()

    def action_step(self, places: int) -> None:
        self.browser.step(places)

    def action_growth(self) -> None:
        self._growth = not self._growth
        self._report(self._reported)

    @on(VirtualTable.Chosen)
    def action_replay(self) -> None:
        report, sample = self.browser.report, self.browser.variants.current
        if report and sample:
            self.app.push_screen(ReplayDialog(self.state, report.study, sample), self._watch)

    def _watch(self, session: str | None) -> None:
        """Run a replayed session on the Search tab."""
        if session is not None:
            self.post_message(ResumeSession(session))

    def action_export(self) -> None:
        if self.browser.report is not None:
            self.app.push_screen(ExportReportDialog(self.db, self.browser.report))

    @work(exclusive=True, group="code")
    async def action_code(self) -> None:
        report, summary = self.browser.report, self.browser.variants.summary
        if report and summary:
            with self.showing_errors():
                best = await with_store(
                    self.db, lambda store: largest_code(store, report.study, summary, StopOrQuit())
                )
                self.tell(best.source)
                self.app.push_screen(ExportDialog(self.db, best.name, best.code))

    @work()
    async def action_delete(self) -> None:
        if (study := self.table.current) is None:
            return
        question = f"Delete {study.name} and its {study.done:,} runs? This cannot be undone."
        if await self.app.push_screen_wait(Confirm(question, "Delete")):
            with self.showing_errors():
                await with_store(
                    self.db, lambda store: Studies(store.db).delete(study.name), must_finish=True
                )
            self._list()

    def _begin(self, job: StudyJob | None) -> None:
        if job is not None:
            self.table.job, self._stop = job, StopOrQuit()
            warn(self, job.notes)
            self._run(job)
            self._list(job.study.id)

    @work(group="job")
    async def _run(self, job: StudyJob) -> None:
        def run(store: Store) -> Study:
            # A quit waits for the study to be marked as paused, but not for a worker that compiles.
            with closing(job.executor), writing():
                return job.run(store, self._stop)

        with self.showing_errors():
            study = await with_store(self.db, run)
            if study.status is Status.FINISHED:
                self.tell(f"Study {study.name} has finished.")
        self.table.job = None
        self._list()
