"""How many pairs of words lie at each distance."""

import math
from dataclasses import dataclass

import numpy as np

from patui.arrays import random_rows
from patui.codes.code import Code
from patui.codes.verifier import all_distances

_EXACT_SYMBOLS = 200_000_000  # symbols compared: a fraction of a second
_SAMPLED_PAIRS = 200_000
_BATCH = 10_000
_UNLISTED_STEPS = 20_000_000


@dataclass(frozen=True)
class Histogram:
    """`counts[k]` of the `pairs` that were measured are at distance k."""

    counts: tuple[int, ...]
    pairs: int
    sampled: bool


def distance_histogram(code: Code) -> Histogram:
    """Of all pairs, or for a large code of a uniform sample that is the same every time."""
    size, metric = code.size, code.metric
    sampled = math.comb(size, 2) * metric.effort(code.n) > _EXACT_SYMBOLS
    counts = np.zeros(metric.diameter(code.n) + 1, np.int64)
    if sampled:
        random = np.random.default_rng(0)
        for batch in _batches(code):
            first = random_rows(random, size, batch)
            second = (first - size + 1 + random_rows(random, size - 1, batch)) % size
            counts += np.bincount(metric.distances(code[first], code[second]), None, len(counts))
    else:
        for *_, run in all_distances(code.codebook, metric, 1):
            counts += np.bincount(run, None, len(counts))
    return Histogram(tuple(counts.tolist()), int(counts.sum()), sampled)


def _batches(code: Code) -> list[int]:
    """How many pairs to draw at a time. A word that is not listed may take n steps to make."""
    if code.listable:
        return [_BATCH] * (_SAMPLED_PAIRS // _BATCH)
    return [min(_BATCH, 20 + _UNLISTED_STEPS // (code.n * code.metric.effort(code.n)))] * 2
