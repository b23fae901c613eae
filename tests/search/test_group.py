"""Searches under a given group, against brute force, and the ways to give one."""

import json
from itertools import permutations

import numpy as np
import pytest

import patui
from patui.codes.instance import Instance
from patui.search.orbit import fixed
from patui.search.settings import Settings
from tests.oracles import is_code, most_weight
from tests.search.test_contract import assert_same, finished, through_bytes
from tests.search.test_keep import fit


def isometry(positions, symbols, invert=False):
    n = len(positions)
    return [p + n * invert for p in positions] + [s + n * (not invert) for s in symbols]


def image(generator, word):
    n = len(word)
    edges = sorted(sorted((generator[p], generator[n + s])) for p, s in enumerate(word))
    return tuple(symbol - n for _, symbol in edges)


def orbit(generators, word):
    words = [word]
    for known in words:
        words += {image(generator, known) for generator in generators} - set(words)
    return tuple(sorted(words))


def is_preserved(code, generators):
    words = set(map(tuple, code.words.tolist()))
    return all({image(generator, word) for word in words} == words for generator in generators)


STILL, TURN, BACK = [0, 1, 2, 3, 4], [1, 2, 3, 4, 0], [4, 3, 2, 1, 0]
THREE, SWAP = [1, 2, 0, 3, 4], [1, 0, 2, 3, 4]
SEVEN = isometry(range(7), [1, 2, 3, 4, 5, 6, 0])


@pytest.mark.parametrize(
    ("metric", "d", "equidistant", "generators"),
    [
        ("hamming", 4, False, [isometry(THREE, THREE)]),
        ("hamming", 4, False, [isometry(STILL, STILL, invert=True), isometry(SWAP, SWAP)]),
        ("hamming", 3, True, [isometry(THREE, THREE)]),
        ("hamming", 3, False, [isometry(STILL, SWAP)]),
        ("hamming", 5, False, [isometry(STILL, TURN), isometry(THREE, STILL)]),
        ("hamming", 3, True, [isometry(STILL, TURN)]),
        ("kendall", 3, False, [isometry(STILL, TURN)]),
        ("kendall", 4, False, [isometry(BACK, BACK), isometry(STILL, TURN)]),
        ("kendall", 7, False, [isometry(STILL, TURN)]),
        ("chebyshev", 3, False, [isometry(THREE, BACK)]),
        ("chebyshev", 3, False, [isometry(TURN, STILL)]),
        ("ulam", 3, False, [isometry(BACK, SWAP)]),
    ],
)
def test_the_code_is_the_largest_that_the_group_preserves(metric, d, equidistant, generators):
    instance = Instance.parse(5, d, equidistant, metric)
    orbits = {orbit(generators, word) for word in permutations(range(5))}
    valid = [words for words in orbits if is_code(words, **vars(instance))]
    options = {"group": generators, "budget": 3000, "seed": 1, "workers": 1}
    if not valid:
        with pytest.raises(patui.PatuiError, match="no valid orbit"):
            patui.build(**vars(instance), **options)
        return
    code = patui.build(**vars(instance), **options).code
    assert code.size == most_weight(valid, fit(instance))
    assert is_code(code, **vars(instance))
    assert is_preserved(code, generators)


@pytest.mark.parametrize(
    ("n", "d", "metric"), [(7, 5, "hamming"), (11, 9, "hamming"), (7, 4, "ulam")]
)
def test_a_search_resumes_exactly_on_any_workers(n, d, metric):
    group = [isometry(range(n), np.roll(range(n), 1).tolist())]
    group = group if metric == "hamming" else [isometry(range(n)[::-1], range(n))]

    def until(budget, workers, snapshot=None):
        given = {"metric": metric, "group": group, "seed": 3, "workers": workers}
        return finished(Settings.create(n, d, budget=budget, **given), None, snapshot)

    first = until(1, 1)
    budget = 6 * first.progress.evaluations
    resumed = until(budget, 2, through_bytes(first.snapshot()))
    assert_same(resumed, until(budget, 1))
    assert is_preserved(resumed.code(), group)


