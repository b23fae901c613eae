"""Starting and resuming a study, and replaying one of its runs.

A study compares settings of the searchers by running each of them with many seeds.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from threading import Event

from patui.errors import InputError
from patui.executors import core_count, open_executor
from patui.search.options import WORKERS
from patui.search.plugins.part import Part
from patui.search.settings import WORKERS_IGNORED
from patui.sessions.names import derived_name
from patui.sessions.saved_run import SavedRun
from patui.sessions.store import Store
from patui.studies.coordinator import Pace, run_study
from patui.studies.grid import Grid
from patui.studies.store import Studies, Study
from patui.studies.worker import FinishedRun


class StudyJob:
    """A study, with the threads or the cluster that will do its remaining runs.

    Any thread may read `pace`, which says how many runs are done and how long the rest will take.
    """

    def __init__(
        self,
        prepare: Callable[[], Study],
        workers: object,
        scheduler: str | None,
        plugins: Sequence[Part] = (),
    ) -> None:
        """Open the executor, and then call `prepare` to add or extend the study.

        In that order, a bad scheduler address leaves the database unchanged. `plugins` are those
        from `ready_plugins`.
        """
        self._plugins = plugins
        self.executor = open_executor(
            None if workers is None else WORKERS.parse(workers), scheduler
        )
        try:
            self.study = study = prepare()
        except BaseException:
            self.executor.close()
            raise
        self.pace = Pace(study.done, len(study.grid))
        self.notes = [study.revision_note] if study.revision_note else []
        if scheduler is not None and workers is not None:
            self.notes.append(WORKERS_IGNORED)
        cores = core_count()
        if scheduler is None and study.grid.cells[0].time and self.executor.workers > cores:
            self.notes.append(
                f"There are only {cores} cores, so timed runs will slow each other down."
            )

    def run(
        self, store: Store, stop: Event, show: Callable[[Pace], None] = lambda pace: None
    ) -> Study:
        """Do the remaining runs, until `stop` is set. The caller must then close `executor`.

        Closing is left to the caller because it may have to wait for a busy worker.
        """

        def advance(pace: Pace) -> None:
            self.pace = pace
            show(pace)

        return run_study(Studies(store.db), self.study, self.executor, stop, advance, self._plugins)


def ready_plugins(grid: Grid, offered: Sequence[Part] = ()) -> tuple[Part, ...]:
    """Return a grid's plug-ins, compiled, so that a mistake shows before the study is stored."""
    if plugins := grid.with_plugins(offered).plugins:
        from patui.search.plugins.compiler import compiled

        for part in plugins:
            compiled(part)
    return plugins


def has_runs_left(study: Study, repetitions: object = None) -> bool:
    grid = study.grid if repetitions is None else study.grid.with_repetitions(repetitions)
    return study.done < len(grid)


def stored_run(store: Store, study: Study, number: int) -> FinishedRun:
    run = Studies(store.db).finished_runs(study).get(number)
    if run is None:
        total = len(study.grid)
        why = "has not finished yet" if number <= total else f"is past its last, {total}"
        raise InputError(f"Run {number} of study {study.name!r} {why}.")
    return run


def start_replay(
    store: Store, study: Study, number: int, name: str | None = None, plugins: Sequence[Part] = ()
) -> SavedRun:
    """Start a session that repeats a run, to recover its code: a study stores only the sizes."""
    run = stored_run(store, study, number)
    settings = replace(study.grid.settings(number), seed=run.seed).with_plugins(plugins)
    settings = settings.repeating(run.evaluations, run.size, run.status.at_goal)
    if name is None:
        name = derived_name(study.name, f"run-{number}", store)
    saved = SavedRun.start(store, settings, name)
    if run.revision != settings.revision:
        saved.notes += (f"{settings.searcher} has improved since that run, so the code differs.",)
    return saved
