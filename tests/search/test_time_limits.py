"""A search cannot outrun its verifier. Time passes here only as words are made and compared."""

import time
from threading import Event

import numpy as np
import pytest

from patui import build
from patui.codes import verifier
from patui.codes.code import Code, verify_extension, vouch_for
from patui.codes.symmetry import Symmetry
from patui.errors import PatuiError, StoppedError
from patui.executors import Threads
from patui.metrics import METRICS, sieve
from patui.pulse import Stopped, listening, pulse
from patui.search import runner
from patui.search.design import designer
from patui.search.design.request import Request, Watcher
from patui.search.progress import Status
from patui.search.repair import setup
from patui.search.repair.engine import RepairSearch
from patui.search.runner import Run
from patui.search.settings import Settings
from patui.search.verifying import GRACE_SECONDS
from patui.sessions.saved_run import SavedRun
from patui.sessions.store import Store
from tests.oracles import DISTANCES, is_code

TICK = 0.05  # the fake seconds between two pulses of the slow verifier
RATE = 2000  # evaluations in a fake second
CELL = {"n": 20, "d": 6, "searcher": "repair", "seed": 1}


class World:
    """A fake clock, which a search and a slow verifier move. It can set `stop` at a given time."""

    def __init__(self, monkeypatch):
        self.now, self.stop_at, self.stop = 0.0, float("inf"), Event()
        self.seconds_per_pair, self.seconds_per_round, self.pairs = 1e-4, 0, 0
        advance = RepairSearch.advance

        def slow_advance(engine, limit, seconds):
            advance(engine, min(limit, engine.evaluations + max(1, int(seconds * RATE))), seconds)
            self.spend(seconds)

        def slow_verify(code, base, d):
            pairs = (code.size**2 - base.size**2) // 2
            self.pairs += pairs
            self.spend(pairs * self.seconds_per_pair + self.seconds_per_round * (pairs > 0))
            vouch_for(code, d)  # the tests check the code that is kept

        monkeypatch.setattr(time, "perf_counter", lambda: self.now)
        monkeypatch.setattr("patui.search.design.request.perf_counter", lambda: self.now)
        monkeypatch.setattr(RepairSearch, "advance", slow_advance)
        monkeypatch.setattr(runner, "verify_extension", slow_verify)

    def spend(self, seconds):
        end = self.now + seconds
        while self.now < end:
            self.now = min(end, self.now + TICK)
            if self.now >= self.stop_at:
                self.stop.set()
            pulse()


@pytest.fixture
def world(monkeypatch):
    setup.compile_kernels()
    return World(monkeypatch)


@pytest.mark.parametrize("limit", [0.5, 3, 10])
@pytest.mark.parametrize("seconds_per_pair", [1e-6, 1e-4, 1e-3])
def test_a_time_limit_holds_and_the_evaluations_repeat_the_code(world, limit, seconds_per_pair):
    world.seconds_per_pair = seconds_per_pair
    timed = build(**CELL, time=limit)
    assert limit <= world.now <= limit + GRACE_SECONDS + 3 * TICK
    assert timed.status is Status.FINISHED and timed.size > 10
    assert build(**CELL, budget=timed.evaluations).code == timed.code


def test_a_round_that_outlasts_the_grace_is_undone(world):
    run = Run(Settings.create(**CELL, time=2))

    def slow_down():
        world.seconds_per_round = 60 * (world.now > 1)

    assert run.run(after_slice=slow_down) is Status.FINISHED
    result, last = run.result(), run.progress.history[-1]
    assert world.now < 2 + GRACE_SECONDS + 3 * TICK
    assert (result.size, result.evaluations) == (last.best, last.evaluations)
    world.seconds_per_round = 0
    assert build(**CELL, budget=result.evaluations).code == result.code
    longer = Run(Settings.create(**CELL, budget=9000), snapshot=run.snapshot())
    longer.run()
    assert longer.code() == build(**CELL, budget=9000).code


def test_time_spent_between_slices_counts(world):
    Run(Settings.create(**CELL, time=5)).run(after_slice=lambda: world.spend(0.3))
    assert world.now < 5 + 0.3 + GRACE_SECONDS + 3 * TICK


@pytest.mark.parametrize("stop_at", [0.3, 2, 9])
@pytest.mark.parametrize("seconds_per_round", [0, 4])
def test_a_stop_keeps_a_verified_code_and_changes_no_result(
    world, tmp_path, stop_at, seconds_per_round
):
    settings = Settings.create(**CELL, budget=6000)
    world.stop_at, world.seconds_per_round, world.seconds_per_pair = (
        stop_at,
        seconds_per_round,
        1e-3,
    )
    with Store(tmp_path / "limits.db") as store:
        with SavedRun.start(store, settings, "cut") as saved:
            assert saved.run(world.stop) is Status.PAUSED
        assert world.now <= stop_at + GRACE_SECONDS + 3 * TICK
        kept = store.code("cut")
        assert kept.size == saved.progress.best and is_code(kept[:40], 20, 6)
        with SavedRun.resume(store, "cut") as saved:
            assert saved.run() is Status.FINISHED
        assert store.code("cut") == build(**CELL, budget=6000).code


def test_resuming_does_not_verify_the_saved_code_again(world, tmp_path):
    with Store(tmp_path / "limits.db") as store:
        with SavedRun.start(store, Settings.create(**CELL, budget=3000), "done") as saved:
            saved.run()
        world.pairs = 0
        with SavedRun.resume(store, "done") as saved:
            assert saved.progress.status is Status.FINISHED and saved.result().size > 100
    assert world.pairs == 0


