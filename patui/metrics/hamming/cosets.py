"""Ways to find two words at a small Hamming distance in a union of cosets, without listing it.

The code consists of cosets of a group that relabels the symbols, each represented by one word, its
leader. `CosetUnion` also gives centres: words such that, if the code has a close pair, it has one
that includes a centre. There are two methods:

- Balls: make every permutation near a centre, and test whether its leader is one of the code's.
- Erasures: erase a set of positions, and look for two cosets that have become the same.

Both are exact, and use only NumPy. Their times are rough estimates, used only to choose a method.
"""

import math
from collections.abc import Iterator
from functools import partial
from itertools import chain, combinations, islice, permutations

import numpy as np

from patui.algebra.cosets import CosetUnion, LeaderTable, SymbolGroup
from patui.algebra.words import fingerprint_weights, fingerprints, first_occurrences
from patui.arrays import Integers, Words
from patui.limits import max_words
from patui.metrics.metric import Check, Metric
from patui.pulse import pulsing, reporting

_BATCH = 1 << 14
"""How many words are processed at a time, so that they stay in the cache."""

_SECONDS_PER_SYMBOL = 7e-9
"""The rough time, for each symbol, to find a word's leader with a table and look it up."""

_MAX_RADIUS = 9
"""The largest radius for the method of balls, which lists all permutations of that many points."""

_MAX_ERASURES = 1_000_000
"""The most sets of positions that the method of erasures may list."""

_MIX = np.uint64(0x9E37_79B9_7F4A_7C15)
"""The multiplier of Fibonacci hashing, 2^64 over the golden ratio, which spreads keys evenly."""

_FILTER_SPARE_BITS = 6
"""The hash filter in `_in_balls` has over 2^6 entries for each leader, so few other words pass."""

_FILTER_MAX_BITS = 26
"""That filter never has more than 2^26 entries, which limits its memory to 64 MB."""


def checks(hamming: Metric, code: CosetUnion, below: int) -> Iterator[Check]:
    """Yield the methods that can find two words of this code closer than `below`."""
    group, n, cosets = code.group, code.group.n, len(code.leaders)
    radius = min(below - 1, n)
    least = group.least_moving(max_words(n)) if group.order > 1 else None
    if least is not None and (least[0] != np.arange(n)).sum() < below:
        yield Check(0, lambda: np.array([code.leaders[0], least[0][code.leaders[0]]]))
        return
    settled = least is not None or group.order == 1  # no close pair lies within one coset
    if settled and cosets == 1:
        yield Check(0, lambda: None)
        return
    seconds = n * _SECONDS_PER_SYMBOL * (1 if group.has_table else 1 + len(group.transversals))
    if radius <= _MAX_RADIUS:
        words = len(code.centres) * hamming.ball_size(n, radius)
        yield Check(words * seconds, partial(_in_balls, code, radius))
    if settled and math.comb(n, radius) <= _MAX_ERASURES and radius < n:
        table = group.table
        if table and radius <= table.spare:
            erasures = _erasures(n, radius, code.shuffles)
            yield Check(len(erasures) * cosets * seconds, partial(_erased, code, table, erasures))


