import numpy as np
import pytest
from sympy.combinatorics import Permutation, PermutationGroup

from patui.algebra import named
from patui.algebra.words import products

GROUPS = [
    *(group for degree in range(2, 18) for group in named.primitive_groups(degree)),
    *(family(n) for family in (named.cyclic, named.symmetric, named.alternating) for n in (5, 6)),
    *named.MATHIEU[2:],
]


@pytest.mark.parametrize("group", GROUPS, ids=lambda group: group.name)
def test_the_figures_of_a_named_group_are_those_that_sympy_finds(group):
    chain = group.chain()
    theirs = PermutationGroup([Permutation(g) for g in named.generators_of(chain).tolist()])
    assert (theirs.degree, theirs.order()) == (group.degree, group.order)
    orbits = [len(transversal) for transversal in chain[: group.transitivity]]
    assert orbits == [group.degree - k for k in range(len(orbits))]
    if group.order < 400_000 and group.degree > 3:
        moved = (products(chain, group.order)[1:] != np.arange(group.degree)).sum(axis=1)
        assert moved.min() == group.minimal_degree
