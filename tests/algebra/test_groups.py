import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy.combinatorics import Permutation, PermutationGroup

from patui.algebra.cosets import SymbolGroup
from patui.algebra.groups import GroupTooLargeError, StabiliserChain, cycles
from patui.algebra.words import products


def generator_lists(longest):
    return st.integers(2, longest).flatmap(
        lambda n: st.lists(st.permutations(range(n)), min_size=1, max_size=3)
    )


@given(generator_lists(12), st.integers(1, 6))
def test_order_and_membership_match_sympy(generators, power):
    n = len(generators[0])
    powers = [Permutation(generator) ** power for generator in generators]
    group, oracle = StabiliserChain(n, [p.array_form for p in powers]), PermutationGroup(powers)
    assert group.order == oracle.order()
    assert (generators[0] in group) == oracle.contains(Permutation(generators[0]))


@given(generator_lists(6))
def test_transversals_and_leaders_describe_the_group_and_its_cosets(generators):
    *generators, word = generators
    n = len(word)
    group = StabiliserChain(n, generators)
    oracle = PermutationGroup([Permutation(n - 1), *map(Permutation, generators)])
    chain = [np.arange(n)[None], *group.transversals()]
    elements = products((t.astype(np.uint8) for t in chain), group.order)
    assert sorted(elements.tolist()) == sorted(oracle.generate(af=True))
    coset = elements[:, word]
    (leader,) = {tuple(row) for row in SymbolGroup(n, generators).leaders(coset).tolist()}
    assert list(leader) in coset.tolist()


def test_a_huge_group_is_given_up_early():
    with pytest.raises(GroupTooLargeError):
        StabiliserChain(200, [np.roll(np.arange(200), 1), [1, 0, *range(2, 200)]], max_order=10**9)


@given(st.permutations(range(9)))
def test_cycles_match_sympy(permutation):
    assert cycles(permutation) == Permutation(permutation).cyclic_form
