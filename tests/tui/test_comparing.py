"""The app's main path: comparing runs, coming back to them, and exporting the right one."""

import re
import threading

import numpy as np
import pytest

from patui.search.progress import Status
from patui.sessions.store import Store
from patui.tui.app import PatuiApp
from patui.tui.search.growth import Growth
from patui.tui.search.runs import labels
from patui.tui.search.states import Event, State
from patui.tui.widgets.chart import Axis, Curve, Figure, Level
from tests.commands import patui as command
from tests.tui.conftest import User

SIZES = [(80, 24), (140, 40)]
DOTS = re.compile("[⠁-⣿]")


@pytest.fixture
def three_runs(store):
    """The sizes by label. The last run is stuck, and is not the best."""
    runs = {"fit3 reset": "3M", "fit1 reset": "20k", "fit3 plain": "2M"}
    for label, budget in runs.items():
        fitness, policy = label.split()
        command(f"run 7 5 --fitness {fitness} --policy {policy} --budget {budget} --seed 1")
    sizes = dict(zip(runs, [session.size for session in store.sessions()[::-1]], strict=True))
    assert sizes["fit3 reset"] > sizes["fit3 plain"] > sizes["fit1 reset"]
    return sizes


@pytest.mark.parametrize("size", SIZES)
async def test_the_app_opens_on_the_latest_run_among_the_others(opened, three_runs, size):
    async with opened(size) as user:
        screen, curves = user.screen, user.app.query_one(Growth).figure.curves
    assert "ea-7-5-3" in screen
    assert len({curve.part for curve in curves}) == len({curve.mark for curve in curves}) == 3
    for curve in curves:
        assert f"{curve.mark} {curve.label} {three_runs[curve.label]}" in screen
        assert screen.count(curve.mark) > 1 + (size == SIZES[1])  # it stands on its curve too
    lead = three_runs["fit3 reset"] - three_runs["fit3 plain"]
    assert f"fit3 reset leads fit3 plain by {lead} word" in screen
    assert "No word can be added" in screen
    assert all(name in screen for name in ("sphere packing", "published", "Gilbert-Varshamov"))


@pytest.mark.parametrize("size", SIZES)
async def test_a_run_is_picked_to_show_resume_or_export(opened, three_runs, store, size):
    async with opened(size) as user:
        await user.press("r")
        rows = re.findall(r"[●▲■] (fit\d \w+) +\d+  finished", user.screen)
        assert rows == ["fit3 reset", "fit3 plain", "fit1 reset"]
        await user.press("enter")
        assert user.app.search.view.name == "ea-7-5"
        await user.press("escape", "r", "end", "e")
        assert "Export ea-7-5-2" in user.screen
        await user.press("escape", "escape", "r", "end", "r", "enter")
    assert store.get("ea-7-5-2").evaluations == 40_000


async def test_one_key_goes_on_with_the_latest_run(opened, store):
    command("run 9 7 --searcher ea --budget 5k --name old")
    command("run 8 6 --searcher ea --budget 5k --name new")
    command("design 6 --size 4")
    async with opened() as user:
        assert "Bounds for (8,6)" in user.screen
        await user.press("p")
    assert (store.get("new").evaluations, store.get("old").evaluations) == (10_000, 5000)


async def test_with_codes_but_no_search_the_app_points_to_them(opened):
    command("design 6 --size 4")
    async with opened() as user:
        assert "Welcome back" in user.screen


async def test_deleting_the_run_on_the_screen_shows_the_one_before(opened):
    for name in ("first", "second"):
        command(f"run 7 5 --searcher random --budget 1k --name {name}")
    async with opened() as user:
        await user.press("2", "x", "y", "1")
        assert user.app.search.view.name == "first"
        await user.press("2", "x", "y", "1")
        assert user.app.search.stage is State.EMPTY
        assert "Build a permutation code" in user.screen


async def test_quitting_in_mid_search_says_how_to_resume(opened, store):
    async with opened(db=store.path) as user:
        assert user.app.parting_words() is None
        await user.fill(budget="1T", name="my run")
        await user.pilot.press("s")
        await user.until(lambda: "Progress · running" in user.screen)
        await user.pilot.press("q")
    await user.until(user.app.parting_words)
    assert user.app.parting_words().endswith(f"patui resume --db {store.path} 'my run'")
    assert store.get("my run").status is Status.PAUSED


async def test_the_export_offers_the_users_best_and_patuis(opened, three_runs, tmp_path):
    assert f"ea-7-5, has {three_runs['fit3 reset']}" in command("export ea-7-5-3").stderr
    async with opened() as user:
        await user.press("e")
        await user.pilot.click("#own")
        await user.settle()
        assert "Export ea-7-5 " in user.screen
        assert "Use my best" not in user.screen
        await user.press("enter", "e")
        await user.pilot.click("#take")
        await user.settle()
        assert "This code has" not in user.screen
        await user.press(*["down"] * 4, "space", "enter")  # Enter leaves the header ticked
    assert len(np.loadtxt(tmp_path / "ea-7-5.csv", delimiter=",")) == three_runs["fit3 reset"]
    assert len((tmp_path / "auto-7-5.csv").read_text().splitlines()) == 1 + 78


