"""Running independent tasks in parallel, on local threads or on a Dask cluster.

A job is a function, a task is its argument, and the outcome is what it returns.
"""

import contextlib
import os
import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from threading import Event
from typing import Protocol, TypeVar

from patui.pulse import Stopped, listening

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

_NICENESS = 5  # how far a worker thread lowers its priority, on Linux's scale of up to 19


class Executor(Protocol):
    """Runs jobs in parallel. An outcome must depend only on the task, as a job may run twice."""

    @property
    def workers(self) -> int:
        """How many tasks can run at once. On a cluster it may change, and may fall to 0."""

    def submit(self, job: Callable[[Task, Event], Outcome], task: Task) -> Future[Outcome]:
        """Queue `job(task, stop)`. The job must check `stop` often, and give up once it is set."""

    def close(self) -> None:
        """Drop the queued tasks and stop the running ones. Do not use their futures afterwards."""


class Threads:
    """An executor on local threads. Compiled searches release the GIL, so they use every core."""

    def __init__(self, workers: int | None = None) -> None:
        self.workers = workers or core_count()
        self._pool = ThreadPoolExecutor(self.workers, "patui-worker", _lower_priority)
        self._stop = Event()

    def submit(self, job: Callable[[Task, Event], Outcome], task: Task) -> Future[Outcome]:
        return self._pool.submit(self._until_closed, job, task)

    def _until_closed(self, job: Callable[[Task, Event], Outcome], task: Task) -> Outcome:
        """Run the job, and end it at its next pulse if the executor is closed."""

        def check(_done: float | None) -> None:
            if self._stop.is_set():
                raise Stopped

        with listening(check):
            return job(task, self._stop)

    def close(self) -> None:
        self._stop.set()
        self._pool.shutdown(cancel_futures=True)


def _lower_priority() -> None:
    """Lower this thread's priority, so that the app stays responsive when every core is busy."""
    if sys.platform == "linux":  # elsewhere `nice` would apply to the whole process
        with contextlib.suppress(OSError):
            os.nice(_NICENESS)


def core_count() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def open_executor(workers: int | None = None, scheduler: str | None = None) -> Executor:
    """Return an executor on the Dask cluster at the address `scheduler`, or on local threads."""
    if scheduler is None:
        return Threads(workers)
    from patui.executors.cluster import Cluster

    return Cluster(scheduler)
