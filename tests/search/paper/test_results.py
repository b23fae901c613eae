"""The builder as a whole, against the paper's results and a plain-Python Algorithm 1."""

import math
import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from scipy.stats import mannwhitneyu

import patui
from patui.search.paper.engine import patience
from patui.search.settings import Settings
from patui.search.shared.breeding import new_breeding
from tests.oracles import distance


@pytest.mark.parametrize("searcher", ["ea", "random"])
@pytest.mark.parametrize(("d", "size"), [(4, 120), (5, 18)])
def test_resets_reach_the_optimum_at_length_six(searcher, d, size):
    assert patui.build(6, d, searcher=searcher, seed=1).size == size


@pytest.mark.parametrize("policy", ["plain", "reset"])
@pytest.mark.parametrize("fitness", ["fit1", "fit2", "fit3", "fit4"])
def test_every_ea_variant_completes_a_latin_square(fitness, policy):
    def size(n):
        return patui.build(n, n, fitness=fitness, policy=policy, seed=1).size

    assert list(ThreadPoolExecutor(2).map(size, range(6, 11))) == [6, 7, 8, 9, 10]


@pytest.mark.parametrize("policy", ["plain", "reset"])
def test_random_search_completes_a_latin_square_up_to_nine(policy):
    sizes = [patui.build(n, n, searcher="random", policy=policy, seed=1).size for n in range(6, 10)]
    assert sizes == [6, 7, 8, 9]


def plain_random_search(n, d, budget, stagnation, rng):
    code, best, fruitless = [rng.sample(range(n), n)], 1, 0
    for evaluations in range(1, budget + 1):
        word, fruitless = rng.sample(range(n), n), fruitless + 1
        if all(distance(word, other) >= d for other in code):
            code.append(word)
            best, fruitless = max(best, len(code)), 0
        elif fruitless >= stagnation:
            most = max(1, math.floor(len(code) / 3 * math.exp(-evaluations / 1e6)))
            code, fruitless = rng.sample(code, len(code) - rng.randint(1, most)), 0
    return best


@pytest.mark.parametrize(("policy", "stagnation"), [("plain", math.inf), ("reset", 30)])
def test_random_search_gives_the_sizes_of_a_plain_python_one(policy, stagnation):
    expected = [plain_random_search(6, 4, 800, stagnation, random.Random(s)) for s in range(60)]
    options = {"stagnation": stagnation} if policy == "reset" else {"policy": policy}
    found = [
        patui.build(6, 4, searcher="random", budget=800, seed=s, **options).size for s in range(60)
    ]
    assert mannwhitneyu(found, expected).pvalue > 0.01


def test_the_budget_counts_populations_and_is_met_exactly():
    assert patui.build(8, 3, searcher="ea", budget=4999, seed=1).size == 5
    assert patui.build(8, 3, searcher="ea", budget=5000, seed=1).size == 6
    assert patui.build(8, 8, operators="spx", population=3, budget=101, seed=1).evaluations == 101


@pytest.mark.parametrize("options", [{"searcher": "random"}, {"population": 5}])
@pytest.mark.parametrize(
    ("n", "d", "metric"), [(6, 4, "hamming"), (8, 4, "hamming"), (6, 4, "kendall")]
)
def test_the_history_has_the_least_budget_that_gives_each_size(options, n, d, metric):
    def search(budget):
        return patui.build(n, d, metric=metric, stagnation=40, budget=budget, seed=2, **options)

    result = search(6000)
    assert [size for _, size in result.history] == list(range(1, result.size + 1))
    for evaluations, size in result.history[: 2 : -(result.size // 6)]:
        assert (search(evaluations - 1).size, search(evaluations).size) == (size - 1, size)


def test_the_reset_threshold_is_the_smaller_number_unless_printed():
    assert [patience(n, "reset", "default") for n in (6, 10)] == [720, 10**5]
    assert [patience(n, "reset", "printed") for n in (6, 10)] == [10**5, 3_628_800]


def test_a_kind_of_operator_that_is_not_named_keeps_its_defaults():
    def chosen_operators(operators):
        breeding = new_breeding(Settings.create(7, 5, operators=operators).options)
        return breeding.crossovers.tolist(), breeding.mutations.tolist()

    assert chosen_operators("default") == (list(range(13)), [0, 1, 2])
    assert chosen_operators("all") == (list(range(13)), [0, 1, 2, 3])
    assert chosen_operators("ox") == ([2], [0, 1, 2])
    assert chosen_operators("scramble") == (list(range(13)), [3])
