from concurrent.futures import Future
from contextlib import closing
from dataclasses import replace
from threading import Event

import pytest

from patui.actions.studies import start_replay
from patui.errors import InputError, PatuiError
from patui.executors import Threads
from patui.search.progress import Status
from patui.search.runner import Run
from patui.search.settings import Settings
from patui.studies import coordinator, worker
from patui.studies.coordinator import run_study
from patui.studies.grid import Grid
from patui.studies.worker import FinishedRun
from tests.oracles import is_code

GRID = Grid.create(
    "6,5 7,5", searcher="ea,random", population=20, budget=3000, repetitions=4, seed=3
)


class Inline:
    """An executor that does each task at once, and remembers it."""

    workers = 1

    def __init__(self, fail_at=None):
        self.seeds, self.fail_at = [], fail_at

    def submit(self, work, task):
        self.seeds.append(task.seed)
        future = Future()
        if len(self.seeds) == self.fail_at:
            future.set_exception(PatuiError("The worker failed."))
        else:
            future.set_result(work(task, Event()))
        return future


def results(studies, study):
    return {n: replace(outcome, seconds=0) for n, outcome in studies.finished_runs(study).items()}


def test_each_run_is_the_search_that_its_settings_give_on_any_number_of_workers(studies):
    with closing(Threads(3)) as executor:
        study = run_study(studies, studies.add(GRID), executor)
    assert (study.status, study.done) == (Status.FINISHED, 16)
    for number, outcome in studies.finished_runs(study).items():
        alone = Run(GRID.settings(number))
        alone.run()
        assert (outcome.size, outcome.evaluations) == (len(alone.code()), 3000)


def test_a_paused_study_resumes_without_repeating_work(studies):
    stop, first, second = Event(), Inline(), Inline()
    study = run_study(studies, studies.add(GRID), first, stop, lambda p: p.done > 4 and stop.set())
    kept = {outcome.seed for outcome in studies.finished_runs(study).values()}
    assert (study.status, study.done) == (Status.PAUSED, len(kept))
    assert 4 < len(kept) < 16

    run_study(studies, study, second)
    assert len(second.seeds) == 16 - len(kept)
    assert not kept & set(second.seeds)
    unbroken = run_study(studies, studies.add(GRID), Inline())
    assert results(studies, study) == results(studies, unbroken)


def test_a_finished_study_grows_by_the_new_repetitions_only(studies):
    study = studies.extend(run_study(studies, studies.add(GRID), Inline()), repetitions=5)
    assert study.status == Status.PAUSED
    executor = Inline()
    assert run_study(studies, study, executor).done == 20
    assert len(executor.seeds) == 4


def test_the_runs_in_flight_follow_the_workers_that_there_are_now(studies):
    executor, ahead = Inline(), []

    def join(pace):
        ahead.append(len(executor.seeds) - pace.done)
        executor.workers = 3 if pace.done else 1

    run_study(studies, studies.add(GRID), executor, show=join)
    assert (ahead[1], max(ahead)) == (3, 11)


def test_it_says_when_no_worker_is_left(studies):
    executor, shown = Inline(), []

    def leave(pace):
        shown.append(str(pace))
        executor.workers = 0 if pace.done == 4 and pace.has_workers else 1

    assert run_study(studies, studies.add(GRID), executor, show=leave).done == 16
    assert [line for line in shown if "waiting" in line] == [
        "4 of 16 runs, waiting for a Dask worker to join"
    ]


def test_a_failed_run_keeps_the_others(studies):
    study = studies.add(GRID)
    with pytest.raises(PatuiError, match="worker failed"):
        run_study(studies, study, Inline(fail_at=2))
    assert set(studies.finished_runs(study)) == {1, 3, 4}
    assert studies.get(study.name).status == Status.PAUSED


