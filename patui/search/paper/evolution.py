"""The steady-state genetic algorithm that looks for the next word: Algorithms 1 and 2."""

from typing import NamedTuple

import numpy as np

from patui.arrays import Floats, Word, Words
from patui.kernels import kernel, spliced
from patui.kernels.rng import below, random_word, uniform
from patui.kernels.tally import Tally
from patui.search.paper.breeding import Breeding, tournament
from patui.search.paper.builder import Builder, add_word, reset
from patui.search.paper.crossovers import SPX, Scratch, copy_word, crossover, exchange_values
from patui.search.paper.fitness import Rule, fits, score
from patui.search.paper.mutations import mutate

SPX_EVALUATIONS = 3  # its two candidates, then the child

TALLY = (
    "ready",  # individuals evaluated so far
    "best",  # the fittest of them
)


class Population(NamedTuple):
    words: Words
    scores: Floats
    tally: Tally
    scratch: Scratch


@spliced
def _evaluate(word: Word, builder: Builder, rule: Rule) -> float:
    builder.tally.evaluations += 1
    return score(word, builder.words, builder.packed, builder.tally.size, rule)


@kernel
def _populate(population: Population, builder: Builder, rule: Rule, limit: int) -> None:
    """Draw and evaluate the individuals that are missing, as far as the limit allows."""
    tally, scores = population.tally, population.scores
    while tally.ready < len(scores) and builder.tally.evaluations < limit:
        word = population.words[tally.ready]
        random_word(builder.rng, word)
        scores[tally.ready] = _evaluate(word, builder, rule)
        if tally.ready == 0 or scores[tally.ready] > scores[tally.best]:
            tally.best = tally.ready
        tally.ready += 1


@spliced
def _breed(
    kind: int, population: Population, breeding: Breeding, builder: Builder, rule: Rule
) -> bool:
    """Algorithm 2: a child replaces the worst of a tournament. Is there a new best individual?"""
    words, scores, tally, rng = population.words, population.scores, population.tally, builder.rng
    first, second, worst = tournament(rng, scores, breeding.entrants)
    a, b, child = words[np.uint64(first)], words[np.uint64(second)], words[np.uint64(worst)]
    if kind == SPX:
        rival = population.scratch.rest[: len(child)]
        exchange_values(a, b, child, rival, rng)
        if _evaluate(child, builder, rule) < _evaluate(rival, builder, rule):
            copy_word(rival, child)
    else:
        crossover(kind, a, b, child, population.scratch, rng)
    if uniform(rng) < breeding.mutation_rate:
        mutate(breeding.mutations[below(rng, len(breeding.mutations))], child, rng)

    record = scores[tally.best]
    scores[worst] = _evaluate(child, builder, rule)
    if scores[worst] > record:
        tally.best = worst
    elif worst == tally.best:
        tally.best = first  # the best can only lose a tournament to its equals
    else:
        return False
    return True


@kernel
def evolve(
    population: Population, breeding: Breeding, builder: Builder, rule: Rule, limit: int, goal: int
) -> None:
    """Algorithm 1, until `goal` words or until the next step would pass `limit` evaluations."""
    tally, rng = builder.tally, builder.rng
    while tally.evaluations < limit and tally.size < goal:
        if population.tally.ready < len(population.scores):
            _populate(population, builder, rule, limit)
            new_best = population.tally.ready == len(population.scores)
        else:
            before = rng[0]
            kind = breeding.crossovers[below(rng, len(breeding.crossovers))]
            cost = 1 + (SPX_EVALUATIONS - 1) * (kind == SPX)
            if tally.evaluations + cost > limit:
                rng[0] = before  # the next call draws this step again
                return
            new_best = _breed(kind, population, breeding, builder, rule)
            tally.fruitless += cost

        if new_best:
            best = population.words[population.tally.best]
            if fits(best, builder.words[: tally.size], rule):
                add_word(builder, best)
                population.tally.ready = 0
        if tally.fruitless >= builder.patience:
            reset(builder)
            population.tally.ready = 0
