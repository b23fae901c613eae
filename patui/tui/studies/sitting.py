"""One sitting of a study in the app: from starting or resuming it until it pauses or ends."""

from contextlib import closing
from threading import Event

from patui.executors import Executor
from patui.sessions.store import Store
from patui.studies.coordinator import run_study
from patui.studies.pace import Pace
from patui.studies.store import Studies, Study
from patui.tui.background import leaving, writing
from patui.tui.compiling import watch_compiler


class _StopOrQuit(Event):
    def is_set(self) -> bool:
        return super().is_set() or leaving.is_set()


class StudySitting:
    """`run` belongs to a background thread. The app reads `pace` and sets `stop`."""

    def __init__(self, study: Study, executor: Executor) -> None:
        self.study = study
        self.stop: Event = _StopOrQuit()
        self.pace = Pace(study.done, len(study.grid))
        self._executor = executor

    def run(self, store: Store) -> Study:
        watch_compiler()
        # A quit waits for the study to be marked as paused, but not for a worker that compiles.
        with closing(self._executor), writing():
            return run_study(Studies(store.db), self.study, self._executor, self.stop, self._note)

    def _note(self, pace: Pace) -> None:
        self.pace = pace
