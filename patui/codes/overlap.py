"""Counting the words that two codes share."""

import numpy as np

from patui.codes.code import Code
from patui.codes.codebook import ABSENT


def shared_words(first: Code, second: Code) -> int | None:
    """Return how many rows of the smaller code the larger holds, or None if they are too many."""
    if first.n != second.n:
        return 0
    small, large = sorted((first, second), key=lambda code: code.size)
    if large.head(small.size) == small:
        return small.size
    if not small.listable:
        return None
    rows = (large.codebook.find(block) for _, block in small.codebook.blocks())
    return sum(int(np.count_nonzero(found != ABSENT)) for found in rows)
