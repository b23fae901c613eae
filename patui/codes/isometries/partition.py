"""Dividing the words of a listed code into the orbits of some of its automorphisms."""

import numpy as np

from patui.algebra.words import chunks
from patui.arrays import Integers
from patui.codes.codebook import ABSENT, ListedCodebook
from patui.codes.symmetry import apply_isometry
from patui.errors import PatuiError
from patui.pulse import pulse


class Partition:
    """A partition of the rows 0..size-1, in which each row starts as a class of its own."""

    def __init__(self, size: int) -> None:
        self.leaders: Integers = np.arange(size)
        """The least row of each row's class."""

    def join(self, images: Integers) -> None:
        """Merge the class of each row with that of its image."""
        leaders = self.leaders
        while (leaders != (others := leaders[images])).any():
            np.minimum.at(leaders, np.maximum(leaders, others), np.minimum(leaders, others))
            while ((higher := leaders[leaders]) != leaders).any():
                leaders = higher
                pulse()
            pulse()
        self.leaders = leaders


def rows_of_images(
    isometry: Integers, book: ListedCodebook, target: ListedCodebook | None = None
) -> Integers:
    """Return the row of each word's image in `target`, which by default is the same codebook.

    Raises `PatuiError` if an image is missing, so this is also the check of every map found.
    """
    target = target or book
    parts = (apply_isometry(isometry, book.words[part]) for part in chunks(book.words))
    rows = np.concatenate([target.find(images) for images in parts], dtype=np.int64)
    if (rows == ABSENT).any():
        raise PatuiError("An isometry fails its check: it takes a word out of the code.")
    return rows
