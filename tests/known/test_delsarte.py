"""The proofs are checked with characters made another way than the script makes them."""

import math
from collections import Counter
from functools import cache

import numpy as np
import pytest
from scipy.optimize import linprog
from sympy.utilities.iterables import partitions

from patui import bounds
from patui.known.data import read_table

OPTIMA = {(int(r["n"]), int(r["d"])): int(r["value"]) for r in read_table("bounds/delsarte.csv")}
DUALS = {(int(r["n"]), int(r["d"])): r["weights"] for r in read_table("bounds/delsarte-duals.csv")}


@cache
def shapes(n):
    """Each partition with its number, in falling lexicographic order."""
    found = (tuple(sorted(Counter(p).elements(), reverse=True)) for p in partitions(n))
    return {shape: index for index, shape in enumerate(sorted(found, reverse=True))}


@cache
def fixed_tabloids(n):
    """Young's permutation characters: the ways to deal a class's cycles into a shape's rows."""
    if n == 0:
        return np.ones((1, 1), np.int64)
    table = np.zeros((len(shapes(n)),) * 2, np.int64)
    for length in range(1, n + 1):
        smaller = shapes(n - length)
        classes = [cycles for cycles in shapes(n) if cycles[0] == length]
        columns = [shapes(n)[cycles] for cycles in classes]
        rests = fixed_tabloids(n - length)[:, [smaller[cycles[1:]] for cycles in classes]]
        for shape, row in shapes(n).items():
            for place in (place for place, part in enumerate(shape) if part >= length):
                left = (*shape[:place], shape[place] - length, *shape[place + 1 :])
                table[row, columns] += rests[smaller[tuple(sorted(filter(None, left))[::-1])]]
    return table


@cache
def characters(n):
    """By Gram-Schmidt. Whole sums of characters, if orthonormal and positive, are irreducible."""
    centralisers = np.array(
        [math.prod(c**k * math.factorial(k) for c, k in Counter(s).items()) for s in shapes(n)]
    )
    table = fixed_tabloids(n).copy()
    for row, character in enumerate(table):
        character -= np.rint(table[:row] @ (character / centralisers)).astype(int) @ table[:row]
    assert np.abs(table).max() ** 2 * len(table) < 2**63
    assert (table.T @ table == np.diag(centralisers)).all()
    assert (table[:, -1] > 0).all()
    assert (table[0] == 1).all()
    return table


def far_classes(n, d):
    return [index for cycles, index in shapes(n).items() if n - cycles.count(1) >= d]


def proven_by(weights, n, d):
    """The bound that a dual solution proves, or None if it is not feasible."""
    total = np.array([*weights.values()], object) @ characters(n)[[*weights]].astype(object)
    feasible = min(weights.values()) > 0 and total[far_classes(n, d)].max() <= 0
    return total[-1] // weights[0] if feasible else None


def weights_of(n, d):
    return dict(map(int, pair.split(":")) for pair in DUALS[n, d].split())


@pytest.mark.parametrize(("n", "d"), OPTIMA)
def test_every_bound_is_proven_exactly(n, d):
    assert proven_by(weights_of(n, d), n, d) == OPTIMA[n, d]
    assert bounds(n, d).upper <= OPTIMA[n, d]


def test_a_proof_that_claims_a_little_more_is_refused():
    weights = weights_of(16, 7)
    assert proven_by(weights | {0: weights[0] + 1}, 16, 7) is None
    assert proven_by(weights_of(16, 7), 16, 6) is None


@pytest.mark.parametrize("n", range(5, 13))
def test_the_bounds_are_the_optima_that_floats_give(n):
    normalised = characters(n) / characters(n)[:, -1:]
    for d in range(4, n):
        far = normalised[:, far_classes(n, d)]
        optimum = 1 - linprog(-far[0], -far, np.ones(len(far))).fun
        assert OPTIMA.get((n, d), math.perm(n, n - d + 1)) == math.floor(optimum + 1e-3)


def test_the_bounds_are_theorems_and_carry_to_longer_words():
    own, carried = bounds(14, 4), bounds(20, 4)
    assert (own.upper, own.upper_source) == (5_298_680_543, "Delsarte's programme")
    assert carried.upper == 20 * 19 * OPTIMA[18, 4]
    assert carried.upper_source == "from (18,4), Delsarte's programme"
    assert own.upper_evidence == carried.upper_evidence == "theorem"
