"""The Kendall, Chebyshev and Ulam distances, against their definitions."""

import math
from itertools import permutations

import numpy as np
import pytest

from patui.algebra.groups import StabiliserChain
from patui.algebra.words import inverses
from patui.codes.code import Code
from patui.codes.symmetry import Symmetry
from patui.errors import PatuiError
from patui.metrics import CHEBYSHEV, KENDALL, ULAM, sieve
from patui.metrics.chebyshev import pairs as chebyshev_pairs
from patui.metrics.chebyshev import permanents
from patui.metrics.kendall import pairs as kendall_pairs
from patui.metrics.ulam.pairs import SubsequenceSieve
from tests.oracles import DISTANCES, least_distance

every_metric = pytest.mark.parametrize("metric", [KENDALL, CHEBYSHEV, ULAM])


def random_words(n, size, seed=0):
    words = np.tile(np.arange(n, dtype=np.uint8), (size, 1))
    return np.random.default_rng(seed).permuted(words, axis=1)


def all_pairs(metric, words):
    found = np.array([metric.distances(words, word) for word in words])
    np.fill_diagonal(found, 32_000)
    return found


@every_metric
@pytest.mark.parametrize("n", [2, 7, 64, 65, 130, 256])
def test_distances_are_those_of_the_definition(metric, n):
    first, second = random_words(n, 5, 1), random_words(n, 5, 2)
    second[0], second[1], second[2] = first[0], first[1, ::-1], np.roll(first[2], 1)
    oracle, rows = DISTANCES[metric], first.tolist()
    assert metric.distances(first, second).tolist() == list(map(oracle, rows, second.tolist()))
    single = second[1].tolist()
    assert metric.distances(first, second[1]).tolist() == [oracle(row, single) for row in rows]


def test_inversion_changes_all_three():
    words = np.array([[0, 1, 3, 2], [0, 2, 3, 1]], np.uint8)
    codes = [Code(words, metric=metric) for metric in (KENDALL, ULAM, CHEBYSHEV)]
    assert [code.min_distance for code in codes] == [3, 2, 1]
    assert [code.inverse().min_distance for code in codes] == [1, 1, 2]
    with pytest.raises(PatuiError, match="distance 1"):
        codes[0].inverse().verify(3)


@every_metric
@pytest.mark.parametrize("n", range(2, 9))
def test_balls_are_counted_exactly(metric, n):
    words = np.array(list(permutations(range(n))), np.uint8)
    sizes = np.bincount(metric.distances(words, words[-2])).cumsum().tolist()
    assert [metric.ball_size(n, radius) for radius in range(len(sizes) + 1)] == [*sizes, len(words)]


def partitions(n, largest):
    if not n:
        yield ()
    for first in range(1, min(n, largest) + 1):
        yield from ((first, *rest) for rest in partitions(n - first, first))


def tableaux(shape):
    hooks = (
        length - column + sum(later > column for later in shape[row + 1 :])
        for row, length in enumerate(shape)
        for column in range(length)
    )
    return math.factorial(sum(shape)) // math.prod(hooks)


@pytest.mark.parametrize(("n", "radii"), [(22, range(22)), (256, [1, 2, 9])])
def test_ulam_balls_follow_the_hook_formula(n, radii):
    for radius in radii:
        shapes = ((n - k, *rest) for k in range(radius + 1) for rest in partitions(k, n - k))
        assert ULAM.ball_size(n, radius) == sum(tableaux(shape) ** 2 for shape in shapes)


def test_the_longest_ulam_ball_but_two_leaves_out_a_catalan_number():
    assert math.factorial(256) - ULAM.ball_size(256, 253) == math.comb(512, 256) // 257


def test_the_two_exact_permanents_agree_and_lie_between_the_bounds():
    for radius in range(1, 6):
        exact = permanents._row_by_row(radius, 40)
        for n in range(radius + 1, 2 * radius + 3):
            assert permanents._avoiding_corners(n, n - radius - 1) == exact[n]
        for n in range(2 * radius + 3, 41):
            assert permanents._van_der_waerden(n, radius) <= exact[n]
            assert exact[n] <= permanents._bregman(n, radius)


