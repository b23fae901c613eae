"""Growing a code one word at a time, by random search or by a steady-state genetic algorithm.

These are Algorithms 1 and 2 of Mariot et al., "On the Difficulty of Evolving Permutation Codes".
Random search adds the first random word that fits the code. The genetic algorithm evolves a
population of words until its fittest one fits, adds that, and starts a new population.

One evaluation draws or scores one word. After too many without a new codeword, a reset removes some
random codewords. `table` holds the code for the Kendall, Chebyshev or Ulam distance, and is None
for the Hamming distance. `hooks` calls a user's plug-ins, and is None if there are none. numba
leaves out the branches for an argument that is None.
"""

import math
from typing import NamedTuple

import numpy as np

from patui.arrays import Floats, Word, Words
from patui.kernels import inlined, kernel
from patui.kernels.bits import MAX_PACKED_LENGTH, unpack
from patui.kernels.ranks import RankTable, measure
from patui.kernels.rng import below, random_packed, random_word, uniform
from patui.kernels.tally import Tally, counters, new_tally
from patui.quantities import MAX_COUNT, format_count
from patui.search.paper.bars import fitness_bars
from patui.search.paper.hooks import Hooks, call_fitness, call_operator, call_policy
from patui.search.protocol import Panel, Problem, State
from patui.search.shared.breeding import Breeding, mutate, new_breeding, tournament
from patui.search.shared.crossovers import (
    SPX,
    SPX_EVALUATIONS,
    Scratch,
    copy_word,
    crossover,
    exchange_values,
    new_scratch,
)
from patui.search.shared.engine import Builder, Incremental, add_word, remove_word
from patui.search.shared.fitness import FIT4, Rule, fits, packed_fits, rank_score, score

# These three numbers are the paper's.
RESET_DIVISOR = 3  # at first, a reset removes up to a third of the code
COOLING_EVALUATIONS = 10**6  # that share falls by a factor of e in this many evaluations
STAGNATION_EVALUATIONS = 10**5  # this or n! evaluations without a new word lead to a reset

TALLY = (
    "ready",  # individuals evaluated so far
    "best",  # the index of the fittest of them
)


class Population(NamedTuple):
    """The candidates for the next codeword, with their fitness. `TALLY` names the counters."""

    words: Words
    scores: Floats
    tally: Tally
    scratch: Scratch


@inlined
def _count_reset(builder: Builder) -> None:
    builder.tally.fruitless = 0
    builder.tally.resets += 1


@kernel
def reset(builder: Builder, table: RankTable | None) -> None:
    """Remove a random number of random words, but never the last one.

    The most that may be removed starts at a third of the code, and decays as the run goes on.
    """
    tally = builder.tally
    most = max(
        1, int(tally.size / RESET_DIVISOR * math.exp(-tally.evaluations / COOLING_EVALUATIONS))
    )
    for _ in range(min(1 + below(builder.rng, most), tally.size - 1)):
        remove_word(builder, table, below(builder.rng, tally.size))
    _count_reset(builder)


@kernel
def draw_words(
    builder: Builder, table: RankTable | None, rule: Rule, word: Word, limit: int, goal: int
) -> None:
    """Run random search until `limit` evaluations or `goal` words. `word` is working space."""
    tally = builder.tally
    while tally.evaluations < limit and tally.size < goal:
        tally.evaluations += 1
        tally.fruitless += 1
        if table is not None:
            random_word(builder.rng, word)
            valid = measure(word, table, tally.size, rule.d)
        elif len(word) <= MAX_PACKED_LENGTH:
            packed = random_packed(builder.rng, len(word))
            valid = packed_fits(packed, builder.packed[: tally.size], rule.d, rule.equidistant)
            if valid:
                unpack(packed, word)
        else:
            random_word(builder.rng, word)
            valid = fits(word, builder.words[: tally.size], rule)
        if valid:
            add_word(builder, table, word)
        elif tally.fruitless >= builder.patience:
            reset(builder, table)


@inlined
def _evaluate(
    word: Word, builder: Builder, table: RankTable | None, rule: Rule, hooks: Hooks | None
) -> float:
    """Return a word's fitness against the code, and count one evaluation."""
    builder.tally.evaluations += 1
    if hooks is not None and hooks.fitness >= 0:
        return call_fitness(word, hooks, builder, table)
    if table is not None:
        return rank_score(word, table, builder.tally.size, rule)
    return score(word, builder.words, builder.tiles, builder.holders, builder.tally.size, rule)


@kernel
def _populate(
    population: Population,
    builder: Builder,
    table: RankTable | None,
    rule: Rule,
    hooks: Hooks | None,
    limit: int,
) -> None:
    """Draw and evaluate the individuals that are missing, as far as the limit allows."""
    tally, scores = population.tally, population.scores
    while tally.ready < len(scores) and builder.tally.evaluations < limit:
        word = population.words[tally.ready]
        random_word(builder.rng, word)
        scores[tally.ready] = _evaluate(word, builder, table, rule, hooks)
        if tally.ready == 0 or scores[tally.ready] > scores[tally.best]:
            tally.best = tally.ready
        tally.ready += 1


