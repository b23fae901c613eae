"""Searches with plug-ins, against the built-in parts and a plain-Python Algorithm 1."""

import itertools
import random
from collections import Counter

import numpy as np
import pytest
from scipy.stats import chisquare

import patui
from patui.codes.instance import Instance
from patui.kernels.rng import below, new_rng, random_word, uniform
from patui.search.paper.bars import MAX_BARS, fitness_bars
from patui.search.plugins.decorators import Kind
from patui.search.plugins.generator import Generator
from patui.search.plugins.part import Part
from patui.search.runner import Run
from patui.search.settings import Settings
from patui.search.shared import parts
from tests import ideas
from tests.oracles import DISTANCES, is_code

SMALL = {"population": 20, "stagnation": 150, "budget": 20_000, "seed": 3}


@pytest.mark.parametrize(
    ("n", "d", "metric"),
    [
        *((7, 5, "hamming"), (8, 3, "hamming"), (17, 15, "hamming"), (130, 128, "hamming")),
        *((7, 6, "kendall"), (9, 4, "chebyshev"), (9, 4, "ulam")),
    ],
)
def test_a_plugin_that_computes_fit3_gives_its_very_words(n, d, metric):
    ours, theirs = (
        patui.build(n, d, metric=metric, fitness=fitness, **SMALL)
        for fitness in (ideas.least, "fit3")
    )
    assert np.array_equal(ours, theirs)
    assert ours.history == theirs.history
    assert "least plugged in" in ours.origin


def test_the_code_and_true_distances_serve_an_equidistant_search():
    @patui.fitness
    def folded(word, code, distances, d):
        for row in range(len(code)):
            if (code[row] != word).sum() != distances[row]:
                raise ValueError("the code or its distances are out of date")
        return max(0, d - np.abs(distances - d).max())

    ours, theirs = (
        patui.build(7, 4, equidistant=True, fitness=fitness, **SMALL)
        for fitness in (folded, "fit3")
    )
    assert np.array_equal(ours, theirs)
    assert is_code(ours, 7, 4, equidistant=True)
    assert patui.build(8, 3, fitness=folded, **SMALL).size > 300  # past the first arrays' room


def test_a_plugin_that_swaps_gives_the_words_of_swap():
    ours, theirs = (
        patui.build(7, 5, operators=["ox", m], **SMALL) for m in (ideas.Exchange, "swap")
    )
    assert np.array_equal(ours, theirs)


def plain_search(n, d, metric, equidistant, population, stagnation, budget, seed):
    """Algorithm 1 with the plug-ins as plain Python. It shares only the generator with patui."""
    state = new_rng(seed)
    rng, spent, code = Generator(state), 0, []

    def drawn():
        random_word(state, word := np.zeros(n, np.uint8))
        return word.astype(np.int64)

    def distances(word):
        return np.array([DISTANCES[metric](word.tolist(), other.tolist()) for other in code], int)

    def fits(word):
        return all(each == d if equidistant else each >= d for each in distances(word))

    code.append(drawn())
    largest = list(code)
    while spent + population <= budget:
        words = [drawn() for _ in range(population)]
        scores = [min(distances(word)) for word in words]
        best, spent, fruitless = int(np.argmax(scores)), spent + population, 0
        while not fits(words[best]) and fruitless < stagnation and spent < budget:
            below(state, 1)  # the choice among one crossover
            entrants = []
            while len(entrants) < 3:
                entrants = list(dict.fromkeys([*entrants, below(state, population)]))
            first, second, worst = sorted(entrants, key=lambda each: -scores[each])
            ideas.compose(words[first], words[second], words[worst], rng)
            if uniform(state) < 0.3:
                below(state, 1)
                ideas.Exchange(words[worst], rng)
            record, scores[worst] = scores[best], min(distances(words[worst]))
            best = worst if scores[worst] > record else first if worst == best else best
            spent, fruitless = spent + 1, fruitless + 1
        if not fits(words[best]) and fruitless == stagnation:
            rows = ideas.replace_one(np.array(code), words[best], distances(words[best]), d, 0, rng)
            for row in sorted(set(rows), reverse=True):
                code[row] = code[-1]
                code.pop()
        code += [words[best]] if fits(words[best]) else []
        largest = max(largest, list(code), key=len)
    return largest


