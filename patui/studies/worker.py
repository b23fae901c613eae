"""Doing one run of a study, on a worker thread or a cluster. Nothing here touches the database."""

from dataclasses import dataclass, field, replace
from threading import Event

from patui.search.options import WORKERS
from patui.search.progress import Status
from patui.search.runner import Run
from patui.search.settings import Settings
from patui.sessions.code_table import StoredCode
from patui.studies.history import History, thinned


@dataclass(frozen=True)
class FinishedRun:
    """How a run ended, with a code that has been verified."""

    seed: int
    size: int
    evaluations: int
    seconds: float
    status: Status
    revision: int = 1
    """The revision of the searcher, which rises whenever a seed comes to give another result."""
    history: History = field(default=(), repr=False, compare=False)
    """How the size grew. It is empty if it was not loaded, or if release 1.2 or older ran it."""
    code: StoredCode | None = field(default=None, repr=False, compare=False)
    """The code, on its way to the database, which keeps only the largest of each instance."""


def perform(settings: Settings, stop: Event, largest: int = 0) -> FinishedRun | None:
    """Run a search to its end and return the result, or None if `stop` is set before then.

    The code is left out if it is smaller than `largest`, the size that another run has reached.
    """
    if WORKERS.name in settings.options:
        # Each run gets one thread: the study already fills the cores with runs, and searchers with
        # the same time limit should get the same processor time.
        settings = replace(settings, options={**settings.options, WORKERS.name: 1})
    run = Run(settings)
    if run.run(stop) is Status.PAUSED:
        return None
    result = run.result()
    code = None
    if result.size >= largest:
        code = StoredCode.of(result.code)
        code = code._replace(words=bytes(code.words))  # a view could not be sent from a cluster
    ending = result.evaluations, result.seconds, result.status, settings.revision
    return FinishedRun(settings.seed, result.size, *ending, thinned(result.history), code)
