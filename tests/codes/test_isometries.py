"""Automorphisms and equivalence, against brute force, published counts and random isometries."""

import itertools
import math
import random
import sys
import time
from collections import Counter
from functools import cache

import numpy as np
import psutil
import pytest

import patui
from patui.codes.code import Code
from patui.codes.histogram import distance_histogram, histogram_by_orbits
from patui.codes.isometries import bliss, sieve
from patui.codes.isometries.equivalence import compare
from patui.deadline import OutOfTimeError, UndecidedError
from patui.metrics import METRICS
from tests import oracles

igraph = pytest.importorskip("igraph")
each_metric = pytest.mark.parametrize("metric", list(METRICS))


def image(points, word):
    """Map both ends of each pair {p, n + w[p]}."""
    n = len(word)
    pairs = sorted(sorted((points[p], points[n + s])) for p, s in enumerate(word))
    return tuple(s - n for _, s in pairs)


def images(points, words):
    return {image(points, word) for word in words}


def as_points(positions, symbols, inverts):
    n = len(positions)
    return (*(p + n * inverts for p in positions), *(s + n * (not inverts) for s in symbols))


def choices(metric, free, n):
    """The maps of the positions and of the symbols, and whether to invert, as the manual says."""
    ends = [tuple(range(n)), tuple(range(n))[::-1]]
    return {"hamming": (free, free, [0, 1]), "chebyshev": (free, ends, [0])}.get(
        metric, (ends, free, [0])
    )


@cache
def all_isometries(metric, n):
    parts = choices(metric, list(itertools.permutations(range(n))), n)
    return [as_points(*chosen) for chosen in itertools.product(*parts)]


def random_isometry(metric, n, dice):
    free = [dice.sample(range(n), n) for _ in range(8)]
    return as_points(*map(dice.choice, choices(metric, free, n)))


def random_words(metric, n, dice):
    """Some cycles of a random isometry, so that the group is seldom trivial."""
    points, words = random_isometry(metric, n, dice), set()
    for _ in range(dice.randint(1, 3)):
        word = tuple(dice.sample(range(n), n))
        while word not in words:
            words.add(word)
            word = image(points, word)
    return sorted(words)


def maps_onto(metric, first, second):
    second = set(second)
    every = all_isometries(metric, len(first[0])) if len(first) == len(second) else ()
    return [g for g in every if all(image(g, word) in second for word in first)]


@each_metric
@pytest.mark.parametrize("n", [3, 4, 5])
def test_the_isometries_meant_are_all_the_maps_that_keep_the_distance(metric, n):
    words = list(itertools.permutations(range(n)))
    measure = getattr(oracles, metric, oracles.distance)
    pairs = list(itertools.combinations(range(len(words)), 2))
    colours = [0] * len(words) + [measure(words[i], words[j]) for i, j in pairs]
    graph = igraph.Graph([(end, len(words) + k) for k, pair in enumerate(pairs) for end in pair])
    order = Code(words, metric=metric).automorphisms().order
    assert order == len(all_isometries(metric, n))
    expected = 48 if (metric, n) == ("ulam", 3) else order
    assert graph.count_automorphisms(sh="fsm", color=colours) == expected


@each_metric
@pytest.mark.parametrize("n", [2, 3, 4, 5])
def test_groups_and_answers_agree_with_brute_force(metric, n):
    dice = random.Random(n)
    for _ in range(3 if n == 5 else 12):
        words = random_words(metric, n, dice)
        code, expected = Code(words, metric=metric), maps_onto(metric, words, words)
        group = code.automorphisms()
        orbits = {frozenset(image(g, word) for g in expected) for word in words}
        assert group.order == len(expected) == group.split().order
        assert group.orbits == sorted(map(len, orbits), reverse=True)
        assert set(map(tuple, group.generators.tolist())) <= set(expected)
        other = dice.sample(list(itertools.permutations(range(n))), len(words))
        isometry, maps = (
            patui.equivalent(code, other, metric=metric),
            maps_onto(metric, words, other),
        )
        assert isometry.points in maps if maps else isometry is None


@each_metric
def test_codes_of_three_words_fall_into_the_classes_that_brute_force_gives(metric):
    first, *others = itertools.permutations(range(4))
    leaders = {}
    for pair in list(itertools.combinations(others, 2))[::4]:
        words = frozenset((first, *pair))
        leader = next((a for a, members in leaders.items() if words in members), words)
        if leader not in leaders:
            assert not any(patui.equivalent([*a], [*words], metric=metric) for a in leaders)
            leaders[leader] = {frozenset(images(g, words)) for g in all_isometries(metric, 4)}
        assert patui.equivalent([*leader], [*words], metric=metric)


@each_metric
@pytest.mark.parametrize("n", [6, 9, 17])
def test_a_random_isometry_never_changes_the_answer(metric, n):
    dice = random.Random(n)
    for _ in range(4):
        words = random_words(metric, n, dice)[:200]
        moved = sorted(images(random_isometry(metric, n, dice), words))
        first, second = Code(words, metric=metric), Code(moved + moved[:1], metric=metric)
        ours, theirs = first.automorphisms(), second.automorphisms()
        assert (ours.order, ours.orbits) == (theirs.order, theirs.orbits)
        isometry = patui.equivalent(first, second)
        assert images(isometry.points, words) == set(moved)
        assert isometry(first).words.tolist() == [list(image(isometry.points, w)) for w in words]
        assert as_points(isometry.positions, isometry.symbols, isometry.inverts) == isometry.points
        third = Code([*words[1:], dice.sample(range(n), n)], metric=metric)
        assert bool(patui.equivalent(first, third)) == bool(patui.equivalent(second, third))
        by_orbits = histogram_by_orbits(first, ours.representatives, ours.orbits)
        assert by_orbits == distance_histogram(first)


