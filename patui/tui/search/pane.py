"""The Search tab, which starts, pauses and continues searches and keeps their panels current.

A `SearchJob` runs each search on a background thread. The tab reads the job's progress a few times
a second, and shows it as a `RunView`.
"""

import asyncio
import contextlib
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.message import Message
from textual.widgets import Button, Input
from textual.worker import Worker

from patui.actions.compiling import is_compiling, precompiler
from patui.errors import PatuiError
from patui.search.auto import AUTO
from patui.search.progress import Status
from patui.search.settings import Settings
from patui.tui import preferences
from patui.tui.background import with_store
from patui.tui.pane import AppState, ExportSession, Pane, SetUpSearch, TakeReadyCode
from patui.tui.screen import warn
from patui.tui.search.earlier import earlier_runs
from patui.tui.search.form import SearchForm
from patui.tui.search.job import SearchJob
from patui.tui.search.known import KnownPanel, look_up
from patui.tui.search.live import COMPILING, LOADING, Live
from patui.tui.search.view import RunView
from patui.tui.workers import work

# The seconds between two redraws. They lengthen as a search goes on, since its curve changes less.
_QUICKEST_FRAME, _SLOWEST_FRAME = 0.15, 0.5
_SLOWING_DIVISOR = 10  # the time between redraws grows by the search's time divided by this
# The wait before compiling the chosen searcher, so that stepping past one does not compile it.
_SETTLING_SECONDS = 0.5
_STARTING = "The search has not begun yet. Try again in a moment."


