"""Numbers the cosets wH of a group H of positions from 0, without listing H.

A stabiliser chain brings a word to its coset's leader: at each level, the largest symbol in the
basic orbit goes to the base point. The leader's inversion table is then read as a number. The
basic orbits are nested, so if the positions are taken from the innermost out, the digits of the
base points are always 0, and the rest fill their ranges. Words here are 16 bytes each.
"""

import math
from typing import NamedTuple

import numpy as np

from patui.algebra.groups import StabiliserChain
from patui.algebra.words import lengthen
from patui.arrays import Integers, Word, Words
from patui.kernels import inlined, kernel
from patui.kernels.bits import popcount, trailing_zeros
from patui.kernels.simd import equal, largest, load16, lookup, spread, store

LANES = 16
_OUTSIDE = 0x80  # makes a symbol negative


class Numbering(NamedTuple):
    outside: Words
    """By level and position: whether that is outside the basic orbit."""
    moves: Words
    """By level and position: the element that brings its symbol to the base point."""
    order: Word
    """The positions, from the innermost orbit out."""
    weights: Integers
    """The place value of each one's digit: 0 at a base point, and left out after the last other."""
    cosets: int


def new_numbering(group: StabiliserChain) -> Numbering:
    """For a group whose basic orbits are nested."""
    n, base = group.degree, group.base()
    outside = np.full((len(base), LANES), _OUTSIDE, np.uint8)
    moves = np.zeros((len(base), LANES, LANES), np.uint8)
    for level, transversal in enumerate(group.transversals()):
        orbit = transversal[:, base[level]]
        outside[level, orbit] = 0
        moves[level, orbit] = lengthen(transversal.astype(np.uint8), LANES)
    order = sorted(range(n), key=lambda p: (np.count_nonzero(outside[:, p]), p in base))
    radices = [1 if position in base else place + 1 for place, position in enumerate(order)]
    weights = [math.prod(radices[:place]) * (radix > 1) for place, radix in enumerate(radices)]
    trimmed = np.trim_zeros(np.array(weights, np.int64), "b")
    return Numbering(outside, moves, np.array(order, np.uint8), trimmed, math.prod(radices))


@kernel
def number_cosets(numbering: Numbering, words: Words, numbers: Integers) -> None:
    """Turn the words into their leaders, and number them. Short passes keep the processor busy."""
    for level in range(len(numbering.moves)):
        outside = load16(numbering.outside, LANES * level)
        for row in range(len(words)):
            word = load16(words, LANES * row)
            inside = word | outside
            position = trailing_zeros(equal(inside, spread(largest(inside), inside)))
            move = load16(numbering.moves, LANES * (LANES * level + position))
            store(words, LANES * row, lookup(word, move))
    for row in range(len(words)):
        seen = number = 0
        for place in range(len(numbering.weights)):
            symbol = words[row, numbering.order[place]] & 15
            number += popcount(seen >> symbol) * numbering.weights[place]
            seen |= 1 << symbol
        numbers[row] = number


@inlined
def write_leader(numbering: Numbering, number: int, word: Word) -> None:
    """The first n symbols of the leader with this number."""
    left = (1 << len(numbering.order)) - 1
    for place in range(len(numbering.order) - 1, -1, -1):
        larger = 0
        if place < len(numbering.weights) and numbering.weights[place]:
            larger, number = divmod(number, numbering.weights[place])
        rest = left
        for _ in range(place - larger):
            rest &= rest - 1
        word[numbering.order[place]] = trailing_zeros(rest)
        left ^= rest & -rest


@kernel
def write_leaders(numbering: Numbering, numbers: Integers, words: Words) -> None:
    for row in range(len(numbers)):
        write_leader(numbering, numbers[row], words[row])
