"""A steady-state genetic algorithm in which each individual is an array of permutations.

An array has as many rows as the code that is wanted, and its fitness is the number of pairs of rows
at Hamming distance d or more. A crossover acts on each row of the parents, and a mutation on one
random row. Two rows clash if they are closer than d, so an array need not be a code. Whenever one
sets a record for fitness, a code is picked from its rows, and the largest such code is the result.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Floats, Integers, Packed, Word, Words
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.kernels import inlined, kernel
from patui.kernels.bits import MAX_PACKED_LENGTH, pack, pack_all
from patui.kernels.rng import Rng, below, new_rng, random_word, uniform
from patui.kernels.tally import Tally, new_tally
from patui.search.engine_tools import found_code, with_room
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
from patui.search.shared.engine import KernelEngine
from patui.search.shared.fitness import (
    Rule,
    fits,
    new_rule,
    packed_clashes,
    packed_fits,
    word_distance,
)

TALLY = (
    "evaluations",
    "ready",  # individuals evaluated so far
    "record",  # the highest fitness so far, or -1
    "current",  # the size of the code picked from the array with that fitness
    "kept",  # the size of the largest code so far
)


class ArrayPopulation(NamedTuple):
    """The state of the search. `TALLY` names its counters."""

    arrays: NDArray[np.uint8]
    """The individuals, with shape (individuals, rows, n)."""
    scores: Floats
    kept: Words
    """The largest code so far, in the first `tally.kept` rows."""
    given: int
    """How many rows at the top of every first individual are copied from the start code."""
    tally: Tally
    rng: Rng
    sibling: Words
    """Working space for the second candidate of the crossover SPX."""
    scratch: Scratch


class Judge(NamedTuple):
    """What is needed to score an array: the distance rule, and working space for each row."""

    rule: Rule
    packed: Packed
    clashes: Integers
    subset: Words


def new_judge(instance: Instance, rows: int) -> Judge:
    rule = new_rule(instance, "fit4")  # any fitness would do: only the distance rule is used
    packed, clashes = np.zeros((2, rows), np.int64)
    return Judge(rule, packed, clashes, np.zeros((rows, instance.n), np.uint8))


@inlined
def _prepare(array: Words, judge: Judge) -> None:
    """Pack each row into one integer of `judge.packed`, if the rows are short enough."""
    if array.shape[1] <= MAX_PACKED_LENGTH:
        pack_all(array, judge.packed)


@inlined
def _too_close(array: Words, row: int, among: int, judge: Judge) -> int:
    """Return how many of the first `among` rows are closer than d to this one."""
    d, count = judge.rule.d, 0
    if array.shape[1] <= MAX_PACKED_LENGTH:
        return packed_clashes(judge.packed[row], judge.packed[:among], d, False)
    for other in range(among):
        count += word_distance(array[row], array[other]) < d
    return count


@inlined
def far_pairs(array: Words, judge: Judge) -> int:
    """Return the array's fitness, which is the number of pairs of rows at distance d or more."""
    _prepare(array, judge)
    pairs = 0
    for row in range(len(array)):
        pairs += row - _too_close(array, row, row, judge)
    return pairs


@inlined
def _admit(word: Word, size: int, judge: Judge) -> bool:
    """Write a word after the first `size` rows of `judge.subset`. Return whether it fits them."""
    copy_word(word, judge.subset[size])
    if len(word) > MAX_PACKED_LENGTH:
        return fits(word, judge.subset[:size], judge.rule)
    judge.packed[size] = pack(word)
    return packed_fits(judge.packed[size], judge.packed[:size], judge.rule.d, False)


@inlined
def valid_subset(array: Words, judge: Judge) -> int:
    """Put a code made of the array's rows at the top of `judge.subset`, and return its size.

    Finding the largest such code is a maximum clique problem. So this is greedy: it takes each row
    that fits, starting with those that have the fewest clashes.
    """
    rows, clashes, size = len(array), judge.clashes, 0
    _prepare(array, judge)
    for row in range(rows):
        clashes[row] = _too_close(array, row, rows, judge)  # at least 1, with itself
    for level in range(1, rows + 1):
        for row in range(rows):
            if clashes[row] == level:
                size += _admit(array[row], size, judge)
    return size


@inlined
def _copy_rows(source: Words, target: Words, rows: int) -> None:
    for row in range(rows):
        copy_word(source[row], target[row])


