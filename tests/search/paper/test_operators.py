"""Each operator must make exactly the children that its textbook definition allows."""

import random
from collections import Counter
from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy.stats import chisquare

from patui.kernels.rng import new_rng, random_packed, random_word
from patui.search.shared.breeding import mutate, tournament
from patui.search.shared.crossovers import crossover, exchange_values, new_scratch
from patui.search.shared.parts import CROSSOVERS, MUTATIONS

N = 6
SEGMENTS = [range(i, j) for i, j in combinations(range(N + 1), 2)]
SUBSETS = [s for size in range(N + 1) for s in combinations(range(N), size)]


def filled(a, b, kept, start=0):
    order = [(start + step) % N for step in range(N)]
    missing = iter(b[p] for p in order if b[p] not in [a[k] for k in kept])
    child = {p: a[p] if p in kept else next(missing) for p in order}
    return [child[p] for p in range(N)]


def scattered(partial):
    for order in permutations(set(range(N)) - set(partial)):
        rest = iter(order)
        yield [next(rest) if value is None else value for value in partial]


def cycles(a, b):
    found = []
    for p in range(N):
        if not any(p in cycle for cycle in found):
            found.append([p])
            while (q := a.index(b[found[-1][-1]])) != p:
                found[-1].append(q)
    return found


def pmx(a, b):
    for segment in SEGMENTS:
        child = []
        for p in range(N):
            value = b[p]
            while p not in segment and a.index(value) in segment:
                value = b[a.index(value)]
            child.append(a[p] if p in segment else value)
        yield child


