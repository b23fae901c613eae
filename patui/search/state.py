"""Small tools for holding a search's state in arrays, and for putting it back."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Words
from patui.codes.code import Code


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
    return method if start is None else f"{method}, from {len(start):,} words of: {start.origin}"


def found_code(words: Words, method: str, start: Code | None) -> Code:
    """A search's best words with their origin. A search that gained nothing claims nothing."""
    if start is not None and len(words) <= len(start):
        return start
    return Code(words, origin_of(method, start))