def _in_balls(code: CosetUnion, radius: int) -> Words | None:
    """Return a centre and another codeword within `radius` of it, or None if there is none."""
    group, n = code.group, code.group.n
    keys = fingerprints(code.leaders)
    shift = np.uint64(64 - min(len(keys).bit_length() + _FILTER_SPARE_BITS, _FILTER_MAX_BITS))
    likely = np.zeros(1 << (64 - int(shift)), np.bool_)
    likely[keys * _MIX >> shift] = True
    keys.sort()
    for start in reporting(range(0, len(code.centres), _BATCH)):
        centres = np.ascontiguousarray(code.centres[start : start + _BATCH].T)
        for moves in _ball(n, radius, _BATCH // centres.shape[1]):
            near = centres[moves.T].reshape(n, -1)
            led = _leaders(group, near)
            found = fingerprints(led)
            hits = np.flatnonzero(likely[found * _MIX >> shift])
            known = keys.take(np.searchsorted(keys, found[hits]), mode="clip") == found[hits]
            for hit in hits[known]:
                if (code.leaders == led[hit]).all(axis=1).any():
                    return np.array([centres[:, hit % centres.shape[1]], near[:, hit]])
    return None


def _leaders(group: SymbolGroup, columns: Words) -> Words:
    return group.table.lead(columns, group.n).T if group.table else group.leaders(columns.T.copy())


def _ball(n: int, radius: int, batch: int) -> Iterator[Words]:
    """Yield the permutations that move from 2 to `radius` points, at most `batch` at a time."""
    for k in range(2, radius + 1):
        orders = np.fromiter(chain.from_iterable(permutations(range(k))), np.uint8).reshape(-1, k)
        deranged = orders[(orders != np.arange(k)).all(axis=1)]
        subsets = combinations(range(n), k)
        while some := list(islice(subsets, max(1, batch // len(deranged)))):
            points = np.array(some, np.uint8)
            moves = np.tile(np.arange(n, dtype=np.uint8), (len(some), len(deranged), 1))
            np.put_along_axis(moves, points[:, None], points[:, deranged], axis=2)
            moves = moves.reshape(-1, n)
            yield from (moves[start : start + batch] for start in range(0, len(moves), batch))


def _erasures(n: int, count: int, shuffles: Words) -> Words:
    """Return one set of `count` positions from each orbit of such sets under `shuffles`.

    That is enough, because a symmetry of the code maps a pair that differs only within one set to a
    pair that differs only within the image of that set.
    """
    sets = np.fromiter(chain.from_iterable(combinations(range(n), count)), np.uint8)
    sets = sets.reshape(math.comb(n, count), count)
    binomials = np.array(
        [[min(math.comb(p, k + 1), len(sets)) for k in range(count)] for p in range(n)], np.int64
    )

    def ranks(some: Words) -> Integers:
        return np.asarray(binomials[np.sort(some, axis=1), np.arange(count)].sum(axis=1))

    sets = sets[np.argsort(ranks(sets))]
    images = [ranks(shuffle[sets]) for shuffle in shuffles]
    least = np.arange(len(sets))
    while True:
        lowered = np.minimum.reduce([least[least], *(least[image] for image in images)])
        if np.array_equal(lowered, least):
            return sets.compress(least == np.arange(len(sets)), axis=0)
        least = lowered


def _erased(code: CosetUnion, table: LeaderTable, erasures: Words) -> Words | None:
    """Return two codewords that differ only within one of the sets in `erasures`, or None.

    Two cosets contain such a pair if they have the same leader once those positions are erased.
    """
    cosets, n = code.leaders.shape
    kept = n - erasures.shape[1]
    columns = np.ascontiguousarray(code.leaders.T)
    step = max(1, _BATCH // cosets)
    for first in reporting(range(0, len(erasures), step)):
        shown = np.ones((len(erasures[first : first + step]), n), np.bool_)
        np.put_along_axis(shown, erasures[first : first + step], False, axis=1)
        orders = np.argsort(shown, axis=1, kind="stable")  # the erased positions come first
        keys = np.empty((len(orders), cosets), np.uint64)
        for start in pulsing(range(0, cosets, _BATCH)):
            words = columns[:, start : start + _BATCH][orders.T[-kept:]].reshape(kept, -1)
            found = fingerprints(table.lead(words, kept).T, fingerprint_weights(n)[:kept])
            keys[:, start : start + _BATCH] = found.reshape(len(orders), -1)
        keys.sort(axis=1)
        for order in orders[(keys[:, 1:] == keys[:, :-1]).any(axis=1)]:
            led = table.lead(columns[order], n).T
            repeats = np.setdiff1d(np.arange(cosets), first_occurrences(led[:, -kept:]))
            if len(repeats):
                alike = led[(led[:, -kept:] == led[repeats[0], -kept:]).all(axis=1)]
                return np.ascontiguousarray(alike[:2, np.argsort(order)])
    return None
