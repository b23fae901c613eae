"""Counters that kernels update in place."""

from typing import Any

import numpy as np

from patui.arrays import Integers

Tally = Any
"""Named integers that a kernel can update in place: `tally.evaluations += 1`.

Outside a kernel write `tally["size"]`, since NumPy's own attributes hide fields of their name.
"""


def new_tally(*names: str) -> Tally:
    return np.zeros(1, [(name, np.int64) for name in names]).view(np.recarray)[0]


def counters(tally: Tally) -> Integers:
    """The tally's own memory, as an array to save or to restore into."""
    return np.asarray(tally.base).view(np.int64)


def save_tally(tally: Tally) -> Integers:
    return counters(tally).copy()


def restore_tally(tally: Tally, saved: Integers) -> None:
    for name, value in zip(tally.dtype.names, saved, strict=True):
        tally[name] = value
