"""One sitting of a search: from starting or resuming a session until it pauses or ends."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event
from typing import TYPE_CHECKING

from patui.search.auto import AUTO
from patui.search.progress import Progress, Status
from patui.tui.background import leaving, writing
from patui.tui.collector import exempt_once
from patui.tui.compiling import precompiler, watch_compiler

if TYPE_CHECKING:
    from patui.search.settings import Settings
    from patui.sessions.saved_run import SavedRun
    from patui.sessions.store import Store


class Sitting:
    """`run` belongs to a background thread. The app reads the attributes and sets `stop`.

    A paused search holds no thread and no lock: continuing it is a new sitting.
    """

    def __init__(self, open_run: Callable[["Store"], "SavedRun"], searcher: str = "") -> None:
        self._searcher = searcher
        self.notes: tuple[str, ...] = ()
        self.waiting = False
        self._open_run = open_run
        self.stop = Event()
        self.name = ""
        self.progress: Progress | None = None
        """None until the searcher is loaded."""
        self.origin = ""
        """Where the best code came from, once the sitting is over."""
        self.worked = False

    @classmethod
    def start(cls, settings: "Settings", name: str | None, start: str) -> "Sitting":
        """A new session, which builds on the session or file named by `start`, if any."""

        def open_run(store: "Store") -> "SavedRun":
            from patui.sessions.saved_run import SavedRun
            from patui.tui.sources import find_code

            code, sitting.notes = find_code(store, start) if start else (None, ())
            return SavedRun.start(store, settings, name, code, start or None)

        sitting = cls(open_run, settings.searcher)
        return sitting

    @classmethod
    def resume(cls, name: str, **changes: object) -> "Sitting":
        def open_run(store: "Store") -> "SavedRun":
            from patui.sessions.saved_run import SavedRun

            return SavedRun.resume(store, name, **changes)

        return cls(open_run)

    def run(self, store: "Store") -> None:
        if self._searcher != AUTO.name:  # which has a code to show first
            self._await_compiler()
        saved = self._open_run(store)
        self.notes += saved.notes

        def publish() -> None:
            self.name, self.progress, self.waiting = saved.name, saved.progress, False
            if leaving.is_set():
                self.stop.set()

        with saved:
            began = saved.progress.evaluations
            try:
                if saved.progress.status is Status.PAUSED:
                    self._prepare(saved)
                with writing():
                    saved.run(self.stop, publish)
            finally:
                publish()
            self.worked = saved.progress.evaluations > began
            self.origin = saved.session.origin

    def _prepare(self, saved: "SavedRun") -> None:
        """Show the code at hand while the engine compiles. It is saved, so a quit need not wait."""
        self.name, self.origin, self.waiting = saved.name, saved.session.origin, True
        self.progress = replace(saved.progress, status=Status.RUNNING)
        self._await_compiler()
        if not self.stop.is_set():
            saved.prepare()
        exempt_once("numba")
        self.origin = ""

    def _await_compiler(self) -> None:
        while precompiler.is_preparing(self._searcher) and not self.stop.wait(0.05):
            pass
        watch_compiler()
