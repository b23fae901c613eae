"""Small tools for any engine: cutting its work into slices, and holding its state in arrays."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Words
from patui.codes.code import Code
from patui.metrics import HAMMING


class Pacer:
    """Learns how many evaluations fit in a second. It only sizes slices, so it is not saved."""

    def __init__(self) -> None:
        self._rate = 0.0
        self._last = 1

    @contextmanager
    def slice(self, evaluations: int, limit: int, seconds: float) -> Iterator[int]:
        """Give the evaluation count at which a slice of `seconds` should end, and time it."""
        length = max(1, min(int(self._rate * seconds), 4 * self._last, limit - evaluations))
        began = time.perf_counter()
        yield min(limit, evaluations + length)
        self._rate = length / max(time.perf_counter() - began, 1e-7)
        self._last = length


def restore_array(array: NDArray[Any], saved: NDArray[Any]) -> None:
    """Copy into an array of fixed shape, refusing what NumPy would silently broadcast."""
    if array.shape != saved.shape:
        raise ValueError(f"an array has shape {saved.shape} instead of {array.shape}")
    array[...] = saved


def with_room(words: Words, rows: int) -> Words:
    """A copy of `words` with blank rows after them, `rows` in all."""
    roomy = np.zeros((rows, words.shape[1]), np.uint8)
    roomy[: len(words)] = words
    return roomy


def origin_of(method: str, start: Code | None) -> str:
    return method if start is None else f"{method}, from {start.size:,} words of: {start.origin}"


def found_code(words: Words, method: str, start: Code | None, metric: str = HAMMING) -> Code:
    """A search's best words with their origin. A search that gained nothing claims nothing."""
    if start is not None and len(words) <= len(start):
        return start
    return Code(words, origin_of(method, start), metric=metric)
