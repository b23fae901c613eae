"""The searches of `design`: a larger distance, an even spread, even neighbours, and seeds."""

import json
import signal
import subprocess
import sys
import time
from collections import Counter
from itertools import pairwise, permutations

import numpy as np
import pytest

import patui
from patui.metrics import METRICS
from patui.search.design import designer
from patui.search.design.request import Request, Watcher
from patui.sessions.store import Store
from tests.commands import patui as command
from tests.commands import report
from tests.known.test_design import count_range
from tests.oracles import is_code, least_distance


@pytest.fixture(autouse=True)
def short_searches(monkeypatch):
    monkeypatch.setattr(designer, "DEFAULT_BUDGET", 100_000)


@pytest.mark.parametrize(
    ("metric", "n", "size", "script"), [("kendall", 20, 50, 74), ("ulam", 32, 16, 23)]
)
def test_it_beats_the_greedy_script_and_repeats_itself(metric, n, size, script):
    chosen = patui.design(n, size, metric=metric)
    assert (len(chosen.code), least_distance(chosen.code, metric)) == (size, chosen.distance)
    assert chosen.distance > script
    assert chosen.code.origin.startswith("repair search")
    assert patui.design(n, size, metric=metric).code == chosen.code
    assert patui.design(n, size, metric=metric, budget=0).distance < script


@pytest.mark.parametrize("metric", ["kendall", "ulam"])
def test_the_least_budget_still_reaches_the_gilbert_varshamov_distance(metric):
    chosen = patui.design(18, 300, metric=metric, budget=1)
    assert METRICS[metric].gilbert_varshamov(18, chosen.distance + 1) < 300


def test_it_stops_at_the_upper_bound():
    chosen = patui.design(21, 6, metric="kendall", time="1h")
    assert chosen.optimal
    assert chosen.budget < 10**7


@pytest.mark.parametrize(("metric", "n", "size"), [("hamming", 10, 80), ("kendall", 8, 100)])
def test_a_search_that_gains_nothing_leaves_the_words_in_their_order(metric, n, size):
    searched = patui.design(n, size, metric=metric, budget=20_000)
    assert searched.code == patui.design(n, size, metric=metric, budget=0).code


def test_a_stop_keeps_the_best_so_far_and_its_budget_repeats_it():
    def show(_fraction, activity):
        if activity.startswith("distance"):
            watcher.stop.set()

    watcher = Watcher(show=show)
    stopped = designer.design(Request.parse(18, 64, "kendall", time="1h"), watcher)
    assert stopped.distance > patui.design(18, 64, metric="kendall", budget=0).distance
    again = patui.design(18, 64, metric="kendall", budget=stopped.budget)
    assert again.code == stopped.code


@pytest.mark.parametrize("request_", [(6, 10), (18, 300, "kendall")])
def test_a_stop_before_any_gain_can_be_repeated_too(request_):
    watcher = Watcher()
    watcher.stop.set()
    stopped = designer.design(Request.parse(*request_, time="1h"), watcher)
    again = designer.design(Request.parse(*request_, budget=stopped.budget))
    assert again.code == stopped.code


@pytest.mark.parametrize(("n", "size"), [(6, 10), (7, 83), (14, 32)])
def test_an_uneven_design_is_evened_out_at_the_same_distance(n, size):
    ready, chosen = patui.design(n, size, budget=0), patui.design(n, size)
    assert ready.most - ready.fewest > 1
    assert count_range(chosen.code) == (size // n, size // n + 1) == (chosen.fewest, chosen.most)
    assert is_code(chosen.code, n, ready.distance)


def followers(code):
    counts = Counter(pair for word in code.words.tolist() for pair in pairwise(word))
    every = [counts[pair] for pair in permutations(range(code.n), 2)]
    return min(every), max(every)


@pytest.mark.parametrize("n", [2, 3, 4, 5, 6, 9, 15, 22])
@pytest.mark.parametrize("seed", [None, 1])
def test_williams_sizes_are_balanced_exactly(n, seed):
    times = 1 + n % 2
    chosen = patui.design(n, n * times, neighbours=True, seed=seed)
    assert followers(chosen.code) == chosen.neighbours == count_range(chosen.code) == (times, times)
    assert "repeat" not in chosen.balance
    assert is_code(chosen.code, n, patui.design(n, n * times, budget=0).distance)


def test_other_sizes_get_nearer_to_balance_at_no_cost():
    plain, chosen = patui.design(11, 11), patui.design(11, 11, neighbours=True)
    assert (followers(plain.code), followers(chosen.code)) == ((0, 10), (0, 2))
    assert (chosen.distance, count_range(chosen.code)) == (11, (1, 1))
    assert chosen.balance.endswith("repeat a design of 22 words.")


@pytest.mark.parametrize("metric", METRICS)
def test_a_seed_gives_another_design_of_the_same_quality(metric):
    plain = patui.design(8, 20, metric=metric)
    first, again, second = (patui.design(8, 20, metric=metric, seed=seed) for seed in (1, 1, 2))
    assert plain.code != first.code == again.code != second.code
    assert least_distance(first.code, metric) == first.distance == plain.distance
    assert metric != "hamming" or count_range(first.code) == (plain.fewest, plain.most)


@pytest.mark.parametrize("n", [5, 6, 8, 13])
def test_no_seeded_row_is_a_rotation_of_another(n):
    for seed in range(5):
        words = patui.design(n, n, seed=seed).code.words
        assert len({bytes(np.roll(word, shift)) for word in words for shift in range(n)}) == n * n


@pytest.mark.parametrize(
    "request_", ["12 --size 16 --metric kendall --time 0.1 --seed 4", "6 --size 9 --neighbours"]
)
def test_a_sessions_command_repeats_its_design_even_after_a_resume(request_):
    made = report(f"design {request_} --name first")
    words = command("export first").stdout
    kept = report(f"show {report('resume first --searcher random --budget 1')['kept_as']}")
    assert kept["command"] == made["command"]
    report(f"{made['command'].removeprefix('patui ')} --name again")
    assert command("export again").stdout == words


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--metric ulam --neighbours", "would change the Ulam distance"),
        ("--metric ulam --size 70000 --seed 1", "at most 65,536 words"),
        ("--seed -1", "seed"),
        ("--time soon", "time"),
        ("--budget -1", "budget"),
        ("--size 1e9 --seed 1", "--seed and --neighbours need"),
    ],
)
def test_bad_requests_name_their_cause(options, cause):
    status = 1 if "1e9" in options else 2
    assert cause in command(f"design 16 --size 10 {options}", status).stderr


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_ctrl_c_saves_the_best_so_far(tmp_path):
    patui.design(12, 16, metric="kendall", budget=1)  # compiles
    searching = tmp_path / "searching"
    script = f"""
from pathlib import Path
from patui.cli.main import main
from patui.search.design import climb
require = climb.require
climb.require = lambda *given: (require(*given), Path({str(searching)!r}).touch())
main()
"""
    words = ["design", "18", "--size", "64", "--metric", "kendall", "--time", "1h", "--json"]
    with subprocess.Popen(
        [sys.executable, "-c", script, *words], stdout=subprocess.PIPE
    ) as process:
        while not searching.exists() and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        saved = json.loads(process.communicate()[0])
    assert process.returncode == 130
    with Store() as store:
        assert store.code(saved["name"]).origin.startswith("repair search")
