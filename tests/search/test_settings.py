import json
from itertools import pairwise

import pytest

from patui.errors import InputError, PatuiError
from patui.search.progress import MAX_POINTS, Point, with_point
from patui.search.settings import Settings


def test_the_default_searcher_and_stop_follow_the_options():
    plain, paper = Settings.create(7, 5), Settings.create(7, 5, policy="plain")
    assert (plain.searcher, plain.budget, plain.time) == ("auto", None, 60)
    assert (paper.searcher, paper.budget, paper.time) == ("ea", 10**7, None)
    assert Settings.create(7, 5, searcher="ea", time="5m").budget is None
    assert plain.seed != paper.seed


@pytest.mark.parametrize(
    ("n", "d", "given", "cause"),
    [
        (5, 6, {}, "d cannot exceed n"),
        (257, 5, {}, "between 2 and 256"),
        ("x", 5, {}, "n must be a whole number"),
        (7, 5, {"searcher": "best"}, "searcher must be one of"),
        (7, 5, {"searcher": "tabu", "fitness": "fit1"}, "tabu cannot use --fitness"),
        (7, 5, {"searcher": "ea", "workers": 2}, "ea cannot use --workers"),
        (7, 5, {"population": 5, "tournament": 6}, "population at least that large"),
        (7, 5, {"operators": "pmx,twist"}, "'twist'"),
        (7, 5, {"operators": ""}, "operators must be"),
        (7, 5, {"stagnation": "soon"}, "default, printed or a number"),
        (33, 5, {"searcher": "orbit"}, "up to n = 32"),
        (17, 5, {"searcher": "orbit", "metric": "ulam"}, "up to n = 16"),
        (200, 5, {"searcher": "tabu", "target": "2M"}, "past the limit"),
    ],
)
def test_a_bad_request_names_its_cause(n, d, given, cause):
    with pytest.raises(PatuiError, match=cause):
        Settings.create(n, d, **given)


def test_settings_survive_json_and_give_their_command():
    settings = Settings.create(7, 5, operators="swap, PMX", mutation_rate="5%", time=2, seed=9)
    assert Settings.from_json(json.loads(json.dumps(settings.to_json()))) == settings
    assert settings.command() == (
        "patui run 7 5 --searcher ea --mutation-rate 0.05 --operators pmx,swap --time 2 --seed 9"
    )


def test_extending_sets_a_total_budget_or_more_time():
    spent = Settings.create(7, 5, searcher="ea", budget=100)
    assert spent.extended(100, 3.0, budget="1k").budget == 1000
    timed = spent.extended(100, 3.0, time=2)
    assert (timed.budget, timed.time) == (None, 5)
    assert spent.extended(50, 3.0, time=2).budget == 100
    with pytest.raises(InputError, match="seed cannot change"):
        spent.extended(100, 3.0, seed=1)


def test_history_is_thinned_evenly():
    history = ()
    for step in range(20_000):
        history = with_point(history, Point(step * 50_000, step, step, step))
    assert MAX_POINTS // 3 <= len(history) <= MAX_POINTS
    assert (history[0].best, history[-1].best) == (0, 19_999)
    assert max(b.best - a.best for a, b in pairwise(history)) < 20_000 / 40


def test_history_keeps_its_early_points_for_a_logarithmic_axis():
    history = ()
    for evaluations in (*(int(1.25**k) for k in range(154)), *range(10**15, 10**18, 10**15)):
        history = with_point(history, Point(evaluations, 0, 1, 1))
    assert len(history) <= MAX_POINTS
    assert all(b.evaluations < 4 * a.evaluations for a, b in pairwise(history))