def upmx(child, b, used=(), left=N // 3):
    if left == 0:
        yield child
        return
    for p in set(range(N)) - set(used):
        q, swapped = b.index(child[p]), list(child)
        swapped[p], swapped[q] = swapped[q], swapped[p]
        yield from upmx(swapped, b, (*used, p, q), left - 1)


def obx(a, b):
    for values in SUBSETS:
        reordered = iter(v for v in a if v in values)
        yield [next(reordered) if v in values else v for v in b]


def cyclic(a, b):
    for first in (0, 1):
        side = {p: (first + k) % 2 for k, cycle in enumerate(cycles(a, b)) for p in cycle}
        yield [(a, b)[side[p]][p] for p in range(N)]


def ulx(a, b):
    for coins in product((0, 1), repeat=N):
        child = []
        for p in range(N):
            unused = [v for v in (a[p], b[p]) if v not in child]
            child.append(unused[coins[p] % len(unused)] if unused else None)
        yield from scattered(child)


def cosa(a, b):
    for i in range(N):
        successor = b[(b.index(a[i]) + 1) % N]
        places = [(i + 1 + step) % N for step in range((a.index(successor) - i) % N)]
        source = dict(zip(places, reversed(places), strict=True))
        yield [a[source.get(p, p)] for p in range(N)]


CHILDREN = {
    "pmx": pmx,
    "upmx": upmx,
    "ox": lambda a, b: (filled(a, b, s, s.stop) for s in SEGMENTS),
    "ox2": lambda a, b: (filled(a, b, s) for s in SEGMENTS),
    "opx": lambda a, b: (filled(a, b, range(length)) for length in range(1, N)),
    "pbx": lambda a, b: (filled(a, b, s) for s in SUBSETS),
    "obx": obx,
    "cyclic": cyclic,
    "cyclic2": lambda a, b: ([(b, a)[p in c][p] for p in range(N)] for c in cycles(a, b)),
    "ulx": ulx,
    "dpx": lambda a, b: scattered([x if x == y else None for x, y in zip(a, b, strict=True)]),
    "cosa": cosa,
}


def moved(word, source, target):
    rest = word[:source] + word[source + 1 :]
    return [*rest[:target], word[source], *rest[target:]]


MUTANTS = {
    "swap": lambda w, i, j: [[w[{i: j, j: i}.get(p, p)] for p in range(N)]],
    "insert": lambda w, i, j: [moved(w, i, j), moved(w, j, i)],
    "inversion": lambda w, i, j: [w[:i] + w[i : j + 1][::-1] + w[j + 1 :]],
    "scramble": lambda w, i, j: [[*w[:i], *s, *w[j + 1 :]] for s in permutations(w[i : j + 1])],
}


def parents(seed, n=N):
    draw = random.Random(seed)
    return draw.sample(range(n), n), draw.sample(range(n), n)


def draws_until_all_seen(draw, expected):
    """What `draw` gives in 500 tries or more: as many as it takes to meet all that is expected."""
    seen = set()
    for attempt in range(200_000):
        seen.add(draw())
        if attempt > 500 and seen >= expected:
            break
    return seen


@pytest.mark.parametrize("name", [name for name in CROSSOVERS if name != "spx"])
def test_a_crossover_makes_the_children_of_its_definition(name):
    rng, scratch, child = new_rng(1), new_scratch(N), np.zeros(N, np.uint8)
    for seed in range(8):
        a, b = parents(seed)
        arrays = np.array([a, b], np.uint8)

        def draw(arrays=arrays):
            crossover(CROSSOVERS.index(name), *arrays, child, scratch, rng)
            return tuple(child.tolist())

        expected = set(map(tuple, CHILDREN[name](a, b)))
        assert draws_until_all_seen(draw, expected) == expected


def test_spx_exchanges_the_same_two_values_in_both_parents():
    a, b = parents(1)
    rng, both, children = new_rng(1), np.array([a, b], np.uint8), np.zeros((2, N), np.uint8)

    def draw():
        exchange_values(*both, *children, rng)
        return tuple(children.ravel().tolist())

    pairs = combinations(range(N), 2)
    expected = {tuple({x: y, y: x}.get(v, v) for v in a + b) for x, y in pairs}
    assert draws_until_all_seen(draw, expected) == expected


@pytest.mark.parametrize("name", MUTATIONS)
def test_a_mutation_makes_the_words_of_its_definition(name):
    word, rng = parents(2)[0], new_rng(2)

    def draw():
        mutant = np.array(word, np.uint8)
        mutate(MUTATIONS.index(name), mutant, rng)
        return tuple(mutant.tolist())

    pairs = combinations(range(N), 2)
    expected = {tuple(mutant) for i, j in pairs for mutant in MUTANTS[name](word, i, j)}
    assert draws_until_all_seen(draw, expected) == expected


@pytest.mark.parametrize("n", [2, 3, 16, 17, 63, 64, 65, 255, 256])
def test_operators_make_permutations_at_every_length(n):
    rng, scratch, child = new_rng(n), new_scratch(n), np.zeros(n, np.uint8)
    for seed, kind in product(range(20), range(len(CHILDREN))):
        crossover(kind, *np.array(parents(seed, n), np.uint8), child, scratch, rng)
        mutate(seed % len(MUTATIONS), child, rng)
        assert sorted(child.tolist()) == list(range(n))


def test_random_words_are_uniform():
    rng, word = new_rng(3), np.zeros(4, np.uint8)
    plain = Counter((random_word(rng, word), word.tobytes())[1] for _ in range(12_000))
    packed = Counter(f"{random_packed(rng, 4):04x}" for _ in range(12_000))
    assert set(packed) == set(map("".join, permutations("0123")))
    assert len(plain) == 24
    assert chisquare(list(plain.values())).pvalue > 0.001
    assert chisquare(list(packed.values())).pvalue > 0.001


@pytest.mark.parametrize("size", [3, 4, 7])
def test_a_tournament_ranks_distinct_entrants(size):
    rng, entrants = new_rng(size), np.zeros(size, np.int64)
    scores = np.array([3, 1, 4, 1, 5, 9, 2, 5], float)
    for _ in range(300):
        chosen = tournament(rng, scores, entrants)
        ranking = sorted(scores[entrants], reverse=True)
        assert len(set(entrants)) == size
        assert len(set(chosen)) == 3
        assert set(chosen) <= set(entrants)
        assert scores[list(chosen)].tolist() == [ranking[0], ranking[1], ranking[-1]]


def test_the_tournament_of_three_draws_as_the_general_one_does():
    scores, quick, general = np.array([3, 1, 4, 1], float), new_rng(1), new_rng(1)
    for _ in range(300):
        assert tournament(quick, scores, None) == tournament(general, scores, np.zeros(3, np.int64))
