import random
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from patui.codes.instance import Instance
from patui.kernels.bits import pack, pack_all
from patui.kernels.tiles import erase_word, new_tiles, store_word
from patui.search.shared.fitness import fits, new_rule, packed_fits, score
from tests.oracles import distance

PAPER = {
    "fit1": lambda found, d: sum(x for x in found if x >= d),
    "fit2": lambda found, d: sum(x if x >= d else x * Fraction(2) ** (x - d) for x in found),
    "fit3": lambda found, d: min(found),
    "fit4": lambda found, d: -sum(x < d for x in found),
}


@st.composite
def cases(draw):
    """A word, and a code of words near it so that every distance occurs."""
    n = draw(st.sampled_from([2, 5, 8, 15, 16, 17, 40, 127, 128, 256]))
    rng = random.Random(draw(st.integers(0, 10**6)))
    word, code = rng.sample(range(n), n), []
    for _ in range(draw(st.sampled_from([1, 2, 7, 64, 65, 150]))):
        places = rng.sample(range(n), rng.randint(2, n))
        source = dict(zip(places, places[1:] + places[:1], strict=True))
        code.append([word[source.get(p, p)] for p in range(n)])
    words, packed = np.array(code, np.uint8), np.zeros(len(code), np.int64)
    if n <= 16:
        pack_all(words, packed)
    found = [distance(word, other) for other in code]
    return np.array(word, np.uint8), words, packed, found, rng.randint(1, n)


@pytest.mark.parametrize("equidistant", [False, True])
@pytest.mark.parametrize("fitness", PAPER)
@given(cases())
def test_scores_follow_the_papers_formulas(fitness, equidistant, case):
    word, words, _, found, d = case
    if equidistant:
        found = [x if x <= d else max(0, 2 * d - x) for x in found]
    rule = new_rule(Instance(len(word), d, equidistant), fitness)
    expected = float(PAPER[fitness](found, d))
    tiles = new_tiles(words, len(words))
    assert score(word, words, tiles, len(words), rule) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("d", [17, 18, 19, 127])
def test_the_largest_terms_of_fit2_do_not_overflow(d):
    words = np.array([np.roll(range(127), shift) for shift in range(1, 127)], np.uint8)
    word, rule = np.arange(127, dtype=np.uint8), new_rule(Instance(127, d), "fit2")
    assert score(word, words, new_tiles(words, 126), 126, rule) == 126 * 127


@given(cases())
def test_tiles_hold_the_words_that_were_stored_and_not_erased(case):
    word, words, *_ = case
    tiles = new_tiles(words[:0], len(words) + 1)
    for row, stored in enumerate([*words, word]):
        store_word(tiles, row, stored)
    erase_word(tiles, len(words))
    assert np.array_equal(tiles, new_tiles(words, len(words) + 1))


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
