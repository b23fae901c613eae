"""kill -9 at random moments, for every searcher and every kind of search.

A session is killed several times over, then run a little further and compared, code and state,
with a run that was never stopped. The victims are forks of this process, which spares them the
imports. Most of them checkpoint every 10 ms, so that many kills land in the middle of a write.
"""

import ctypes
import itertools
import multiprocessing
import random
import signal
import time
from pathlib import Path
from typing import Any

import numpy as np

from patui.quantities import MAX_COUNT
from patui.search.progress import Status
from patui.search.registry import SEARCHERS
from patui.search.runner import Run
from patui.search.settings import Settings
from patui.sessions import saved_run
from patui.sessions.checkpoint import read_state
from patui.sessions.saved_run import SavedRun
from patui.sessions.store import Store
from tools.drills.harness import PATIENCE_SECONDS, require, require_sound

KILLS_PER_SESSION = 7
HURRIED_SECONDS = 0.01
UNHURRIED_EVERY = 6  # so many kills for each one at the product's own interval

SEARCHES = (
    *({"n": 7, "d": 5, "searcher": name} for name in SEARCHERS),
    {"n": 12, "d": 5, "searcher": "orbit"},  # among cosets
    {"n": 8, "d": 5, "searcher": "orbit", "metric": "kendall"},
    {"n": 7, "d": 4, "searcher": "ea", "metric": "kendall"},
    {"n": 8, "d": 3, "searcher": "tabu", "metric": "chebyshev"},
    {"n": 8, "d": 3, "searcher": "auto", "metric": "ulam"},
    {"n": 18, "d": 17, "searcher": "orbit"},  # in the widest vectors
    *({"n": 8, "d": 5, "searcher": name} for name in SEARCHERS if name != "whole"),
)
"""Their optima are unknown, so none ends by itself. With few kills, only the first are tried."""

_FORK = multiprocessing.get_context("fork")


def kills(folder: Path, count: int, seed: int) -> str:
    db, rng = folder / "kills.db", random.Random(seed)
    sessions = max(min(count, len(SEARCHES)), count // KILLS_PER_SESSION)
    losses: list[float] = []
    for number, search in zip(range(sessions), itertools.cycle(SEARCHES)):
        name, settings = f"victim-{number}", _endless(search, rng)
        Run(settings.extended(0, 0, budget=1000)).run()  # loads the kernels before the forks
        for _ in range(number, count, sessions):
            unhurried = len(losses) % UNHURRIED_EVERY == 0
            interval = saved_run.CHECKPOINT_SECONDS if unhurried else HURRIED_SECONDS
            losses.append(_kill_once(db, name, settings, interval, rng))
        _finish_and_compare(db, name)
    return (
        f"{len(losses)} kills in {sessions} sessions: the database "
        f"stayed sound, at most {max(losses):.2f} s of search was lost, and every session ended "
        "in the code and state of an unbroken run"
    )


def _endless(search: dict[str, Any], rng: random.Random) -> Settings:
    target = 100 if SEARCHERS[search["searcher"]].needs_target else None
    return Settings.create(**search, budget=MAX_COUNT, target=target, seed=rng.randrange(10**6))


def _kill_once(
    db: Path, name: str, settings: Settings, interval: float, rng: random.Random
) -> float:
    """Returns the seconds of search that the kill cost."""
    searched = _FORK.RawValue(ctypes.c_double, 0)
    victim = _FORK.Process(target=_search, args=(db, name, settings, interval, searched))
    victim.start()
    deadline = time.monotonic() + PATIENCE_SECONDS
    if rng.random() < 0.1:  # while it opens the database and takes up the session
        time.sleep(rng.uniform(0, 0.03))
    else:
        while not searched.value and victim.is_alive() and time.monotonic() < deadline:
            time.sleep(0.005)
        time.sleep(rng.uniform(0, 1.5 * interval + 0.2))
    victim.kill()
    victim.join()
    require(victim.exitcode == -signal.SIGKILL, f"{settings.command()} ended by itself")
    with Store(db) as store:
        session = store.get(name) if name in store else None
    require_sound(db)
    if not searched.value:
        return 0
    require(session and session.status == Status.INTERRUPTED, f"a killed run shows as {session}")
    lost = max(0, searched.value - session.seconds)
    require(lost <= interval, f"{settings.command()} lost {lost:.3f} s, over {interval} s")
    return lost


def _search(
    db: Path, name: str, settings: Settings, interval: float, searched: ctypes.c_double
) -> None:
    saved_run.CHECKPOINT_SECONDS = interval
    store = Store(db)
    saved = SavedRun.resume(store, name) if name in store else SavedRun.start(store, settings, name)
    resumed_at: dict[float, float] = {}

    def note_search() -> None:
        """A run's seconds include its checkpoints, whose time is no search to lose."""
        kept, now = saved.session.seconds, saved.progress.seconds
        if now > kept:
            searched.value = kept + now - resumed_at.setdefault(kept, now)

    saved.run(after_slice=note_search)


def _finish_and_compare(db: Path, name: str) -> None:
    with Store(db) as store:
        if name not in store:  # every kill came before the session was stored
            return
        budget = store.get(name).evaluations * 11 // 10 + 1000
        with SavedRun.resume(store, name, budget=budget) as saved:
            saved.run()
        code, state = store.code(name), read_state(store.db, saved.session.id)
    unbroken = Run(saved.progress.settings)
    unbroken.run()
    command, expected = saved.session.command(), unbroken.snapshot().state
    require(code == unbroken.code(), f"{command} gives another code after the kills")
    differing = [key for key in expected if not np.array_equal(state.get(key), expected[key])]
    require(not differing, f"{command} has another state after the kills: {differing}")
