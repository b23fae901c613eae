import math
from collections import Counter
from itertools import combinations, product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from patui.studies.comparison import compare, holm
from patui.studies.summary import Sample, Summary
from patui.studies.variants import Variant
from patui.studies.worker import FinishedRun

sizes = st.lists(st.integers(1, 6), min_size=9, max_size=20)


def instance(*columns):
    samples = (
        Sample(
            Variant(f"v{place}", ""), dict(enumerate(FinishedRun(0, s, 0, 0, None) for s in c)), 0
        )
        for place, c in enumerate(columns)
    )
    return Summary(None, tuple(samples))


def wins(first, second):
    return sum((a > b) + (a == b) / 2 for a, b in product(first, second))


@given(sizes, sizes)
def test_a_comparison_matches_the_textbook_formulas(first, second):
    (test,) = compare(instance(first, second))
    pairs, total = len(first) * len(second), len(first) + len(second)
    assert test.a12 == pytest.approx(wins(test.first.sizes, test.second.sizes) / pairs)
    assert test.a12 >= 0.5
    ties = sum(count**3 - count for count in Counter(first + second).values())
    variance = pairs / 12 * (total + 1 - ties / (total * (total - 1)))
    excess = max(0, abs(wins(first, second) - pairs / 2) - 0.5)
    expected = math.erfc(excess / math.sqrt(2 * variance)) if excess else 1
    assert test.p == pytest.approx(expected)


def test_small_samples_without_ties_get_the_exact_test():
    first, second = [5, 7, 8, 9], [1, 2, 3, 6]
    pool = {*first, *second}
    splits = [wins(chosen, pool - set(chosen)) for chosen in combinations(pool, 4)]
    as_extreme = sum(abs(u - 8) >= abs(wins(first, second) - 8) for u in splits)
    assert compare(instance(first, second))[0].p == pytest.approx(as_extreme / len(splits))


def test_equal_results_are_level():
    (test,) = compare(instance([18] * 30, [18] * 30))
    assert (test.a12, test.p_holm, test.significant) == (0.5, 1.0, False)


def test_the_correction_covers_all_pairs_of_an_instance():
    tests = compare(instance(range(10), range(100, 110), range(10)))
    assert [test.significant for test in tests] == [True, False, True]
    assert tests[0].p_holm == pytest.approx(3 * tests[0].p)


@given(st.lists(st.floats(0, 0.2), max_size=8), st.sampled_from([0.013, 0.057, 0.31]))
def test_holm_rejects_what_the_stepwise_procedure_rejects(p_values, level):
    rejected = []
    for rank, p in enumerate(sorted(p_values)):
        if p * (len(p_values) - rank) > level:
            break
        rejected.append(p)
    corrected = zip(p_values, holm(p_values), strict=True)
    assert sorted(p for p, p_holm in corrected if p_holm <= level) == rejected