def test_a_ball_that_is_not_counted_is_bounded_on_the_safe_side():
    least, most = permanents.band_permanent(100, 20)
    assert least < most
    assert CHEBYSHEV.sphere_packing(100, 41) == math.factorial(100) // least
    assert CHEBYSHEV.gilbert_varshamov(100, 21) == -(-math.factorial(100) // most)


@pytest.mark.parametrize(
    ("metric", "n", "optima"),
    [
        (KENDALL, 5, [120, 60, 20, 12, 6, 5, 2, 2, 2, 2]),
        (KENDALL, 6, [720, 360, 102, 64, 26, 20, 11, 7, 4, 4, 2, 2, 2, 2, 2]),
        (CHEBYSHEV, 6, [720, 90, 20, 10, 3]),
        (ULAM, 6, [720, 120, 24, 4, 2]),
    ],
)
def test_no_anticode_bound_is_below_a_known_code(metric, n, optima):
    bounds = [metric.anticode_bound(n, d) for d in range(1, len(optima) + 1)]
    assert bounds[:2] == optima[:2]
    assert all(bound >= size for bound, size in zip(bounds, optima, strict=True))


@pytest.mark.parametrize("make", [kendall_pairs.OrderBitSieve, SubsequenceSieve])
@pytest.mark.parametrize("n", [7, 12, 70])
def test_every_plan_and_both_comparisons_meet_every_close_pair(make, n, monkeypatch):
    monkeypatch.setattr(sieve, "_TILE", 37)
    words = np.unique(random_words(n, 120), axis=0)
    for row in range(0, 60, 2):  # some close pairs
        words[row] = words[row + 1]
        words[row, row % 4 : row % 4 + 3] = np.roll(words[row, row % 4 : row % 4 + 3], 1)
    words = np.unique(words, axis=0)
    found, sifter = all_pairs(ULAM if make is SubsequenceSieve else KENDALL, words), make(words)
    for d in (2, 3, int(np.median(found.min(axis=1))) + 1):
        close = np.argwhere(found < d)
        for plan in (plan for plan in sifter.plans(d) if plan.passes < 300):
            hashes = np.array([sifter.hashes(key, slice(None)) for key in plan.make_keys()])
            assert (hashes[:, close[:, 0]] == hashes[:, close[:, 1]]).any(axis=0).all()
        rows, ends = np.arange(len(words)), np.full(len(words), len(words))
        for compare in (sifter._compare, sifter._compare_compiled):
            assert set(compare(rows, ends, d)) == {min(pair) for pair in close.tolist()}


@every_metric
@pytest.mark.parametrize(("n", "size"), [(8, 700), (11, 1200), (20, 500), (256, 60)])
def test_the_closest_pair_is_that_of_all_pairs(metric, n, size, monkeypatch):
    monkeypatch.setattr(chebyshev_pairs, "_BLOCK", 100)
    words = np.unique(random_words(n, size, n), axis=0)
    found = all_pairs(metric, words)
    pair = min(metric.close_pairs(words, metric.diameter(n) + 1))
    assert pair.distance == found.min() == found[pair.first, pair.second]
    d = int(found.min()) + 2
    assert metric.count_close(words[:9], words, d) == 9 + (found[:9] < d).sum()


@every_metric
def test_symbols_that_never_move_hide_nothing(metric):
    middle = np.unique(random_words(9, 200), axis=0) + 3
    words = np.hstack([np.tile(row, (len(middle), 1)) for row in ([2, 0, 1], [13, 12])])
    words = np.hstack((words[:, :3], middle, words[:, 3:])).astype(np.uint8)
    assert min(metric.close_pairs(words, 13)).distance == all_pairs(metric, words).min()


def test_with_only_some_order_bits_the_answer_is_the_same(monkeypatch):
    monkeypatch.setattr(kendall_pairs, "_MAX_BYTES", 800)
    words = random_words(30, 100)
    assert min(KENDALL.close_pairs(words, 400)).distance == all_pairs(KENDALL, words).min()


def symmetry(positions, symbols, representatives):
    generator = np.array([[*positions, *(len(positions) + np.array(symbols))]], np.int16)
    return Symmetry(generator, representatives, StabiliserChain(generator.size, generator).order)


@every_metric
def test_only_a_group_of_isometries_lets_one_word_stand_for_its_orbit(metric):
    same, backwards, turn = list(range(7)), list(range(7))[::-1], [3, 0, 6, 2, 1, 4, 5]
    groups = [(same, turn), (backwards, turn), (turn, same), (turn, backwards)]
    for index, (positions, symbols) in enumerate(groups):
        misleading = 0
        for seed in range(12):
            orbits = symmetry(positions, symbols, random_words(7, 2, seed))
            book = Code.from_symmetry(orbits, metric=metric).codebook
            d = least_distance(book.words, metric)
            seen = np.concatenate([metric.distances(book.words, w) for w in orbits.representatives])
            misleading += seen[seen > 0].min() > d
            proof = book.prove(metric, metric.diameter(7) + 1)
            assert proof is None or proof.floor == d
        keeps_distances = (index >= 2) == (metric is CHEBYSHEV)
        assert (orbits.isometries in metric.isometries) == keeps_distances == (not misleading)


def test_kendall_on_rank_vectors_is_another_distance():
    words = random_words(9, 30)
    assert (all_pairs(KENDALL, words) != all_pairs(KENDALL, inverses(words))).any()
