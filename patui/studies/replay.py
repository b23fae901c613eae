"""A study keeps no codes: a run's seed gives its code again, as a session."""

from dataclasses import replace

from patui.errors import InputError
from patui.search.settings import Settings
from patui.sessions.names import MAX_NAME_LENGTH, free_name
from patui.sessions.saved_run import SavedRun
from patui.sessions.store import Store
from patui.studies.job import Outcome
from patui.studies.store import Studies, Study

_SUFFIX_ROOM = 20


def stored_run(store: Store, study: Study, number: int) -> Outcome:
    outcome = Studies(store.db).outcomes(study).get(number)
    if outcome is None:
        total = len(study.grid)
        why = "has not finished yet" if number <= total else f"is past its last, {total}"
        raise InputError(f"Run {number} of study {study.name!r} {why}.")
    return outcome


def replay_settings(study: Study, number: int, outcome: Outcome) -> Settings:
    """A timed run is replayed to the evaluations that it reached, however long they now take."""
    settings = replace(study.grid.settings(number), seed=outcome.seed)
    if settings.time is None:
        return settings
    if outcome.evaluations == 0:  # no budget is that small, but a target stops it at once too
        return replace(settings, target=outcome.size)
    return replace(settings, budget=outcome.evaluations, time=None)


def start_replay(store: Store, study: Study, number: int, name: str | None = None) -> SavedRun:
    """A new session that will end with the very code of this run."""
    outcome = stored_run(store, study, number)
    settings = replay_settings(study, number, outcome)
    if name is None:
        stem = f"{study.name[: MAX_NAME_LENGTH - _SUFFIX_ROOM]}-run-{number}"
        name = free_name(stem, set(store.names()))
    saved = SavedRun.start(store, settings, name)
    if outcome.revision != settings.revision:
        saved.notes += (f"{settings.searcher} has improved since that run, so the code differs.",)
    return saved
