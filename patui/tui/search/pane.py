"""The Search tab, which starts, pauses and continues searches and keeps their panels current.

A `SearchJob` runs each search on a background thread. The tab reads the job's progress a few times
a second, and shows it as a `RunView`. `states.py` names what the tab may be doing.
"""

import asyncio
import contextlib
import time
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, ClassVar

from textual import on
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical
from textual.message import Message
from textual.widgets import Button, Input

from patui.actions.compiling import is_compiling, precompiler
from patui.errors import PatuiError
from patui.search.auto import AUTO
from patui.search.progress import Status
from patui.search.settings import Settings
from patui.tui import preferences
from patui.tui.background import with_store
from patui.tui.pane import AppState, ExportSession, Pane, SetUpSearch, TakeReadyCode
from patui.tui.screen import retitle, warn
from patui.tui.search.form import SearchForm
from patui.tui.search.job import SearchJob, as_much_again
from patui.tui.search.known import KnownPanel, look_up
from patui.tui.search.live import COMPILING, LOADING, ONLY_CODES, WELCOME, Live
from patui.tui.search.run_list import RunList
from patui.tui.search.states import Event, State
from patui.tui.search.view import RunView
from patui.tui.widgets.fields import Toggle
from patui.tui.workers import work

if TYPE_CHECKING:
    from patui.sessions.store import Store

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
        Binding("p", "carry_on", "Go on", tooltip="Go on with the run on the screen"),
        Binding("m,plus", "add_budget", "Budget", tooltip="Add evaluations or time"),
        Binding("r", "runs", "Runs", tooltip="Pick one of this instance's runs"),
        Binding("b", "take", "Best code", tooltip="Take the larger code that patui has ready"),
        Binding("e", "export", "Export", tooltip="Write the best code to a file"),
        Binding("l", "log_axis", "Log axis", show=False, tooltip="Switch to a log axis, or back"),
        Binding("h", "hide", "Hide runs", show=False, tooltip="Hide the other runs, or show them"),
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
        self.form = SearchForm(state.instance, choices, state.parts)
        self.live = Live(self.db)
        self.run_list = RunList()
        self.stage = State.OPENING
        self.job: SearchJob | None = None
        """The latest job, which is under way while `stage` is busy."""
        self._remembered = choices
        self._one_at_a_time = asyncio.Lock()

    @property
    def view(self) -> RunView | None:
        return self.live.view

    def compose(self) -> ComposeResult:
        with Vertical(id="settings"):
            yield self.form
            yield KnownPanel(self.db)
            yield Vertical(self.run_list, id="runs", classes="panel")
        yield self.live

    def on_mount(self) -> None:
        self._settling = self.set_timer(_SETTLING_SECONDS, self._compile_ahead)
        self.call_after_refresh(self._open)

    def _open(self) -> None:
        if not any(
            worker.group == "saved" for worker in self.workers
        ):  # a key may have asked first
            self.show_saved()

    def on_unmount(self) -> None:
        self._stop_job()

    def enter(self) -> None:
        self.action_leave_field()
        self.live.draw()

    def reload(self) -> None:
        self.query_one(KnownPanel).reload()
        self.live.load_runs(self.state.instance)

    def on_field_changed(self) -> None:
        instance = self.form.instance
        self.query_one(KnownPanel).follow(instance)
        if instance and not self.live.has_runs_of(instance):
            self.call_after_refresh(self.live.load_runs, instance)
        self.state.instance = instance or self.state.instance
        self._list_runs()
        if self.form.problem is None and self.form.choices != self._remembered:
            self._remembered = self.form.choices
            preferences.save(form=self._remembered)
        self._settling.stop()
        self._settling = self.set_timer(_SETTLING_SECONDS, self._compile_ahead)

    def _compile_ahead(self) -> None:
        if not self.stage.busy:
            precompiler.prepare(self.form.text("searcher"), self.form.text("metric"))

    # Requests from the app

    def set_up(self, request: SetUpSearch) -> None:
        self.form.fill(request.instance, request.start)
        if request.launch:
            self.action_start()
        elif request.start:
            self.action_leave_field()
            self.tell("Choose a searcher, then press s to search on from this code.")

    def resume(self, name: str) -> None:
        self._drive(SearchJob(name), resumed=True)

    def take(self, request: TakeReadyCode) -> None:
        settings = Settings.create(**request.instance.to_json(), searcher=AUTO.name)
        taking = self.stage.busy and self.job and self.job.takes_ready_code
        if request.export or not taking:  # if the key was pressed twice, one session is enough
            self._drive(SearchJob("", replace(settings, time=0.0)), then_export=request.export)

    def session_moved(self, old: str, new: str | None) -> None:
        if self.job and self.job.paused and self.job.paused.name == old:
            self.job.paused = replace(self.job.paused, name=new) if new else None
        if self.view and self.view.name == old:
            self._show(replace(self.view, name=new) if new else None)
            if new is None:
                self.show_saved()

    @work(exclusive=True, group="saved")
    async def show_saved(self, name: str | None = None, then_go_on: bool = False) -> None:
        """Show a search as it was saved: the one of this name, or else the latest."""

        def read(store: "Store") -> RunView | str:
            session = store.latest(search=True) if name is None else store.get(name)
            if session is None:
                return ONLY_CODES if store.latest() else WELCOME
            return RunView.of_saved(session, store)

        found: RunView | str = WELCOME
        untouched = self.form.choices
        with self.showing_errors() if name else contextlib.suppress(PatuiError):  # see the banner
            found = await with_store(self.db, read)
        if isinstance(found, RunView):
            await self.live.prepare()
        if self.stage.busy:
            if name and not (self.view and self.view.name == name):
                self.tell("A search is running. Press p to pause it, and then pick the run.")
        elif isinstance(found, RunView):
            if self.form.choices == untouched and found.known.instance != self.form.instance:
                self.form.fill(found.known.instance, "")
            self._move(Event.SHOWN)
            self._show(found, turned=True)
            if then_go_on and self.check_action("carry_on", ()):
                self.action_carry_on()
        elif self.view is None:
            self._move(Event.CLEARED)
            self.live.announce(found)

    # Keys

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        view = self.view
        can_go_on = self.stage is State.RESTING and bool(view and not view.progress.status.at_goal)
        return {
            "pause": self.stage.busy,
            "carry_on": can_go_on or self.stage is State.OPENING,
            "take": bool(view and view.larger_ready),
        }.get(action, True)

    @on(Input.Submitted)
    @on(Toggle.Submitted)
    @on(Button.Pressed, "#start")
    def action_start(self) -> None:
        if self.stage is State.LOADING and self.job and self.job.settings is None:
            self.tell(_STARTING)  # a resumed session is loading, and this key was meant for it
            return
        with self.showing_errors():
            name, start, group = map(self.form.text, ("name", "start", "group"))
            job = SearchJob(name, self.form.settings(), start, group)
            self.action_leave_field()
            self._drive(job)

    def action_pause(self) -> None:
        self._stop_job()

    def action_carry_on(self) -> None:
        if view := self.view:
            self._drive(SearchJob(view.name, changes=as_much_again(view.progress)), resumed=True)
        else:  # the key came before the latest run was found
            self.show_saved(then_go_on=True)

    def action_add_budget(self) -> None:
        from patui.tui.dialogs.budget import BudgetDialog

        if (view := self.view) is None:
            self._say_there_is_no("search")
        elif view.progress.status in (Status.OPTIMAL, Status.LARGEST, Status.FULL):
            self.tell(view.progress.status.meaning)
        else:

            def extend(changes: dict[str, object] | None) -> None:
                if changes:
                    self._drive(SearchJob(view.name, changes=changes))

            self.app.push_screen(BudgetDialog(view.name, view.progress), extend)

    def action_runs(self) -> None:
        from patui.tui.dialogs.runs import RunsDialog

        if not (runs := self.live.ranked(self.state.instance)):
            self._say_there_is_no(f"run for {self.state.instance}")
        elif self.query_one("#runs").display:
            self.screen.set_focus(self.run_list)
        else:
            self.app.push_screen(RunsDialog(self.state.instance, runs), self._pass_on)

    def on_run_list_picked(self, picked: RunList.Picked) -> None:
        self._pass_on(picked.request)

    def _pass_on(self, request: Message | None) -> None:
        if request:
            self.app.post_message(request)

    def action_export(self) -> None:
        if self.view:
            self.post_message(ExportSession(self.view.name))
        else:
            self._say_there_is_no("code")

    def action_take(self) -> None:
        if self.view:
            self.take(TakeReadyCode(self.view.known.instance))

    def action_log_axis(self) -> None:
        self.live.replot(logarithmic=not self.live.plot.logarithmic)

    def action_hide(self) -> None:
        self.live.replot(hidden=not self.live.plot.hidden)

    def action_sources(self) -> None:
        self.query_one(KnownPanel).show_sources()

    def action_leave_field(self) -> None:
        self.screen.set_focus(self.query_one("#start"))

    def _say_there_is_no(self, what: str) -> None:
        self.tell(_STARTING if self.stage.busy else f"There is no {what} yet. Press s to search.")

    # Running a search

    def _move(self, event: Event) -> None:
        self.stage = self.stage.after(event)
        self.refresh_bindings()

    def _stop_job(self) -> None:
        if self.job:
            self.job.stop.set()

    def _drive(self, job: SearchJob, resumed: bool = False, then_export: bool = False) -> None:
        """Pause any job that is under way, and then run this one until it pauses or ends."""
        self._stop_job()
        self.job, job.plugins = job, self.state.parts.plugins
        self._move(Event.ASKED)
        self._take_turn(job, resumed, then_export)

    @work(group="search")
    async def _take_turn(self, job: SearchJob, resumed: bool, then_export: bool) -> None:
        """Run the job. If a resumed search has nothing left to do, offer to add to its budget."""
        async with self._one_at_a_time:
            if self.job is not job:
                return
            idle = False
            with self.showing_errors():
                await self._follow(job, resumed)
                idle = not job.worked
                if then_export:
                    self.action_export()
            if self.job is job:
                self._move(Event.ENDED)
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
            if self.job is job:
                self._move(Event.BEGAN)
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

    # Drawing

    def _show(self, view: RunView | None, turned: bool = False) -> None:
        before, self.live.view = self.view, view
        self.post_message(self.Advanced(view, turned))
        if view is None:
            self._move(Event.CLEARED)
            self.live.announce(WELCOME)
            return
        if not before or before.name != view.name:
            self.live.load_runs(self.state.instance)
        if turned or (before and before.larger_ready != view.larger_ready):
            self.refresh_bindings()
        # Drawing under an open dialog is slow, so there only a change of status is drawn.
        if self.display and (turned or self.screen.is_active):
            self.live.draw()
            self._list_runs()
        self.query_one(KnownPanel).keep_up(view.progress)

    @on(Live.RunsLoaded)
    def _list_runs(self) -> None:
        runs = self.live.ranked(self.state.instance)
        self.run_list.list_runs(runs)
        retitle(self.query_one("#runs"), "Runs, best first", "r picks one" if runs else "")
