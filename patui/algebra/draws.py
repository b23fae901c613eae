"""Random numbers that stay the same in every version of NumPy.

The words of a default design, and of a seeded search, rest on random draws, and messages are
encoded by those words. NumPy is free to change what the methods of a `Generator` return. It
promises a fixed stream only for the raw bits of PCG64 and for `RandomState` (NEP 19), so anything
that decides a code's words draws from here.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers

_HALF = 32  # the bits in half of a raw draw


def random_bits(count: int, seed: int) -> NDArray[np.uint64]:
    """Return `count` random numbers of 64 bits."""
    return np.asarray(np.random.PCG64(seed).random_raw(count), np.uint64)


def random_order(count: int, seed: int) -> Integers:
    """Return a random permutation of 0..count-1."""
    return np.random.RandomState(np.random.PCG64(seed)).permutation(count)


class Dice:
    """Draws whole numbers, one at a time, by the method of Lemire (arXiv 1805.10941)."""

    def __init__(self, seed: int) -> None:
        self._halves = _halves(np.random.PCG64(seed))

    def below(self, bound: int) -> int:
        """Return a uniform random integer in 0..bound-1. The bound must be less than 2^32."""
        if bound == 1:
            return 0
        while True:
            number, fraction = divmod(next(self._halves) * bound, 1 << _HALF)
            if fraction >= (1 << _HALF) % bound:  # the smaller fractions would bias the result
                return number


def _halves(bits: np.random.PCG64) -> Iterator[int]:
    """Yield the low half and then the high half of each raw draw."""
    while True:
        yield from reversed(divmod(int(bits.random_raw()), 1 << _HALF))
