import json
import math
from fractions import Fraction
from itertools import permutations

import pytest
from sympy import binomial, log, loggamma, subfactorial

from patui import bounds
from patui.codes.instance import Instance
from patui.errors import InputError
from patui.known import catalogue
from patui.known.available import best_available
from patui.known.bounds import formulas, proven_upper
from tests.oracles import distance, is_code


def largest_clique(candidates, neighbours, beat=0):
    """The size of the largest clique if that is more than `beat`, else `beat`."""
    best = max(beat, 0)
    candidates = set(candidates)
    while len(candidates) > best:
        word = candidates.pop()
        best = max(best, 1 + largest_clique(candidates & neighbours[word], neighbours, best - 1))
    return best


def optimum(n, fits):
    identity = tuple(range(n))
    words = [word for word in permutations(identity) if fits(distance(word, identity))]
    neighbours = {a: {b for b in words if fits(distance(a, b))} for a in words}
    return 1 + largest_clique(words, neighbours)


@pytest.mark.parametrize("n", range(2, 8))
def test_formulas_match_counted_balls(n):
    moved = [distance(word, range(n)) for word in permutations(range(n))]
    for d in range(1, n + 1):
        known = bounds(n, d)
        covered, packed = (sum(m <= radius for m in moved) for radius in (d - 1, (d - 1) // 2))
        assert known.gilbert_varshamov == math.ceil(Fraction(len(moved), covered))
        assert known.sphere_packing == len(moved) // packed
        assert known.deza_frankl == math.prod(range(d, n + 1))


def test_formulas_stay_exact_for_long_words():
    ball = sum(binomial(256, k) * subfactorial(k) for k in range(50))
    assert bounds(256, 99).sphere_packing == math.factorial(256) // ball
    assert bounds(256, 50).gilbert_varshamov == math.factorial(256) // ball + 1


@pytest.mark.parametrize(("n", "d"), [(3, 1), (3, 2), (4, 2), (4, 3), (4, 4), (5, 4), (5, 5)])
def test_small_optima_match_brute_force(n, d):
    known = bounds(n, d)
    assert known.exact
    assert known.lower == known.upper == optimum(n, lambda found: found >= d)


@pytest.mark.parametrize(("n", "d"), [(n, d) for n in range(2, 7) for d in range(1, n + 1)])
def test_equidistant_bounds_hold_the_brute_force_optimum(n, d):
    known = bounds(n, d, equidistant=True)
    best = n if d == n == 6 else optimum(n, lambda found: found == d)  # 6: too slow, and plain
    assert known.lower <= best <= known.upper <= proven_upper(Instance(n, d, equidistant=True))
    assert known.gilbert_varshamov is None
    assert not known.exact or known.lower == best


@pytest.mark.parametrize(
    ("n", "d", "size"),
    [(6, 4, 120), (6, 5, 18), (8, 6, 336), (11, 8, 7920), (12, 8, 95_040), (256, 255, 65_280)],
)
def test_known_optima_are_exact(n, d, size):
    known = bounds(n, d)
    assert (known.lower, known.upper, known.exact, proven_upper(Instance(n, d))) == (
        size,
        size,
        True,
        size,
    )


def test_only_proven_values_stop_a_search():
    known = bounds(7, 12, metric="kendall")
    assert (known.lower, known.upper, known.upper_evidence, known.exact) == (7, 7, "quoted", False)
    assert proven_upper(known.instance) > 7
    assert bounds(8, 5).upper == proven_upper(Instance(8, 5)) == 926
    assert not bounds(7, 6, equidistant=True).exact


def test_a_derived_value_names_its_source_and_keeps_its_mark():
    upper, lower = bounds(11, 9), bounds(12, 7, equidistant=True)
    assert (upper.upper, upper.upper_evidence) == (11 * 87, "read")
    assert upper.upper_source == "from (10,9), Bierbrauer, Metsch 2013"
    assert (lower.listed, lower.listed_evidence) == (16, "quoted")
    assert lower.listed_source == "from (9,7), OEIS A013578"
    assert bounds(10, 4).listed == 20_908_800 // (12 * 11)


def test_the_table_obeys_the_recurrences():
    table = {(n, d): bounds(n, d) for n in range(2, 41) for d in range(1, n + 1)}
    for (n, d), known in table.items():
        assert best_available(Instance(n, d)).size == known.available <= known.lower <= known.upper
        shortened = -(-bounds(known.n + 1, known.d).available // (known.n + 1))
        assert known.lower == max(known.listed, known.available, shortened)
        assert known.upper <= proven_upper(Instance(n, d))
        if d < n > 2:
            shorter, stricter = table[n - 1, d], table[n, d + 1]
            assert max(shorter.lower, stricter.lower) <= known.lower <= n * shorter.lower
            assert stricter.upper <= known.upper <= n * shorter.upper
        if d > 4:
            assert table[n - 1, d - 3].lower >= known.lower


def test_shortening_counts_even_where_its_code_is_not_supplied():
    known = bounds(147, 141)
    assert known.available < known.lower == bounds(148, 141).lower // 148


def test_proven_upper_needs_no_catalogue(monkeypatch):
    monkeypatch.delattr(catalogue, "entries")
    assert proven_upper(Instance(7, 5)) == 7 * 18


@pytest.mark.parametrize(("n", "size"), [(5, 12), (6, 120), (6, 360), (7, 5000), (12, 3000)])
def test_the_search_space_matches_the_exact_binomial(n, size):
    exact = math.log10(math.comb(math.factorial(n), size))
    assert formulas.log10_subsets(n, size) == pytest.approx(exact, rel=1e-9)


def test_the_search_space_never_overflows():
    total, size = math.factorial(100), 10**60
    exact = (loggamma(total + 1, evaluate=False) - loggamma(size + 1, evaluate=False)) - loggamma(
        total - size + 1, evaluate=False
    )
    assert formulas.log10_subsets(100, size) == pytest.approx(float((exact / log(10)).evalf(200)))
    assert [bounds(*case).search_space for case in [(4, 2), (4, 4), (6, 4)]] == [
        "1",
        "10,626",
        "3.07e139",
    ]
    for d in (2, 3, 20, 128, 256):
        known = bounds(256, d)
        assert len(known.search_space) < 20
        assert json.loads(json.dumps(known.to_json(), allow_nan=False))["lower"] == known.lower


@pytest.mark.parametrize(("n", "d"), [(1, 1), (257, 5), (5, 0), (5, 6)])
def test_instances_past_the_limits_are_refused(n, d):
    for function in (bounds, Instance):
        with pytest.raises(InputError):
            function(n, d)


def test_orthogonal_latin_squares_give_the_listed_value():
    known = bounds(18, 17)
    assert (known.lower, known.literature, known.literature_evidence) == (90, 90, "quoted")
    assert "Abel" in known.literature_source


@pytest.mark.parametrize(("n", "d"), [(5, 3), (5, 4), (7, 4), (7, 5)])
def test_some_coset_of_the_reed_solomon_code_is_as_large_and_as_distant_as_claimed(n, d):
    cosets = {}
    for word in permutations(range(n)):
        checks = (sum(x**k * s for x, s in enumerate(word)) % n for k in range(1, d - 1))
        cosets.setdefault(tuple(checks), []).append(word)
    largest = max(cosets.values(), key=len)
    assert len(largest) >= formulas.reed_solomon(n, d)
    assert is_code(largest, n, d)


def test_a_recalled_value_cites_nobody():
    for known in (bounds(n, d) for n in range(4, 17) for d in range(4, n)):
        for side in ("lower", "upper", "listed", "literature"):
            if getattr(known, f"{side}_evidence") == "unchecked":
                assert getattr(known, f"{side}_source").endswith("a recalled value")


def test_a_length_with_no_projective_plane_falls_short_of_the_full_size():
    def is_sum_of_two_squares(n):
        return any(a * a + b * b == n for a in range(17) for b in range(17))

    for n in range(7, 100):
        ruled_out = n == 10 or (n % 4 in (1, 2) and not is_sum_of_two_squares(n))
        lacking = 0 if not ruled_out else 3 if n < 74 else 4
        assert proven_upper(Instance(n, n - 1)) == n * n - n - lacking