@inlined
def _breed(
    kind: int,
    population: Population,
    breeding: Breeding,
    builder: Builder,
    table: RankTable | None,
    rule: Rule,
    hooks: Hooks | None,
) -> bool:
    """Replace the worst of a tournament by a child of its best two, as in Algorithm 2.

    `kind` is the crossover to use. Return whether the population has a new best individual.
    """
    words, scores, tally, rng = population.words, population.scores, population.tally, builder.rng
    first, second, worst = tournament(rng, scores, breeding.entrants)
    a, b, child = words[np.uint64(first)], words[np.uint64(second)], words[np.uint64(worst)]
    if kind == SPX:
        sibling = population.scratch.rest[: len(child)]
        exchange_values(a, b, child, sibling, rng)
        fitness = _evaluate(child, builder, table, rule, hooks)
        if fitness < _evaluate(sibling, builder, table, rule, hooks):
            copy_word(sibling, child)
    elif hooks is not None and kind < 0:
        call_operator(~kind, a, b, child, hooks, builder)
    else:
        crossover(kind, a, b, child, population.scratch, rng)
    if uniform(rng) < breeding.mutation_rate:
        mutation = breeding.mutations[below(rng, len(breeding.mutations))]
        if hooks is not None and mutation < 0:
            call_operator(~mutation, child, None, child, hooks, builder)
        else:
            mutate(mutation, child, rng)

    record = scores[tally.best]
    scores[worst] = _evaluate(child, builder, table, rule, hooks)
    if scores[worst] > record:
        tally.best = worst
    elif worst == tally.best:
        tally.best = first  # the best can only lose a tournament to its equals
    else:
        return False
    return True


@kernel
def evolve(
    population: Population,
    breeding: Breeding,
    builder: Builder,
    table: RankTable | None,
    rule: Rule,
    hooks: Hooks | None,
    limit: int,
    goal: int,
) -> None:
    """Run Algorithm 1 until `goal` words, or until the next step would pass `limit` evaluations.

    It also returns as soon as a plug-in has failed.
    """
    tally, rng = builder.tally, builder.rng
    while tally.evaluations < limit and tally.size < goal:
        if population.tally.ready < len(population.scores):
            _populate(population, builder, table, rule, hooks, limit)
            new_best = population.tally.ready == len(population.scores)
        else:
            before = rng[0]
            kind = breeding.crossovers[below(rng, len(breeding.crossovers))]
            cost = 1 + (SPX_EVALUATIONS - 1) * (kind == SPX)
            if tally.evaluations + cost > limit:
                rng[0] = before  # the next call draws this step again
                return
            new_best = _breed(kind, population, breeding, builder, table, rule, hooks)
            tally.fruitless += cost
        if hooks is not None and hooks.frame.record.failed:
            return

        if new_best:
            best = population.words[population.tally.best]
            if table is not None:
                valid = measure(best, table, tally.size, rule.d)
            else:
                valid = fits(best, builder.words[: tally.size], rule)
            if valid:
                add_word(builder, table, best)
                population.tally.ready = 0
        if tally.fruitless >= builder.patience:
            if hooks is not None and hooks.policy >= 0:
                call_policy(population.words[population.tally.best], hooks, builder, table, rule)
                if hooks.frame.record.failed:
                    return
                _count_reset(builder)
            else:
                reset(builder, table)
            population.tally.ready = 0


def patience(n: int, policy: str, stagnation: str | int) -> int:
    """Return how many evaluations may pass without a new word before a reset."""
    if policy == "plain":
        return MAX_COUNT
    if isinstance(stagnation, int):
        return stagnation
    pick = max if stagnation == "printed" else min
    return min(MAX_COUNT, pick(math.factorial(n), STAGNATION_EVALUATIONS))


class _PaperSearch(Incremental):
    """What the two engines share: the policy on resets, and the counts that the app shows."""

    def __init__(self, problem: Problem, method: str) -> None:
        policy, stagnation = problem.options["policy"], problem.options["stagnation"]
        method += f", {policy} policy"
        if problem.plugins:
            method += f", with {' and '.join(part.name for part in problem.plugins)} plugged in"
        super().__init__(problem, method, patience(problem.instance.n, policy, stagnation))

    def _facts(self) -> tuple[tuple[str, str], ...]:
        tries = f"{format_count(self._tally.fruitless)} tries"
        stuck = ("stuck for", tries.ljust(len("12.3M tries")))  # so that the bars stay in place
        never_resets = self._problem.options["policy"] == "plain"
        return (stuck,) if never_resets else (("resets", f"{self._tally.resets:,}"), stuck)


class RandomSearch(_PaperSearch):
    """The engine of the `random` searcher."""

    def __init__(self, problem: Problem) -> None:
        self._word = np.zeros(problem.instance.n, np.uint8)
        super().__init__(problem, "random search")

    def _search(self, limit: int, goal: int) -> None:
        draw_words(self._builder, self._table, self._rule, self._word, limit, goal)

    def panel(self) -> Panel:
        return Panel("Random search", self._facts())


class Evolution(_PaperSearch):
    """The engine of the `ea` searcher."""

    _needs_holders = True

    def __init__(self, problem: Problem) -> None:
        size = problem.options["population"]
        self._breeding = new_breeding(problem.options, problem.plugins)
        self._population = Population(
            np.zeros((size, problem.instance.n), np.uint8),
            np.zeros(size),
            new_tally(*TALLY),
            new_scratch(problem.instance.n),
        )
        super().__init__(problem, f"ea search, {problem.options['fitness']}")

    def _search(self, limit: int, goal: int) -> None:
        self._evolve(None, limit, goal)

    def _evolve(self, hooks: Hooks | None, limit: int, goal: int) -> None:
        code = self._builder, self._table, self._rule
        evolve(self._population, self._breeding, *code, hooks, limit, goal)

    def panel(self) -> Panel:
        scores = self._population.scores[: self._population.tally.ready]
        fitness = self._problem.options["fitness"]
        negated = self._rule.fitness == FIT4
        caption = "candidates by their " + (
            "number of conflicts" if negated else f"{fitness} score"
        )
        return Panel("Population", self._facts(), fitness_bars(scores, negated), caption)

    def _arrays(self) -> State:
        words, scores, tally, _ = self._population
        own: State = {"population": words, "scores": scores, "population_tally": counters(tally)}
        return super()._arrays() | own
