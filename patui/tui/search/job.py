"""A search on a background thread, from opening its saved session until it pauses or ends."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from patui.actions.compiling import precompiler
from patui.quantities import MAX_COUNT, counted
from patui.search.auto import AUTO
from patui.search.plugins.part import Part, plugin_arguments
from patui.search.progress import Progress, Status
from patui.search.settings import DEFAULT_SECONDS, Settings
from patui.sessions.names import command_on
from patui.tui.background import StopOrQuit, exempt_from_gc, writing

if TYPE_CHECKING:
    from patui.sessions.saved_run import SavedRun
    from patui.sessions.session import Session
    from patui.sessions.store import Store

_POLL_SECONDS = 0.05  # how often to check whether the background compiler has finished


def as_much_again(progress: Progress) -> dict[str, object]:
    """Return the changes with which a finished search goes on for as long again, or else none."""
    settings = progress.settings
    if progress.status is not Status.FINISHED:
        return {}
    if settings.budget and progress.evaluations >= settings.budget:
        return {"budget": min(MAX_COUNT, 2 * settings.budget)}
    return {"time": settings.time or DEFAULT_SECONDS}


@dataclass(eq=False)
class SearchJob:
    """One stretch of a search. A thread calls `run`, while the app reads the attributes.

    With `settings`, it starts a new session, from the code in the file or session `start` if that
    is given. Without, it resumes the session `name` with the `changes` to its limits. Setting
    `stop` pauses it, and `run` then returns, so a paused search holds no thread and no lock.
    """

    name: str
    settings: Settings | None = None
    start: str = ""
    group: str = ""
    """The file or session whose group must preserve the code of a new session."""
    changes: dict[str, object] = field(default_factory=dict)
    plugins: tuple[Part, ...] = ()
    """The plug-ins on offer, among which a resumed session must find its own."""
    stop: StopOrQuit = field(default_factory=StopOrQuit)
    notes: tuple[str, ...] = ()
    progress: Progress | None = None
    """None until the searcher is loaded."""
    origin: str = ""
    """Where the best code came from. It is empty while the search runs."""
    waiting: bool = False
    """Whether a code is ready while the searcher is still being loaded or compiled."""
    worked: bool = False
    """Whether the job made any evaluations, once it has ended."""
    paused: "Session | None" = None
    """The session as it was saved, if the job has ended in a pause."""

    @property
    def takes_ready_code(self) -> bool:
        return self.settings is not None and self.settings.skipped_search

    def parting_words(self, db: Path | None) -> str | None:
        """Return a line for the terminal that says how to resume the search, if it is paused."""
        session = self.paused
        if session is None:
            return None
        plugins = plugin_arguments(session.settings.plugins if session.settings else ())
        command = command_on(session.name, "resume", *plugins, *(("--db", str(db)) if db else ()))
        saved = f"Saved session {session.name!r} with {counted(session.size, 'word')}."
        same_app = not plugins and db is None
        return f"{saved} To go on, {'press p in patui, or ' if same_app else ''}run: {command}"

    def run(self, store: "Store") -> None:
        # `auto` has a code ready, which is shown first. So it waits later, in `_prepare`.
        if not (self.settings and self.settings.searcher == AUTO.name):
            self._await_compiler()
        saved = self._open(store)
        about_start = self.notes
        self.notes += saved.notes

        def publish() -> None:
            self.notes = about_start + saved.notes
            self.name, self.progress, self.waiting = saved.name, saved.progress, False

        with saved:
            began = saved.progress.evaluations
            try:
                if saved.progress.status is Status.PAUSED:
                    self._prepare(saved)
                with writing():
                    if saved.run(self.stop, publish) is Status.PAUSED:
                        self.paused = saved.session
            finally:
                publish()
            self.worked = saved.progress.evaluations > began
            self.origin = saved.session.origin
            if kept := store.kept(saved.name):
                self.notes += (str(kept), *kept.advice(saved.progress.settings))

    def _open(self, store: "Store") -> "SavedRun":
        from patui.actions.codes import find_code
        from patui.actions.groups import find_group
        from patui.sessions.saved_run import SavedRun

        if self.settings is None:
            return SavedRun.resume(store, self.name, plugin=self.plugins, **self.changes)
        if self.group:
            self.settings = self.settings.with_group(find_group(self.group, store.path))
        if not self.start:
            return SavedRun.start(store, self.settings, self.name or None)
        found = find_code(self.start, store.path, metric=self.settings.metric)
        self.notes = found.doubts
        return SavedRun.start(store, self.settings, self.name or None, found.code, self.start)

    def _prepare(self, saved: "SavedRun") -> None:
        """Show the start code while the engine compiles. It is saved, so a quit need not wait."""
        self.name, self.origin, self.waiting = saved.name, saved.session.origin, True
        self.progress = replace(saved.progress, status=Status.RUNNING)
        self._await_compiler()
        saved.prepare(self.stop)
        exempt_from_gc("numba")
        self.origin = ""

    def _await_compiler(self) -> None:
        """Wait while this searcher is being compiled ahead of time, unless told to stop."""
        searcher = self.settings.searcher if self.settings else ""
        while precompiler.is_preparing(searcher) and not self.stop.wait(_POLL_SECONDS):
            pass
