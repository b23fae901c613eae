"""The distance distribution of a code: how many pairs of its words lie at each distance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from patui.algebra.words import chunks
from patui.arrays import Words, random_rows
from patui.codes.code import Code
from patui.codes.verifier import all_distances
from patui.pulse import pulse, pulsing

_EXACT_SYMBOLS = 200_000_000
"""All pairs are measured up to this many symbol comparisons, which take a fraction of a second."""

_PATIENT_SYMBOLS = 2_000_000_000
"""The same limit for `histogram_by_orbits`, whose caller is ready to wait for some seconds."""

_SAMPLED_PAIRS = 200_000
"""The size of the sample for a larger code that can be held as an array."""

_BATCH = 10_000
"""The most pairs that are drawn and measured at a time, which limits the memory used."""

_UNLISTED_STEPS = 20_000_000
"""Roughly the most work for one batch, if the code is too large to be held as an array."""

_MIN_UNLISTED_PAIRS = 20
"""The fewest pairs in a batch from such a code, however long its words are."""


@dataclass(frozen=True)
class Histogram:
    """`counts[k]` of the `pairs` that were measured are at distance k."""

    counts: tuple[int, ...]
    pairs: int
    sampled: bool
    """Whether the pairs are a random sample, and not all the pairs of the code."""


def is_sampled(code: Code) -> bool:
    """Whether the code has too many pairs for `distance_histogram` to measure them all."""
    return math.comb(code.size, 2) * code.metric.effort(code.n) > _EXACT_SYMBOLS


def distance_histogram(code: Code) -> Histogram:
    """Return the distances of all pairs or, for a large code, of a repeatable uniform sample."""
    size, metric, sampled = code.size, code.metric, is_sampled(code)
    counts = np.zeros(metric.diameter(code.n) + 1, np.int64)
    if sampled:
        random = np.random.default_rng(0)
        for batch in pulsing(_batches(code)):
            first = random_rows(random, size, batch)
            second = (first - size + 1 + random_rows(random, size - 1, batch)) % size
            counts += np.bincount(metric.distances(code[first], code[second]), None, len(counts))
    else:
        for *_, run in all_distances(code.codebook, metric, 1):
            counts += np.bincount(run, None, len(counts))
    return Histogram(tuple(counts.tolist()), int(counts.sum()), sampled)


def histogram_by_orbits(
    code: Code, representatives: Words, sizes: Sequence[int] | None
) -> Histogram | None:
    """Return the distances of all pairs of distinct words, or None if that is too costly.

    Every word of an orbit has the same distances to the code, so only one is measured from. The
    orbits have these `sizes`, or with None one word each.
    """
    metric = code.metric
    if len(representatives) * code.size * metric.effort(code.n) > _PATIENT_SYMBOLS:
        return None
    counts = np.zeros(metric.diameter(code.n) + 1, np.int64)
    for index, word in enumerate(representatives):
        pulse(index / len(representatives))
        for rows in chunks(code.words):
            found = np.bincount(metric.distances(code.words[rows], word), None, len(counts))
            counts += found * (sizes[index] if sizes else 1)
    counts[0] = 0  # each word was measured against itself, and each pair from both ends
    return Histogram(tuple((counts // 2).tolist()), int(counts.sum()) // 2, sampled=False)


def _batches(code: Code) -> list[int]:
    """Return the number of pairs in each batch of the sample.

    A code that is too large to list gets only two batches, as each word may take n steps to make.
    """
    if code.listable:
        return [_BATCH] * (_SAMPLED_PAIRS // _BATCH)
    affordable = _UNLISTED_STEPS // (code.n * code.metric.effort(code.n))
    return [min(_BATCH, _MIN_UNLISTED_PAIRS + affordable)] * 2
