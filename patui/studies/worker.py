"""One run of a study, as a worker does it. Nothing here touches the database."""

from dataclasses import dataclass, replace
from threading import Event

from patui.search.options import WORKERS
from patui.search.progress import Status
from patui.search.runner import Run
from patui.search.settings import Settings


@dataclass(frozen=True)
class FinishedRun:
    """How a run ended. Its code has been verified, and is found again by replaying the seed."""

    seed: int
    size: int
    evaluations: int
    seconds: float
    status: Status
    revision: int = 1


def perform(settings: Settings, stop: Event) -> FinishedRun | None:
    """Search to the end, or give None if stopped before it."""
    if WORKERS.name in settings.options:
        # The study fills the cores with runs, and equal time should mean equal processor time.
        settings = replace(settings, options={**settings.options, WORKERS.name: 1})
    run = Run(settings)
    if run.run(stop) is Status.PAUSED:
        return None
    result = run.result()
    effort = result.evaluations, result.seconds
    return FinishedRun(settings.seed, result.size, *effort, result.status, settings.revision)
