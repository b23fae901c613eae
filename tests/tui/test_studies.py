import re
import statistics
import sys
import time
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from patui.executors import Threads
from patui.studies.coordinator import run_study
from patui.studies.grid import Grid
from patui.studies.store import Studies
from tests.oracles import is_code

NAME = "[/x] trial"


@pytest.fixture
def studies(store):
    return Studies(store.db)


@pytest.fixture
def outcomes(studies):
    grid = Grid.create(
        "6,5 7,5", searcher="random", policy="plain,reset", budget="20k", repetitions=5, seed=1
    )
    with closing(Threads(1)) as executor:
        return studies.finished_runs(run_study(studies, studies.add(grid, NAME), executor))


async def test_start_follow_pause_and_resume(opened, studies):
    async with opened() as user:
        await user.press("5")
        assert "No studies yet" in user.screen
        await user.press("s")
        assert "600 runs" in user.screen
        await user.fill(preset="custom")
        await user.fill(instances="7,9")
        assert "d cannot exceed n" in user.hint
        await user.fill(instances="7,5", searcher="random", repetitions="100k", budget="1M")
        await user.fill(workers=1)
        await user.pilot.press("down", "enter")
        await user.until(lambda: "RS2" in user.screen and "running" in user.screen)
        assert "Pause" in user.footer

        await user.press("p")
        paused = studies.get("custom")
        assert paused.status == "paused"
        assert f"{paused.done} of 100,000" in user.screen
        await user.press("r")
        await user.pilot.press("enter")
        await user.until(lambda: studies.get("custom").done > paused.done)
    deadline = time.monotonic() + 60
    while studies.get("custom").status == "running" and time.monotonic() < deadline:
        time.sleep(0.02)
    assert studies.get("custom").status == "paused"  # closing the app paused it


async def test_a_bad_cluster_address_leaves_no_study(opened, studies):
    async with opened() as user:
        await user.press("5", "s")
        await user.fill(scheduler="not an address")
        await user.press("down", "enter")
        assert "such as tcp://host:8786" in user.hint
    assert studies.all() == []


async def test_browse_and_replay(opened, store, outcomes):
    async with opened() as user:
        await user.press("5")
        assert NAME in user.screen
        assert "(6,5)  optimum 18" in user.screen
        assert "Holm p" in user.screen
        await user.press("right", "tab", "down")
        number = max(range(4, 21, 4), key=lambda number: outcomes[number].size)
        assert f"max {outcomes[number].size} (run {number})" in user.screen

        await user.press("enter")
        assert f"Run {number} is the best of RS2" in user.hint
        await user.press("enter")
        await user.until(lambda: [session.status for session in store.sessions()] == ["finished"])
        assert user.app.pages.tab == "search"
    (session,) = store.sessions()
    assert (session.seed, session.size) == (outcomes[number].seed, outcomes[number].size)


async def test_export_extend_and_delete(opened, studies, outcomes):
    async with opened((140, 40)) as user:
        await user.press("5", "e")
        await user.fill(file="runs.csv")
        await user.press("enter")
        assert len(Path("runs.csv").read_text().splitlines()) == 1 + len(outcomes)

        await user.press("r", "enter")
        assert "Every run is done" in user.hint
        await user.fill(repetitions=6)
        await user.press("enter")
        assert "24 of 24" in user.screen
        assert f"Study {NAME} has finished." in user.toasts

        await user.press("x", "y")
        assert "No studies yet" in user.screen
    assert studies.all() == []


async def test_growth_the_table_and_the_largest_code(opened, outcomes):
    async with opened() as user:
        await user.press("5", "right")
        assert "░" not in user.screen
        await user.press("g")
        assert "░" in user.screen
        for variant, first in (("RS1", 3), ("RS2", 4)):
            median = statistics.median(outcomes[number].size for number in range(first, 21, 4))
            assert re.search(rf"[●▲] {variant} +{median}\b", user.screen)
        for name, part in (("a.csv", "evaluations,q1,median,q3"), ("a.tex", r"\toprule")):
            await user.press("e")
            await user.fill(file=name)
            await user.press("enter")
            assert part in Path(name).read_text()

        await user.press("c")
        await user.fill(file="code.csv")
        await user.press("enter")
    words = np.loadtxt("code.csv", int, delimiter=",")
    assert len(words) == max(run.size for run in outcomes.values())
    assert is_code(words, 7, 5)


async def test_add_sets_of_operators_to_a_finished_study(opened, studies, outcomes):
    async with opened() as user:
        await user.press("5", "r")
        await user.fill(operators="default; pmx,swap")
        assert "No searcher in this study uses" in user.hint
        await user.fill(searcher="ea")
        assert "40 runs to do" in user.screen
        await user.press("enter")
        assert "EA2 fit3 ops pmx+swap" in user.screen
    assert outcomes.items() < studies.finished_runs(studies.get(NAME)).items()


async def test_a_study_without_histories_says_what_to_run(opened, store, outcomes):
    store.db.execute("DELETE FROM study_histories")
    async with opened() as user:
        await user.press("5", "g")
        assert "--repetitions" in user.screen
        assert "RS2" in user.screen


async def test_without_scipy_the_tests_give_way_to_a_note(opened, outcomes, monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.stats", None)
    async with opened((140, 40)) as user:
        await user.press("5")
        assert "█" in user.screen
        assert "scipy" in user.screen
        assert "Holm p" not in user.screen
