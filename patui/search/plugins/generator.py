"""The `rng` that a plug-in is given: NumPy's names for draws from the search's own generator.

Its methods work both in compiled code and in Python, and draw the same numbers in each.
"""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import overload_method
from numpy.typing import NDArray

from patui.kernels import inlined
from patui.kernels.rng import Rng, below, random_bits, shuffle, uniform

_LARGEST_QUICK_RANGE = 1 << 16  # up to here, `below` favours no number by more than 2^-16


@inlined
def _below_any(state: Rng, bound: int) -> int:
    """Return a uniform random integer in 0..bound-1, for any positive 64-bit bound."""
    if bound <= _LARGEST_QUICK_RANGE:
        return below(state, bound)
    size, bits = np.uint64(bound), random_bits(state)
    while bits < (np.uint64(0) - size) % size:  # so that a whole number of ranges remains
        bits = random_bits(state)
    return np.int64(bits % size)  # type: ignore[return-value]


class Generator(NamedTuple):
    """A source of random numbers."""

    state: Rng

    def integers(self, low: int, high: int | None = None) -> int:
        """Return an integer from `low` up to but not including `high`, or else below `low`."""
        start, end = (0, low) if high is None else (low, high)
        if end - start <= 0:
            raise ValueError("rng.integers was given an empty range")
        return start + _below_any(self.state, np.int64(end - start))  # type: ignore[arg-type]

    def random(self) -> float:
        """Return a number in [0, 1)."""
        return uniform(self.state)

    def shuffle(self, values: NDArray[Any]) -> None:
        """Put the entries of a one-dimensional array in a random order."""
        if values.ndim != 1:
            raise ValueError("rng.shuffle takes a one-dimensional array")
        shuffle(self.state, values)


def _offer_to_numba(method: Callable[..., Any]) -> None:
    @functools.wraps(method)  # numba reads the signature
    def implementation(owner: Any, *_arguments: Any, **_keywords: Any) -> Any:
        return method if owner.instance_class is Generator else None

    overload_method(types.BaseNamedTuple, method.__name__)(implementation)


for _method in (Generator.integers, Generator.random, Generator.shuffle):
    _offer_to_numba(_method)
