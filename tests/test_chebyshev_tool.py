"""The searches of `python -m tools.chebyshev`."""

import shlex

import numpy as np
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st

from patui.known import catalogue
from patui.known.available import best_construction
from tests.oracles import chebyshev, is_code
from tools.chebyshev import __main__ as tool
from tools.chebyshev.annealing import anneal
from tools.chebyshev.draft import WIDTH, Draft, Group, assign, clash_weight, own_clashes
from tools.chebyshev.growth import grow


def padded(word):
    return np.array([*word] + [0] * (WIDTH - len(word)), np.uint8)


def words_of(group, leaders):
    return group.symmetry(leaders).expand().tolist()


def images(word, flip):
    """Under a cycle of the first five places and another of the next three."""
    found = []
    for _ in range(15):
        word = [*word[1:5], word[0], *word[6:8], word[5], *word[8:]]
        found += [word, [len(word) - 1 - rank for rank in word]][: 1 + flip]
    return found


@given(st.integers(8, WIDTH), st.booleans(), st.integers(1, 40), st.integers(0, 999), st.data())
def test_a_draft_counts_clashes_as_plain_python_does(n, flip, count, seed, data):
    d, random = data.draw(st.integers(n // 2, n - 1)), np.random.default_rng(seed)
    word, *leaders = (random.permutation(n).tolist() for _ in range(count + 1))
    draft = Draft.empty(d, Group.of(n, [5, 3], flip), count)
    for orbit, leader in enumerate(leaders):
        assign(draft, orbit, padded(leader))
    weights = random.integers(1000, size=draft.near.shape[2], dtype=np.int32)

    def too_near(leader):
        return sum(chebyshev(word, image) < d for image in images(leader, flip))

    expected = sum(weights[orbit] for orbit, leader in enumerate(leaders) if too_near(leader))
    assert clash_weight(draft, padded(word), weights, count) == expected
    assert own_clashes(draft, padded(word)) == too_near(word) - 1


def test_growth_reaches_an_optimum():
    group = Group.of(10, [9], flip=True)
    words = words_of(group, grow(5, group, 20_000, seed=1))
    assert len(words) == 252  # one for each choice of five places from ten
    assert is_code(words, 10, 5, metric="chebyshev")


@pytest.mark.parametrize(("steps", "whole"), [(50_000, True), (1, False)])
def test_annealing_reaches_an_optimum_or_drops_what_clashes(steps, whole):
    group = Group.of(7, [7], flip=False)
    words = words_of(group, anneal(4, group, 5, steps, seed=1))
    assert words and (len(words) == 35) == whole
    assert is_code(words, 7, 4, metric="chebyshev")


@pytest.mark.parametrize("cell", [(9, 5), (12, 6)])
def test_a_recorded_command_repeats_its_find(cell, tmp_path, monkeypatch):
    (entry,) = (e for e in catalogue.entries() if e.metric == "chebyshev" and (e.n, e.d) == cell)
    arguments = [*shlex.split(entry.command)[3:], "--folder", str(tmp_path)]
    monkeypatch.setattr(tool, "best_available", best_construction)
    assert CliRunner().invoke(tool.main, arguments).output.endswith(" words, added.\n")
    assert [found.text() for found in catalogue.entries(tmp_path)] == [entry.text()]


def test_a_code_that_is_no_gain_is_not_added(tmp_path):
    ran = CliRunner().invoke(tool.main, f"7 4 --cycle 7 --anneal 5 --folder '{tmp_path}'")
    assert ran.output == "(7,4): 35 words, not added.\n"
    assert not catalogue.entries(tmp_path)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("7 4 --cycle 5 --cycle 3", "need 8 places"),
        ("12 6 --cycle 7 --cycle 5", "70 elements"),
        ("10 4 --cycle 9 --anneal 9", "n <= 2d"),
        ("7 4 --cycle 7 --anneal 6", "At most 5 orbits"),
        ("7 7 --cycle 7", "cannot exceed 6"),
    ],
)
def test_bad_input_is_refused_by_its_cause(arguments, cause):
    ran = CliRunner().invoke(tool.main, arguments)
    assert ran.exit_code == 1
    assert ran.output.startswith("Error: ") and cause in ran.output
