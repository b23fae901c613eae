"""The verifier, which finds the minimum distance of a code exactly.

It shares no distance code with the searchers, so that a fault in one of them cannot hide itself.
For a small code it compares all pairs of words. For a larger one it first asks the `Codebook` what
its construction proves, and otherwise uses the metric's own methods for a large array of words.

Most functions take a distance `below`, and look only for pairs of words that are closer than that.
A floor is a proven lower bound on the minimum distance. A witness is a pair of words, whose
distance is an upper bound on it.
"""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from patui.algebra.words import first_occurrences
from patui.arrays import Distances, Words, number_type
from patui.codes.codebook import ABSENT, Codebook, ListedCodebook, Proof
from patui.metrics import HAMMING, Metric, Pair

_PLAIN_SYMBOLS = 50_000_000
"""Up to this many symbol comparisons, comparing all pairs in NumPy beats loading numba."""

_WITNESS_SYMBOLS = 1 << 21
"""How many symbol comparisons `with_witness` spends on each of its centres."""

_WITNESS_BLOCKS = 16
"""How many evenly spaced blocks of rows those comparisons are spread over."""

_WITNESS_CENTRES = 64
"""`with_witness` measures from this many first words, and from this many evenly spaced ones."""

_REPEAT_TRIES = 4
"""How many rows are tested for a repeated word.

A few are enough, because a rule that repeats words repeats most of them. Each may take seconds.
"""


def is_small(book: Codebook, metric: Metric) -> bool:
    """Whether the code is small enough for all its pairs to be compared directly."""
    return book.size**2 * metric.effort(book.n) <= _PLAIN_SYMBOLS


def prove(book: Codebook, metric: Metric, below: int) -> Proof:
    """Return a floor, and the closest pair that is found at a distance less than `below`.

    For a listable code the answer is exact: the pair is a closest one, or no such pair exists.
    """
    proof = None if is_small(book, metric) else book.prove(metric, below)
    if proof and (proof.settles(below) or not book.listable):
        return proof
    pair = min(close_pairs(book, metric, below), default=None)
    return Proof(pair.distance if pair else below, pair)


def find_repeats(book: Codebook) -> bool | None:
    """Whether two rows hold the same word, or None if there is neither a proof nor an example."""
    if book.listable:
        return ListedCodebook(book.words).has_repeats()
    floor, pair = prove(book, HAMMING, 1)
    return True if pair else False if floor else None


def _repeated_pair(book: Codebook) -> Pair | None:
    """Return two rows that hold the same word, if looking up a few sampled words reveals any."""
    for row in ((book.size - 1) * (k + 1) // _REPEAT_TRIES for k in range(_REPEAT_TRIES)):
        found = int(book.find(book[row : row + 1])[0])
        if found != row:
            return Pair(0, *sorted((row, found)))
    return None


def with_witness(book: Codebook, metric: Metric, below: int, floor: int) -> Proof:
    """Return a `Proof` with a floor that the caller has proven, and a pair found by sampling.

    If that pair's distance equals the floor, the minimum distance is known exactly.
    """
    if floor >= below:
        return Proof(below)
    if floor == 0 and (repeated := _repeated_pair(book)):
        return Proof(0, repeated)
    steps = range(_WITNESS_CENTRES)
    rows = {step % book.size for step in steps} | {book.size * k // len(steps) for k in steps}
    centres, closest = book.take(np.array(sorted(rows), number_type(book.size))), None
    step = max(1, _WITNESS_SYMBOLS // metric.effort(book.n) // _WITNESS_BLOCKS)
    for start in sorted({book.size * k // _WITNESS_BLOCKS for k in range(_WITNESS_BLOCKS)}):
        block = start, book[start : start + step]
        while (
            below > floor
            and (pair := close_to_centres(centres, [block], metric, below)) is not None
        ):
            below = int(metric.distances(pair[:1], pair[1])[0])
            closest = Pair(below, *sorted(map(int, book.find(pair))))
        if below <= floor:
            break
    return Proof(floor, closest)


def close_to_centres(
    centres: Words, blocks: Iterable[tuple[int, Words]], metric: Metric, below: int
) -> Words | None:
    """Return one of `centres` and a different word closer to it than `below`, or None.

    The other word is sought in `blocks`, whose words must all be distinct.
    """
    known = ListedCodebook(centres[first_occurrences(centres)])
    for _, block in blocks:
        count = metric.count_close(known.words, block, below)
        if count and count > np.count_nonzero(known.find(block) != ABSENT):
            for centre in known.words:
                found = metric.distances(block, centre)
                found[found == 0] = below
                if found.min() < below:
                    return np.array([centre, block[found.argmin()]])
    return None


def close_pairs(book: Codebook, metric: Metric, below: int) -> Iterator[Pair]:
    """Yield ever closer pairs of a listable code, from under `below` down to a closest pair."""
    if is_small(book, metric):
        runs = all_distances(book, metric, 1)
        pairs = (Pair(int(run[k := run.argmin()]), row, start + int(k)) for row, start, run in runs)
        for pair in sorted(pairs):
            if pair.distance < below:
                below = pair.distance
                yield pair
        return
    if (pair := _first_guess(book.words, metric)).distance < below:
        below = pair.distance
        yield pair
    if below > metric.least:
        yield from metric.close_pairs(book.words, below)


def extends(book: Codebook, base: Codebook, metric: Metric, d: int) -> bool:
    """Whether the words of `book` are at least d apart, given that those of `base` are.

    Only the words that `base` lacks are compared with the others. Both must be listable.
    """
    if book.has_repeats():
        return False
    new = ListedCodebook(base.words).find(book.words) == ABSENT
    return close_to_marked(book.words, new, metric, d) is None


def close_to_marked(
    words: Words, marked: NDArray[np.bool_], metric: Metric, below: int
) -> Words | None:
    """Return two of the distinct words that are closer than `below`, or None.

    None proves only that no `marked` word is so close to another.
    """
    if below <= metric.least or not marked.any():
        return None
    words = np.concatenate([words[marked], words[~marked]])
    pair = next(metric.close_pairs(words, below, int(marked.sum())), None)
    return pair and words[[pair.first, pair.second]]


def pair_farther_than(book: Codebook, metric: Metric, d: int) -> Pair | None:
    """Return two rows that are more than d apart, or None if there are none.

    This is quick even for a large code: equidistant codes are small, so a large code has such a
    pair among its first rows.
    """
    # At d = 0, words that all equal the first are equal to each other.
    for row, start, run in all_distances(book, metric, 1 if d else book.size):
        if run.max() > d:
            return Pair(int(run.max()), row, start + int(run.argmax()))
    return None


def all_distances(
    book: Codebook, metric: Metric, step: int
) -> Iterator[tuple[int, int, Distances]]:
    """Yield the distances from every `step`-th row to all later rows, in pieces.

    Each piece is (row, start, distances), where `distances[k]` is that from `row` to `start + k`.
    """
    if book.listable:
        book = ListedCodebook(book.words)
    for start, block in book.blocks():
        for row in range(0, start + len(block) - 1, step):
            skip = max(0, row + 1 - start)
            yield row, start + skip, metric.distances(block[skip:], book[row])


def _first_guess(words: Words, metric: Metric) -> Pair:
    """Return two equal rows if there are any, or else the closest pair found from three rows."""
    repeats = np.ones(len(words), np.bool_)
    repeats[first_occurrences(words)] = False
    rows = [int(repeats.argmax())] if repeats.any() else [0, len(words) // 2, len(words) - 1]
    return min(metric.nearest(words, row) for row in rows)
