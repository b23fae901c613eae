"""The automorphism group of a code: all the isometries of its metric that map it onto itself."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from patui.algebra.words import first_occurrences
from patui.arrays import Integers, Isometries, Words
from patui.codes.codebook import Codebook, ListedCodebook
from patui.codes.isometries import bliss
from patui.codes.isometries.partition import Partition, rows_of_images
from patui.codes.isometries.sieve import Sieve
from patui.codes.symmetry import Symmetry
from patui.deadline import UndecidedError
from patui.metrics import Isometry, Metric


@dataclass(frozen=True, eq=False, repr=False)
class Automorphisms(Symmetry):
    """A group of isometries that map a code onto itself, as `Code.automorphisms` returns it.

    Attributes
    ----------
    order : int
        The number of isometries in the group.
    generators : numpy.ndarray
        One in each row, as the images of 2n points: the positions 0..n-1, then the symbols.
    orbits : list of int
        The sizes of the orbits into which the words fall, the largest first.
    representatives : numpy.ndarray
        The first word of each of those orbits.

    Examples
    --------
    >>> group = patui.construct("residue:6,3").automorphisms()
    >>> group.order, group.orbits, group.generators.shape[1]
    (16, [8], 12)
    """

    orbits: list[int]

    @classmethod
    def on(cls, book: ListedCodebook, generators: Isometries, order: int) -> "Automorphisms":
        """Return a group with its orbits on these distinct words, which it is checked to keep."""
        partition = Partition(book.size)
        for generator in generators:
            partition.join(rows_of_images(generator, book))
        rows, sizes = np.unique(partition.leaders, return_counts=True)
        ranking = np.argsort(-sizes, kind="stable")
        return cls(generators, book.words[rows[ranking]], order, sizes[ranking].tolist())

    def __repr__(self) -> str:
        return f"<Automorphisms: order {self.order:,}, orbits {len(self.orbits):,}>"


class Method(Protocol):
    """A way to find the isometries of one metric, between arrays of distinct words."""

    def group(self, words: Words) -> tuple[Isometries, int]: ...

    def isometry(self, first: Words, second: Words) -> Integers | None: ...


def method_for(metric: Metric) -> Method:
    """Return the method that suits the kinds of map which keep this distance."""
    if Isometry.INVERSION in metric.isometries:
        return bliss
    return Sieve(on_inverses=Isometry.POSITIONS in metric.isometries)


def distinct_words(book: Codebook) -> ListedCodebook:
    """Return the words without repeats, since an isometry acts on a code as a set."""
    if not book.listable:
        raise UndecidedError("The code is too large to list, so its isometries cannot be sought.")
    rows = first_occurrences(book.words)
    return ListedCodebook(book.words if len(rows) == book.size else book.words[rows])


def automorphisms(book: Codebook, metric: Metric) -> Automorphisms:
    """Return the whole automorphism group of a listable code."""
    listed = distinct_words(book)
    return Automorphisms.on(listed, *method_for(metric).group(listed.words))
