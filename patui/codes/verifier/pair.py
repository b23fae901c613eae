"""Two rows of a code, and the plain ways to find a close one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.algebra.words import chunks
from patui.arrays import Words


class Pair(NamedTuple):
    """Sorts by distance first, so `min` picks the closest of several pairs."""

    distance: int
    first: int
    second: int

    @classmethod
    def of(cls, words: Words, one: int, other: int) -> "Pair":
        """The pair with its distance measured afresh from the words."""
        first, second = sorted((int(one), int(other)))
        return cls(int((words[first] != words[second]).sum()), first, second)

    def __str__(self) -> str:
        return f"Rows {self.first} and {self.second} (from 0) are at distance {self.distance}"


def distances_from(word: Words, words: Words) -> NDArray[np.int16]:
    found = np.empty(len(words), np.int16)
    for rows in chunks(words):
        np.einsum("ij->i", words[rows] != word, dtype=np.int16, out=found[rows])
    return found


def nearest_to(words: Words, row: int) -> Pair:
    """The pair of this row and the first of the rows nearest to it."""
    found = distances_from(words[row], words)
    found[row] = words.shape[1] + 1
    return Pair.of(words, row, int(found.argmin()))
