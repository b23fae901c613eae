from itertools import combinations

import numpy as np
import pytest

from patui.codes import verifier
from patui.codes.code import Code, verify_extension
from patui.codes.codebook import ListedCodebook
from patui.codes.instance import Instance
from patui.errors import PatuiError
from patui.known.available import best_available, familiar
from patui.known.constructions.linear import linear
from patui.metrics import HAMMING, METRICS, sieve
from patui.metrics.hamming import buckets
from patui.metrics.hamming.translations import floors
from tests.oracles import DISTANCES, distance, least_distance


def closest_pair(words):
    return min(verifier.close_pairs(ListedCodebook(words), HAMMING, words.shape[1] + 1))


def pair_closer_than(words, d):
    return next(verifier.close_pairs(ListedCodebook(words), HAMMING, d), None)


def pair_farther_than(words, d):
    return verifier.pair_farther_than(ListedCodebook(words), HAMMING, d)


def all_pairs(words):
    return min((words[:row] != words[row]).sum(axis=1).min() for row in range(1, len(words)))


def random_words(n, size, seed):
    words = np.tile(np.arange(n, dtype=np.uint8), (size, 1))
    return np.random.default_rng(seed).permuted(words, axis=1)


def spoiled(words, moved, seed):
    """With one more word, which differs from one of them in `moved` places, and shuffled."""
    random = np.random.default_rng(seed)
    extra = words[random.integers(len(words))].copy()
    places = random.choice(words.shape[1], moved, replace=False)
    extra[places] = np.roll(extra[places], 1)
    return random.permutation(np.vstack((words, extra)))


def recipe(q, name):
    return next(recipe for recipe in linear(q) if name in recipe.name)


@pytest.mark.parametrize("n", range(2, 10))
def test_every_sorting_meets_every_way_to_agree(n):
    for agreements in range(1, n + 1):
        for length in range(1, agreements + 1):
            sorting = buckets.Sorting(0, buckets._deal(n, agreements, length), length)
            keys = [set(key) for key in sorting.passes()]
            for places in combinations(range(n), agreements):
                assert any(key <= set(places) for key in keys)


@pytest.mark.parametrize(
    ("n", "size"), [(12, 2500), (16, 2049), (17, 2000), (40, 1500), (256, 600)]
)
def test_random_codes_match_all_pairs(n, size):
    words = random_words(n, size, seed=n)
    pair = closest_pair(words)
    assert pair.distance == all_pairs(words) == distance(words[pair.first], words[pair.second])
    assert pair_closer_than(words, pair.distance) is None
    assert pair_closer_than(words, pair.distance + 1).distance == pair.distance


@pytest.mark.parametrize("moved", [0, 2, 3, 4])
@pytest.mark.parametrize("seed", range(3))
def test_one_close_word_among_many_is_found(moved, seed):
    words = (
        best_available(Instance(12, 8)).make(40_000).words
    )  # the others stay at least 8 - 4 away
    assert closest_pair(spoiled(words, moved, seed)).distance == moved


@pytest.mark.parametrize("seed", range(20))
def test_a_lone_close_pair_is_found_wherever_it_lies(seed):
    words = spoiled(best_available(Instance(24, 22)).make(9000).words, 11, seed)
    assert pair_closer_than(words, 12).distance == 11


@pytest.mark.parametrize(
    "make",
    [
        lambda: recipe(13, "PGL").words(2184),
        lambda: recipe(19, "PGL").words(1500),
        lambda: recipe(13, "PGL").contracted().words(2000),
        lambda: recipe(13, "PGL").contracted().contracted().words(2184),
        lambda: recipe(16, "AΓL").words(400),
        lambda: recipe(16, "polynomials").words(2000),
        lambda: recipe(17, "rational").shortened().words(2100),
        lambda: spoiled(recipe(13, "PGL").words(2184), 5, seed=0),
    ],
)
def test_translations_never_claim_too_much_and_reach_the_distance(make):
    words = np.random.default_rng(1).permutation(make())
    assert max(proven for proven, _ in floors(words, seconds=1)) == all_pairs(words)


@pytest.mark.parametrize("seed", range(5))
def test_translations_are_sound_for_words_without_structure(seed):
    words = np.unique(random_words(7, 12, seed), axis=0)
    proven = [floor for floor, _ in floors(words, seconds=1)]
    assert proven and max(proven) <= all_pairs(words)


def test_a_long_group_is_verified_and_a_fault_in_it_found():
    words = best_available(Instance(54, 52)).make().words
    assert closest_pair(words).distance == 52
    assert closest_pair(spoiled(words, 20, seed=0)).distance == 20


def test_constant_positions_do_not_hide_a_pair():
    words = familiar(Instance(30, 16), 20_000).make(20_000).words
    assert closest_pair(words).distance == 16
    assert pair_closer_than(np.vstack((words, words[77])), 1) == (0, 77, 20_000)


def test_a_pair_that_is_too_far_apart_is_named():
    words = best_available(Instance(200, 3, equidistant=True)).make().words
    assert pair_farther_than(words, 3) is None
    stranger = np.arange(200, dtype=np.uint8)
    stranger[[5, 6, 7]] = 6, 7, 5
    assert pair_farther_than(np.vstack((words, stranger)), 3).distance > 3


def test_many_copies_of_one_word_are_equidistant_until_another_joins():
    words = np.tile(np.arange(3, dtype=np.uint8), (300_000, 1))
    assert pair_farther_than(words, 0) is None
    words[-1] = 1, 0, 2
    assert pair_farther_than(words, 0) == (2, 0, 299_999)


@pytest.mark.parametrize("metric", METRICS.values())
@pytest.mark.parametrize("compiled", [False, True])
def test_an_extension_is_judged_as_if_all_pairs_were_compared(metric, compiled, monkeypatch):
    monkeypatch.setattr(sieve, "_seconds_to_compile", lambda: 0 if compiled else 1e9)
    monkeypatch.setattr(sieve, "_TILE", 7)
    random = np.random.default_rng(0)
    d = {"hamming": 6, "kendall": 9, "chebyshev": 4, "ulam": 4}[metric]
    words = []
    for word in random.permuted(np.tile(np.arange(9), (60, 1)), axis=1).tolist():
        if all(DISTANCES[metric](word, other) >= d for other in words):
            words.append(word)
    base = ListedCodebook(np.array(words[:-10], np.uint8))
    verdicts = set()
    for trial in range(12):
        near = list(words[-1 - trial if trial % 2 else trial])  # to a new word, or to an old one
        near[0], near[1] = near[1], near[0]
        extra = [[], [near], [words[trial]]][trial % 3]
        grown = random.permutation(np.array(words[1:] + extra, np.uint8))
        verdict = verifier.extends(ListedCodebook(grown), base, metric, d)
        assert verdict == (least_distance(grown, metric) >= d)
        verdicts.add(verdict)
    assert verdicts == {True, False}


def test_an_unverified_base_vouches_for_nothing(monkeypatch):
    monkeypatch.setattr(verifier, "_PLAIN_SYMBOLS", 0)
    base = Code([[0, 1, 2, 3, 4], [1, 0, 2, 3, 4]], metric="ulam")
    with pytest.raises(PatuiError, match="less than d = 2"):
        verify_extension(Code([*base, [4, 3, 2, 1, 0]], metric="ulam"), base, 2)
