import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy.combinatorics import Permutation, PermutationGroup

from patui.algebra import named
from patui.algebra.groups import StabiliserChain
from patui.codes import codebook
from patui.codes.code import Code
from patui.codes.codebook import CosetCodebook
from patui.errors import InputError, PatuiError
from tests.oracles import distance, distances, min_distance


def cosets(generators, representatives):
    group = StabiliserChain(len(representatives[0]), generators)
    return Code(CosetCodebook(group, np.array(representatives, np.uint8)))


def elements(n, generators):
    group = PermutationGroup([Permutation(n - 1), *map(Permutation, generators)])
    return list(group.generate(af=True))


def in_order(coset, symbol):
    """The documented order, by its definition."""
    if len(coset) == 1:
        return coset
    places = sorted({word.index(symbol) for word in coset}, reverse=True)
    parts = [in_order([w for w in coset if w[place] == symbol], symbol - 1) for place in places]
    return [word for turn in zip(*parts, strict=True) for word in turn]


def words_of(n, most):
    return st.lists(st.permutations(range(n)), min_size=1, max_size=most)


groups_and_words = st.integers(2, 5).flatmap(lambda n: st.tuples(words_of(n, 2), words_of(n, 3)))


@given(groups_and_words, st.randoms())
def test_cosets_are_numbered_by_the_definition_however_they_are_given(given, random):
    generators, representatives = given
    n = len(generators[0])
    group = elements(n, generators)
    listed = [in_order([[g[s] for s in word] for g in group], n - 1) for word in representatives]
    listed.sort(key=lambda coset: [coset[0].index(s) for s in reversed(range(n))], reverse=True)
    expected = [word for coset in listed for word in coset]
    others = [random.choice(coset) for coset in random.sample(listed, len(listed))]
    for code in (cosets(*given), cosets(random.sample(group, len(group)), others)):
        assert code.words.tolist() == [word.tolist() for word in code] == expected
        assert code.codebook.find(code.words).tolist() == list(map(expected.index, expected))
        assert code.codebook.has_repeats() == (min_distance(expected) == 0)
        stranger = random.sample(range(n), n)
        assert (stranger in code) == (stranger in expected)


@given(groups_and_words, st.integers(5, 200))
def test_cosets_are_verified_without_a_list(given, block):
    words = cosets(*given).words
    code = cosets(*given)
    code.codebook.listable = False
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(codebook, "_BLOCK_SYMBOLS", block)
        patch.setattr("patui.codes.verifier._PLAIN_SYMBOLS", 0)
        assert code.min_distance == min_distance(words)
        assert code.equidistant == (len(distances(words)) <= 1)
    if code.closest_pair:
        assert distance(*words[list(code.closest_pair)]) == code.min_distance


def test_a_code_too_large_to_list_is_indexed_and_checked():
    generators = named.generators_of(named.MATHIEU[-1].chain())
    swapped = [1, 0, *range(2, 24)]
    code = cosets(generators, [list(range(24)), swapped])
    assert code.size == 2 * 244_823_040
    rows = np.random.default_rng(0).integers(code.size, size=1000)
    assert (code.codebook.find(code[rows]) == rows).all()
    assert code.head(24).min_distance >= 16
    assert code.index(code[-1]) == code.size - 1
    assert swapped in code and [2, 1, 0, *range(3, 24)] not in code
    with pytest.raises(PatuiError, match="distance 16, less than d = 17"):
        code.verify(17)
    for listing in (lambda: code.words, lambda: np.asarray(code)):
        with pytest.raises(PatuiError, match=r"head\(m\)"):
            listing()
    with pytest.raises(PatuiError, match="past the limit"):
        code[:]


def test_numbers_may_outgrow_64_bits():
    code = cosets([np.roll(range(22), 1), [1, 0, *range(2, 22)]], [list(range(22))])
    assert code and code.size == math.factorial(22)
    for row in (0, 5, 2**63, 2**64 + 1, code.size - 1):
        assert code.index(code[row]) == row
    assert code[-2:].tolist() == [code[-2].tolist(), code[code.size - 1].tolist()]
    assert code.head(3).words.tolist() == code[[0, 1, 2]].tolist()
    with pytest.raises(IndexError):
        code[code.size]
    with pytest.raises(TypeError):
        code[0, 1]


@pytest.mark.parametrize("word", [[0, 2, 1], [0, 1], [0, 0, 1], [0, 1, 258], "012", None])
@pytest.mark.parametrize("code", [Code([[0, 1, 2], [1, 2, 0]]), cosets([[1, 2, 0]], [[0, 1, 2]])])
def test_what_is_not_a_word_of_the_code_has_no_index(code, word):
    assert word not in code
    with pytest.raises(InputError):
        code.index(word)


def test_a_list_gives_the_first_row_of_a_word_even_if_fingerprints_collide(monkeypatch):
    monkeypatch.setattr(codebook, "fingerprints", lambda words: words[:, 0].astype(np.uint64))
    words = [[0, 1, 2], [1, 0, 2], [0, 2, 1], [1, 0, 2]]
    assert [Code(words).index(word) for word in words] == [0, 1, 2, 1]
    assert [1, 2, 0] not in Code(words)