@pytest.mark.parametrize("made", ["design 7 --size 8", "import residue:6,3"])
async def test_a_code_of_a_wanted_size_is_not_told_of_larger_ones(opened, made):
    command(f"{made} --name wanted")
    assert "This code has" not in command("export wanted").stderr
    async with opened() as user:
        await user.press("3")
        assert "b takes" not in user.screen
        await user.press("e")
        assert "Use " not in user.screen


async def test_sessions_are_listed_and_found_by_fitness_and_policy(opened, three_runs):
    assert "ea fit1 reset" in command("list").stdout
    async with opened() as user:
        await user.press("2")
        assert all(f"ea {label}" in user.screen for label in three_runs)
        assert "Saved" in user.screen
        await user.press("slash", *"fit3", "space", *"plain")
        assert [session.name for session in user.app.pages.pane.table.listed] == ["ea-7-5-3"]


async def test_a_ready_code_is_called_optimal_once_and_shows_no_effort(opened):
    command("run 9 7 --searcher ea --budget 5k")
    async with opened() as user:
        await user.press("b")
        assert user.screen.count("Proven optimal") == 1
        assert "0%" not in user.screen
        earlier = next(
            c for c in user.app.query_one(Growth).figure.curves if c.label != "patui's code"
        )
        assert earlier.points[-1][0] == 5000


async def test_other_runs_can_be_hidden(opened, three_runs):
    async with opened() as user:
        await user.press("h")
        assert "▲" not in user.screen
        await user.press("h", "l")
        assert "▲ fit1 reset" in user.screen
        assert re.search(r"100 +10k +1M", user.screen)


async def test_the_best_run_stays_on_the_chart_however_old(opened):
    command("run 7 5 --searcher random --budget 20k --name [b]best")
    for _ in range(6):
        command("run 7 5 --searcher random --budget 20")
    async with opened() as user:
        assert len(user.app.query_one(Growth).figure.curves) == 5
        assert "● [b]best" in user.screen


async def test_no_label_hides_a_curve(opened):
    command("run 7 5 --searcher random --budget 20")
    x, y = Axis(0, 9, str), Axis(0, 900, str)
    zigzag = Curve("z", [(at, 900 * (at % 2)) for at in range(10)])
    ends = {"middle": 501, "highest": 502, "lowest": 500}
    rising = [Curve(label, [(0, 0), (9, end)]) for label, end in ends.items()]
    async with opened() as user:
        chart, dots = user.app.query_one(Growth), []
        for levels in ([], [Level("crossed often", 400), Level("far above", 9999)]):
            chart.show(Figure(x, y, [zigzag], levels))
            await user.settle()
            dots.append(DOTS.findall(user.screen))
        assert dots[0] == dots[1]
        assert "┄ crossed often" in user.screen
        assert "↑ far above" in user.screen.splitlines()[1]
        chart.show(Figure(x, y, rising))
        await user.settle()
        assert sorted(ends, key=user.screen.index) == ["highest", "middle", "lowest"]


def test_labels_tell_runs_of_the_same_settings_apart(store):
    for options in ("", "", "--name random-7-5-good", "--policy plain"):
        command(f"run 7 5 --searcher random --budget 10 {options}")
    found = labels(store.sessions()[::-1])
    assert found == ["random reset #1", "random reset #2", "random-7-5-good", "random plain"]


def test_a_saved_run_cannot_displace_a_search():
    for busy in (State.LOADING, State.SEARCHING):
        assert busy.after(Event.SHOWN) is busy.after(Event.CLEARED) is busy
        assert not busy.after(Event.ENDED).busy


async def test_the_key_to_go_on_may_come_before_the_run_is_found(store, monkeypatch):
    command("run 7 5 --searcher random --budget 1k --name mine")
    found, latest = threading.Event(), Store.latest
    monkeypatch.setattr(Store, "latest", lambda *args, **kw: found.wait() and latest(*args, **kw))
    async with PatuiApp().run_test() as pilot:
        await pilot.press("p")
        assert pilot.app.search.stage is State.OPENING
        found.set()
        await User(pilot).settle()
    assert store.get("mine").evaluations == 2000


async def test_the_parting_words_follow_a_rename_and_a_deletion(opened):
    async with opened() as user:
        await user.fill(budget="1T")
        await user.pilot.press("s")
        await user.until(lambda: "Progress · running" in user.screen)
        await user.press("p", "2", "n", *"keep", "enter")
        assert user.app.parting_words().endswith("patui resume keep")
        await user.press("x", "y")
        assert user.app.parting_words() is None
