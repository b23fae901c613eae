import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import patui
from patui.codes.instance import Instance
from patui.kernels.bits import pack, pack_all
from patui.kernels.ranks import new_table
from patui.kernels.tiles import erase_word, new_tiles, store_word
from patui.search.shared.fitness import fits, new_rule, packed_fits, rank_score, score
from patui.search.shared.holders import MAX_HELD_LENGTH, new_holders, toggle_word
from patui.search.shared.parts import BUILT_IN, TUNED
from tests.oracles import DISTANCES, distance

PAPER = {
    "fit1": lambda found, d: sum(x for x in found if x >= d),
    "fit2": lambda found, d: sum(x if x >= d else x * Fraction(2) ** (x - d) for x in found),
    "fit3": lambda found, d: min(found),
    "fit4": lambda found, d: -sum(x < d for x in found),
}


@st.composite
def cases(draw):
    """A word, and a code of words near it so that every distance occurs."""
    n = draw(st.sampled_from([2, 5, 8, 15, 16, 17, 31, 40, 127, 128, 256]))
    rng = random.Random(draw(st.integers(0, 10**6)))
    word, code = rng.sample(range(n), n), []
    for _ in range(draw(st.sampled_from([1, 2, 7, 64, 65, 150, 513]))):
        places = rng.sample(range(n), rng.randint(2, n))
        source = dict(zip(places, places[1:] + places[:1], strict=True))
        code.append([word[source.get(p, p)] for p in range(n)])
    words, packed = np.array(code, np.uint8), np.zeros(len(code), np.int64)
    if n <= 16:
        pack_all(words, packed)
    found = [distance(word, other) for other in code]
    return np.array(word, np.uint8), words, packed, found, rng.randint(1, n)


def plain(fitness, found, d):
    return BUILT_IN[fitness].function(None, None, np.array(found), d)


def tuned_scores(word, words, rule):
    """The score as for a small code, and as for a large one where that has a form of its own."""
    held = len(word) <= MAX_HELD_LENGTH
    tiles, size = new_tiles(words, len(words)), len(words)
    holders = new_holders(words if held else words[:0, :0], size)
    rules = [rule, rule._replace(most_tiled=-1)] if held and rule.most_tiled else [rule]
    return [score(word, words, tiles, holders, size, each) for each in rules]


@pytest.mark.parametrize("fitness", PAPER)
@given(st.lists(st.integers(0, 70), min_size=1), st.integers(1, 70))
def test_the_plain_forms_follow_the_papers_formulas(fitness, found, d):
    assert plain(fitness, found, d) == pytest.approx(float(PAPER[fitness](found, d)), rel=1e-12)


@pytest.mark.parametrize("equidistant", [False, True])
@pytest.mark.parametrize("fitness", TUNED)
@given(cases())
def test_each_tuned_form_gives_the_score_of_the_plain_one(fitness, equidistant, case):
    word, words, _, found, d = case
    if equidistant:
        found = [x if x <= d else max(0, 2 * d - x) for x in found]
    rule = new_rule(Instance(len(word), d, equidistant), fitness)
    expected = plain(fitness, found, d)
    for tuned in tuned_scores(word, words, rule):
        # Seeded results rest on the last bit, so the forms that may replace each other are exact.
        assert tuned == (expected if rule.most_tiled else pytest.approx(expected, rel=1e-12))


@pytest.mark.parametrize("metric", ["kendall", "chebyshev", "ulam"])
@pytest.mark.parametrize("fitness", TUNED)
def test_so_does_each_tuned_form_for_the_rank_distances(fitness, metric):
    rng = np.random.default_rng(1)
    word, *code = words = np.array([rng.permutation(30) for _ in range(41)], np.uint8)
    found = [DISTANCES[metric](word.tolist(), other.tolist()) for other in code]
    for d in (2, 24, 25, int(np.median(found))):
        rule = new_rule(Instance.parse(30, d, False, metric), fitness)
        tuned = rank_score(word, new_table(metric, words[1:], 40), 40, rule)
        assert tuned == pytest.approx(plain(fitness, found, d), rel=1e-12)


@pytest.mark.parametrize("d", [17, 18, 19, 127])
def test_the_largest_terms_of_fit2_do_not_overflow(d):
    words = np.array([np.roll(range(127), shift) for shift in range(1, 127)], np.uint8)
    word, rule = np.arange(127, dtype=np.uint8), new_rule(Instance(127, d), "fit2")
    assert tuned_scores(word, words, rule) == [126 * 127]


@given(cases())
def test_tiles_hold_the_words_that_were_stored_and_not_erased(case):
    word, words, *_ = case
    tiles = new_tiles(words[:0], len(words) + 1)
    for row, stored in enumerate([*words, word]):
        store_word(tiles, row, stored)
    erase_word(tiles, len(words))
    assert np.array_equal(tiles, new_tiles(words, len(words) + 1))


def test_holders_have_the_words_that_were_entered_and_not_taken_out():
    rng = np.random.default_rng(1)
    words = np.array([rng.permutation(9) for _ in range(600)], np.uint8)
    holders = new_holders(words[:70], 600)
    for row in (*range(70, 600), 599):
        toggle_word(holders, row, words[row])
    assert np.array_equal(holders, new_holders(words[:599], 600))


@pytest.mark.parametrize("fitness", ["fit2", "fit3"])
def test_a_search_with_resets_gives_the_same_words_by_holders_as_by_tiles(fitness, monkeypatch):
    def search():
        new_rule.cache_clear()
        return patui.build(8, 3, fitness=fitness, population=4, stagnation=25, budget="30k", seed=1)

    result = search()
    assert result.size > 300  # past the first arrays' room
    with monkeypatch.context() as patch:
        patch.setattr("patui.search.shared.fitness._MOST_FOR_TILES", 1)
        assert search().code == result.code
    new_rule.cache_clear()


@pytest.mark.parametrize("equidistant", [False, True])
@given(cases())
def test_a_word_fits_only_if_every_distance_does(equidistant, case):
    word, words, packed, found, _ = case
    n = len(word)
    for d in {min(found), min(n, min(found) + 1)}:
        expected = set(found) == {d} if equidistant else min(found) >= d
        assert fits(word, words, new_rule(Instance(n, d, equidistant), "fit3")) == expected
        if n <= 16:
            assert packed_fits(pack(word), packed, d, equidistant) == expected
