"""Judging an array of m words that need not be a code: its fitness, and a code inside it."""

from typing import NamedTuple

import numpy as np

from patui.arrays import Integers, Packed, Word, Words
from patui.codes.instance import Instance
from patui.kernels import inlined, spliced
from patui.kernels.bits import MAX_PACKED_LENGTH, pack, pack_all
from patui.search.paper.crossovers import copy_word
from patui.search.paper.fitness import Rule, fits, new_rule, packed_fits, score


class Judge(NamedTuple):
    """A rule, and working space with one place for each row."""

    rule: Rule
    packed: Packed
    clashes: Integers
    subset: Words


def new_judge(n: int, d: int, rows: int) -> Judge:
    rule = new_rule(Instance(n, d), "fit4")  # which counts the words that are too close
    packed, clashes = np.zeros((2, rows), np.int64)
    return Judge(rule, packed, clashes, np.zeros((rows, n), np.uint8))


@spliced
def _prepare(array: Words, judge: Judge) -> None:
    if array.shape[1] <= MAX_PACKED_LENGTH:
        pack_all(array, judge.packed)


@inlined
def _too_close(array: Words, row: int, among: int, judge: Judge) -> int:
    """How many of the first `among` rows are closer than d to this one."""
    return -int(score(array[row], array, judge.packed, among, judge.rule))


@spliced
def far_pairs(array: Words, judge: Judge) -> int:
    """The fitness: the pairs of rows at distance d or more."""
    _prepare(array, judge)
    pairs = 0
    for row in range(len(array)):
        pairs += row - _too_close(array, row, row, judge)
    return pairs


@spliced
def _admit(word: Word, size: int, judge: Judge) -> bool:
    """Write a word after the first `size` of the subset, and say whether it may stay."""
    copy_word(word, judge.subset[size])
    if len(word) > MAX_PACKED_LENGTH:
        return fits(word, judge.subset[:size], judge.rule)
    judge.packed[size] = pack(word)
    return packed_fits(judge.packed[size], judge.packed[:size], judge.rule.d, False)


@spliced
def valid_subset(array: Words, judge: Judge) -> int:
    """Put a code made of the array's rows at the top of `judge.subset`, and give its size.

    The largest such code is a maximum clique, so this is greedy: it takes the rows that fit,
    those with the fewest clashes first.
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