def test_a_running_study_cannot_be_run_extended_or_deleted_from_elsewhere(studies):
    study, stop = studies.add(GRID), Event()

    def meddle(_pace):
        stop.set()
        assert studies.get(study.name).status == Status.RUNNING
        for act in (
            lambda: run_study(studies, study, Inline()),
            lambda: studies.extend(study, repetitions=9),
            lambda: studies.delete(study.name),
        ):
            with pytest.raises(PatuiError, match="is running"):
                act()

    assert run_study(studies, study, Inline(), stop, meddle).status == Status.PAUSED
    assert stop.is_set()


def test_a_stopped_run_has_no_outcome():
    stop = Event()
    stop.set()
    assert worker.perform(GRID.settings(1), stop) is None


def test_a_parallel_searcher_gets_one_worker(monkeypatch):
    seen = []
    monkeypatch.setattr(worker, "Run", lambda given: seen.append(given) or Run(GRID.settings(1)))
    worker.perform(Settings.create(7, 5, searcher="orbit"), Event())
    assert seen[0].options["workers"] == 1


def test_a_timed_run_replays_to_the_same_evaluation(store, studies):
    grid = Grid.create("8,6", searcher="ea,random,whole,tabu,orbit", time="40ms", repetitions=1)
    study = run_study(studies, studies.add(grid), Inline())
    for number, outcome in studies.finished_runs(study).items():
        with start_replay(store, study, number) as saved:
            saved.run()
        session = store.get(f"study-run-{number}")
        assert (session.size, session.evaluations) == (outcome.size, outcome.evaluations)
        assert is_code(store.code(session.name), 8, 6)


def test_a_timed_run_that_made_no_evaluation_replays_to_none(store, studies):
    study = studies.add(Grid.create("9,7", searcher="orbit", time="1ms", repetitions=1))
    studies.record(study, 1, FinishedRun(5, 1, 0, 0.001, Status.FINISHED))
    with start_replay(store, study, 1) as saved:
        saved.run()
    assert (saved.session.size, saved.session.evaluations) == (1, 0)
    assert saved.session.status == Status.REACHED


@pytest.mark.parametrize(("number", "complaint"), [(2, "not finished"), (17, "past its last")])
def test_only_a_finished_run_replays(store, studies, number, complaint):
    with pytest.raises(InputError, match=complaint):
        start_replay(store, studies.add(GRID), number)


def test_time_left_prices_each_cell_by_its_own_runs(monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(coordinator.time, "monotonic", lambda: clock[0])
    grid = Grid.create("6,6 10,8", repetitions=10)
    forecast = coordinator.Forecast(grid, {1: FinishedRun(0, 6, 1, 1.0, Status.OPTIMAL)})
    clock[0] = 100.0  # spent compiling
    forecast.add(3, FinishedRun(0, 6, 1, 1.0, Status.OPTIMAL))
    assert str(forecast.pace()) == "2 of 20 runs"
    forecast.add(2, FinishedRun(0, 99, 1, 9.0, Status.FINISHED))
    forecast.add(5, FinishedRun(0, 6, 1, 1.0, Status.OPTIMAL))
    clock[0] += 5.0  # ten seconds of search, on two workers
    assert forecast.pace().seconds_left == (7 * 1.0 + 9 * 9.0) / 2


def test_names(studies):
    assert [studies.add(GRID, stem="paper").name for _ in range(2)] == ["paper", "paper-2"]
    with pytest.raises(InputError, match="already a study"):
        studies.add(GRID, " paper ")
    with pytest.raises(InputError, match="Did you mean 'paper'"):
        studies.get("papr")
    hostile = "[/x]'); DROP TABLE studies; --"
    assert studies.add(GRID, hostile).grid == studies.get(hostile).grid == GRID


@pytest.mark.parametrize(
    "damage", ["UPDATE studies SET cells = '[{'", "UPDATE study_runs SET size = 'many'"]
)
def test_damage_is_named(store, studies, damage):
    run_study(studies, studies.add(GRID), Inline())
    store.db.execute(damage)
    with pytest.raises(InputError, match="damaged"):
        studies.finished_runs(studies.get("study"))
