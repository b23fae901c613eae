"""Sets of small integers for compiled code, held as the bits of one integer.

Such a set lives in a register, which is much quicker than an array of flags. Its width is fixed
when a kernel is compiled: one machine word if that is enough, and otherwise room for any symbol.
A set is a value, so `adding` returns a new one.

These functions can be called only inside a kernel. As in `simd.py`, each is a numba intrinsic, and
its docstring says what a call in a kernel does.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from patui.limits import MAX_LENGTH

WORD_BITS = 64

SmallSet = Any
Width = tuple[int, ...]
"""One item for each machine word of a set. Numba knows a tuple's length when it compiles."""


def width_for(n: int) -> Width:
    """Return a width for sets of the numbers up to n. Only two widths are ever compiled."""
    return (0,) * (1 if n < WORD_BITS else MAX_LENGTH // WORD_BITS + 1)


class _SetType(types.Type):  # type: ignore[misc]
    def __init__(self, words: int) -> None:
        self.llvm = ir.IntType(words * WORD_BITS)
        super().__init__(f"SmallSet({words})")


@register_model(_SetType)
class _SetModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _SetType) -> None:
        super().__init__(manager, kind, kind.llvm)


_operation: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic
_I64 = ir.IntType(WORD_BITS)


@_operation
def interval(_typing: Any, width: Any, start: Any, end: Any) -> Any:
    """Return the set of the numbers from `start` up to but not including `end`."""
    kind = _SetType(len(width))

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        low, high = (builder.shl(kind.llvm(1), builder.zext(arg, kind.llvm)) for arg in args[1:])
        return builder.sub(high, low)

    return kind(width, types.int64, types.int64), emit


@_operation
def adding(_typing: Any, members: Any, number: Any, flags: Any) -> Any:
    """Return the set with `number` added if `flags` is 1. Its bit k would add `number + k`."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        shift, bits = (builder.zext(arg, members.llvm) for arg in args[1:])
        return builder.or_(args[0], builder.shl(bits, shift))

    return members(members, types.int64, types.int64), emit


@_operation
def has(_typing: Any, members: Any, number: Any) -> Any:
    """Return 1 if the number is in the set, and 0 if not."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        shifted = builder.lshr(args[0], builder.zext(args[1], members.llvm))
        return builder.and_(builder.trunc(shifted, _I64), _I64(1))

    return types.int64(members, types.int64), emit


@_operation
def first_missing(_typing: Any, members: Any) -> Any:
    """Return the least number that is not in the set."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.trunc(builder.cttz(builder.not_(args[0]), cgutils.false_bit), _I64)

    return types.int64(members), emit
