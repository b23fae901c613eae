"""Running a search while a Python function follows its progress, and perhaps stops it."""

import time
from collections.abc import Callable
from threading import Event
from typing import NamedTuple

import numpy as np

from patui.search.runner import Run

_SECONDS_BETWEEN_CALLS = 0.1  # often enough for a progress bar, and too seldom to slow the search


class Moment(NamedTuple):
    """How far a search has come."""

    size: int
    """The size of the largest code so far."""
    evaluations: int
    seconds: float


def run_with_callback(run: Run, callback: Callable[[Moment], object]) -> None:
    """Search, and call `callback` at the first slice, several times a second, and at the end.

    The search stops if the callback returns True. Any other value is ignored, such as the count
    that a file's `write` returns.
    """
    stop, due = Event(), 0.0
    told: Moment | None = None

    def tell() -> None:
        nonlocal due, told
        now = Moment(run.progress.best, run.progress.evaluations, run.progress.seconds)
        if now != told:
            answer, told = callback(now), now
            if answer is True or answer is np.True_:
                stop.set()
        due = time.monotonic() + _SECONDS_BETWEEN_CALLS

    run.run(stop, lambda: tell() if time.monotonic() >= due else None)
    if not stop.is_set():
        tell()
