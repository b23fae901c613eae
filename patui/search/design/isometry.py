"""Turning a code into another of the same quality, by a random map that keeps all distances."""

import numpy as np

from patui.algebra.words import first_occurrences
from patui.arrays import Integers, Words
from patui.codes.code import Code
from patui.metrics import Isometry

_DRAWS = 200  # of an isometry, in search of one under which no word is a rotation of another
_SYMBOLS_COMPARED = 100_000  # the first words are enough to show whether rotations are common


def random_image(
    code: Code, seed: int, keep_positions: bool = False, derangements: bool = False
) -> Code:
    """Return the code with its symbols and positions shuffled, as far as its metric allows.

    Two radios that hop by rotations of one word can collide in every slot, so of several images the
    one with the fewest rotations is taken. For `derangements` to stay so, the symbols are shuffled
    just as the positions are.
    """
    isometries, straight = code.metric.isometries, np.arange(code.n)
    bits = np.random.PCG64(seed)  # its raw output, unlike NumPy's shuffle, stays in every version
    moves_positions = Isometry.POSITIONS in isometries and not keep_positions

    def shuffled(allowed: bool) -> Integers:
        return bits.random_raw(code.n).argsort(kind="stable") if allowed else straight

    sample, best = code.words[: _SYMBOLS_COMPARED // code.n], (code.size, straight)
    for _ in range(_DRAWS if moves_positions else 0):  # relabelling the symbols keeps rotations
        positions = shuffled(True)
        best = min(best, (_rotations(sample[:, positions]), positions), key=lambda pair: pair[0])
        if best[0] == 0:
            break
    symbols = shuffled(Isometry.SYMBOLS in isometries).astype(np.uint8)
    if derangements:
        symbols = np.argsort(best[1]).astype(np.uint8)
    origin = f"{code.origin}, shuffled with seed {seed}"
    return Code(symbols[code.words[:, best[1]]], origin, metric=code.metric)


def _rotations(words: Words) -> int:
    """Return how many words are a rotation of an earlier one."""
    n = words.shape[1]
    from_zero = np.take_along_axis(
        words, (words.argmin(axis=1)[:, None] + np.arange(n)) % n, axis=1
    )
    return len(words) - len(first_occurrences(from_zero))
