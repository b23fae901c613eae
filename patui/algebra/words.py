"""Operations on whole arrays of words."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers, Words

_CHUNK_SYMBOLS = 1 << 18


def chunks(words: NDArray[Any]) -> Iterator[slice]:
    """Runs of rows short enough that a pass over one stays in the cache and ends quickly."""
    step = _CHUNK_SYMBOLS // words.shape[1]
    return (slice(start, start + step) for start in range(0, len(words), step))


def are_permutations(rows: NDArray[Any]) -> NDArray[np.bool_]:
    size, n = rows.shape
    # Whatever is not a symbol is counted as an extra symbol n, which leaves a true one missing.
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
    """Shape (n, n): how many words hold each symbol (column) at each position (row)."""
    n = words.shape[1]
    counts = np.zeros(n * n, np.int64)
    for rows in chunks(words):
        counts += np.bincount((words[rows] + np.arange(0, n * n, n)).ravel(), minlength=n * n)
    return counts.reshape(n, n)


def fingerprint_weights(n: int) -> NDArray[np.uint64]:
    """A weight for each position. Up to n = 16 no two words have the same weighted sum."""
    if n <= 16:
        return np.uint64(16) ** np.arange(n, dtype=np.uint64)
    return np.random.default_rng(n).integers(2**64, size=n, dtype=np.uint64)


def fingerprints(words: Words, weights: NDArray[np.uint64] | None = None) -> NDArray[np.uint64]:
    """One number a word, modulo 2^64: equal for equal words, and hardly ever otherwise."""
    weights = fingerprint_weights(words.shape[1]) if weights is None else weights
    found = np.empty(len(words), np.uint64)
    for rows in chunks(words):
        np.einsum("ij,j->i", words[rows].astype(np.uint64), weights, out=found[rows])
    return found


def first_occurrences(words: Words) -> Integers:
    """The rows, in order, that repeat no earlier row."""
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
    """Whether no two rows can share a fingerprint."""
    weights = fingerprint_weights(words.shape[1])
    return bool((weights[1:] // weights[:-1] > words.max()).all()) and len(weights) <= 16


def same_set(first: Words, second: Words) -> bool:
    """Whether they hold the same words, in any order."""
    if first.shape != second.shape or np.array_equal(first, second):
        return first.shape == second.shape
    if _are_exact(first) and _are_exact(second):
        return np.array_equal(np.sort(fingerprints(first)), np.sort(fingerprints(second)))
    ours, theirs = (np.argsort(fingerprints(words)) for words in (first, second))
    return all(np.array_equal(first[ours[rows]], second[theirs[rows]]) for rows in chunks(first))


def products(factors: Iterable[Words], count: int) -> Words:
    """The first `count` products of one permutation from each factor.

    The first factor is applied last and varies fastest. Every later factor must start with the
    identity, so that factors which the count does not reach need not be made.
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
    """The words that end in the commonest last symbol, without it."""
    symbol = int(np.bincount(words[:, -1]).argmax())
    kept = words[words[:, -1] == symbol, :-1]
    return np.asarray(kept - (kept > symbol), np.uint8)


def contract(words: Words) -> Words:
    """Each word with its last symbol moved to where n - 1 was."""
    last = words.shape[1] - 1
    contracted = words[:, :last].copy()
    for rows in chunks(words):
        np.copyto(contracted[rows], words[rows, last:], where=contracted[rows] == last)
    return contracted


def lengthen(words: Words, n: int) -> Words:
    """Each word followed by the new symbols in order."""
    if not len(tail := np.arange(words.shape[1], n).astype(np.uint8)):
        return words
    return np.hstack((words, np.broadcast_to(tail, (len(words), len(tail)))))
