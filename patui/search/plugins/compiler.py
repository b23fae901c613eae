"""Compiling a plug-in into an entry point that the search can call by its address.

This uses plain `numba.njit` and not patui's kernels, since a user's function may allocate, needs
its indices checked, and must not share a cache on disk with another of the same name.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from types import CellType, FunctionType
from typing import Any

import numba
import numpy as np
from numba import carray, types

from patui.arrays import Integers
from patui.errors import InputError
from patui.search.plugins.checks import check_before_compiling, why_it_does_not_compile
from patui.search.plugins.decorators import Kind
from patui.search.plugins.endless import FLAG, StoppableCompiler
from patui.search.plugins.frame import ENTRY, FIRST, RESULT, SECOND, pointer
from patui.search.plugins.generator import Generator
from patui.search.plugins.part import Part
from patui.search.plugins.source import helpers, outer_values, with_helpers

_READ, _CODE = (types.Array(types.int64, axes, "C", readonly=True) for axes in (1, 2))
_WRITE, _RNG = types.int64[::1], numba.typeof(Generator(np.zeros(1, np.uint64)))
_ARGUMENTS = {
    Kind.FITNESS: (_READ, _CODE, _READ, types.int64),
    Kind.MUTATION: (_WRITE, _RNG),
    Kind.CROSSOVER: (_READ, _READ, _WRITE, _RNG),
    Kind.POLICY: (_CODE, _READ, _READ, types.int64, types.int64, _RNG),
}
RETURNS = {
    Kind.FITNESS: "a number",
    Kind.MUTATION: "nothing, and change the word in place",
    Kind.CROSSOVER: "nothing, and fill the child in place",
    Kind.POLICY: "a one-dimensional array of integers",
}


@dataclass(frozen=True)
class Compiled:
    """A plug-in as machine code."""

    function: Any
    """Numba's dispatcher, which Python can call."""
    entry: Any
    """The entry point, whose `address` the search calls."""
    given_up: Integers
    """A flag. Once it is set, the function fails in any loop that might be endless."""


_compiled: dict[object, Compiled] = {}
_compiling = threading.Lock()


def compiled(part: Part) -> Compiled:
    """Return a part's machine code, which is kept for later searches, or raise `InputError`."""
    part = part.loaded_from(())
    # The source has the constants, and the bytecode stands in where Python has not kept the text.
    key = part, *(each.__code__ for each in with_helpers(part.function))
    with _compiling:
        if key not in _compiled or _compiled[key].given_up[0]:
            _compiled[key] = _compile(part)
        return _compiled[key]


def rebuilt(function: FunctionType, wrap: Callable[[FunctionType], Any], **variables: Any) -> Any:
    """Return `wrap` of a copy of the function, whose helpers are likewise copied and wrapped."""
    values = outer_values(function)
    values |= {name: rebuilt(each, wrap, **variables) for name, each in helpers(function).items()}
    code = function.__code__
    cells = tuple(
        CellType(values[name]) if name in values else CellType() for name in code.co_freevars
    )
    module = {"__name__": function.__module__, **values, **variables}
    return wrap(FunctionType(code, module, function.__name__, function.__defaults__, cells))


def _compile(part: Part) -> Compiled:
    check_before_compiling(part)
    flag = np.zeros(1, np.int64)
    jit = numba.njit(boundscheck=True, nogil=True, pipeline_class=StoppableCompiler)
    dispatcher = rebuilt(part.function, jit, **{FLAG: flag.ctypes.data})
    try:
        dispatcher.compile(_ARGUMENTS[part.kind])
    except Exception as error:  # not all that numba raises are its own errors
        raise InputError(why_it_does_not_compile(part, error)) from None
    dispatcher.disable_compile()
    returned = dispatcher.nopython_signatures[0].return_type
    if not _may_return(part.kind, returned):
        raise InputError(part.mistake(f"must return {RETURNS[part.kind]}, not {returned}"))
    return Compiled(dispatcher, _entry(part.kind, dispatcher), flag)


def _may_return(kind: Kind, returned: Any) -> bool:
    """Whether a function of this kind may return this type.

    None passes here and is caught in the search, since it is also the type of a function that
    always raises or never ends.
    """
    if isinstance(returned, types.Optional):
        returned = returned.type
    if returned == types.none:
        return True
    if kind is Kind.FITNESS:
        return isinstance(returned, types.Integer | types.Float | types.Boolean)
    is_sequence = isinstance(returned, types.Array | types.List)
    flat = is_sequence and getattr(returned, "ndim", 1) == 1
    return kind is Kind.POLICY and flat and isinstance(returned.dtype, types.Integer)


def _entry(kind: Kind, function: Any) -> Any:
    """Return the entry point that calls a compiled function with the arguments in a frame."""

    def score(frame: Any) -> Any:
        words, code, distances, _ = _arguments(frame)
        return function(words[FIRST], code, distances, frame.d)

    def mutate(frame: Any) -> Any:
        words, _, _, rng = _arguments(frame)
        function(words[RESULT], rng)
        return 0.0

    def cross(frame: Any) -> Any:
        words, _, _, rng = _arguments(frame)
        function(words[FIRST], words[SECOND], words[RESULT], rng)
        return 0.0

    def choose_rows(frame: Any) -> Any:
        words, code, distances, rng = _arguments(frame)
        rows = function(code, words[FIRST], distances, frame.d, frame.evaluations, rng)
        return _mark(rows, carray(pointer(frame.leaving), frame.size, np.int64))

    calls = {Kind.FITNESS: score, Kind.MUTATION: mutate, Kind.CROSSOVER: cross}
    call = _inlined(calls.get(kind, choose_rows))

    def entry(frame: Any) -> Any:
        try:
            result = call(frame)
        except Exception:
            return np.nan
        if result is None:
            return np.nan
        return result * 1.0

    return numba.cfunc(ENTRY)(entry)


_inlined = numba.njit(forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)


@_inlined  # type: ignore[untyped-decorator]
def _arguments(frame: Any) -> tuple[Integers, Integers, Integers, Generator]:
    """Return the words, the code, the distances and the generator that a frame points to."""
    return (
        carray(pointer(frame.words), (RESULT + 1, frame.n), np.int64),
        carray(pointer(frame.code), (frame.size, frame.n), np.int64),
        carray(pointer(frame.distances), frame.size, np.int64),
        Generator(carray(pointer(frame.rng), 1, np.uint64)),
    )


@_inlined  # type: ignore[untyped-decorator]
def _mark(rows: Integers | None, leaving: Integers) -> float:
    """Set the flags of these rows. Return 0, or NaN unless they are all rows of the code."""
    if rows is None:
        return np.nan
    for place in range(len(rows)):
        if not 0 <= rows[place] < len(leaving):
            return np.nan
        leaving[rows[place]] = 1
    return 0.0
