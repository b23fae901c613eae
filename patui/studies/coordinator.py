"""Hands a study's runs to an executor, and stores each one as it ends. Workers never write."""

from collections.abc import Callable, Container, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from itertools import islice
from threading import Event

from patui.errors import PatuiError
from patui.executors import Executor
from patui.studies.grid import Grid
from patui.studies.job import Outcome, perform
from patui.studies.pace import Forecast, Pace
from patui.studies.store import Studies, Study

_POLL_SECONDS = 0.1
_QUEUED_PER_WORKER = 4  # so that a worker never waits for the coordinator


def run_study(
    studies: Studies,
    study: Study,
    executor: Executor,
    stop: Event | None = None,
    show: Callable[[Pace], None] = lambda pace: None,
) -> Study:
    """Do the runs that are not stored yet, until there are none or `stop` is set.

    A run under way at a stop or a kill is done again from its seed next time. The caller closes
    the executor, which ends those runs.
    """
    with studies.lock(study):
        study = studies.get(study.name)  # it may have grown before the lock was ours
        earlier = studies.outcomes(study)
        forecast = Forecast(study.grid, earlier)
        studies.begin(study)
        try:
            show(forecast.pace())
            for number, outcome in _finishing(study.grid, earlier, executor, stop or Event()):
                studies.record(study, number, outcome)
                forecast.add(number, outcome)
                show(forecast.pace())
        finally:
            with suppress(PatuiError):  # it then shows as interrupted, and resumes all the same
                studies.settle(study)
        return studies.get(study.name)


def _finishing(
    grid: Grid, done: Container[int], executor: Executor, stop: Event
) -> Iterator[tuple[int, Outcome]]:
    """The number and the outcome of each missing run, as it ends."""
    waiting = (number for number in range(1, len(grid) + 1) if number not in done)
    queued: dict[Future[Outcome | None], int] = {}
    while not stop.is_set():
        for number in islice(waiting, max(0, executor.workers * _QUEUED_PER_WORKER - len(queued))):
            queued[executor.submit(perform, grid.settings(number))] = number
        if not queued:
            return
        ended = wait(queued, _POLL_SECONDS, FIRST_COMPLETED).done
        for future in sorted(ended, key=lambda future: future.exception() is not None):
            number = queued.pop(future)  # a failed run comes last, so that the others are kept
            if outcome := future.result():
                yield number, outcome
