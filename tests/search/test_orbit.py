import subprocess
import sys

import numpy as np
import pytest
from sympy.combinatorics import Permutation, PermutationGroup

import patui
from patui.search.clique.points import IDENTITY, from_isometries, to_isometries
from patui.search.orbit import overgroups
from patui.search.orbit.dice import Dice
from patui.search.orbit.group import generate
from patui.search.orbit.normaliser import normalising_element
from patui.search.orbit.sources import Sources
from tests.oracles import is_code


def sympy_group(rows):
    return PermutationGroup([Permutation(row.tolist()) for row in rows])


@pytest.mark.parametrize("n", [3, 7, 10, 13, 16])
@pytest.mark.parametrize("source", ["random", "overgroup"])
def test_drawn_groups_are_isometries_of_the_right_order(source, n):
    for seed in range(10):
        group = getattr(Sources(n, 3, Dice(seed)), source)(wanted=2 ** (1 + seed))
        isometries = to_isometries(group.elements, n)
        assert np.array_equal(from_isometries(isometries), group.elements)
        assert ((isometries[:, :n] < n) == (isometries[:, :1] < n)).all()
        assert sympy_group([IDENTITY, *group.generators]).order() == group.order


def test_a_normalising_element_normalises():
    found = 0
    for seed in range(40):
        dice = Dice(seed)
        group = Sources(9, 4, dice).random(wanted=12)
        element = normalising_element(group, 9, seed % 4 == 0, seed % 3 == 0, dice.rng)
        if element is not None:
            found += 1
            conjugates = element[group.elements[:, np.argsort(element)]]
            assert set(map(bytes, conjugates)) == set(map(bytes, group.elements))
    assert found > 20


def test_conjugate_groups_share_a_fingerprint():
    dice = Dice(1)
    groups = [Sources(8, 4, dice).random(wanted=20) for _ in range(20)]
    for group in groups:
        relabel = from_isometries(np.r_[dice.permutation(8) + 8, dice.permutation(8)][None])[0]
        conjugate = generate(relabel[group.generators[:, np.argsort(relabel)]].copy(), 4)
        assert conjugate.fingerprint == group.fingerprint
    assert len({group.fingerprint for group in groups}) > 15


@pytest.mark.parametrize(
    ("points", "orders"),
    [
        (8, [168, 336, 384, 1152, 1344]),
        (9, [144, 432, 1296, 1512]),
        (10, [1440, 3840, 28800]),
        (11, [110, 7920]),
        (12, [1320, 31104, 46080, 82944, 95040, 1036800]),
    ],
)
def test_the_overgroups_are_the_classical_ones(points, orders):
    dice = Dice(points)
    drawn = [[draw(dice) for _ in range(20)] for draw in overgroups.overgroups(points)]
    found = [sympy_group(rows).order() for rows in drawn if len(rows[0]) == points]
    assert sorted(found) == orders


@pytest.mark.parametrize(
    ("n", "d", "size"), [(6, 4, 120), (6, 5, 18), (7, 5, 78), (7, 6, 42), (8, 6, 336), (8, 7, 56)]
)
def test_it_reaches_the_best_known_size_and_keeps_the_group(n, d, size):
    code = patui.build(n, d, searcher="orbit", target=size, budget="1e9", seed=1).code
    assert len(code) == size
    assert is_code(code, n, d)
    assert np.array_equal(code.symmetry.expand(), code)


def test_the_number_of_workers_does_not_change_the_result():
    one, three = (
        patui.build(8, 5, searcher="orbit", budget="4e5", seed=2, workers=w) for w in (1, 3)
    )
    assert np.array_equal(one, three)
    assert one.evaluations == three.evaluations


def test_it_samples_orbits_at_its_longest_length():
    result = patui.build(16, 15, searcher="orbit", target=32, budget="1e8", seed=1)
    assert result.size >= 32
    assert is_code(result, 16, 15)


def test_only_auto_reads_the_catalogue():
    script = """
import patui, patui.known.catalogue as catalogue
from patui.search.registry import SEARCHERS
catalogue.entries = None
for name in SEARCHERS:
    try:
        patui.build(7, 5, searcher=name, budget=100, target=70)
    except (TypeError, AttributeError):
        print(name)
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert ran.stdout.split() == ["auto"]
