"""Starting and resuming a study, replaying one of its runs, and fetching its largest codes.

A study compares settings of the searchers by running each of them with many seeds.
"""

from collections.abc import Callable, Container, Sequence
from dataclasses import replace
from threading import Event
from typing import NamedTuple

from patui.codes.code import Code
from patui.errors import InputError, PatuiError
from patui.executors import core_count, open_executor
from patui.search.options import WORKERS
from patui.search.plugins.part import Part
from patui.search.progress import Status
from patui.search.runner import Run
from patui.search.settings import WORKERS_IGNORED, Settings
from patui.sessions.names import command_on, derived_name
from patui.sessions.saved_run import SavedRun
from patui.sessions.store import Store
from patui.studies.coordinator import Pace, run_study
from patui.studies.grid import Grid
from patui.studies.store import Studies, Study
from patui.studies.summary import Summary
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


def ready_plugins(
    grid: Grid, offered: Sequence[Part] = (), done: Container[int] = ()
) -> tuple[Part, ...]:
    """Return the plug-ins of the runs that are not `done`, compiled.

    So a mistake in one shows before the study is stored or added to.
    """
    loaded = grid.with_plugins(offered, done).plugins
    if plugins := tuple(part for part in loaded if part.function):
        from patui.search.plugins.compiler import compiled

        for part in plugins:
            compiled(part)
    return plugins


def stored_run(store: Store, study: Study, number: int) -> FinishedRun:
    run = Studies(store.db).finished_runs(study).get(number)
    if run is None:
        total = len(study.grid)
        why = "has not finished yet" if number <= total else f"is past its last, {total}"
        raise InputError(f"Run {number} of study {study.name!r} {why}.")
    return run


def _replay_settings(study: Study, number: int, run: FinishedRun) -> Settings:
    settings = replace(study.grid.settings(number), seed=run.seed)
    return settings.repeating(run.evaluations, run.size, run.status.at_goal)


def start_replay(
    store: Store, study: Study, number: int, name: str | None = None, plugins: Sequence[Part] = ()
) -> SavedRun:
    """Start a session that repeats a run, so that it can be watched or searched on from."""
    run = stored_run(store, study, number)
    settings = _replay_settings(study, number, run).with_plugins(plugins)
    if name is None:
        name = derived_name(study.name, f"run-{number}", store)
    saved = SavedRun.start(store, settings, name)
    if run.revision != settings.revision:
        saved.notes += (f"{settings.searcher} has improved since that run, so the code differs.",)
    return saved


class LargestCode(NamedTuple):
    """The largest code that a study found on one instance."""

    code: Code
    name: str
    """What to call it in a file, such as "quick-7-5"."""
    settings: Settings
    """The settings that repeat its run."""
    source: str
    """A sentence that says which run found it."""


def largest_code(
    store: Store, study: Study, summary: Summary, stop: Event | None = None
) -> LargestCode:
    """Return the largest code of the runs in `summary`, verified.

    Releases up to 1.2 stored only the sizes, so one of their runs is done again, unless `stop` is
    set first.
    """
    instance, size = summary.bounds.instance, summary.extent[1]
    stored = Studies(store.db).largest_code(study, instance)
    number, code = stored if stored and stored[1].size >= size else (summary.best.best_run, None)
    run = stored_run(store, study, number)
    settings = _replay_settings(study, number, run)
    if code is None:
        code = _found_again(study, number, run, settings, stop)
    code.verify(instance.d, equidistant=instance.equidistant)
    source = f"The code is from run {number}, of {study.variants[study.grid.cell_of(number)]}."
    name = f"{study.name}-{instance.n}-{instance.d}"
    return LargestCode(code, name, replace(settings, revision=run.revision), source)


def _found_again(
    study: Study, number: int, run: FinishedRun, settings: Settings, stop: Event | None
) -> Code:
    """Return the code of a run by repeating it, or raise if this patui finds another."""
    if run.revision == settings.revision:
        search = Run(settings)
        if search.run(stop) is Status.PAUSED:
            raise PatuiError(f"Run {number} was stopped before it had found its code again.")
        if search.progress.best == run.size:
            return search.code()
    raise PatuiError(
        f"An earlier patui did run {number} of study {study.name!r} and kept only its size, "
        f"{run.size:,}. This one's {settings.searcher} does not find the same code. "
        f"`{command_on(study.name, 'study', 'replay')} {number}` gives the one that it finds."
    )
