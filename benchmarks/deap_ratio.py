"""The compiled GA against a fair DEAP loop, side by side on one core.

Both run a steady-state step against the same fixed code, with the operators that both have, and
both count children: each is bred, scored once and put into the population. The distance is set to
n, so no word ever joins the code. Two plug-ins run beside the built-in fitnesses. Needs the `bench`
extra. For a processor without AVX-512:

    NUMBA_CPU_NAME=haswell NUMBA_CPU_FEATURES=+avx2 python benchmarks/deap_ratio.py
"""

import random
import re
import statistics
import time
from dataclasses import replace

import machine
import numba
import numpy as np
from deap import base, creator, tools

import patui
from patui.codes.code import Code
from patui.kernels.tiles import new_tiles
from patui.search.paper import EA
from patui.search.settings import Settings
from patui.search.shared.fitness import FIT3, tiled_score

CASES = ((8, 100), (10, 200))
FITNESSES = ("fit1", "fit2", "fit3", "fit4")
ROUNDS = 7
SECONDS = 0.3
OPERATORS = "pmx,ox,upmx,inversion,swap"

creator.create("Fitness", base.Fitness, weights=(1.0,))
creator.create("Individual", list, fitness=creator.Fitness)


def deap_stepper(words):
    """NumPy fitness, list copies instead of deepcopy, and DEAP's own operators."""
    n = words.shape[1]
    crossovers = (
        tools.cxPartialyMatched,
        tools.cxOrdered,
        lambda a, b: tools.cxUniformPartialyMatched(a, b, 1 / 3),
    )
    mutations = (tools.mutInversion, lambda word: tools.mutShuffleIndexes(word, 1 / n))

    def evaluated(word):
        word.fitness.values = ((words != np.array(word, np.uint8)).sum(axis=1).min(),)
        return word

    population = [evaluated(creator.Individual(random.sample(range(n), n))) for _ in range(1000)]

    def step():
        for _ in range(250):  # DEAP's crossovers give two children, so two are kept
            entrants = random.sample(range(len(population)), 4)
            *losers, second, best = sorted(entrants, key=lambda i: population[i].fitness.wvalues)
            children = [creator.Individual(population[parent]) for parent in (best, second)]
            random.choice(crossovers)(*children)
            for loser, child in zip(losers, children, strict=True):
                if random.random() < 0.3:
                    random.choice(mutations)(child)
                population[loser] = evaluated(child)
        return 500

    return step


def patui_stepper(words, fitness, operators=OPERATORS):
    n = words.shape[1]
    settings = Settings.create(n, n, fitness=fitness, policy="plain", operators=operators, seed=1)
    engine = EA.engine(replace(settings.problem(), goal=len(words) + 1, start=Code(words)))

    def step():
        before = engine.evaluations
        engine.advance(10**18, 0.02)
        assert engine.current == len(words)
        return engine.evaluations - before

    return step


@patui.fitness
def least(word, code, distances, d):
    """fit3 as a plug-in."""
    return distances.min()


@patui.fitness
def conflicts(word, code, distances, d):
    """fit4 as a plug-in, which allocates an array at each call."""
    return -(distances < d).sum()


PLUGINS = {least: "fit3", conflicts: "fit4"}  # each with the built-in fitness that it equals


def search_rate(fitness):
    """The evaluations per CPU second of a whole search at (8,6), whose words are the same."""
    began = time.process_time()
    result = patui.build(8, 6, fitness=fitness, budget="3M", seed=1)
    return result.evaluations / (time.process_time() - began)


@numba.njit
def score_many(probes, tiles, size):
    total = 0.0
    for probe in probes:
        total += tiled_score(probe, tiles, size, 0, FIT3)
    return total


def bare_stepper(words):
    """The distance loop with no search around it."""
    tiles, probes = new_tiles(words, len(words)), np.resize(words, (100_000, words.shape[1]))
    score_many(probes, tiles, len(words))
    return lambda: (score_many(probes, tiles, len(words)), len(probes))[1]


def rate(step):
    done, began = 0, time.process_time()
    while (elapsed := time.process_time() - began) < SECONDS:
        done += step()
    return done / elapsed


def vector_instructions():
    """The vector comparisons in a fresh compile of the distance loop."""
    fresh, word = numba.njit(tiled_score.py_func, error_model="numpy"), np.zeros(1, np.uint8)
    fresh(word, new_tiles(word[None], 1), 1, 1, FIT3)
    assembly = fresh.inspect_asm(fresh.signatures[0])
    pattern = r"\b(v?pcmpeqb|cmeq)\s.*?([xyz]mm|\.16b)"
    return sorted({f"{name} ({width})" for name, width in re.findall(pattern, assembly)})


def main():
    random.seed(1)
    plugged = []
    print("| n | words | DEAP | patui | ratio | slowest fitness / fit3 | share of bare loop |")
    print("|---|---|---|---|---|---|---|")
    for n, size in CASES:
        words = np.array([random.sample(range(n), n) for _ in range(size)], np.uint8)
        steppers = {name: patui_stepper(words, name) for name in (*FITNESSES, *PLUGINS)}
        steppers |= {"deap": deap_stepper(words), "bare": bare_stepper(words)}
        rounds = [{name: rate(step) for name, step in steppers.items()} for _ in range(ROUNDS)]
        rates = {name: statistics.median(each[name] for each in rounds) for name in steppers}
        ours, slowest = rates["fit3"], min(rates[name] for name in FITNESSES)
        print(
            f"| {n} | {size} | {rates['deap'] / 1e6:.3f} M/s | {ours / 1e6:.1f} M/s "
            f"| {ours / rates['deap']:.0f} | {ours / slowest:.2f} | {ours / rates['bare']:.0%} |"
        )
        plugged += [
            f"| {n} | {size} | {plugin.__name__} | {rates[plugin] / 1e6:.1f} M/s "
            f"| {rates[plugin] / rates['deap']:.0f} | {rates[plugin] / rates[name]:.2f} |"
            for plugin, name in PLUGINS.items()
        ]
    print(
        "\n| n | words | plug-in | rate | ratio to DEAP | share of the built-in |\n"
        + "|---" * 6
        + "|"
    )
    print(*plugged, sep="\n")
    print()
    for plugin, name in PLUGINS.items():
        share = statistics.median(search_rate(plugin) / search_rate(name) for _ in range(ROUNDS))
        print(f"A search at (8,6) with {plugin.__name__} runs at {share:.2f} of {name}'s rate.")
    print("\nVector instructions in the distance loop:", ", ".join(vector_instructions()) or "none")


if __name__ == "__main__":
    machine.describe()
    main()
