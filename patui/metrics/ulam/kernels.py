"""The verifier's inner loop for the Ulam distance. `Sieve.kernel` describes its arguments."""

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers, Word, Words
from patui.kernels import inlined, kernel
from patui.kernels.bits import popcount

Limbs = NDArray[np.uint64]


@inlined
def _deal(places: Word, lowest: int, tops: Limbs, borrows: Limbs) -> None:
    """One step of patience sorting for each of many words, on the 64 places from `lowest`."""
    for i in range(len(tops)):
        shift = np.uint64(places[i] - lowest)
        bit = np.uint64(1) << shift if shift < np.uint64(64) else np.uint64(0)
        taken = bit | borrows[i] if lowest else bit
        borrows[i] = tops[i] < taken
        tops[i] = tops[i] & (tops[i] - taken) | bit


@kernel
def mark_close(
    symbols: Word,
    places: Words,
    first: int,
    ends: Integers,
    start: int,
    d: int,
    scratch: Limbs,
    close: NDArray[np.bool_],
) -> None:
    n, limbs = len(places), (len(places) + 63) // 64
    for offset in range(len(ends)):
        low = max(first + offset + 1, start)
        count, most = ends[offset] - low, 0
        if count > 0:
            for symbol in range(n):
                symbols[places[symbol, first + offset]] = symbol
            for limb in range(limbs):
                for i in range(count):
                    scratch[limb, i] = 0
            for symbol in symbols:
                for limb in range(limbs):
                    _deal(places[symbol, low:], 64 * limb, scratch[limb, :count], scratch[limbs])
            for i in range(count):
                piles = 0
                for limb in range(limbs):
                    piles += popcount(scratch[limb, i])
                most = max(most, piles)
        close[offset] = count > 0 and n - most < d