@pytest.mark.parametrize(
    "instance",
    [Instance(6, 4), Instance(6, 4, equidistant=True), Instance.parse(6, 4, False, "kendall")],
    ids=str,
)
def test_all_four_kinds_together_give_the_words_of_plain_python(instance):
    options = {"population": 5, "stagnation": 6, "budget": 1500, "seed": 2}
    own = {"fitness": ideas.least, "policy": ideas.replace_one}
    own["operators"] = [ideas.Exchange, ideas.compose]
    result = patui.build(**vars(instance), **own, **options)
    assert np.array_equal(result, plain_search(**vars(instance), **options))
    assert is_code(result, **vars(instance))


def test_a_policy_may_empty_the_code_and_sees_the_evaluations():
    @patui.policy
    def restart(code, best, distances, d, evaluations, rng):
        return [row for row in range(len(code)) if evaluations < 5000]

    settings = Settings.create(6, 5, policy=restart, **SMALL)
    run, sizes = Run(settings), set()
    run.run(
        after_slice=lambda: sizes.add((run.progress.evaluations > 10_000, run.progress.current))
    )
    assert is_code(run.code(), 6, 5)
    assert min(size for late, size in sizes if late) > 5
    assert len({size for late, size in sizes if not late}) > 5


def test_a_built_in_fitness_without_a_tuned_form_runs_by_its_plain_one(monkeypatch):
    fifth = Part(Kind.FITNESS, "fit5", function=parts.fit4)
    monkeypatch.setattr(parts, "_BUILT_IN", (*parts._BUILT_IN, fifth))
    ours, theirs = (patui.build(7, 5, fitness=name, **SMALL) for name in ("fit5", "fit4"))
    assert np.array_equal(ours, theirs)
    assert ours.settings.plugins == ()


def test_a_function_is_compiled_again_when_a_constant_of_its_own_changes():
    def scoring(sign):
        @patui.fitness
        def signed(word, code, distances, d):
            return sign * distances[0]

        return signed

    far, near = (patui.build(9, 9, fitness=scoring(s), budget=9000, seed=1) for s in (1, -1))
    assert (far.size > 1, near.size) == (True, 1)


def test_the_generator_is_uniform_over_any_range():
    rng = Generator(new_rng(1))
    for low, high in ((0, 3), (-4, 2), (0, 3 << 61), (10**6, 10**6 + 3 * 2**30)):
        draws = [rng.integers(low, high) for _ in range(3000)]
        assert low <= min(draws) <= max(draws) < high
        for classes in ([x % 3 for x in draws], [3 * (x - low) // (high - low) for x in draws]):
            assert chisquare(np.bincount(classes, minlength=3)).pvalue > 0.001
    orders = Counter()
    for _ in range(1200):
        rng.shuffle(word := np.arange(3))
        orders[tuple(word)] += 1
    assert chisquare([orders[each] for each in itertools.permutations(range(3))]).pvalue > 0.001
    with pytest.raises(ValueError, match="empty"):
        rng.integers(0)


@pytest.mark.filterwarnings("error")
def test_the_bars_count_every_individual_whatever_its_score():
    rng = random.Random(1)
    values = [0, 1, -3, 0.25, 0.3, 17, 1e-300, 1e12, 1.7e308, -1.7e308, np.inf, -np.inf]
    for _ in range(300):
        scores = np.array(rng.choices(rng.sample(values, rng.randint(1, 5)), k=20), float)
        bars = fitness_bars(scores, negated=False)
        assert sum(count for _, count in bars) == 20
        assert len(bars) <= MAX_BARS
        assert bars[0][1] >= (scores == scores.max()).sum()
    assert fitness_bars(np.array([-2.0, -1, -1]), False) == (("-1", 2), ("-2", 1))
    assert fitness_bars(np.array([-2.0, -1, -1]), True) == (("1", 2), ("2", 1))
