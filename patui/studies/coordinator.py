"""Running a study: giving its runs to worker threads or a cluster, and storing each as it ends.

A study repeats each of its settings (the `cells` of its grid) with many seeds, and a run is one
search with one seed. Only the coordinator writes to the database, so the workers need no access to
it. It also estimates the time left.
"""

import time
from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from threading import Event

import numpy as np

from patui.codes.instance import Instance
from patui.errors import PatuiError
from patui.executors import Executor
from patui.quantities import format_duration
from patui.search.plugins.part import Part
from patui.studies.grid import Grid
from patui.studies.store import Studies, Study
from patui.studies.worker import FinishedRun, perform

_SETTLING_SECONDS = 1.0  # the time left is not estimated from a shorter spell than this
_POLL_SECONDS = 0.1  # the longest wait for a run before checking for a request to stop
_QUEUED_PER_WORKER = 4  # so that a worker never waits for the coordinator


@dataclass(frozen=True)
class Pace:
    """How far a study has come, and how long the rest will take."""

    done: int
    total: int
    seconds_left: float | None = None
    """None until enough runs have ended to estimate it."""
    has_workers: bool = True

    def __str__(self) -> str:
        if not self.has_workers:
            return f"{self.done:,} of {self.total:,} runs, waiting for a Dask worker to join"
        left = "" if self.seconds_left is None else f", {format_duration(self.seconds_left)} left"
        return f"{self.done:,} of {self.total:,} runs{left}"


class Forecast:
    """Estimates the time that a study has left.

    Runs can differ a thousandfold in length, so each is expected to take as long as the earlier
    runs with the same settings, or else as the mean of all runs.

    That search time is converted to waiting time at the rate seen since the study was last started,
    which allows for the number of workers and for other load on the machine. The clock starts when
    the first run ends, so that compiling is left out.
    """

    def __init__(self, grid: Grid, earlier: Mapping[int, FinishedRun]) -> None:
        self._grid = grid
        self._runs = np.zeros(len(grid.cells), np.int64)
        self._seconds = np.zeros(len(grid.cells))
        self._began: float | None = None
        self._searched_since = 0.0
        for number, run in earlier.items():
            self._count(number, run)

    def add(self, number: int, run: FinishedRun) -> None:
        self._count(number, run)
        if self._began is None:
            self._began = time.monotonic()
        else:
            self._searched_since += run.seconds

    def pace(self) -> Pace:
        done = int(self._runs.sum())
        waited = 0.0 if self._began is None else time.monotonic() - self._began
        if waited < _SETTLING_SECONDS or not self._searched_since:
            return Pace(done, len(self._grid))
        means = self._seconds / np.maximum(self._runs, 1)
        expected_seconds = np.where(self._runs, means, self._seconds.sum() / done)
        to_search = float(expected_seconds @ (self._grid.repetitions - self._runs))
        return Pace(done, len(self._grid), to_search * waited / self._searched_since)

    def _count(self, number: int, run: FinishedRun) -> None:
        self._runs[self._grid.cell_of(number)] += 1
        self._seconds[self._grid.cell_of(number)] += run.seconds


def run_study(
    studies: Studies,
    study: Study,
    executor: Executor,
    stop: Event | None = None,
    show: Callable[[Pace], None] = lambda pace: None,
    plugins: Sequence[Part] = (),
) -> Study:
    """Do the runs that are not stored yet, until none is left or `stop` is set. Return the study.

    A run that is cut off by a stop or a kill is done again from its seed next time. The caller must
    close the executor, which ends such runs. `show` is called with each update of the progress.
    `plugins` must have the functions that those runs use. They are sent with each run.
    """
    with studies.lock(study):
        study = studies.get(study.name)  # it may have been extended before the lock was taken
        earlier = studies.finished_runs(study)
        grid = study.grid.with_plugins(plugins, earlier)
        forecast = Forecast(study.grid, earlier)
        studies.begin(study)
        try:
            show(forecast.pace())
            for ended in _runs_as_they_end(grid, earlier, executor, stop or Event()):
                if ended:
                    studies.record(study, *ended)
                    forecast.add(*ended)
                show(replace(forecast.pace(), has_workers=executor.workers > 0))
        finally:
            with suppress(PatuiError):  # the study then shows as interrupted, but can still resume
                studies.settle(study)
        return studies.get(study.name)


def _runs_as_they_end(
    grid: Grid, done: Container[int], executor: Executor, stop: Event
) -> Iterator[tuple[int, FinishedRun] | None]:
    """Submit the runs that are not `done`, and yield the number and result of each as it ends.

    None is yielded when the last worker has left, and when one has joined again.
    """
    waiting = (number for number in range(1, len(grid) + 1) if number not in done)
    queued: dict[Future[FinishedRun | None], int] = {}
    largest: dict[Instance, int] = defaultdict(int)  # a worker need not send back a smaller code
    had_workers = True
    while not stop.is_set():
        if had_workers != (executor.workers > 0):
            had_workers = not had_workers
            yield None
        room = max(1, executor.workers) * _QUEUED_PER_WORKER - len(queued)
        for number in islice(waiting, max(0, room)):
            settings = grid.settings(number)
            job = partial(perform, largest=largest[settings.instance])
            queued[executor.submit(job, settings)] = number
        if not queued:
            return
        ended = wait(queued, _POLL_SECONDS, FIRST_COMPLETED).done
        for future in sorted(ended, key=lambda future: future.exception() is not None):
            number = queued.pop(future)  # a failed run comes last, so that the others are kept
            if run := future.result():
                instance = grid.cells[grid.cell_of(number)].instance
                largest[instance] = max(largest[instance], run.size)
                yield number, run
