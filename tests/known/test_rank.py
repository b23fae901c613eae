"""The rules and bounds for rank modulation, against brute force."""

import math
from itertools import pairwise, permutations

import numpy as np
import pytest

import patui
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.known import available, catalogue
from patui.known.bounds import bounds, proven_upper, rank
from patui.known.bounds.evidence import Evidence
from patui.known.constructions.rank import UlamCodes
from patui.metrics import CHEBYSHEV, KENDALL, ULAM
from tests.oracles import least_distance

every_metric = pytest.mark.parametrize("metric", [KENDALL, CHEBYSHEV, ULAM])


def largest_code(metric, n, d):
    """By exhaustive search. Some isometry takes any code to one with the identity."""
    words = np.array(list(permutations(range(n))), np.uint8)
    far = [sum(1 << int(k) for k in np.flatnonzero(metric.distances(words, w) >= d)) for w in words]

    def grow(chosen, open_rows, best):
        while len(chosen) + open_rows.bit_count() > len(best) and open_rows:
            row = open_rows.bit_length() - 1
            open_rows ^= 1 << row
            best = grow([*chosen, row], open_rows & far[row], best)
        return max(best, chosen, key=len)

    return words[grow([0], far[0], [])]


@pytest.fixture
def seeded(tmp_path, monkeypatch):
    """A catalogue of three optimal codes, and no other."""
    for metric, n, d in ((KENDALL, 5, 5), (CHEBYSHEV, 5, 3), (ULAM, 5, 3)):
        code = Code(largest_code(metric, n, d), metric=metric)
        catalogue.add(code, Instance(n, d, metric=metric), "by a test", tmp_path)
    monkeypatch.setattr(catalogue, "FOLDER", tmp_path)


@pytest.mark.parametrize(
    ("metric", "n", "distances"),
    [
        *((metric, 4, range(2 + (metric is KENDALL), 4)) for metric in (KENDALL, CHEBYSHEV, ULAM)),
        (KENDALL, 4, range(4, 7)),
        (KENDALL, 5, range(5, 11)),
        (CHEBYSHEV, 5, range(3, 5)),
        (ULAM, 5, range(3, 5)),
        (ULAM, 6, [5]),
    ],
)
def test_the_bounds_hold_the_optimum_between_them(metric, n, distances):
    for d in distances:
        known = bounds(Instance(n, d, metric=metric))
        assert known.lower <= len(largest_code(metric, n, d)) <= known.upper


@every_metric
def test_no_lower_bound_passes_an_upper_one(metric):
    for n in (*range(2, 19), 23, 40):
        distances = range(1, metric.diameter(n) + 1, 1 if n < 19 else 3)
        row = [bounds(Instance(n, d, metric=metric)) for d in distances]
        assert all(2 <= known.available <= known.lower <= known.upper for known in row)
        assert all(a.available >= b.available for a, b in pairwise(row))  # `design` bisects


