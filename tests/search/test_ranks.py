"""The searchers' own kernels for the Kendall, Chebyshev and Ulam distances."""

import random

import numpy as np
import pytest

import patui
from patui.codes.instance import Instance
from patui.kernels import ranks
from patui.kernels.ranks import KINDS, measure, new_table
from patui.metrics import METRICS
from patui.search.shared.fitness import new_rule, rank_score
from tests.oracles import DISTANCES, is_code
from tests.search.paper.test_fitness import PAPER

every_metric = pytest.mark.parametrize("metric", KINDS)


def words_around(word, count, rng):
    """The word, its reverse, and words that are from one move to many moves away."""
    words = [word, word[::-1]]
    while len(words) < count:
        other = list(word)
        for _ in range(rng.choice([1, 2, 5, len(word)])):
            symbol = other.pop(rng.randrange(len(word)))
            other.insert(rng.randrange(len(word)), symbol)
        words.append(other)
    return words[::-1]


@every_metric
@pytest.mark.parametrize(
    ("n", "size"), [(2, 3), (6, 32), (7, 33), (16, 70), (17, 40), (33, 35), (129, 6), (256, 5)]
)
def test_distances_and_scores_follow_the_definitions(metric, n, size):
    rng = random.Random(n)
    for word in (rng.sample(range(n), n), list(range(n))):
        code = words_around(word, size, rng)
        found = [DISTANCES[metric](word, other) for other in code]
        probe = np.array(word, np.uint8)
        table = new_table(metric, np.array(code, np.uint8), size + 1)
        assert measure(probe, table, size, 0)
        assert table.distances[:size].tolist() == found
        for rows in (1, size - 1, size):
            least = min(found[:rows])
            assert measure(probe, table, rows, least)
            assert not measure(probe, table, rows, least + 1)
            for d in {1, max(1, least), max(found) // 2 + 1, max(found)}:
                for fitness, formula in PAPER.items():
                    rule = new_rule(Instance(n, d, metric=METRICS[metric]), fitness)
                    expected = pytest.approx(float(formula(found[:rows], d)), rel=1e-12)
                    assert rank_score(probe, table, rows, rule) == expected


@pytest.mark.parametrize("policy", ["plain", "reset"])
@pytest.mark.parametrize("fitness", PAPER)
@every_metric
def test_every_variant_of_the_ea_builds_a_code(metric, fitness, policy):
    options = {"fitness": fitness, "policy": policy, "population": 30}
    result = patui.build(6, 3, metric=metric, budget=20_000, seed=1, **options)
    assert result.size > 2
    assert is_code(result, 6, 3, metric=metric)


@pytest.mark.parametrize("searcher", ["ea", "random", "tabu"])
@pytest.mark.parametrize(("metric", "d"), [("kendall", 15_000), ("chebyshev", 235), ("ulam", 226)])
def test_the_longest_words_are_searched(searcher, metric, d):
    result = patui.build(256, d, metric=metric, searcher=searcher, target=4, budget=10**5, seed=1)
    assert result.size == 4
    assert is_code(result, 256, d, metric=metric)


@pytest.mark.parametrize(("metric", "d"), [("kendall", 15), ("chebyshev", 7), ("ulam", 6)])
def test_tabu_beats_random_search_on_the_same_budget(metric, d):
    tabu, drawn = (
        patui.build(10, d, metric=metric, searcher=name, budget=200_000, seed=1)
        for name in ("tabu", "random")
    )
    assert tabu.size > drawn.size


@every_metric
@pytest.mark.parametrize(("searcher", "n", "d"), [("tabu", 6, 3), ("tabu", 10, 6), ("ea", 10, 6)])
def test_a_search_goes_on_from_a_start_code(metric, searcher, n, d):
    start = patui.build(n, d, metric=metric, searcher="random", target=5, seed=1)
    result = patui.build(n, d, searcher=searcher, start=start, budget=5000, seed=1)
    assert result.size > 5
    assert result.origin.endswith(start.origin)
    assert is_code(result.code[:60], n, d, metric=metric)


@pytest.mark.parametrize(
    ("metric", "n", "d", "size"),
    [("kendall", 2, 1, 2), ("kendall", 5, 3, 20), ("chebyshev", 6, 3, 20), ("ulam", 6, 3, 24)],
)
def test_listed_tabu_reaches_proven_optima(metric, n, d, size):
    result = patui.build(n, d, metric=metric, searcher="tabu", budget="1e7", seed=1)
    assert (result.status, result.size) == ("optimal", size)
    assert is_code(result, n, d, metric=metric)


def test_a_search_ends_when_its_table_is_full(monkeypatch):
    monkeypatch.setattr(ranks, "_MAX_BYTES", 10_000)
    options = {"metric": "kendall", "searcher": "random", "seed": 1}
    result = patui.build(20, 3, **options)
    assert result.status == "full"
    assert result.evaluations == result.size - 1 < 1000
    assert patui.build(20, 3, start=result.code, **options).evaluations == 0


@every_metric
def test_what_is_not_offered_is_refused_by_name(metric):
    with pytest.raises(patui.PatuiError, match=f"(?i)whole cannot search in the {metric}"):
        patui.build(6, 3, metric=metric, searcher="whole", target=5)
    with pytest.raises(patui.PatuiError, match=f"(?i)no equidistant codes in the {metric}"):
        patui.build(6, 3, metric=metric, searcher="tabu", equidistant=True)
