"""How many pairs of words lie at each distance."""

import math
from dataclasses import dataclass

import numpy as np

from patui.codes.code import Code
from patui.codes.verifier import all_distances

_EXACT_SYMBOLS = 200_000_000  # symbols compared: a fraction of a second
_SAMPLED_PAIRS = 200_000
_BATCH = 10_000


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
        for _ in range(_SAMPLED_PAIRS // _BATCH):
            first = random.integers(size, size=_BATCH)
            second = (first + random.integers(1, size, size=_BATCH)) % size
            counts += np.bincount(metric.distances(code[first], code[second]), None, len(counts))
    else:
        for *_, run in all_distances(code.codebook, metric, 1):
            counts += np.bincount(run, None, len(counts))
    return Histogram(tuple(counts.tolist()), int(counts.sum()), sampled)
