"""The steady-state genetic algorithm over whole arrays, with the operators applied row by row."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Floats, Words
from patui.kernels import inlined, kernel, spliced
from patui.kernels.rng import Rng, below, random_word, uniform
from patui.kernels.tally import Tally
from patui.search.paper.breeding import Breeding, tournament
from patui.search.paper.crossovers import SPX, Scratch, copy_word, crossover, exchange_values
from patui.search.paper.evolution import SPX_EVALUATIONS
from patui.search.paper.mutations import mutate
from patui.search.whole.arrays import Judge, far_pairs, valid_subset

TALLY = (
    "evaluations",
    "ready",  # individuals evaluated so far
    "record",  # the highest fitness so far, or -1
    "current",  # the size of the code inside the array that set it
    "kept",  # the size of the largest code so far
)


class Population(NamedTuple):
    arrays: NDArray[np.uint8]
    """Shape (individuals, m, n)."""
    scores: Floats
    kept: Words
    given: int
    """The rows at the top of every new individual that come from a code to start from."""
    tally: Tally
    rng: Rng
    rival: Words
    """Working space for SPX."""
    scratch: Scratch


@inlined
def _copy_rows(source: Words, target: Words, rows: int) -> None:
    for row in range(rows):
        copy_word(source[row], target[row])


@kernel
def _evaluate(array: Words, population: Population, judge: Judge) -> int:
    """The array's fitness. One that beats all before it is also searched for a code."""
    tally, fitness = population.tally, far_pairs(array, judge)
    tally.evaluations += 1
    if fitness > tally.record:
        tally.record, tally.current = fitness, valid_subset(array, judge)
        if tally.current > tally.kept:
            tally.kept = tally.current
            _copy_rows(judge.subset, population.kept, tally.kept)
    return fitness


@spliced
def _add_individual(population: Population, judge: Judge) -> None:
    tally = population.tally
    array = population.arrays[tally.ready]
    for row in range(population.given, len(array)):
        random_word(population.rng, array[row])
    population.scores[tally.ready] = _evaluate(array, population, judge)
    tally.ready += 1


@spliced
def _breed(kind: int, population: Population, breeding: Breeding, judge: Judge) -> None:
    """A child replaces the worst of a tournament. A mutation changes one of its rows."""
    arrays, rival, rng = population.arrays, population.rival, population.rng
    first, second, worst = tournament(rng, population.scores, breeding.entrants)
    a, b, child = arrays[first], arrays[second], arrays[worst]
    if kind == SPX:
        for row in range(len(child)):
            exchange_values(a[row], b[row], child[row], rival[row], rng)
        if _evaluate(child, population, judge) < _evaluate(rival, population, judge):
            _copy_rows(rival, child, len(child))
    else:
        for row in range(len(child)):
            crossover(kind, a[row], b[row], child[row], population.scratch, rng)
    if uniform(rng) < breeding.mutation_rate:
        mutation = breeding.mutations[below(rng, len(breeding.mutations))]
        mutate(mutation, child[below(rng, len(child))], rng)
    population.scores[worst] = _evaluate(child, population, judge)


@kernel
def evolve(population: Population, breeding: Breeding, judge: Judge, limit: int, goal: int) -> None:
    """Go on until a code of `goal` words, or until the next step would pass `limit` evaluations."""
    tally, rng = population.tally, population.rng
    while tally.evaluations < limit and tally.kept < goal:
        if tally.ready < len(population.scores):
            _add_individual(population, judge)
            continue
        before = rng[0]
        kind = breeding.crossovers[below(rng, len(breeding.crossovers))]
        if kind == SPX and tally.evaluations + SPX_EVALUATIONS > limit:
            rng[0] = before  # the next call draws this step again
            return
        _breed(kind, population, breeding, judge)