@pytest.mark.parametrize(
    ("n", "d", "size", "order"),
    [(6, 5, 18, 3), (7, 4, 349, 1), (8, 5, 616, 18_816), (8, 6, 336, 225_792)],
)
def test_the_orders_of_ready_codes(n, d, size, order):
    group = patui.build(n, d, target=size).code.automorphisms()
    assert (sum(group.orbits), group.order) == (size, order)


def test_the_order_of_a_giant_group_is_exact():
    assert Code([range(30)]).automorphisms().order == 2 * math.factorial(30)


def reduced_latin_squares(n):
    rows = list(itertools.permutations(range(n)))

    def grow(square, fitting):
        if len(square) == n:
            yield square
        for row in (row for row in fitting if row[0] == len(square)):
            yield from grow([*square, row], [r for r in fitting if all(map(int.__ne__, r, row))])

    return list(grow(rows[:1], [r for r in rows if all(map(int.__ne__, r, rows[0]))]))


@pytest.mark.parametrize(("n", "count", "classes"), [(4, 4, 2), (5, 56, 2), (6, 9408, 17)])
def test_the_classes_of_latin_squares(n, count, classes):
    """A sample finds the classes, and their sizes show that they hold every square."""
    squares = reduced_latin_squares(n)
    assert len(squares) == count
    random.Random(0).shuffle(squares)
    seen = Counter()

    def rarity(square):
        """Put first the squares with a new count of subsquares of order 2 in each pair of rows."""
        pairs = itertools.combinations(square, 2)
        cells = ({*zip(first, second, strict=True)} for first, second in pairs)
        kind = tuple(sorted(sum((b, a) in each for a, b in each) for each in cells))
        seen[kind] += 1
        return seen[kind]

    squares.sort(key=rarity)
    leaders, covered = {}, 0
    for square in squares:
        code = Code(square)
        order = code.automorphisms().order
        if not any(patui.equivalent(code, other) for other in leaders.setdefault(order, [])):
            leaders[order].append(code)
            covered += 2 * math.factorial(n) ** 2 // order
        if covered >= count * math.factorial(n - 1):  # the squares, as sets of rows
            break
    assert covered == count * math.factorial(n - 1)
    assert sum(map(len, leaders.values())) == classes


def test_a_no_names_the_first_simple_difference():
    cyclic = [np.roll(range(4), shift).tolist() for shift in range(4)]
    klein = [[a ^ b for a in range(4)] for b in range(4)]
    near = [[0, 1, 2, 3], [1, 0, 2, 3]]
    for first, second, reason in [
        (cyclic, [[0, 1]], "lengths 4 and 2"),
        (cyclic, klein[:3], "4 and 3 words"),
        (near, klein[:2], "distances are 2 and 4"),
        ([*near, [0, 1, 3, 2]], [*near, [2, 3, 0, 1]], "2 and 1 pairs of words at distance 2"),
        (cyclic, klein, "orders 64 and 192"),
    ]:
        assert reason in compare(Code(first), Code(second)).difference


def test_codes_of_different_metrics_are_not_compared():
    with pytest.raises(patui.InputError, match="`metric`"):
        patui.equivalent(Code([[0, 1]], metric="ulam"), [[0, 1]])


def test_a_wrong_map_is_never_returned(monkeypatch):
    monkeypatch.setattr(sieve, "_stray_word", lambda *_: None)
    monkeypatch.setattr(bliss, "isometry", lambda *_: np.arange(6))
    with pytest.raises(patui.PatuiError, match="fails its check"):
        patui.equivalent([[0, 1, 2]], [[1, 0, 2]])
    square = [[0, 1, 2, 3, 4], [1, 0, 3, 4, 2], [2, 3, 4, 0, 1], [3, 4, 1, 2, 0], [4, 2, 0, 1, 3]]
    with pytest.raises(patui.PatuiError, match="fails its check"):
        Code(square, metric="kendall").automorphisms()


def test_an_unlisted_code_gets_what_its_definition_tells():
    code = patui.construct("residue:30,3")
    assert str(patui.equivalent(code, code)) == "identity"
    assert patui.equivalent(code, patui.construct("residue:30,2")) is None
    for question in (code.automorphisms, lambda: patui.equivalent(code, code.inverse())):
        with pytest.raises(UndecidedError, match="too large to list"):
            question()


def children():
    return [
        child for child in psutil.Process().children() if bliss.__package__ in str(child.cmdline())
    ]


def test_running_out_of_time_is_no_answer_and_ends_the_child():
    code = patui.build(12, 8).code
    Code([[0, 1]]).automorphisms()
    before = len(children())
    with pytest.raises(OutOfTimeError):
        code.automorphisms(time=0.3)
    assert len(children()) == before - 1
    assert Code([[0, 1, 2]]).automorphisms().order == 12


def test_a_child_that_has_died_is_replaced():
    Code([[0, 1]]).automorphisms()
    for child in children():
        child.kill()
        while child.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.01)
    assert Code([[0, 1, 2]]).automorphisms().order == 12


def test_only_the_hamming_distance_needs_igraph(monkeypatch):
    monkeypatch.setitem(sys.modules, "igraph", None)
    assert Code([[0, 1, 2]], metric="ulam").automorphisms().order == 2
    assert patui.equivalent([[0, 1, 2]], [[0, 1, 2], [1, 0, 2]]) is None
    with pytest.raises(patui.PatuiError, match=r"\[symmetry\]"):
        Code([[0, 1, 2]]).automorphisms()
