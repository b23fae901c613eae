"""How many pairs of words lie at each distance."""

from dataclasses import dataclass

import numpy as np

from patui.codes.code import Code
from patui.codes.verifier.pair import distances_from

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
    words, size = code.words, len(code)
    pairs = size * (size - 1) // 2
    sampled = pairs * max(code.n, 16) > _EXACT_SYMBOLS
    counts = np.zeros(code.n + 1, np.int64)
    if sampled:
        random = np.random.default_rng(0)
        for _ in range(_SAMPLED_PAIRS // _BATCH):
            first = random.integers(size, size=_BATCH)
            second = (first + random.integers(1, size, size=_BATCH)) % size
            counts += np.bincount((words[first] != words[second]).sum(axis=1), None, len(counts))
    else:
        for row in range(1, size):
            counts += np.bincount(distances_from(words[row], words[:row]), None, len(counts))
    return Histogram(tuple(counts.tolist()), int(counts.sum()), sampled)
