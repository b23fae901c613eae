"""Operations on arrays of words. A word is a permutation of 0..n-1, and each row holds one."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.algebra.draws import random_bits
from patui.arrays import Integers, Words
from patui.pulse import pulsing

_CHUNK_SYMBOLS = 1 << 18
"""How many symbols are processed at a time, so that temporary arrays stay in the cache."""


def chunks(words: NDArray[Any]) -> Iterator[slice]:
    """Yield slices that cover the rows in pieces small enough to stay in the processor's cache."""
    step = _CHUNK_SYMBOLS // words.shape[1]
    return (slice(start, start + step) for start in pulsing(range(0, len(words), step)))


def are_permutations(rows: NDArray[Any]) -> NDArray[np.bool_]:
    """Return, for each row of any n numbers, whether it is a permutation of 0..n-1."""
    size, n = rows.shape
    # An entry that is not a symbol is replaced by n, so its row will lack one of 0..n-1.
    with np.errstate(invalid="ignore"):
        symbols = rows.astype(np.int64)
    symbols[(symbols != rows) | (symbols < 0) | (symbols > n)] = n
    symbols += np.arange(size)[:, None] * (n + 1)
    seen = np.zeros((size, n + 1), np.bool_)
    seen.ravel()[symbols.ravel()] = True
    seen[:, n] = True
    return np.ones(size, np.bool_) if seen.all() else np.asarray(seen.all(axis=1))


def inverses(words: Words) -> Words:
    n = words.shape[1]
    inverted = np.empty(words.shape, np.uint8)
    for rows in chunks(words):
        block = inverted[rows]
        places = words[rows] + np.arange(0, block.size, n)[:, None]
        block.ravel()[places.ravel()] = np.tile(np.arange(n, dtype=np.uint8), len(block))
    return inverted


def symbol_counts(words: Words) -> Integers:
    """Return an (n, n) array whose entry [p, s] counts the words with symbol s at position p."""
    n = words.shape[1]
    counts = np.zeros(n * n, np.int64)
    for rows in chunks(words):
        counts += np.bincount((words[rows] + np.arange(0, n * n, n)).ravel(), minlength=n * n)
    return counts.reshape(n, n)


def fingerprint_weights(n: int) -> NDArray[np.uint64]:
    """Return the weight of each position in a fingerprint.

    Up to n = 16 they are the powers of 16, so different words have different fingerprints. For
    longer words they are pseudo-random.
    """
    if n <= 16:
        return np.uint64(16) ** np.arange(n, dtype=np.uint64)
    return random_bits(n, seed=n)


def fingerprints(words: Words, weights: NDArray[np.uint64] | None = None) -> NDArray[np.uint64]:
    """Return a 64-bit hash of each word: the weighted sum of its symbols, modulo 2^64."""
    weights = fingerprint_weights(words.shape[1]) if weights is None else weights
    found = np.empty(len(words), np.uint64)
    for rows in chunks(words):
        np.einsum("ij,j->i", words[rows].astype(np.uint64), weights, out=found[rows])
    return found


def first_occurrences(words: Words) -> Integers:
    """Return, in ascending order, the numbers of the rows that do not repeat an earlier row."""
    keys = fingerprints(words)
    ordered = np.sort(keys)
    fresh = np.append(True, ordered[1:] != ordered[:-1])
    if fresh.all():
        return np.arange(len(words))
    rows = np.argsort(keys)
    if not _are_exact(words):
        again = np.flatnonzero(~fresh)
        if (words.take(rows[again], axis=0) != words.take(rows[again - 1], axis=0)).any():
            return np.sort(np.unique(words, axis=0, return_index=True)[1])
    return np.sort(np.minimum.reduceat(rows, np.flatnonzero(fresh)))


def _are_exact(words: Words) -> bool:
    """Whether different rows are certain to have different fingerprints."""
    weights = fingerprint_weights(words.shape[1])
    return bool((weights[1:] // weights[:-1] > words.max()).all()) and len(weights) <= 16


def same_set(first: Words, second: Words) -> bool:
    """Whether the two arrays hold the same words, in any order."""
    if first.shape != second.shape or np.array_equal(first, second):
        return first.shape == second.shape
    if _are_exact(first) and _are_exact(second):
        return np.array_equal(np.sort(fingerprints(first)), np.sort(fingerprints(second)))
    ours, theirs = (np.argsort(fingerprints(words)) for words in (first, second))
    return all(np.array_equal(first[ours[rows]], second[theirs[rows]]) for rows in chunks(first))


def all_words(n: int) -> Words:
    """Return all n! permutations."""
    words = np.zeros((1, 0), np.uint8)
    for symbol in range(n):
        words = np.vstack([np.insert(words, place, symbol, axis=1) for place in range(symbol + 1)])
    return words


def products(factors: Iterable[Words], count: int) -> Words:
    """Return the first `count` products of one permutation from each factor.

    The first factor is applied last, and its choice varies fastest. Every later factor must start
    with the identity, so that the factors which are not needed for `count` products can be ignored.
    """
    remaining = iter(factors)
    words = next(remaining)[:count]
    while len(words) < count and (factor := next(remaining, None)) is not None:
        grown = np.empty((min(count, len(words) * len(factor)), words.shape[1]), np.uint8)
        for start, element in zip(range(0, len(grown), len(words)), factor, strict=False):
            block = grown[start : start + len(words)]
            np.take(words[: len(block)], element, axis=1, out=block, mode="clip")
        words = grown
    return words


def shorten(words: Words) -> Words:
    """Return the words that end in the commonest last symbol, with that symbol removed.

    The higher symbols are renumbered to close the gap. Hamming distances do not change.
    """
    symbol = int(np.bincount(words[:, -1]).argmax())
    kept = words[words[:, -1] == symbol, :-1]
    return np.asarray(kept - (kept > symbol), np.uint8)


def contract(words: Words) -> Words:
    """Return the words with n - 1 cut out of their cycles, which makes them one symbol shorter.

    The last entry of a word moves to the position that held n - 1. The Hamming distance between two
    words falls by at most 3.
    """
    last = words.shape[1] - 1
    contracted = words[:, :last].copy()
    for rows in chunks(words):
        np.copyto(contracted[rows], words[rows, last:], where=contracted[rows] == last)
    return contracted


def lengthen(words: Words, n: int) -> Words:
    """Return the words extended to length n, by appending the new symbols in ascending order."""
    if not len(tail := np.arange(words.shape[1], n).astype(np.uint8)):
        return words
    return np.hstack((words, np.broadcast_to(tail, (len(words), len(tail)))))
