"""Explicit SIMD vectors for compiled code, where the compiler would not vectorise by itself.

These functions can be called only inside a kernel (a function compiled by numba). They work on any
processor, and use the widest instructions that it has. An element of a vector is called a lane.

- `load16(array, offset)` and its siblings read a vector of that many lanes, and `store` writes one.
  Offsets count elements from the start of a C-ordered array, and are not checked.
- `&`, `|`, `^`, `+`, `-`, `*`, `<<`, `maximum` and `widened` work lane by lane.
- `equal` and `less` return a mask, which is an integer with one bit for each lane.
- `largest` and `total` return the maximum and the sum of the lanes.

Each function is a numba intrinsic: its Python body receives the types of the arguments, and returns
a signature and a function that emits LLVM IR. The docstrings say what a call in a kernel does.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from patui.kernels.shuffle import LANES, Shuffle, shuffle_for

Vector = Any
_I32, _I64 = ir.IntType(32), ir.IntType(64)


class _VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, bits: int, lanes: int) -> None:
        self.bits, self.lanes = bits, lanes
        super().__init__(f"Vector({lanes} x i{bits})")

    def llvm(self) -> Any:
        return ir.VectorType(ir.IntType(self.bits), self.lanes)


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, vector: _VectorType) -> None:
        super().__init__(manager, vector, vector.llvm())


def _operation(typed: Callable[..., Any]) -> Callable[..., Any]:
    return intrinsic(typed)  # type: ignore[no-any-return]


def _address(context: Any, builder: Any, signature: Any, args: Any, vector: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.bitcast(builder.gep(data, [args[1]]), vector.as_pointer())


def _typed_load(array: Any, lanes: int, *more: Any) -> Any:
    vector = _VectorType(array.dtype.bitwidth, lanes)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        address = _address(context, builder, signature, args, vector.llvm())
        return builder.load(address, typ=vector.llvm(), align=1)

    return vector(array, types.int64, *more), emit


def _loader(lanes: int) -> Callable[..., Vector]:
    return _operation(lambda _typing, array, offset: _typed_load(array, lanes))


load8, load16, load32, load64 = _loader(8), _loader(16), _loader(32), _loader(64)


@_operation
def load_parts(_typing: Any, array: Any, offset: Any, parts: Any) -> Any:
    """Load 32 lanes for each item of the tuple `parts`, whose length is known when compiling."""
    return _typed_load(array, 32 * len(parts), parts)


@_operation
def store(_typing: Any, array: Any, offset: Any, vector: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(args[2], _address(context, builder, signature, args, args[2].type), align=1)
        return context.get_dummy_value()

    return types.none(array, types.int64, vector), emit


@_operation
def spread(_typing: Any, value: Any, like: Any) -> Any:
    """Return a vector of the same type as `like`, with `value` in every lane."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        lane = builder.trunc(args[0], ir.IntType(like.bits))
        first = builder.insert_element(args[1], lane, _I32(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_I32, like.lanes)(None))

    return like(types.int64, like), emit


@_operation
def lookup(_typing: Any, table: Any, places: Any) -> Any:
    """Return `table[places % len(table)]`. Each is a vector of 16, 32 or 64 bytes."""
    if any(vector.bits != 8 or vector.lanes not in LANES for vector in (table, places)):
        return None

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        wrapped = builder.and_(args[1], places.llvm()([table.lanes - 1] * places.lanes))
        return _shuffle(context)(builder, args[0], wrapped)

    return places(table, places), emit


def _shuffle(context: Any) -> Shuffle:
    try:
        triple, _processor, features = context.codegen().magic_tuple()
    except (AttributeError, ValueError):  # this version of numba names its target differently
        triple = features = ""
    return shuffle_for(triple, features)


@_operation
def select(_typing: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """Return a vector with `chosen` in the lanes whose mask bit is set, and `other` elsewhere."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        bits = builder.trunc(args[0], ir.IntType(chosen.lanes))
        lanes = builder.bitcast(bits, ir.VectorType(ir.IntType(1), chosen.lanes))
        return builder.select(lanes, args[1], args[2])

    return chosen(types.int64, chosen, chosen), emit


def _comparison(relation: str) -> Callable[..., int]:
    def compare(_typing: Any, left: Any, right: Any) -> Any:
        def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            lanes = builder.icmp_signed(relation, *args)
            return builder.zext(builder.bitcast(lanes, ir.IntType(left.lanes)), _I64)

        return types.int64(left, left), emit

    return _operation(compare)


equal, less = _comparison("=="), _comparison("<")


def _reduction(operation: str) -> Callable[..., int]:
    """Return a function that combines all the lanes of a vector into one signed integer."""

    def reduced(_typing: Any, vector: Any) -> Any:
        def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
            name = f"llvm.vector.reduce.{operation}.v{vector.lanes}i{vector.bits}"
            kind = ir.FunctionType(ir.IntType(vector.bits), [vector.llvm()])
            reduce = cgutils.get_or_insert_function(builder.module, kind, name)
            return builder.sext(builder.call(reduce, args), _I64)

        return types.int64(vector), emit

    return _operation(reduced)


largest, total = _reduction("smax"), _reduction("add")


@_operation
def maximum(_typing: Any, left: Any, right: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return builder.select(builder.icmp_signed(">", *args), *args)

    return left(left, left), emit


def _widening(bits: int) -> Callable[..., Vector]:
    """Return a function that gives a vector's lanes this many bits. They must not be negative."""

    def widen(_typing: Any, vector: Any) -> Any:
        wide = _VectorType(bits, vector.lanes)
        return wide(vector), lambda _c, builder, _s, args: builder.zext(args[0], wide.llvm())

    return _operation(widen)


widened, widened64 = _widening(32), _widening(64)


@_operation
def bit_counts(_typing: Any, vector: Any) -> Any:
    """Return a vector with the number of set bits in each lane."""

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        name = f"llvm.ctpop.v{vector.lanes}i{vector.bits}"
        kind = ir.FunctionType(vector.llvm(), [vector.llvm()])
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)

    return vector(vector), emit


def _define_operator(symbol: Callable[..., Any], instruction: str) -> None:
    def typed(left: Any, right: Any) -> Any:
        return left if isinstance(left, _VectorType) and left == right else None

    def emit(_context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        return getattr(builder, instruction)(*args)

    type_callable(symbol)(lambda _context: typed)
    lower_builtin(symbol, _VectorType, _VectorType)(emit)


_define_operator(operator.and_, "and_")
_define_operator(operator.or_, "or_")
_define_operator(operator.xor, "xor")
_define_operator(operator.add, "add")
_define_operator(operator.sub, "sub")
_define_operator(operator.mul, "mul")
_define_operator(operator.lshift, "shl")
