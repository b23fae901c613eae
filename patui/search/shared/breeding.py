"""Tournament selection and the mutations of a permutation, for the evolutionary searchers."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from patui.arrays import Floats, Integers, Word
from patui.kernels import inlined
from patui.kernels.rng import Rng, below, shuffle, two_below
from patui.search.plugins.decorators import Kind
from patui.search.plugins.part import Part
from patui.search.shared.parts import CROSSOVERS, MUTATIONS, Parts

SWAP, INSERT, INVERSION, SCRAMBLE = range(len(MUTATIONS))


class Breeding(NamedTuple):
    """The options that say how a child is made, in the form that compiled code takes."""

    crossovers: Integers
    """The crossovers to draw from, as indices in `CROSSOVERS`. Plug-in number i is `~i`."""
    mutations: Integers
    """The mutations to draw from, as indices in `MUTATIONS`, and plug-ins likewise."""
    mutation_rate: float
    entrants: Integers | None
    """Working space with one entry for each individual of a tournament. It is None for the usual
    tournament of three, whose entrants are quicker to hold in variables."""


def new_breeding(options: Mapping[str, Any], plugins: Sequence[Part] = ()) -> Breeding:
    def numbers(kind: Kind, built_in: tuple[str, ...]) -> Integers:
        chosen = Parts(plugins).operators(options["operators"], kind)
        found = [~plugins.index(p) if p in plugins else built_in.index(p.name) for p in chosen]
        return np.array(found, np.int64)

    return Breeding(
        numbers(Kind.CROSSOVER, CROSSOVERS),
        numbers(Kind.MUTATION, MUTATIONS),
        float(options["mutation_rate"]),
        None if options["tournament"] == 3 else np.zeros(options["tournament"], np.int64),
    )


@inlined
def _ranked(scores: Floats, one: int, other: int) -> tuple[int, int]:
    """Return the better of two individuals, and then the worse.

    It uses arithmetic, since the processor would mispredict a branch half the time.
    """
    exchange = (one ^ other) * (scores[np.uint64(other)] > scores[np.uint64(one)])
    return one ^ exchange, other ^ exchange


@inlined
def _draw_entrants(rng: Rng, entrants: Integers, population: int) -> None:
    """Fill `entrants` with distinct random indices below `population`."""
    count = 0
    while count < len(entrants):
        drawn, repeated = below(rng, population), False
        for earlier in range(count):
            repeated |= entrants[earlier] == drawn
        entrants[count] = drawn
        count += not repeated


@inlined
def tournament(rng: Rng, scores: Floats, entrants: Integers | None) -> tuple[int, int, int]:
    """Draw distinct random individuals, and return the best, the second best and the worst."""
    if entrants is None:
        best = second = worst = below(rng, len(scores))
        while second == best:
            second = below(rng, len(scores))
        while worst in (best, second):
            worst = below(rng, len(scores))
        best, second = _ranked(scores, best, second)
        second, worst = _ranked(scores, second, worst)
        best, second = _ranked(scores, best, second)
        return best, second, worst
    _draw_entrants(rng, entrants, len(scores))
    best, second = _ranked(scores, entrants[0], entrants[1])
    worst = -1
    for place in range(2, len(entrants)):
        second, loser = _ranked(scores, second, entrants[place])
        best, second = _ranked(scores, best, second)
        worst = loser if place == 2 else _ranked(scores, worst, loser)[1]
    return best, second, worst


@inlined
def _move(word: Word, source: int, target: int) -> None:
    """Move the symbol at `source` to `target`, shifting the symbols between them."""
    value, step = word[source], 1 if target > source else -1
    while source != target:
        word[source] = word[source + step]
        source += step
    word[target] = value


@inlined
def _reverse(word: Word, first: int, last: int) -> None:
    while first < last:
        word[first], word[last] = word[last], word[first]
        first, last = first + 1, last - 1


@inlined
def mutate(kind: int, word: Word, rng: Rng) -> None:
    """Apply the mutation with index `kind` in `MUTATIONS`, at two distinct random positions."""
    one, other = two_below(rng, len(word))
    first, last = (one, other) if one < other else (other, one)
    if kind == SWAP:
        word[one], word[other] = word[other], word[one]
    elif kind == INSERT:
        _move(word, one, other)
    elif kind == INVERSION:
        _reverse(word, first, last)
    else:
        shuffle(rng, word[first : last + 1])
