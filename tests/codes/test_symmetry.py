import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from patui.codes.code import Code
from patui.codes.symmetry import Symmetry
from patui.errors import PatuiError


def isometry(positions, symbols, inverts):
    n = len(positions)
    if inverts:
        return [n + p for p in positions] + list(symbols)
    return list(positions) + [n + s for s in symbols]


def orbit(generators, word):
    """By the definition: a word is a set of edges, and an isometry moves their ends."""
    n, found = len(word), [tuple(word)]
    for known in found:
        for g in generators:
            edges = sorted(sorted((g[p], g[n + known[p]])) for p in range(n))
            image = tuple(symbol - n for _, symbol in edges)
            if image not in found:
                found.append(image)
    return set(found)


@st.composite
def symmetries(draw):
    words = st.permutations(range(draw(st.integers(2, 5))))
    generators = draw(st.lists(st.builds(isometry, words, words, st.booleans()), max_size=2))
    representatives, code = [], set()
    for word in draw(st.lists(words, min_size=1, max_size=4)):
        if tuple(word) not in code:
            representatives.append(word)
            code |= orbit(generators, word)
    stored = {"generators": generators, "representatives": representatives, "order": 0}
    return Symmetry.from_json(stored), code


@given(symmetries(), st.integers(1, 130))
def test_expansion_is_the_union_of_the_orbits(case, limit):
    symmetry, code = case
    words = symmetry.expand()
    assert sorted(map(tuple, words.tolist())) == sorted(code)
    assert symmetry.expand(limit).tolist() == words[:limit].tolist()


@given(symmetries())
def test_lengthening_adds_fixed_symbols(case):
    symmetry, code = case
    n = symmetry.n
    longer = Symmetry.from_json(symmetry.lengthened(n + 2).to_json())
    assert set(map(tuple, longer.expand().tolist())) == {(*word, n, n + 1) for word in code}


def test_a_limit_spares_the_rest_of_a_huge_orbit():
    n, same = 16, range(16)
    generators = [isometry(same, [*range(1, n), 0], 0), isometry(same, [1, 0, *range(2, n)], 0)]
    symmetry = Symmetry(np.array(generators, np.int16), np.array([same], np.uint8), 0)
    assert len(set(map(bytes, symmetry.expand(1000)))) == 1000


def test_generators_are_described_in_cycles():
    same = [0, 1, 2]
    generators = [isometry([1, 2, 0], [1, 0, 2], 0), isometry(same, [0, 2, 1], 1)]
    symmetry = Symmetry(np.array([*generators, isometry(same, same, 1)]), np.array([same]), 0)
    assert symmetry.describe() == [
        "positions (0 1 2), symbols (0 1)",
        "symbols (1 2), then invert",
        "invert",
    ]


def test_an_orbit_that_is_listed_twice_is_no_proof(monkeypatch):
    monkeypatch.setattr("patui.codes.symmetry._BATCH_WORDS", 1)
    twice = Symmetry(np.array([[0, 1, 2, 4, 5, 3]]), np.array([[0, 1, 2], [1, 2, 0]], np.uint8), 3)
    with pytest.raises(PatuiError, match="distance 0"):
        Code(twice.expand(), symmetry=twice).verify(3)
