import math
from itertools import permutations

import numpy as np
import pytest
from sympy.combinatorics import Permutation, PermutationGroup

from patui.codes.code import Code
from patui.errors import InputError
from patui.known.constructions.elementary import elementary, sporadic
from patui.known.constructions.linear import linear
from patui.known.constructions.mols import code_from_mols, product_mols
from patui.known.design import is_even
from tests.oracles import is_code, min_distance

FAMILIES = (elementary, linear, product_mols)
SMALL = [r for n in range(2, 18) for f in FAMILIES for r in f(n) if r.size <= 200_000]
SPORADIC = [recipe for n in range(2, 25) for recipe in sporadic(n)]
LONG = [r for n in (81, 125, 210, 243, 251, 252, 256) for f in FAMILIES for r in f(n)]


def name(recipe):
    return recipe.origin(recipe.n)


@pytest.mark.parametrize("recipe", SMALL, ids=name)
def test_a_whole_code_has_its_stated_size_and_distance(recipe):
    code = Code(recipe.words(recipe.size))
    assert (code.n, len(code), code.min_distance) == (recipe.n, recipe.size, recipe.d)
    assert is_code(code.words[:: 1 + len(code) // 60], recipe.n, recipe.d)


@pytest.mark.parametrize("recipe", LONG + SPORADIC, ids=name)
def test_the_first_words_are_valid_and_evenly_spread(recipe):
    code = Code(recipe.words(min(recipe.size, 400)))
    assert len(code) == min(recipe.size, 400)
    assert code.min_distance >= recipe.d
    assert is_even(code.words)


@pytest.mark.parametrize("q", [19, 25, 27, 32, 49, 64, 81])
def test_the_cosets_of_longer_codes_are_apart(q):
    for recipe in linear(q):
        if recipe.leaders is not None:
            group = recipe.shortened().shortened()  # the same cosets, of a smaller group
            cosets = group.size // len(group.chain()[0]) if group.chain() else group.size
            assert len(Code(recipe.leaders(cosets))) == cosets
            Code(group.words(min(group.size, 8000))).verify(recipe.d)


@pytest.mark.parametrize("recipe", SPORADIC, ids=name)
def test_sporadic_groups_have_their_order_and_minimal_degree_by_sympy(recipe):
    n = recipe.n
    generators = recipe.symmetry().generators[:, n:] - n
    group = PermutationGroup([Permutation(images) for images in generators.tolist()])
    assert group.order() == recipe.size
    # The group is so transitive that an element with many fixed points has a conjugate in here.
    stabiliser = group.pointwise_stabilizer(list(range(recipe.transitivity - 1)))
    assert stabiliser.order() * math.perm(n, recipe.transitivity - 1) == recipe.size
    moved = (sum(i != x for i, x in enumerate(g)) for g in stabiliser.generate(af=True))
    assert min(count for count in moved if count) == recipe.d


def test_the_symmetric_and_alternating_groups_are_what_they_say():
    _, symmetric, alternating = elementary(6)
    every = list(map(list, permutations(range(6))))
    assert sorted(symmetric.words(720).tolist()) == every
    assert sorted(alternating.words(360).tolist()) == [p for p in every if Permutation(p).is_even]


def derived(recipe, depth):
    for following in (recipe.shortened(), recipe.contracted()):
        if following and following.d >= 2 and following.size > 1:
            yield following
            yield from derived(following, depth - 1) if depth > 1 else ()


@pytest.mark.parametrize("base", [r for r in SMALL if 3 < r.d < r.n and r.size < 2200], ids=name)
def test_every_chain_of_shortening_and_contraction_keeps_its_promise(base):
    for recipe in derived(base, depth=3):
        code = Code(recipe.words(recipe.size))
        assert (code.n, len(code)) == (recipe.n, recipe.size), name(recipe)
        code.verify(recipe.d)
        assert len(recipe.words(2)) == 2
        if symmetry := recipe.symmetry():
            assert sorted(map(bytes, symmetry.expand())) == sorted(map(bytes, code))


def squares(n, slopes):
    return [[[(a * row + column) % n for column in range(n)] for row in range(n)] for a in slopes]


def test_mols_become_a_code():
    words = code_from_mols(squares(7, [1, 2, 5]))
    assert (words.shape, min_distance(words)) == ((21, 7), 6)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (squares(6, [1, 2]), "Square 2 is not Latin: its column 1"),
        (squares(9, [1, 2, 4]), "Squares 1 and 3 are not orthogonal.*row 1, column 1 and row 4"),
        (np.array(squares(3, [1])) + 1, "Square 1 is not Latin: its row 1"),
        (squares(3, [1]) + squares(5, [1]), "same order"),
        ([[[0, 1, 2], [1, 2, 0]]], "n rows of n symbols"),
    ],
)
def test_squares_that_are_no_mols_are_refused(given, message):
    with pytest.raises(InputError, match=message):
        code_from_mols(given)
