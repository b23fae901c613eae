import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from patui.codes.code import Code
from patui.known.constructions.contraction import contractions
from tests.oracles import distance, is_code

RECIPES = [recipe for q in range(2, 257) for recipe in contractions(q)]


def name(recipe):
    return recipe.name


@pytest.mark.parametrize("q", [7, 13, 16, 19, 25])
def test_the_part_of_the_affine_group_passes_the_oracle(q):
    (recipe,) = contractions(q)
    words = recipe.words(recipe.size)
    assert len(words) == ((q * q - 1) // 2 if q % 2 else (q - 1) * (q + 2) // 3)
    assert is_code(words, q - 1, q - 3)
    assert sorted(map(bytes, recipe.symmetry().expand())) == sorted(map(bytes, words))


@pytest.mark.parametrize("p", [7, 13])
def test_no_part_of_the_affine_group_is_larger(p):
    words = [
        [(a * x + b) % p or b for x in range(1, p)] for a in range(1, p) for b in range(p)
    ]  # with 0 cut out
    unit = np.eye(len(words))
    clashes = [
        unit[i] + unit[j]
        for i in range(len(words))
        for j in range(i)
        if distance(words[i], words[j]) < p - 3
    ]
    ones, at_most_one = np.ones(len(words)), LinearConstraint(clashes, ub=1)
    largest = -milp(-ones, integrality=ones, bounds=Bounds(0, 1), constraints=at_most_one).fun
    assert next(contractions(p)).size == round(largest)


@pytest.mark.parametrize("recipe", RECIPES, ids=name)
def test_every_part_has_its_size_and_distance(recipe):
    order, code = recipe.d + 2, Code(recipe.words(recipe.size))
    assert (code.n, len(code)) == (recipe.n, recipe.size)
    if "PGL" in recipe.name:  # a word from each orbit of the scalings of positions and symbols
        rows = [0, order, *range(order * (order + 1), len(code), order * order)]
    else:
        rows = [0, order, len(code) // 2, len(code) - 1]
    for row in rows:
        assert ((code.words != code[row]).sum(axis=1) < recipe.d).sum() == 1


@pytest.mark.parametrize("q", [37, 64])
def test_whole_parts_pass_the_verifier(q):
    affine, projective = contractions(q)
    for recipe in (affine, affine.shortened(), projective):
        assert Code(recipe.words(recipe.size)).min_distance >= recipe.d
