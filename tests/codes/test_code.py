import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from patui.codes.code import Code
from patui.codes.histogram import distance_histogram
from patui.codes.instance import Instance
from patui.errors import InputError, PatuiError
from patui.known.available import best_available
from tests.oracles import distance, distances, min_distance

WORDS = [[0, 1, 2, 3], [1, 0, 3, 2], [2, 3, 0, 1], [2, 3, 1, 0]]

word_lists = st.integers(2, 7).flatmap(
    lambda n: st.lists(st.permutations(range(n)), min_size=2, max_size=12)
)


@given(word_lists)
def test_distances_match_the_definition(words):
    code = Code(words)
    first, second = code.closest_pair
    assert first < second
    assert code.min_distance == min_distance(words) == distance(words[first], words[second])
    assert code.equidistant == (len(distances(words)) == 1)
    histogram = distance_histogram(code)
    measured = [distance(a, b) for i, a in enumerate(words) for b in words[:i]]
    assert histogram.counts == tuple(measured.count(k) for k in range(code.n + 1))
    assert (histogram.pairs, histogram.sampled) == (len(measured), False)


@given(word_lists)
def test_the_inverse_undoes_each_word(words):
    for word, inverse in zip(words, Code(words).inverse(), strict=True):
        assert [inverse[symbol] for symbol in word] == list(range(len(word)))


def test_one_word_has_no_distance():
    code = Code([[1, 0]])
    code.verify(2, equidistant=True)
    assert (code.min_distance, code.closest_pair, code.equidistant) == (None, None, True)


def test_verify_names_the_pair_at_fault():
    code = Code(WORDS)
    code.verify(2)
    with pytest.raises(PatuiError, match=r"Rows 2 and 3 .* distance 2, less than d = 3"):
        code.verify(3)
    with pytest.raises(PatuiError, match=r"Rows 0 and 1 .* distance 4, not exactly d = 2"):
        code.verify(2, equidistant=True)


def test_a_part_is_not_held_to_the_distance_of_the_whole():
    code = Code(WORDS)
    assert code.min_distance == 2
    assert code.head(3).min_distance == 4
    with pytest.raises(PatuiError):
        code.inverse().verify(3)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([[0, 1, 2], [0, 2, 2]], "Row 1 .* symbol 2 is repeated"),
        ([[1, 2, 3]], "Row 0 .* holds 3"),
        ([[0, 1, 258]], "holds 258"),
        ([[0, 1, -1]], "holds -1"),
        ([[0, 1, 2.5]], "holds 2.5"),
        ([[0, 1, float("nan")]], "holds nan"),
        ([[0, 1], [0, 1, 2]], "same length"),
        ([0, 1, 2], "table"),
        ([["a", "b"]], "whole numbers"),
        ([[0]], "between 2 and 256"),
        ([list(range(257))], "between 2 and 256"),
    ],
)
def test_what_is_no_code_is_refused(words, message):
    with pytest.raises(InputError, match=message):
        Code(words)


def test_a_code_is_a_read_only_copy():
    given = np.array(WORDS, np.uint8)
    code = Code(given)
    given[0] = 0
    assert np.asarray(code).tolist() == [word.tolist() for word in code] == WORDS
    assert code == Code(WORDS, "elsewhere") != Code(WORDS[::-1])
    with pytest.raises(ValueError, match="read-only"):
        code[0][0] = 1


def test_head_keeps_the_symmetry_only_of_the_whole():
    code = best_available(Instance(5, 4)).make()
    assert code.head(20).symmetry is not None
    assert code.head(19).symmetry is None
    assert code.head(3).words.tolist() == code.words[:3].tolist()
    with pytest.raises(PatuiError, match="only 20 words"):
        code.head(21)


def test_a_large_histogram_is_a_fair_sample():
    code = best_available(Instance(11, 8)).make()  # a group, so every word sees the same distances
    exact = np.bincount([distance(code[0], word) for word in code[1:]]) / (len(code) - 1)
    histogram = distance_histogram(code)
    assert histogram.sampled
    assert np.allclose(np.array(histogram.counts) / histogram.pairs, exact, atol=0.005)
