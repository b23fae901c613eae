"""The byte shuffle, in the instructions that each processor has for it.

This is the one vector operation that portable LLVM IR cannot say: written lane by lane, it stays
lane by lane on ARM. A table and its places each have 16, 32 or 64 lanes.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from llvmlite import ir

Value = Any
Shuffle = Callable[[Any, Value, Value], Value]
"""Emits `table[places]`, given an IR builder, the table, and places that lie within it."""

LANES = (16, 32, 64)
_REGISTER = 16  # the bytes in a register of NEON or SSE
_I32 = ir.IntType(32)


def shuffle_for(triple: str, features: str) -> Shuffle:
    """The best form for an LLVM target, whose features read like "+avx2,-avx512f"."""
    has = {feature[1:] for feature in features.split(",") if feature.startswith("+")}
    if triple.startswith(("aarch64-", "arm64-")):
        return _tbl
    if {"avx512vbmi", "avx512vl"} <= has:
        return _vpermb
    if "avx2" in has:
        return _vpshufb
    if "ssse3" in has:
        return _pshufb
    return _lane_by_lane


def _tbl(builder: Any, table: Value, places: Value) -> Value:
    """NEON looks up 16 places at a time, in a table of up to four registers."""
    registers = _split(builder, table, _REGISTER)
    name = f"llvm.aarch64.neon.tbl{len(registers)}.v16i8"
    parts = _split(builder, places, _REGISTER)
    return _join(builder, [_call(builder, name, *registers, part) for part in parts])


def _vpermb(builder: Any, table: Value, places: Value) -> Value:
    """AVX-512 VBMI does it all at once, for a table and places of one width."""
    width = max(table.type.count, places.type.count)
    name = f"llvm.x86.avx512.permvar.qi.{8 * width}"
    found = _call(builder, name, _repeat(builder, table, width), _repeat(builder, places, width))
    return _pick(builder, found, range(places.type.count))


def _vpshufb(builder: Any, table: Value, places: Value) -> Value:
    if places.type.count == _REGISTER:
        return _pshufb(builder, table, places)
    return _by_register("llvm.x86.avx2.pshuf.b", 2 * _REGISTER, builder, table, places)


def _by_register(name: str, width: int, builder: Any, table: Value, places: Value) -> Value:
    """Before VBMI, x86 reaches only 16 bytes of a table: try each 16, and keep the right one."""
    registers = [_repeat(builder, part, width) for part in _split(builder, table, _REGISTER)]
    results = []
    for part in _split(builder, places, width):
        found = _call(builder, name, registers[0], part)
        for number, register in enumerate(registers[1:], 1):
            reaches = builder.icmp_signed(">=", part, part.type([number * _REGISTER] * width))
            found = builder.select(reaches, _call(builder, name, register, part), found)
        results.append(found)
    return _join(builder, results)


_pshufb = partial(_by_register, "llvm.x86.ssse3.pshuf.b.128", _REGISTER)


def _lane_by_lane(builder: Any, table: Value, places: Value) -> Value:
    result = places
    for lane in map(_I32, range(places.type.count)):
        value = builder.extract_element(table, builder.extract_element(places, lane))
        result = builder.insert_element(result, value, lane)
    return result


def _call(builder: Any, name: str, *vectors: Value) -> Value:
    kind = ir.FunctionType(vectors[0].type, [vector.type for vector in vectors])
    function = builder.module.globals.get(name) or ir.Function(builder.module, kind, name)
    return builder.call(function, vectors)


def _pick(builder: Any, vector: Value, lanes: Sequence[int], second: Value = None) -> Value:
    """These lanes of `vector`, whose numbering runs on into `second`."""
    mask = ir.VectorType(_I32, len(lanes))(list(lanes))
    return builder.shuffle_vector(vector, second or vector, mask)


def _repeat(builder: Any, vector: Value, width: int) -> Value:
    return _pick(builder, vector, [lane % vector.type.count for lane in range(width)])


def _split(builder: Any, vector: Value, width: int) -> list[Value]:
    starts = range(0, vector.type.count, width)
    return [_pick(builder, vector, range(start, start + width)) for start in starts]


def _join(builder: Any, parts: Sequence[Value]) -> Value:
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    low, high = _join(builder, parts[:half]), _join(builder, parts[half:])
    return _pick(builder, low, range(2 * low.type.count), high)
