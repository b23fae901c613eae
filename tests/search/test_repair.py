"""The gains of repair's moves against the plain distances, and its symmetries."""

import random
from dataclasses import replace

import numpy as np
import pytest

import patui
from patui.kernels.rng import new_rng
from patui.search.repair import engine, moves
from patui.search.runner import Run
from patui.search.settings import Settings
from tests.oracles import DISTANCES, distance, is_code


def far_places(gap):
    return lambda one, other: sum(abs(a - b) >= gap for a, b in zip(one, other, strict=True))


MEASURES = {
    "hamming": distance,
    "equidistant": distance,
    "chebyshev": far_places(3),
    "kendall": DISTANCES["kendall"],
    "ulam": DISTANCES["ulam"],
}


def inserted(word, entry, gap):
    marked = [*word[:gap], None, *word[gap:]]
    return [word[entry] if symbol is None else symbol for symbol in marked if symbol != word[entry]]


def swapped(word, one, other):
    word = list(word)
    word[one], word[other] = word[other], word[one]
    return word


@pytest.mark.parametrize("kind", MEASURES)
@pytest.mark.parametrize(("n", "near"), [(2, 1), (5, 3), (9, 17), (16, 5), (17, 4), (33, 2)])
def test_every_gain_is_the_change_in_cost(kind, n, near):
    chance, measure = random.Random(n), MEASURES[kind]
    word, *others = (chance.sample(range(n), n) for _ in range(near + 1))
    weights = [chance.randint(1, 9) for _ in others]
    required = measure(word, others[0]) + 1

    def cost(moved):
        shortfalls = (required - measure(moved, other) for other in others)
        faults = (abs(s) if kind == "equidistant" else max(0, s) for s in shortfalls)
        return sum(weight * fault for weight, fault in zip(weights, faults, strict=True))

    scores = moves.new_scores(n)
    scores.rows[:near], scores.weights[:near] = range(near), weights
    scores.shortfalls[:near] = [required - measure(word, other) for other in others]
    given = scores, np.array(others, np.uint8), near, np.array(word, np.uint8), cost(word)
    if kind == "ulam":
        rows = moves.score_ulam(*given)
    elif kind == "kendall":
        rows = moves.score_kendall(*given, new_rng(1))
    else:
        gap = 3 if kind == "chebyshev" else 1
        rows = moves.score_swaps(*given, gap, kind == "equidistant", new_rng(1))

    allowed = np.argwhere(scores.gains[:rows] > moves.FORBIDDEN).tolist()
    assert len(allowed) >= n - 1
    for row, column in chance.sample(allowed, min(60, len(allowed))):
        if kind == "ulam":
            moved = inserted(word, column, row)
        else:
            moved = (inserted if kind == "kendall" else swapped)(word, scores.entries[row], column)
        assert moved != word
        assert scores.gains[row, column] == cost(word) - cost(moved)


@pytest.mark.parametrize(
    ("metric", "n", "d", "size"),
    [("chebyshev", 8, 4, 70), ("kendall", 13, 44, 8), ("ulam", 8, 6, 4), ("hamming", 6, 5, 18)],
)
def test_it_reaches_proven_optima(metric, n, d, size):
    result = patui.build(n, d, metric=metric, searcher="repair", budget="1e8", seed=1)
    assert (result.status, result.size) == ("optimal", size)
    assert is_code(result, n, d, metric=metric)


@pytest.mark.parametrize(
    ("metric", "d", "order"), [("hamming", 5, 3), ("kendall", 9, 3), ("chebyshev", 4, 6)]
)
def test_a_cycle_that_is_asked_for_is_kept(metric, d, order):
    options = {"metric": metric, "searcher": "repair", "budget": 20_000, "seed": 1}
    code = patui.build(8, d, cycle=3, **options).code
    assert (code.symmetry.order, code.size % order) == (order, 0)
    assert is_code(code.symmetry.expand(), 8, d, metric=metric)
    with pytest.raises(patui.InputError, match="`cycle` cannot exceed"):
        patui.build(8, d, cycle=9, **options)


@pytest.mark.parametrize(
    ("metric", "cycle", "reason"),
    [
        ("kendall", None, "This code is small"),
        ("kendall", 1, None),
        ("hamming", None, None),
        ("hamming", 3, "A cycle was asked for"),
    ],
)
def test_it_warns_exactly_when_it_sets_the_start_aside(metric, cycle, reason):
    settings = Settings.create(8, 5, metric=metric, searcher="repair", cycle=cycle, budget=10)
    run = Run(settings, patui.Code([range(8), range(7, -1, -1)], metric=metric))
    assert [note.partition(",")[0] for note in run.notes] == ([reason] if reason else [])
    run.run()
    assert (dict(run.progress.panel.facts)["group order"] != "1") == bool(reason)


def test_its_own_symmetry_is_dropped_at_a_stall_however_the_run_is_cut(monkeypatch):
    monkeypatch.setattr(engine, "stall_work", lambda metric: 1_000_000)
    settings = Settings.create(8, 9, metric="kendall", searcher="repair", seed=1, budget=200_000)
    unbroken, snapshot, orders = Run(settings), None, []
    unbroken.run()
    for budget in (1000, 5000, 20_000, 70_000, 200_000):
        run = Run(replace(settings, budget=budget), snapshot=snapshot)
        run.run()
        snapshot = run.snapshot()
        orders.append(dict(run.progress.panel.facts)["group order"])
        assert is_code(run.code(), 8, 9, metric="kendall")
    assert (orders[0], orders[-1]) == ("7", "1")
    np.testing.assert_equal(snapshot.state, unbroken.snapshot().state)


@pytest.mark.parametrize(
    ("metric", "d"), [("hamming", 255), ("kendall", 16_500), ("chebyshev", 245), ("ulam", 228)]
)
def test_the_longest_words_are_searched(metric, d):
    result = patui.build(256, d, metric=metric, searcher="repair", target=4, budget=10**7, seed=1)
    assert result.size == 4
    assert is_code(result, 256, d, metric=metric)


def test_auto_chooses_it_for_long_rank_codes():
    catalogued = Run(Settings.create(12, 20, metric="kendall", budget=1000, seed=1))
    catalogued.run()
    assert catalogued.progress.panel.title == "Repair"
    result = patui.build(18, 60, metric="kendall", budget=50_000, seed=1)  # past the catalogue
    assert result.origin.startswith("repair search")


def test_a_distance_near_the_limit_of_16_bits_still_shows_conflicts():
    result = patui.build(256, 32_600, metric="kendall", searcher="repair", budget=10**5, seed=1)
    assert is_code(result, 256, 32_600, metric="kendall")