def test_laying_out_a_large_start_can_be_stopped(world, monkeypatch):
    start = build(**CELL, budget=3000).code
    place_all = setup.place_all
    monkeypatch.setattr(setup, "_WORDS_PER_CALL", 1)
    monkeypatch.setattr(setup, "place_all", lambda *given: (world.spend(1), place_all(*given)))
    run, world.stop_at = Run(Settings.create(**CELL, budget=100), start), world.now + 5
    assert run.run(world.stop) is Status.PAUSED and run.code() == start
    assert world.now <= world.stop_at + GRACE_SECONDS + 3 * TICK


def test_a_growing_draft_is_copied_and_not_laid_out_again(monkeypatch):
    placed, place_all = [], setup.place_all
    monkeypatch.setattr(setup, "place_all", lambda *a: (placed.extend(a[2]), place_all(*a)))
    assert build(**CELL, target=1000, budget="1e9").size == 1000 and len(placed) == 1


def slowly_assessed(world, monkeypatch, quick):
    """Make every check of a searched design but the first `quick` take a fake minute."""
    assess, calls = designer.assess, []

    def slow_assess(code, d):
        calls.append(d)
        if len(calls) > quick:
            world.stop_at = world.now = world.now + 1
            world.spend(60)
        return assess(code, d)

    monkeypatch.setattr(designer, "assess", slow_assess)
    monkeypatch.setattr(designer, "_FIRST_CHECK_SECONDS", 0)
    return assess


@pytest.mark.parametrize("quick", [0, 1, 2])
def test_a_stopped_design_is_the_last_that_was_verified(world, monkeypatch, quick):
    assess = slowly_assessed(world, monkeypatch, quick)
    made = designer.design(Request.parse(20, 60, "kendall", budget="1M"), Watcher(world.stop))
    assert world.now <= world.stop_at + GRACE_SECONDS + 3 * TICK
    assert ("search" in made.code.origin) == (made.budget > 0) == (quick > 0)
    monkeypatch.setattr(designer, "assess", assess)
    assert designer.design(Request.parse(20, 60, "kendall", budget=made.budget)).code == made.code


def test_a_design_stopped_before_any_is_verified_says_so(world, monkeypatch):
    monkeypatch.setattr(designer, "look_up", lambda *request: world.spend(60))
    world.stop_at = 1
    with pytest.raises(StoppedError):
        designer.design(Request.parse(20, 60), Watcher(world.stop))
    assert world.now <= 1 + GRACE_SECONDS + 3 * TICK


def test_closing_an_executor_ends_a_job_at_its_next_pulse():
    executor, begun = Threads(1), Event()

    def job(task, stop):
        begun.set()
        stop.wait()
        pulse()

    future = executor.submit(job, None)
    begun.wait()
    executor.close()
    assert isinstance(future.exception(), Stopped)


@pytest.mark.parametrize("metric", METRICS)
def test_verifying_reports_its_progress_and_survives_being_stopped(metric, monkeypatch):
    monkeypatch.setattr(sieve, "_seconds_to_compile", lambda: 0)
    words = np.random.default_rng(0).permuted(np.tile(np.arange(40), (5000, 1)), axis=1)
    d = {"hamming": 25, "kendall": 130, "chebyshev": 15, "ulam": 17}[metric]
    shares = []

    def stop_halfway(done):
        shares.append(done)
        if done and done >= 0.5:
            raise Stopped

    code = Code(words, metric=metric)
    with pytest.raises(Stopped), listening(stop_halfway):
        code.verify(d)
    assert 0.5 <= shares[-1] < 1
    assert code.min_distance == Code(words, metric=metric).min_distance >= d


@pytest.mark.parametrize("by_list", [False, True])
@pytest.mark.parametrize("metric", METRICS.values())
def test_new_orbits_are_judged_as_if_all_pairs_were_compared(metric, by_list, monkeypatch):
    monkeypatch.setattr(verifier, "_PLAIN_SYMBOLS", 0)
    monkeypatch.setattr(metric, "seconds_a_list", -1 if by_list else 100)
    d = {"hamming": 5, "kendall": 5, "chebyshev": 3, "ulam": 3}[metric]
    group, random = setup.cyclic_group(metric, 8, 3), np.random.default_rng(0)
    firsts, base, verdicts = np.empty((0, 8), np.uint8), None, set()
    for _ in range(40):
        grown = np.vstack([firsts, random.permutation(8).astype(np.uint8)])
        code = Code.from_symmetry(group.symmetry(grown), metric=metric)
        words = code.words.tolist()
        valid = all(DISTANCES[metric](a, b) >= d for i, a in enumerate(words) for b in words[:i])
        verdicts.add(valid)
        if valid:
            verify_extension(code, base or code, d)
            firsts, base = grown, code
        else:
            with pytest.raises(PatuiError, match="less than d"):
                verify_extension(code, base or code, d)
    assert verdicts == {True, False}


def test_a_base_with_another_group_vouches_for_no_orbit(monkeypatch):
    monkeypatch.setattr(verifier, "_PLAIN_SYMBOLS", 0)
    identity, swap = np.arange(6, dtype=np.uint8)[None], np.array([[1, 0, 2, 3, 4, 5]])
    base = Code.from_symmetry(Symmetry.relabelling(np.roll(identity, 1), identity, 6))
    with pytest.raises(PatuiError, match="less than d"):
        verify_extension(Code.from_symmetry(Symmetry.relabelling(swap, identity, 2)), base, 6)
