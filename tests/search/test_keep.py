"""Searches that only add words, against brute force."""

import random
from itertools import combinations, permutations

import numpy as np
import pytest

import patui
from patui.codes.instance import Instance
from patui.codes.room import fitting_words
from patui.search.clique.conflicts import graph_of_words
from patui.search.clique.exact import ExactSearch
from patui.search.runner import Run
from patui.search.settings import Settings
from patui.search.tabu import fitting
from tests.oracles import DISTANCES, is_code, most_weight
from tests.search.test_contract import assert_same, finished, through_bytes

SMALL = [
    (Instance.parse(n, d, equidistant, metric), size)
    for n, d, equidistant, metric, size in [
        (5, 4, False, "hamming", 5),
        (6, 5, False, "hamming", 7),
        (6, 4, True, "hamming", 3),
        (5, 3, False, "kendall", 8),
        (5, 3, False, "chebyshev", 3),
        (6, 3, False, "ulam", 5),
    ]
]


def fit(instance):
    def fits(first, second):
        distance = DISTANCES[instance.metric](first, second)
        return distance == instance.d if instance.equidistant else distance >= instance.d

    return fits


def some_code(instance, size, seed=1):
    return patui.build(**vars(instance), searcher="random", target=size, seed=seed).code


def assert_extends(code, start, instance):
    assert np.array_equal(code[: len(start)], start)
    assert is_code(code, **vars(instance))


@pytest.mark.parametrize(("instance", "size"), SMALL, ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_the_largest_extension_is_that_of_brute_force(instance, size, seed):
    start, fits = some_code(instance, size, seed), fit(instance)
    rows = start.words.tolist()
    room = [word for word in permutations(range(instance.n)) if all(fits(word, w) for w in rows)]
    result = patui.build(**vars(instance), start=start, keep=True, searcher="tabu", seed=seed)
    assert result.size == size + most_weight([[word] for word in room], fits)
    assert result.status == ("optimal" if result.size == result.bounds.upper else "largest")
    assert_extends(result.code, start, instance)


@pytest.mark.parametrize("seed", range(12))
def test_the_exact_search_needs_no_help_and_resumes_anywhere(seed):
    instance, draw = Instance(6, 4 + seed % 2), random.Random(seed)
    words = draw.sample([*permutations(range(6))], 70 if seed % 2 else 36)
    graph = graph_of_words(np.array(words, np.uint8), instance)
    search = ExactSearch(graph)
    for _ in range(20):
        search.step(300)
        state, search = search.save(), ExactSearch(graph)
        search.restore(state)
    search.step(10**9)
    chosen = [word for word, taken in zip(words, search.chosen, strict=True) if taken]
    assert search.complete
    assert all(fit(instance)(*pair) for pair in combinations(chosen, 2))
    assert len(chosen) == most_weight([[word] for word in words], fit(instance))


@pytest.mark.parametrize(("instance", "size"), SMALL, ids=str)
def test_a_listing_in_saved_steps_has_every_word_that_fits(instance, size):
    start = some_code(instance, size)
    listing = fitting.new_listing(start.words, instance)
    while not listing.complete:
        listing.step(2000)
        state, listing = listing.save(), fitting.new_listing(start.words, instance)
        listing.restore(state)
    expected = np.vstack([*fitting_words(start, instance)])
    assert sorted(listing.words.tolist()) == sorted(expected.tolist())


@pytest.mark.parametrize(
    "instance",
    [
        *(Instance(7, 5), Instance(11, 9), Instance(40, 38), Instance(8, 5, equidistant=True)),
        *(Instance.parse(7, 6, metric="kendall"), Instance.parse(14, 7, metric="ulam")),
    ],
    ids=str,
)
def test_a_search_keeps_its_start_and_resumes_exactly(instance):
    start = some_code(instance, 3)

    def until(budget, snapshot=None):
        settings = Settings.create(**vars(instance), keep=True, budget=budget, seed=2)
        return finished(settings, start, snapshot and through_bytes(snapshot))

    run = None
    for budget in (1, 300, 2500):
        run = until(budget, run and run.snapshot())
    assert_same(run, until(2500))
    assert run.code().size > 3
    assert_extends(run.code().head(min(60, run.code().size)), start, instance)


def test_a_code_with_no_room_is_the_largest_but_not_optimal():
    full = patui.build(6, 5, searcher="random", policy="plain", budget="100k", seed=1).code
    result = patui.build(6, 5, start=full, keep=True)
    assert (result.status, result.code) == ("largest", full)
    assert result.size < result.bounds.lower


def test_auto_extends_a_part_of_a_ready_code_to_the_whole_and_tabu_earns_its_own():
    start = patui.Code(patui.build(11, 9, target=297).code[[200, 3, 41]])
    result = patui.build(11, 9, start=start, keep=True, budget=1)
    assert result.size == result.bounds.available
    assert np.array_equal(result.code[:3], start)
    assert patui.build(11, 9, start=start, keep=True, budget=1, searcher="tabu").size == 3


def test_a_target_is_not_passed():
    start = some_code(Instance(7, 5), 30)
    result = patui.build(7, 5, start=start, keep=True, target=33)
    assert (result.size, result.status) == (33, "reached")


@pytest.mark.parametrize("searcher", ["ea", "random"])
def test_the_searchers_of_the_paper_keep_words_by_the_plain_policy(searcher):
    start, same = some_code(Instance(7, 5), 20), {"searcher": searcher, "budget": 9000, "seed": 1}
    result = patui.build(7, 5, start=start, keep=True, **same)
    assert result.code == patui.build(7, 5, start=start, policy="plain", **same).code
    assert_extends(result.code, start, Instance(7, 5))
    with pytest.raises(patui.InputError, match="policy='plain'"):
        patui.build(7, 5, start=start, keep=True, policy="reset", **same)


@pytest.mark.parametrize("searcher", ["orbit", "repair", "whole"])
def test_a_searcher_that_cannot_keep_words_refuses(searcher):
    with pytest.raises(patui.InputError, match=f"{searcher} cannot use --keep.*tabu"):
        Settings.create(7, 5, searcher=searcher, keep=True, target=9)


def test_there_must_be_a_start():
    with pytest.raises(patui.InputError, match="--from"):
        Run(Settings.create(7, 5, keep=True))


def test_a_run_that_loses_words_names_keep():
    start = some_code(Instance(6, 5), 9)
    assert "`keep=True`" in " ".join(patui.build(6, 5, start=start).notes)
    assert "keep" not in " ".join(patui.build(6, 5, start=start, keep=True).notes)
