"""Designs in which no word leaves a symbol in its own place, and designs of several sizes."""

from itertools import combinations, permutations

import numpy as np
import pytest

import patui
from patui.search.design.request import split_sizes
from tests.commands import patui as command
from tests.commands import report
from tests.oracles import is_code


def are_derangements(words):
    return all(symbol != place for word in words for place, symbol in enumerate(word))


@pytest.mark.parametrize(("n", "size", "d"), [(8, 32, 6), (16, 32, 15), (10, 256, 8), (9, 8, 9)])
def test_derangements_reach_these_distances(n, size, d):
    chosen = patui.design(n, size, derangements=True, budget=0)
    assert chosen.code.size == size and chosen.distance >= d
    assert are_derangements(chosen.code) and is_code(chosen.code, n, chosen.distance)


@pytest.mark.parametrize("metric", ["hamming", "kendall", "chebyshev", "ulam"])
def test_any_size_up_to_all_derangements_can_be_had(metric):
    for n in range(2, 6):
        every = sum(are_derangements([word]) for word in permutations(range(n)))
        for size in {1, every // 3 + 1, every}:
            code = patui.design(n, size, metric=metric, derangements=True, budget=0).code
            assert len(set(map(bytes, code))) == size and are_derangements(code)
        with pytest.raises(patui.PatuiError, match=f"only {every} derangement"):
            patui.design(n, every + 1, metric=metric, derangements=True)


@pytest.mark.parametrize("size", range(2, 10))
def test_the_ceiling_is_never_below_what_brute_force_finds(size):
    every = [word for word in permutations(range(4)) if are_derangements([word])]
    subsets = list(combinations(every, size))
    best = max(d for d in (2, 3, 4) if any(is_code(words, 4, d) for words in subsets))
    chosen = patui.design(4, size, derangements=True, budget=0)
    assert chosen.distance <= best <= chosen.ceiling


def test_n_derangements_cannot_be_n_apart():
    chosen = patui.design(9, 9, derangements=True)
    assert (chosen.distance, chosen.optimal) == (8, True)
    assert "at most 8 derangements can be 9 apart" in chosen.verdict


@pytest.mark.parametrize("options", ["", "--seed 1", "--seed 2 --neighbours", "--time 0.1"])
def test_derangements_combine_with_the_other_options_and_repeat(options):
    made = report(f"design 6 --size 10 --derangements {options} --name made")
    text = command("export made").stdout
    words = np.loadtxt(text.splitlines(), int, delimiter=",")
    assert are_derangements(words) and is_code(words, 6, made["d"])
    counts = [(words[:, i] == j).sum() for i, j in permutations(range(6), 2)]
    assert made["spread"] == {"fewest": min(counts), "most": max(counts)}
    assert max(counts) == 2
    assert command(made["command"].removeprefix("patui ") + " --out -").stdout == text


def test_a_search_finds_derangements_farther_apart_than_the_ready_ones():
    ready, searched = (
        patui.design(24, 64, metric="kendall", derangements=True, budget=b) for b in (0, "200k")
    )
    assert searched.distance > ready.distance and are_derangements(searched.code)


def test_seeds_give_different_derangements_or_say_why_not():
    first, second = (patui.design(8, 16, derangements=True, seed=seed).code for seed in (1, 2))
    assert first != second
    with pytest.raises(patui.InputError, match="`seed` does not go with `derangements`"):
        patui.design(8, 16, metric="ulam", derangements=True, seed=1)


def test_several_sizes_give_one_table_and_a_session_each():
    rows = report("design 8 --size 16,32 --size 64,256 --name try")
    found = [(row["name"], row["bits"], row["d"], row["errors_corrected"]) for row in rows]
    assert found == [
        ("try-16", 4, 7, 3),
        ("try-32", 5, 7, 3),
        ("try-64", 6, 6, 2),
        ("try-256", 8, 6, 2),
    ]
    table = command("design 8 --size 16,64").stdout.splitlines()
    assert [line.split()[:3] for line in table[1:]] == [["16", "4", "7"], ["64", "6", "6"]]
    assert "one size" in command("design 8 --size 16,64 --out x.csv", status=2).stderr


@pytest.mark.parametrize(
    ("text", "n", "count"),
    [("1,000", 5, 1), ("128,256", 10, 1), ("128,256", 8, 2), ("16,32", 20, 2)],
)
def test_a_thousands_separator_still_makes_one_size(text, n, count):
    assert len(split_sizes(text, n)) == count
