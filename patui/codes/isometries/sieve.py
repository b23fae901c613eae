"""Finding isometries in the rank metrics, by trying each image of one word.

A Kendall or Ulam isometry relabels the symbols, and may read every word backwards. So at most two
of them take a given word to another, and a code of M words has 2M candidates. A Chebyshev isometry
does the same to the inverses of the words.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from patui.algebra.words import chunks, inverses, symbol_counts
from patui.arrays import Integers, Isometries, Word, Words
from patui.codes.codebook import ABSENT, ListedCodebook
from patui.codes.isometries.partition import Partition, rows_of_images


@dataclass(frozen=True)
class Sieve:
    """The method for one metric. It has the functions of `bliss.py`."""

    on_inverses: bool
    """Whether it is the inverses of the words that may be relabelled."""

    def group(self, words: Words) -> tuple[Isometries, int]:
        """Return generators of the automorphism group of these distinct words, and its order."""
        given, book = ListedCodebook(words), ListedCodebook(self._oriented(words))
        # No relabelling but the identity fixes a word, so an orbit is as large as their group.
        orbits, found = Partition(book.size), []
        wanted = orbits.leaders != 0
        for relabelling in _relabellings(book.words, book, wanted):
            found.append(self._points(relabelling, backwards=False))
            orbits.join(rows_of_images(found[-1], given))
            wanted &= orbits.leaders != 0
        order = int(np.count_nonzero(orbits.leaders == 0))
        if (turning := next(_relabellings(book.words[:, ::-1], book), None)) is not None:
            found.append(self._points(turning, backwards=True))
            order *= 2
        return np.array(found, np.int16).reshape(-1, 2 * book.n), order

    def isometry(self, first: Words, second: Words) -> Integers | None:
        """Return an isometry from one array of distinct words onto another like it, or None."""
        words, target = self._oriented(first), ListedCodebook(self._oriented(second))
        for backwards in (False, True):
            for relabelling in _relabellings(words[:, ::-1] if backwards else words, target):
                return self._points(relabelling, backwards)
        return None

    def _oriented(self, words: Words) -> Words:
        return inverses(words) if self.on_inverses else words

    def _points(self, relabelling: Word, backwards: bool) -> Integers:
        """Return a map of the oriented words as an isometry of the words themselves."""
        n = len(relabelling)
        halves = np.arange(n)[:: -1 if backwards else 1], relabelling.astype(np.int64)
        positions, symbols = halves[::-1] if self.on_inverses else halves
        return np.concatenate((positions, symbols + n))


def _relabellings(
    words: Words, target: ListedCodebook, wanted: NDArray[np.bool_] | None = None
) -> Iterator[Word]:
    """Yield each relabelling that maps the words onto the target.

    A candidate is the row of the target to which it takes the first word. `wanted` marks those that
    are of interest, and the caller may unmark more between two yields. When a candidate fails, the
    word that it fails on is tried on all the others, which usually leaves few.
    """
    places = np.argsort(words[0])
    rows = _plausible_rows(words, target.words)
    while len(rows := rows if wanted is None else rows[wanted[rows]]):
        relabelling, rows = target.words[rows[0]][places], rows[1:]
        if (stray := _stray_word(relabelling, words, target)) is None:
            yield relabelling
        elif len(rows):
            images = target.words[rows].take(places[stray], axis=1)
            found = [target.find(images[part]) for part in chunks(images)]
            rows = rows[np.concatenate(found) != ABSENT]


def _plausible_rows(words: Words, target: Words) -> Integers:
    """Return the candidates that keep how often each symbol stands at each position."""
    profiles = np.concatenate((symbol_counts(words).T, symbol_counts(target).T))
    ours, theirs = np.unique(profiles, axis=0, return_inverse=True)[1].reshape(2, -1)
    fits = [(theirs[target[part]] == ours[words[0]]).all(axis=1) for part in chunks(target)]
    return np.flatnonzero(np.concatenate(fits))


def _stray_word(relabelling: Word, words: Words, target: ListedCodebook) -> Word | None:
    """Return a word that the relabelling takes out of the target, or None if there is none."""
    for part in chunks(words):
        if len(strays := np.flatnonzero(target.find(relabelling[words[part]]) == ABSENT)):
            stray: Word = words[part][strays[len(strays) // 2]]
            return stray
    return None