class SearchPane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("s", "start", "Start", tooltip="Start a new search with the form's settings"),
        Binding("p", "pause", "Pause", tooltip="Pause the search and save it"),
        Binding("p", "carry_on", "Continue", tooltip="Continue the paused search"),
        Binding("m,plus", "add_budget", "More budget", tooltip="Add evaluations or time"),
        Binding("b", "take", "Best code", tooltip="Take the larger code that patui has ready"),
        Binding("e", "export", "Export", tooltip="Write the best code to a file"),
        Binding("l", "log_axis", "Log axis", show=False, tooltip="Switch to a log axis, or back"),
        Binding("h", "earlier", "Hide runs", show=False, tooltip="Hide earlier runs, or show them"),
        Binding("i", "sources", "Sources", show=False, tooltip="Show where each bound comes from"),
        Binding("escape", "leave_field", "Leave field", show=False, tooltip="Leave the field"),
    ]

    @dataclass
    class Advanced(Message):
        """The search has new progress. `turned` says that it has also begun, paused or ended."""

        view: RunView | None
        turned: bool

    def __init__(self, state: AppState, choices: Mapping[str, str]) -> None:
        super().__init__(state)
        self.form = SearchForm(state.instance, choices)
        self._remembered = choices
        self.live = Live()
        self.view: RunView | None = None
        self._job: SearchJob | None = None
        self._taking: Worker[None] | None = None
        self._one_at_a_time = asyncio.Lock()

    def compose(self) -> ComposeResult:
        with Vertical(id="settings"):
            yield self.form
            yield KnownPanel(self.db)
        yield self.live

    def enter(self) -> None:
        self.action_leave_field()
        if self.view:
            self.live.show(self.view)

    def reload(self) -> None:
        self.query_one(KnownPanel).reload()
        self._load_earlier()

    def on_field_changed(self) -> None:
        instance = self.form.instance
        self.query_one(KnownPanel).follow(instance)
        if instance:
            self.state.instance = instance
        if self.form.problem is None and self.form.choices != self._remembered:
            self._remembered = self.form.choices
            preferences.save(form=self._remembered)
        self.set_timer(_SETTLING_SECONDS, self._compile_ahead)

    def _compile_ahead(self) -> None:
        if self._job is None:
            precompiler.prepare(self.form.text("searcher"), self.form.text("metric"))

    def on_unmount(self) -> None:
        self.action_pause(quietly=True)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        paused = not self._job and bool(self.view and self.view.progress.status is Status.PAUSED)
        larger = bool(self.view and self.view.larger_ready)
        return {"pause": not paused, "carry_on": paused, "take": larger}.get(action, True)

    def set_up(self, request: SetUpSearch) -> None:
        self.form.fill(request.instance, request.start)
        if request.launch:
            self.action_start()
        elif request.start:
            self.tell("Choose a searcher, then press s to search on from this code.")

    def resume(self, name: str) -> None:
        self._drive(SearchJob(name), resumed=True)

    def take(self, request: TakeReadyCode) -> None:
        if self._taking and not self._taking.is_finished and not request.export:
            return  # the key was pressed twice, and one session is enough
        settings = Settings.create(**request.instance.to_json(), searcher=AUTO.name)
        job = SearchJob("", replace(settings, time=0.0))
        self._taking = self._drive(job, then_export=request.export)

    def session_moved(self, old: str, new: str | None) -> None:
        if self.view and self.view.name == old:
            self._show(replace(self.view, name=new) if new else None)

    @on(Input.Submitted)
    @on(Button.Pressed, "#start")
    def action_start(self) -> None:
        if self._job and self._job.settings is None and self._job.progress is None:
            self.tell(_STARTING)  # a resumed session is loading, and this key was meant for it
            return
        with self.showing_errors():
            job = SearchJob(self.form.text("name"), self.form.settings(), self.form.text("start"))
            self.action_leave_field()
            self._drive(job)

    def action_pause(self, quietly: bool = False) -> None:
        if self._job:
            self._job.stop.set()
        elif not quietly:
            self.tell("No search is running. Press s to start one.")

    def action_carry_on(self) -> None:
        if self.view:
            self.resume(self.view.name)

    def action_add_budget(self) -> None:
        from patui.tui.dialogs.budget import BudgetDialog

        if (view := self.view) is None:
            self.tell(_STARTING if self._job else "There is no search yet. Press s to start one.")
        elif view.progress.status in (Status.OPTIMAL, Status.FULL):
            self.tell(view.progress.status.meaning)
        else:

            def extend(changes: dict[str, object] | None) -> None:
                if changes:
                    self._drive(SearchJob(view.name, changes=changes))

            self.app.push_screen(BudgetDialog(view.name, view.progress), extend)

    def action_export(self) -> None:
        if self.view:
            self.post_message(ExportSession(self.view.name))
        else:
            self.tell(_STARTING if self._job else "There is no code yet. Press s to search.")

    def action_take(self) -> None:
        if self.view:
            self.take(TakeReadyCode(self.view.known.instance))

    def action_log_axis(self) -> None:
        self._replot(logarithmic=not self.live.plot.logarithmic)

    def action_earlier(self) -> None:
        self._replot(hidden=not self.live.plot.hidden)

    def action_sources(self) -> None:
        self.query_one(KnownPanel).show_sources()

    def _replot(self, **changes: Any) -> None:
        self.live.plot = replace(self.live.plot, **changes)
        if self.view and self.live.has_class("-with-run"):
            self.live.show(self.view)

    @work(exclusive=True, group="earlier")
    async def _load_earlier(self) -> None:
        if view := self.view:
            with contextlib.suppress(PatuiError):  # the app's banner says what is wrong
                read = partial(earlier_runs, view.known.instance, view.name)
                self._replot(earlier=await with_store(self.db, read))

    def action_leave_field(self) -> None:
        self.screen.set_focus(self.query_one("#start"))

    @work(group="search")
    async def _drive(
        self, job: SearchJob, resumed: bool = False, then_export: bool = False
    ) -> None:
        """Pause any job that is under way, and then run this one until it pauses or ends.

        If a resumed search turns out to have nothing left to do, offer to add to its budget.
        """
        self.action_pause(quietly=True)
        self._job = job
        async with self._one_at_a_time:
            if self._job is not job:
                return
            idle = False
            with self.showing_errors():
                await self._follow(job, resumed)
                idle = not job.worked
                if then_export:
                    self.action_export()
            if self._job is job:
                self._job = None
            self._show(self.view, turned=True)
        over = self.view and self.view.progress.status in (Status.FINISHED, Status.REACHED)
        if resumed and over and idle:
            self.action_add_budget()

    async def _follow(self, job: SearchJob, resumed: bool) -> None:
        """Start the job on a background thread, and show its progress until it returns."""
        running = asyncio.ensure_future(with_store(self.db, job.run))
        await self._wait_for_searcher(job, running)
        if job.progress is not None:
            settings, first, waiting = job.progress.settings, True, False
            self.app.clear_notifications()  # any earlier errors are out of date
            shown_notes = 0
            self.form.started(settings, adopt=resumed)
            known = await look_up(settings.instance)
            while first or not running.done():
                slowing = job.progress.seconds / _SLOWING_DIVISOR
                pause = min(_SLOWEST_FRAME, _QUICKEST_FRAME + slowing)
                await asyncio.wait([running], timeout=0 if first else pause)
                now, new_notes = job.progress, job.notes[shown_notes:]
                warn(self, new_notes)
                shown_notes += len(new_notes)
                view = RunView(job.name, now, known, job.origin, job.waiting)
                self._show(view, first or view.waiting != waiting)
                first, waiting = False, view.waiting
        await running

    async def _wait_for_searcher(self, job: SearchJob, running: asyncio.Future[None]) -> None:
        """Say that the searcher is loading or compiling, until the job has progress to show.

        An earlier search stays on the screen if the wait is short.
        """
        began, compiled = time.monotonic(), False
        if self.view is None:
            self.live.announce(LOADING)
        await self.live.prepare()
        while job.progress is None and not running.done():
            compiled = compiled or is_compiling() or precompiler.busy
            if (waited := time.monotonic() - began) > _SLOWEST_FRAME:
                self.live.announce(COMPILING.format(seconds=waited) if compiled else LOADING)
            await asyncio.wait([running], timeout=_QUICKEST_FRAME)

    def _show(self, view: RunView | None, turned: bool = False) -> None:
        before, self.view = self.view, view
        self.post_message(self.Advanced(view, turned))
        if view and (not before or before.name != view.name):
            self._load_earlier()
        if turned or (before and view and before.larger_ready != view.larger_ready):
            self.refresh_bindings()
        # Drawing under an open dialog is slow, so there only a change of status is drawn.
        if self.display and (turned or self.screen.is_active):
            self.live.show(view)
        if view:
            self.query_one(KnownPanel).keep_up(view.progress)
