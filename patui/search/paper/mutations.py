"""The permutation mutations. Each changes a word in place, between two different positions."""

from patui.arrays import Word
from patui.kernels import inlined, spliced
from patui.kernels.rng import Rng, shuffle, two_below
from patui.search.paper import MUTATIONS

SWAP, INSERT, INVERSION, SCRAMBLE = range(len(MUTATIONS))


@inlined
def _move(word: Word, source: int, target: int) -> None:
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


@spliced
def mutate(kind: int, word: Word, rng: Rng) -> None:
    """Apply the mutation at place `kind` of `MUTATIONS`."""
    one, other = two_below(rng, len(word))
    first, last = min(one, other), max(one, other)
    if kind == SWAP:
        word[one], word[other] = word[other], word[one]
    elif kind == INSERT:
        _move(word, one, other)
    elif kind == INVERSION:
        _reverse(word, first, last)
    else:
        shuffle(rng, word[first : last + 1])
