"""How the compiled search passes arguments to a compiled plug-in, which it knows only by address.

Every plug-in is wrapped in an entry point with one signature. It takes a frame, which is a record
of the numbers and of the arrays' addresses. It returns the score for a fitness, 0 for any other
function, and NaN if the function has failed.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from patui.arrays import Integers, aligned
from patui.kernels.rng import Rng
from patui.kernels.tally import Tally, new_tally
from patui.kernels.tiles import LANES

FIRST, SECOND, RESULT = range(3)
"""The rows of `Frame.words`: the one or two words that a function reads, and the one it writes."""

UNFILLED = -1
"""What a child holds before a crossover fills it."""

_FIELDS = (
    *("n", "size", "d", "evaluations"),
    *("words", "code", "distances", "leaving", "rng"),  # addresses
    "called",  # the number of the function that was called last
    "failed",  # 1 once a call has failed, after which the frame stays as it was for that call
    "rng_before",  # the generator's state before the last call
)

ENTRY = types.float64(numba.typeof(new_tally(*_FIELDS)))
"""The signature of an entry point."""


class Frame(NamedTuple):
    """The record that an entry point takes, with the arrays whose addresses it holds."""

    record: Tally
    words: Integers
    code: Integers
    distances: Integers
    """From the word in row `FIRST` to each codeword. It has room for a whole number of tiles."""
    leaving: Integers
    """For each row of the code, 1 if the policy has named it."""
    rng: Rng


def new_frame(code: Integers, d: int, rng: Rng) -> Frame:
    """Return a frame for a search that keeps its words in `code`, which has spare rows."""
    room, n = code.shape
    words, leaving = np.zeros((RESULT + 1, n), np.int64), np.zeros(room, np.int64)
    frame = Frame(new_tally(*_FIELDS), words, code, aligned((room + LANES,)), leaving, rng)
    frame.record["n"], frame.record["d"] = n, d
    for name, array in zip(frame._fields[1:], frame[1:], strict=True):
        frame.record[name] = array.ctypes.data
    return frame


def _call(_typing: Any, address: Any, record: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        entry = ir.FunctionType(ir.DoubleType(), [args[1].type])
        return builder.call(builder.inttoptr(args[0], entry.as_pointer()), [args[1]])

    return types.float64(types.int64, record), emit


def _pointer(_typing: Any, address: Any) -> Any:
    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.inttoptr(args[0], context.get_value_type(types.voidptr))

    return types.voidptr(types.int64), emit


call = cast(Callable[[int, Tally], float], intrinsic(_call))
"""In compiled code, call the entry point at an address with a frame's record."""

pointer = cast(Callable[[int], Any], intrinsic(_pointer))
"""In compiled code, turn an address into a pointer for `numba.carray`."""
