import hashlib
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from patui.codes.instance import Instance
from patui.errors import InputError, PatuiError
from patui.known.available import best_available
from patui.known.design import even_choice, lengthen_evenly
from patui.known.design import look_up as design
from patui.metrics import CHEBYSHEV, HAMMING, KENDALL, ULAM
from tests.oracles import is_code, min_distance


def count_range(words):
    n = len(words[0])
    counts = Counter(pair for word in np.asarray(words).tolist() for pair in enumerate(word))
    every = [counts[position, symbol] for position in range(n) for symbol in range(n)]
    return min(every), max(every)


@pytest.mark.parametrize(
    ("n", "size", "distance", "optimal"),
    [(9, 30, 8, True), (9, 100, 7, True), (9, 1000, 6, True), (10, 256, 8, True), (2, 1, 2, True)],
)
def test_published_needs_are_met_with_an_even_spread(n, size, distance, optimal):
    chosen = design(n, size)
    assert (len(chosen.code), chosen.distance, chosen.optimal) == (size, distance, optimal)
    assert (chosen.fewest, chosen.most) == count_range(chosen.code) == (size // n, -(-size // n))
    assert "No larger distance" in chosen.verdict
    assert "as even as can be" in chosen.spread


@given(st.integers(5, 40), st.integers(2, 100))
def test_a_design_is_at_the_largest_distance_on_offer(n, size):
    chosen = design(n, size)
    assert len(chosen.code) == size
    assert is_code(chosen.code, n, chosen.distance)
    assert chosen.distance == n or best_available(Instance(n, chosen.distance + 1)).size < size
    assert (chosen.fewest, chosen.most) == count_range(chosen.code)


def test_an_open_case_is_not_called_optimal():
    chosen = design(10, 80)  # M(10,9) is known only to be at most 90
    assert (chosen.distance, chosen.ceiling, chosen.optimal) == (8, 9, False)
    assert "up to 9" in chosen.verdict


@pytest.mark.parametrize(("n", "size"), [(13, 1000), (21, 5000), (22, 3000), (35, 12_000)])
def test_lengthened_and_shortened_codes_are_spread_too(n, size):
    chosen = design(n, size)
    assert 0.85 * size / n <= chosen.fewest <= chosen.most <= 1.15 * size / n


def test_a_choice_is_more_even_than_chance():
    pool = best_available(Instance(9, 6)).make().words
    chosen = even_choice(pool, 450)
    assert len(set(map(bytes, chosen)) & set(map(bytes, pool))) == 450
    fewest, most = count_range(chosen)
    assert (
        most - fewest <= 4 < np.ptp(count_range(np.random.default_rng(1).permutation(pool)[:450]))
    )


@given(st.lists(st.permutations(range(5)), min_size=2, max_size=9), st.integers(1, 3))
def test_lengthening_never_brings_words_closer(words, run):
    assert is_code(lengthen_evenly(np.array(words, np.uint8), 8, run), 8, min_distance(words))


def test_impossible_sizes_are_refused():
    with pytest.raises(PatuiError, match="only 24 permutations"):
        design(4, 25)
    for n, size in [(5, 0), (1, 1), (257, 1)]:
        with pytest.raises(InputError):
            design(n, size)


def test_a_design_may_be_too_large_to_list():
    chosen = design(24, 10**8)
    assert (chosen.code.size, chosen.distance, chosen.fewest) == (10**8, 16, None)
    assert chosen.code.origin == "part of Mathieu group M24"
    assert "too many" in chosen.spread


def test_a_rank_design_says_nothing_of_its_spread():
    chosen = design(6, 20, KENDALL)
    assert (chosen.spread, chosen.fewest, chosen.most) == ("", None, None)


@pytest.mark.parametrize("size", [np.int64(2**32), float(2**32), "4,294,967,296"])
def test_a_size_of_any_type_becomes_an_exact_integer(size):
    for code in (design(16, size).code, design(16, 2**33).code.head(size)):
        assert (type(code.size), code.size) == (int, 2**32)


def digest(code):
    return hashlib.sha256(code.words.tobytes()).hexdigest()[:12]


@pytest.mark.parametrize(
    ("n", "size", "metric", "distance", "released"),
    [
        (11, 20, ULAM, 6, "95cb4448cd4d"),
        # The entries of release 1.1 for these two are in entries/replaced.
        (22, 60, HAMMING, 21, "8dea27962db4"),
        (13, 2000, CHEBYSHEV, 6, "093dfdd6c7df"),
    ],
)
def test_a_newer_catalogue_entry_is_used_only_where_it_gains_distance(
    n, size, metric, distance, released
):
    newer = best_available(Instance(n, distance, metric=metric))
    assert newer.recipe.added_in is not None
    few, more = design(n, size, metric), design(n, newer.size, metric)
    assert (few.distance, digest(few.code)) == (distance, released)
    assert (more.distance, more.code.origin) == (distance, newer.origin)


def test_a_newer_code_is_used_where_it_gains_distance():
    few, more = design(16, 4, KENDALL), design(16, 6, KENDALL)
    assert (few.distance, more.distance) == (80, 72)
    assert "(16,72)" in more.code.origin


@pytest.mark.parametrize(
    ("n", "size", "released"), [(6, 4, "e945f6c1c1bd"), (8, 3, "07ec5e13a38a")]
)
def test_a_newer_construction_is_not_used_where_it_gains_no_distance(n, size, released):
    assert digest(design(n, size, KENDALL).code) == released
