"""Numbers in mixed radix, and the digits of an ordering.

Digit k of an ordering's inversion vector counts the smaller symbols that stand after symbol k, so
it is between 0 and k. A swap of neighbours changes one digit by 1. The L1 distance of two inversion
vectors is therefore at most the Kendall distance of the orderings.
"""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from patui.algebra.words import inverses
from patui.arrays import Integers, Numbers, Words, number_type


def split(numbers: Numbers, radices: Iterable[int]) -> list[Numbers]:
    """Each digit of the numbers, the least significant first."""
    digits: list[Numbers] = []
    for radix in radices:
        if numbers.dtype == object and numbers.max(initial=0) < 2**62:
            numbers = numbers.astype(np.int64)
        if number_type(radix) is object:
            numbers = numbers.astype(object)
        digits.append((numbers % radix).astype(number_type(radix)))
        numbers = numbers // radix
    return digits


def join(digits: Sequence[Numbers] | Integers, radices: Sequence[int]) -> Numbers:
    """The numbers with these digits. A digit that is out of range counts as the nearest in it."""
    kind = number_type(math.prod(radices))
    numbers: Numbers = np.zeros(len(digits[0]), kind)
    for digit, radix in zip(digits[::-1], radices[::-1], strict=True):
        numbers = numbers * radix + np.minimum(np.maximum(digit.astype(kind), 0), radix - 1)
    return numbers


def inversion_vectors(words: Words) -> Integers:
    """Shape (n, size): one word a column."""
    places = np.ascontiguousarray(inverses(words).T)
    return np.array([(places[:k] > place).sum(axis=0) for k, place in enumerate(places)])


def orderings(digits: Sequence[Numbers] | Integers, start: Words | None = None) -> Words:
    """The words with these inversion vectors. With a `start`, the digits of its new symbols."""
    old = 0 if start is None else start.shape[1]
    places = np.empty((old + len(digits), len(digits[0] if start is None else start)), np.uint8)
    if start is not None:
        places[:old] = inverses(start).T
    for symbol, digit in enumerate(digits, old):
        places[symbol] = symbol - digit
        places[:symbol] += places[:symbol] >= places[symbol]
    return inverses(np.ascontiguousarray(places.T))


def restricted(words: Words, symbols: range) -> Words:
    """The order of these symbols in each word, with them renamed 0, 1, 2, ..."""
    places = inverses(words)[:, symbols.start : symbols.stop : symbols.step]
    return places.argsort(axis=1).astype(np.uint8)