@pytest.mark.parametrize(("metric", "d"), [("hamming", 4), ("kendall", 4)])
def test_a_search_goes_on_from_a_code_under_a_subgroup(metric, d):
    same = {"metric": metric, "budget": 1, "seed": 1, "workers": 1}
    back = isometry(range(7)[::-1], range(7)[::-1])
    one_orbit = patui.build(7, d, group=[SEVEN, back], target=1, **same).code
    code = patui.build(7, d, start=patui.Code(one_orbit.words), group=[SEVEN], **same).code
    assert code.size > one_orbit.size
    assert is_preserved(code, [SEVEN])
    with pytest.raises(patui.InputError, match="does not preserve"):
        patui.build(7, d, start=one_orbit.head(3), group=[SEVEN], **same)


@pytest.mark.parametrize(
    "text",
    [
        "1 2 3 4 5 6 0\n",
        "2,3,4,5,6,7,1\n",
        "(1,2,3,4,5,6,7)\n",
        "(0,1,2,3,4,5,6)\n",
        "# a shift\n(0 1 2 3 4 5 6)\n",
        "Group([ (1,2,3,4,5,6,7) ]);\n",
        "[(1, 2, 3, 4, 5, 6, 0)]",
        "(8,9,10,11,12,13,14)\n",
        " ".join(map(str, SEVEN)),
        json.dumps([SEVEN]),
        json.dumps({"n": 7, "automorphisms": {"order": 7, "generators": [SEVEN]}}),
    ],
)
def test_a_file_may_be_in_any_notation(text, tmp_path):
    (file := tmp_path / "group.txt").write_text(text)
    assert Settings.create(7, 5, group=file).group == (tuple(SEVEN),)


def test_a_code_and_its_export_give_their_group(tmp_path):
    result = patui.build(8, 6)
    patui.save(result, file := tmp_path / "code.json")
    expected = tuple(map(tuple, result.code.symmetry.generators.tolist()))
    for value in (result, result.code.symmetry, file):
        assert Settings.create(8, 5, group=value).group == expected
    patui.save(result.code.head(5), file := tmp_path / "plain.json")
    for value in (result.code.head(5), file):
        with pytest.raises(patui.InputError, match="patui inspect"):
            Settings.create(8, 5, group=value)


def symmetric(n):
    return [[1, 0, *range(2, n)], [*range(1, n), 0]]


@pytest.mark.parametrize(
    ("n", "given", "cause"),
    [
        (5, {"group": [STILL, [0, 0, 1, 2, 3]]}, "Generator 2 is not a permutation"),
        (5, {"group": [[0.5, 1, 2, 3, 4]]}, "not a permutation"),
        (5, {"group": "[[0,0,1,2,3]]"}, "not a permutation"),
        (5, {"group": "(1,2,2)"}, "not a permutation"),
        (5, {"group": [[1, 0, 2]]}, "on 3 points"),
        (5, {"group": "(1,11)"}, "on 11 points"),
        (5, {"group": 7}, "list of generators"),
        (5, {"group": "(1,6)"}, "not an isometry"),
        (5, {"group": [TURN], "metric": "chebyshev"}, "not an isometry of the Chebyshev"),
        (5, {"group": [isometry(TURN, STILL)], "metric": "kendall"}, "permutes the positions"),
        (5, {"group": [isometry(STILL, STILL, True)], "metric": "ulam"}, "inverts"),
        (5, {"group": [TURN], "searcher": "tabu"}, "tabu cannot use --group"),
        (5, {"group": [TURN], "keep": True}, "do not go together"),
        (33, {"group": "(1,2,3,4)"}, "too large"),
        (17, {"group": "(1,2,3,4)", "metric": "ulam"}, "too large"),
        (12, {"group": symmetric(12)}, "no valid orbit"),
        (12, {"group": [isometry(g, g) for g in symmetric(12)]}, "too large"),
    ],
)
def test_a_bad_group_is_refused_with_its_cause(n, given, cause):
    with pytest.raises(patui.PatuiError, match=cause):
        Settings.create(n, 4, **given)


def test_a_sample_without_an_orbit_is_not_taken_for_a_proof(monkeypatch):
    monkeypatch.setattr(fixed, "_FIRST_ORBIT_WORK", 10**6)
    with pytest.raises(patui.PatuiError, match="too large to search"):
        patui.build(13, 60, metric="kendall", group=[np.roll(range(13), 1)])
