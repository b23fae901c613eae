"""Helpers for an engine, which is the part of a searcher that holds and advances its state.

An engine works in short slices of time, counts its effort in evaluations, and saves its state as
arrays. The helpers here size the slices, copy the arrays, and record where a code came from.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Words
from patui.codes.code import Code
from patui.metrics import HAMMING

# A slice is at most this many times the last, in case that was timed badly. Growing so slowly also
# gives the history enough early points to draw on a logarithmic axis.
_MAX_GROWTH = 1.25
_SHORTEST_TIME = 1e-7  # seconds; avoids a division by zero if the clock has not moved


class Pacer:
    """Measures the evaluations per second, so that a slice of work lasts about as long as asked.

    The length of the slices never affects a result, so this is not part of the saved state.
    """

    def __init__(self) -> None:
        self._rate = 0.0
        self._last = 1

    @contextmanager
    def slice(self, evaluations: int, limit: int, seconds: float) -> Iterator[int]:
        """Give the evaluation count at which a slice of `seconds` should end, and time it."""
        longest = min(math.ceil(_MAX_GROWTH * self._last), limit - evaluations)
        length = max(1, min(int(self._rate * seconds), longest))
        began = time.perf_counter()
        yield min(limit, evaluations + length)
        self._rate = length / max(time.perf_counter() - began, _SHORTEST_TIME)
        self._last = length


def restore_array(array: NDArray[Any], saved: NDArray[Any]) -> None:
    """Copy into an array of fixed shape, refusing what NumPy would silently broadcast."""
    if array.shape != saved.shape:
        raise ValueError(f"an array has shape {saved.shape} instead of {array.shape}")
    array[...] = saved


def with_room(words: Words, rows: int) -> Words:
    """Return a copy of `words` that is padded with rows of zeros to `rows` rows in all."""
    roomy = np.zeros((rows, words.shape[1]), np.uint8)
    roomy[: len(words)] = words
    return roomy


def origin_of(method: str, start: Code | None) -> str:
    """Return the text that says how a code was found, and from which start code if any."""
    return method if start is None else f"{method}, from {start.size:,} words of: {start.origin}"


def found_code(words: Words, method: str, start: Code | None, metric: str = HAMMING) -> Code:
    """Return a search's best words as a code, or the start code itself if they are no more."""
    if start is not None and len(words) <= len(start):
        return start
    return Code(words, origin_of(method, start), metric=metric)
