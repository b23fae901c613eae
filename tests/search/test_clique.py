"""Listing, clash rows and the tabu walk, against brute force over all permutations."""

from functools import cache
from itertools import combinations, permutations

import numpy as np
import pytest
from sympy.combinatorics import Permutation, PermutationGroup

from patui.kernels.rng import new_rng
from patui.search.clique.backtracking import LIST_ALL, LIST_FIXED, SAMPLE, explore, new_tree
from patui.search.clique.graph import new_graph, row_slot
from patui.search.clique.orbits import Space, blank_orbits, orbits_among, words_of
from patui.search.clique.points import IDENTITY, action_of, to_isometries, to_matchings, to_words
from patui.search.clique.walk import Stop, new_walk, set_bits, wander
from patui.search.orbit.dice import Dice
from patui.search.orbit.dives import dive, new_diver
from patui.search.orbit.sources import Sources
from tests.oracles import distance, is_code

N = 6
SEEDS = range(10)
RULES = [(3, False), (4, False), (5, False), (4, True), (5, True)]


def moved(isometry, word):
    edges = sorted(sorted((isometry[p], isometry[N + s])) for p, s in enumerate(word))
    return tuple(point - N for _, point in edges)


@cache
def group_and_orbits(seed):
    group = Sources(N, 2, Dice(seed)).random(wanted=2 + 2 * seed)
    generators = [Permutation(g.tolist()) for g in to_isometries(group.generators, N)]
    elements = list(PermutationGroup(generators).generate(af=True))
    assert len(elements) == group.order
    return group, {frozenset(moved(g, word) for g in elements) for word in permutations(range(N))}


def clash(first, second, d, equidistant):
    found = {distance(min(first), word) for word in second}
    return found != {d} if equidistant else min(found) < d


def usable(seed, d, equidistant):
    group, orbits = group_and_orbits(seed)
    good = {min(orbit): orbit for orbit in orbits if is_code(list(orbit), N, d, equidistant)}
    return Space(action_of(group.elements), N, d, equidistant), good


def listed(space, mode=LIST_ALL, element=IDENTITY, fixed=(), room=5000):
    fixed = to_matchings(np.array(fixed, np.uint8).reshape(-1, space.n))
    tree, found = new_tree(mode, space.n, element, fixed), blank_orbits(room)
    for until in (50, 5000, 10**7 if mode == SAMPLE else 10**10):  # it must stop and go on
        explore(tree, space, found, new_rng(until), until)
    return found.at(slice(tree.tally.found))


def as_pairs(orbits):
    words = map(tuple, to_words(orbits.words, N).tolist())
    return list(zip(words, orbits.lengths.tolist(), strict=True))


@pytest.mark.parametrize(("d", "equidistant"), RULES)
def test_listing_finds_each_usable_orbit_once_by_its_least_word(d, equidistant):
    for seed in SEEDS:
        space, good = usable(seed, d, equidistant)
        assert as_pairs(listed(space)) == sorted((word, len(good[word])) for word in good)


@pytest.mark.parametrize(("d", "equidistant"), RULES)
def test_listing_beside_a_fixed_orbit_leaves_out_what_clashes(d, equidistant):
    for seed in SEEDS:
        space, good = usable(seed, d, equidistant)
        for fixed in list(good.values())[:2]:
            fitting = {w for w, orbit in good.items() if not clash(orbit, fixed, d, equidistant)}
            assert {word for word, _ in as_pairs(listed(space, fixed=list(fixed)))} == fitting


def test_an_isometry_confines_listing_and_sampling_to_the_orbits_it_stabilises():
    for seed in SEEDS:
        space, good = usable(seed, 4, False)
        element = group_and_orbits(seed)[0].elements[-1]
        isometry = to_isometries(element[None], N)[0].tolist()
        short = {
            (least, len(orbit))
            for least, orbit in good.items()
            if any(moved(isometry, word) == word for word in orbit)
        }
        assert set(as_pairs(listed(space, LIST_FIXED, element))) == short
        assert set(as_pairs(listed(space, SAMPLE, element))) == short


@pytest.mark.parametrize(("d", "equidistant"), RULES)
def test_clash_rows_match_the_distances(d, equidistant):
    for seed in SEEDS:
        space, good = usable(seed, d, equidistant)
        orbits = listed(space)
        graph, sets = new_graph(orbits, space), [good[word] for word, _ in as_pairs(orbits)]
        for row in range(0, len(sets), 29):
            bits = set_bits(graph.rows[row_slot(graph, space, row)])
            expected = [
                k for k, other in enumerate(sets) if clash(sets[row], other, d, equidistant)
            ]
            assert bits[bits < len(sets)].tolist() == expected


def test_orbits_expand_to_their_words_and_back():
    space, good = usable(4, 3, False)
    orbits = listed(space)
    words = words_of(orbits, space)
    assert sorted(map(tuple, to_words(words, N).tolist())) == sorted(set().union(*good.values()))
    assert sorted(as_pairs(orbits_among(words, space))) == as_pairs(orbits)


def heaviest(orbits, d):
    clashing = {(a, b) for a, b in combinations(orbits, 2) if clash(a, b, d, False)}

    def best(rest):
        return max(
            (
                len(first)
                + best([other for other in rest[k + 1 :] if (first, other) not in clashing])
                for k, first in enumerate(rest)
            ),
            default=0,
        )

    return best(orbits)


@pytest.mark.parametrize("seed", range(2, 10))
def test_the_walk_finds_the_heaviest_set(seed):
    space, good = usable(seed, 5, False)
    orbits = listed(space)
    graph = new_graph(orbits, space)
    walk = new_walk(graph)
    wander(walk, graph, space, new_rng(seed), Stop(moves=5000 * bool(good)))
    chosen = orbits.at(set_bits(walk.best))
    assert is_code(to_words(words_of(chosen, space), N), N, 5)
    assert chosen.size == walk.tally.best == heaviest(list(good.values()), 5)


def test_dives_keep_a_valid_code_and_improve_it():
    space = Space(action_of(Sources(8, 7, Dice(1)).random(wanted=2).elements), 8, 7, False)
    orbits = listed(space, room=40320)
    orbits = orbits.at(np.argsort(orbits.lengths, kind="stable"))
    graph = new_graph(orbits, space)
    diver = new_diver(graph, space, np.zeros(1, np.int64))
    dive(diver, graph, space, new_rng(1), 10**7)
    chosen = orbits.at(diver.best[: diver.tally.members])
    assert is_code(to_words(words_of(chosen, space), 8), 8, 7)
    assert chosen.size == diver.tally["size"] >= 20
