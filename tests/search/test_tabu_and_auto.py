import math

import pytest

import patui
from tests.oracles import is_code

EQUIDISTANT_SIZES = [(6, 5, 10), (7, 5, 10), (7, 6, 13), (8, 6, 13), (8, 7, 16), (9, 7, 16)]


@pytest.mark.parametrize("searcher", ["tabu", "orbit"])
@pytest.mark.parametrize(("n", "d", "size"), EQUIDISTANT_SIZES)
def test_equidistant_search_reaches_the_known_sizes(searcher, n, d, size):
    options = {"searcher": searcher, "equidistant": True, "target": size, "budget": "1e8"}
    result = patui.build(n, d, seed=1, **options)
    assert result.size >= size
    assert is_code(result, n, d, equidistant=True)


@pytest.mark.parametrize(("n", "d", "budget"), [(7, 5, "1e5"), (10, 8, "2e6"), (20, 19, "2e5")])
def test_tabu_beats_random_search_on_the_same_budget(n, d, budget):
    tabu, drawn = (patui.build(n, d, searcher=s, budget=budget, seed=1) for s in ("tabu", "random"))
    assert tabu.size > drawn.size
    assert is_code(tabu, n, d)


def test_auto_makes_only_the_words_asked_for():
    result = patui.build(64, 63, target=256)
    assert (result.size, result.status, result.evaluations) == (256, "reached", 0)
    assert is_code(result, 64, 63)


def test_auto_hands_over_a_code_past_the_list_limit():
    result = patui.build(20, 3)
    assert (result.size, result.status) == (math.factorial(20) // 2, "optimal")


def test_auto_hands_over_a_code_too_large_to_search_on_from():
    result = patui.build(22, 16, time=1)
    assert (result.status, result.evaluations) == ("full", 0)


@pytest.mark.parametrize("n", range(5, 13))
def test_auto_has_the_listed_size_wherever_the_catalogue_page_says_so(n):
    short = {(9, 5)}
    for d in range(4, n):
        known = patui.bounds(n, d)
        assert (known.available < known.listed) == ((n, d) in short)
        if known.available < 30_000:
            assert patui.build(n, d, target=known.available).evaluations == 0