@every_metric
def test_every_rule_gives_what_it_promises(metric, seeded):
    """By the verifier for lists, which knows nothing of how the words were made."""
    origins = ""
    for n in (*range(2, 13), 16, 21):
        for d in range(1, metric.diameter(n) + 1, 1 if n < 22 - 14 * (metric is KENDALL) else 3):
            best = available.best_available(Instance(n, d, metric=metric))
            code, origins = best.make(), origins + best.origin
            assert (code.n, code.size) == (n, best.size)
            rows = {*range(min(code.size, 30)), *(code.size * k // 30 for k in range(30))}
            Code(code.codebook.take(np.array(sorted(rows))), metric=metric).verify(d)
    rules = {
        KENDALL: ["checksum", "one parity", "inserted", "BCH", "(5,5), stretched"],
        CHEBYSHEV: ["triples", "(5,3), widened", "(5,3), interleaved", "prefixed"],
        ULAM: ["Levenshtein's code, stretched", "classes", "separators", "GF(2)"],
    }
    assert [rule for rule in rules[metric] if rule not in origins] == []


def test_ulam_entries_are_joined(seeded):
    joined = UlamCodes(catalogue.entries(), None)._joined(15, 3)
    assert joined.size == 4**3
    assert least_distance(joined.words(joined.size), ULAM) == 3


@pytest.mark.parametrize(
    ("metric", "d", "least"),
    [
        (KENDALL, 3, math.factorial(256) // 511),
        (KENDALL, 9, math.factorial(256) // 256**7),
        (KENDALL, 32_640, 2),
        (CHEBYSHEV, 2, math.factorial(256) // 2**128),
        (CHEBYSHEV, 16, math.factorial(16) ** 16),
        (CHEBYSHEV, 255, 3),
        (ULAM, 2, math.factorial(255)),
        (ULAM, 6, math.factorial(84)),
    ],
    ids=lambda value: str(value)[:9],
)
def test_auto_answers_at_the_longest_length(metric, d, least):
    code = available.best_available(Instance(256, d, metric=metric)).make()
    assert code.size >= least
    code.verify(d)
    assert code.index(code[code.size - 1]) == code.size - 1


@pytest.mark.parametrize(("n", "d"), [(7, 4), (10, 3), (10, 4), (10, 5), (11, 6), (12, 6), (12, 7)])
def test_auto_hands_over_the_published_chebyshev_size(n, d):
    result = patui.build(n, d, metric="chebyshev", searcher="auto")
    assert result.size >= bounds(Instance(n, d, metric=CHEBYSHEV)).literature
    words = result.code.words.astype(np.int8)
    for row in range(1, len(words), 1 + len(words) // 2000):
        assert abs(words[:row] - words[row]).max(axis=1).min() >= d


def test_the_formula_bounds_and_recurrences():
    def upper(metric, n, d):
        return proven_upper(Instance(n, d, metric=metric))

    assert (upper(KENDALL, 9, 25), upper(KENDALL, 9, 24), upper(KENDALL, 9, 22)) == (2, 4, 4)
    assert upper(KENDALL, 9, 4) == math.factorial(9) // 16
    assert upper(KENDALL, 13, 3) == math.factorial(12) - 3
    assert upper(KENDALL, 8, 3) == math.factorial(7)
    assert (upper(CHEBYSHEV, 10, 5), upper(CHEBYSHEV, 30, 29)) == (252, 3)
    assert (upper(ULAM, 30, 27), upper(ULAM, 30, 28), upper(ULAM, 30, 29)) == (23, 4, 2)


def test_listed_values_keep_their_evidence():
    known = bounds(Instance(7, 12, metric=KENDALL))
    assert (known.literature, known.literature_evidence) == (7, Evidence.QUOTED)
    assert proven_upper(known.instance) > 7
    sides = (rank._published(m, s) for m in (KENDALL, CHEBYSHEV, ULAM) for s in ("lower", "upper"))
    assert Evidence.UNCHECKED not in {row.bound.evidence for rows in sides for row in rows}


@pytest.mark.parametrize(
    ("metric", "n", "size", "d"),
    [(KENDALL, 5, 20, 3), (KENDALL, 9, 2, 36), (CHEBYSHEV, 6, 80, 2), (ULAM, 6, 121, 1)],
)
def test_a_design_has_the_largest_distance(metric, n, size, d):
    chosen = patui.design(n, size, metric=metric)
    assert (chosen.code.size, chosen.code.metric, chosen.optimal) == (size, metric, True)
    assert chosen.distance == least_distance(chosen.code, metric) == d


@every_metric
def test_a_long_design_is_not_listed(metric):
    chosen = patui.design(64, 2**128, metric=metric)
    assert chosen.code.size == 2**128 and 2 < chosen.distance <= chosen.ceiling
    with pytest.raises(patui.PatuiError, match="only 24 permutations"):
        patui.design(4, 25, metric=metric)


@pytest.mark.parametrize("n", [*range(6, 41), 101, 255, 256])
def test_four_words_are_optimal_at_two_thirds_of_the_kendall_diameter(n):
    pairs = math.comb(n, 2)
    for d in (3 * pairs // 5 + 1, 2 * pairs // 3):
        known = bounds(Instance(n, d, metric=KENDALL))
        assert (known.available, known.exact) == (4, True)
    words = available.best_construction(known.instance).make().words
    assert least_distance(words, "kendall") == 2 * pairs // 3


def test_grouping_by_the_top_ranks_bounds_a_chebyshev_code():
    sizes = {(7, 3): 105, (9, 4): 378, (11, 5): 1386, (10, 3): 12_600}
    assert {k: proven_upper(Instance(*k, metric=CHEBYSHEV)) for k in sizes} == sizes
    assert all(bounds(Instance(*k, metric=CHEBYSHEV)).exact for k in [(7, 3), (9, 4)])


@pytest.mark.parametrize(("n", "d"), [(5, 2), (6, 2), (7, 3)])
def test_words_with_the_same_top_cells_are_as_far_apart_as_their_other_cells(n, d):
    """This is the whole proof of that bound, so try it on every pair of words."""
    words = np.array(list(permutations(range(n))))
    top = words >= n - d
    for cells in np.unique(top, axis=0):
        group = words[(top == cells).all(axis=1)]
        gaps = abs(group[:, None] - group)
        assert np.array_equal(gaps.max(axis=2) >= d, gaps[..., ~cells].max(axis=2) >= d)