@kernel
def _evaluate(array: Words, population: ArrayPopulation, judge: Judge) -> int:
    """Return the array's fitness. If that is a record, also pick a code from its rows."""
    tally, fitness = population.tally, far_pairs(array, judge)
    tally.evaluations += 1
    if fitness > tally.record:
        tally.record, tally.current = fitness, valid_subset(array, judge)
        if tally.current > tally.kept:
            tally.kept = tally.current
            _copy_rows(judge.subset, population.kept, tally.kept)
    return fitness


@inlined
def _add_individual(population: ArrayPopulation, judge: Judge) -> None:
    """Fill the next individual of the first population with random rows, and score it."""
    tally = population.tally
    array = population.arrays[tally.ready]
    for row in range(population.given, len(array)):
        random_word(population.rng, array[row])
    population.scores[tally.ready] = _evaluate(array, population, judge)
    tally.ready += 1


@inlined
def _breed(kind: int, population: ArrayPopulation, breeding: Breeding, judge: Judge) -> None:
    """Replace the worst of a tournament by a child of its best two, made by crossover `kind`."""
    arrays, sibling, rng = population.arrays, population.sibling, population.rng
    first, second, worst = tournament(rng, population.scores, breeding.entrants)
    a, b, child = arrays[first], arrays[second], arrays[worst]
    if kind == SPX:
        for row in range(len(child)):
            exchange_values(a[row], b[row], child[row], sibling[row], rng)
        if _evaluate(child, population, judge) < _evaluate(sibling, population, judge):
            _copy_rows(sibling, child, len(child))
    else:
        for row in range(len(child)):
            crossover(kind, a[row], b[row], child[row], population.scratch, rng)
    if uniform(rng) < breeding.mutation_rate:
        mutation = breeding.mutations[below(rng, len(breeding.mutations))]
        mutate(mutation, child[below(rng, len(child))], rng)
    population.scores[worst] = _evaluate(child, population, judge)


@kernel
def evolve(
    population: ArrayPopulation, breeding: Breeding, judge: Judge, limit: int, goal: int
) -> None:
    """Evolve until a code has `goal` words, or the next step would pass `limit` evaluations."""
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


class WholeSearch(KernelEngine):
    """Evolves arrays of `rows` words. Its result is the largest code it has found inside one."""

    def __init__(self, problem: Problem, rows: int) -> None:
        self._rows = rows
        self._breeding = new_breeding(problem.options)
        self._judge = new_judge(problem.instance, rows)
        self._population = _new_population(problem, rows)
        super().__init__(problem, self._population.tally)
        self._work(0)  # compiles now, so that the search's time leaves it out

    @property
    def current(self) -> int:
        return int(self._tally["current"])

    @property
    def best(self) -> int:
        return int(self._tally["kept"])

    def code(self) -> Code:
        method = f"whole search over arrays of {self._rows:,} words, seed {self._problem.seed}"
        return found_code(self._population.kept[: self.best], method, self._problem.start)

    def panel(self) -> Panel:
        facts = (("rows", f"{self._rows:,}"),)
        if self._tally.record < 0:
            return Panel("Pairs in the best array", facts)
        far = int(self._tally.record)
        bars = (("apart", far), ("close", math.comb(self._rows, 2) - far))
        return Panel(
            "Pairs in the best array", facts, bars, "pairs of rows, by whether they are d apart"
        )

    def _work(self, limit: int) -> None:
        evolve(self._population, self._breeding, self._judge, limit, self._problem.goal)

    def _arrays(self) -> State:
        saved = ("arrays", "scores", "kept", "rng")
        return super()._arrays() | {name: getattr(self._population, name) for name in saved}


def _new_population(problem: Problem, rows: int) -> ArrayPopulation:
    """Return a population with no individual scored. Its best code is the start, or one word."""
    n, individuals, rng = problem.instance.n, problem.options["population"], new_rng(problem.seed)
    arrays, given = np.zeros((individuals, rows, n), np.uint8), 0
    if problem.start is None:
        words = np.zeros((1, n), np.uint8)
        random_word(rng, words[0])
    else:
        words, given = problem.start.words, min(rows, len(problem.start))
        arrays[:, :given] = words[:given]
    tally = new_tally(*TALLY)
    tally["record"], tally["current"], tally["kept"] = -1, len(words), len(words)
    kept, sibling = with_room(words, max(rows, len(words))), np.zeros((rows, n), np.uint8)
    return ArrayPopulation(
        arrays, np.zeros(individuals), kept, given, tally, rng, sibling, new_scratch(n)
    )
