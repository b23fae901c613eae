"""Whether a code has room for another word. A code that has none is called maximal.

Every permutation is tried. Each codeword rules out a share of those that are left, so most of them
are measured against only a few codewords.
"""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from patui.algebra.words import all_words
from patui.arrays import Words
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.metrics.metric import factorial

_BLOCK_LENGTH = 8  # the 8! words with one beginning are tried together, and fit in a cache
_CHEAP_WORK = 10**9  # comparisons of two symbols, which take a second or two


def has_room(code: Code, instance: Instance) -> bool | None:
    """Whether a word can be added to the code, or None if that is too costly to tell."""
    n, metric = instance.n, instance.metric
    if not code.listable or factorial(n) > _CHEAP_WORK:
        return None
    tries = min(code.size, factorial(n) // metric.ball_size(n, instance.d - 1) + 1)
    if factorial(n) * tries * metric.effort(n) > _CHEAP_WORK:
        return None
    return any(len(block) for block in fitting_words(code, instance))


def fitting_words(code: Code, instance: Instance) -> Iterator[Words]:
    """Yield, in blocks, each word that could be added to the code by itself."""
    d, metric = instance.d, instance.metric
    for block in _all_words_in_blocks(instance.n):
        for word in code.words:
            distances = metric.distances(block, word)
            block = block.compress(distances == d if instance.equidistant else distances >= d, 0)
            if not len(block):
                break
        yield block


def _all_words_in_blocks(n: int) -> Iterator[Words]:
    ends = all_words(min(n, _BLOCK_LENGTH))
    for beginning in permutations(range(n), n - ends.shape[1]):
        others = np.setdiff1d(np.arange(n), beginning).astype(np.uint8)
        yield np.hstack([np.tile(np.array(beginning, np.uint8), (len(ends), 1)), others[ends]])
