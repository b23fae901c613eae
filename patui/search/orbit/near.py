"""Works out a base group's near set, once for all the tasks of this process."""

from functools import lru_cache
from threading import Lock

import numpy as np

from patui.algebra.words import lengthen
from patui.arrays import Integers, Words
from patui.codes.instance import Instance
from patui.kernels import kernel
from patui.metrics import HAMMING
from patui.search.clique.atlas import NearSet
from patui.search.clique.cosets import LANES, Numbering, new_numbering, number_cosets, write_leaders
from patui.search.clique.norms import NORMS
from patui.search.clique.walk import set_bits
from patui.search.orbit.balls import hamming_ball, rank_ball
from patui.search.orbit.bases import bases
from patui.search.orbit.effort import Effort

_MAX_LISTED = 1 << 21


def near_set(instance: Instance, base: int, effort: Effort) -> NearSet:
    """It costs a task no work, since no result may depend on what a worker has done before."""
    lock, made = _slot(instance, base)
    with lock:
        if not made:
            numbering = new_numbering(bases(instance)[base].group)
            made.append(
                (_tabled if instance.metric == HAMMING else _measured)(instance, numbering, effort)
            )
        return made[0]


@lru_cache(maxsize=12)
def _slot(instance: Instance, base: int) -> "tuple[Lock, list[NearSet]]":
    return Lock(), []


def _measured(instance: Instance, numbering: Numbering, _effort: Effort) -> NearSet:
    n, d, norm = instance.n, instance.d, NORMS.index(instance.metric)
    few = instance.metric.ball_size(n, d - 1) <= _MAX_LISTED // 8
    ball = rank_ball(norm, n, d - 1) if few else np.empty((0, n), np.uint8)
    return NearSet(
        numbering, np.empty(0, np.int64), np.array(lengthen(ball, LANES), order="C"), norm, d
    )


def _tabled(instance: Instance, numbering: Numbering, effort: Effort) -> NearSet:
    bits = np.zeros(-(-numbering.cosets // 64), np.int64)
    ball = hamming_ball(instance.n, instance.d - 1)
    own = _numbers(numbering, next(ball))
    for part in ball:
        effort.check()
        _set_bits(bits, _numbers(numbering, part))
    bits.view(np.uint8)[own // 8] &= ~np.uint8(1 << own % 8)
    few = np.bitwise_count(bits.view(np.uint64)).sum() <= _MAX_LISTED
    numbers = set_bits(bits if few else bits[:0])
    leaders = lengthen(np.zeros((len(numbers), instance.n), np.uint8), LANES)
    write_leaders(numbering, numbers, leaders)
    return NearSet(numbering, bits, leaders, 0, instance.d)


def _numbers(numbering: Numbering, words: Words) -> Integers:
    numbers = np.empty(len(words), np.int64)
    number_cosets(numbering, np.array(lengthen(words, LANES), order="C"), numbers)
    return numbers


@kernel
def _set_bits(bits: Integers, numbers: Integers) -> None:
    for number in numbers:
        bits[number >> 6] |= 1 << (number & 63)
