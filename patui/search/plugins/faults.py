"""Explaining why a call of a plug-in has failed.

The search learns only that it did. The frame still has the call's arguments, so the call is made
again from Python, where its exception or its result can be seen. Compiled code does not know its
line numbers, so an exception is then raised a third time, by the function as plain Python.
"""

import sys
import traceback
from typing import Any

import numpy as np

from patui.errors import PatuiError
from patui.search.plugins.compiler import RETURNS, compiled, rebuilt
from patui.search.plugins.decorators import Kind
from patui.search.plugins.frame import FIRST, SECOND, UNFILLED, Frame
from patui.search.plugins.generator import Generator
from patui.search.plugins.part import Part
from patui.search.plugins.source import codes_in, with_helpers

_MOST_LINES = 1_000_000  # plain Python runs for no more than this, which takes about a second
_SYMBOLS_SHOWN = 32  # of a word that is not a permutation


def explained(part: Part, frame: Frame) -> PatuiError:
    """Return the error for the failed call that the frame describes."""
    arguments = _arguments(part.kind, frame)
    try:
        result = compiled(part).function(*arguments.values())
    except Exception as error:
        return PatuiError(_raised(part, error, _arguments(part.kind, frame)))
    return PatuiError(part.mistake(_wrong_result(part.kind, result, arguments)))


def _arguments(kind: Kind, frame: Frame) -> dict[str, Any]:
    """Return a copy of the arguments of the frame's last call, as they were before it."""
    record, size = frame.record, frame.record["size"]
    first, second, code, distances = (
        _read_only(array)
        for array in (*frame.words[[FIRST, SECOND]], frame.code[:size], frame.distances[:size])
    )
    values = {
        "word": first.copy() if kind is Kind.MUTATION else first,
        "child": np.full_like(first, UNFILLED),
        "rng": Generator(np.array([record["rng_before"]]).view(np.uint64)),
        **{"first": first, "second": second, "best": first, "code": code, "distances": distances},
        **{name: int(record[name]) for name in ("d", "evaluations")},
    }
    return {name: values[name] for name in kind.parameters}


def _read_only(array: Any) -> Any:
    copy = array.copy()
    copy.flags.writeable = False
    return copy


def _wrong_result(kind: Kind, result: Any, arguments: dict[str, Any]) -> str:
    if kind in (Kind.MUTATION, Kind.CROSSOVER):
        word = arguments["child" if kind is Kind.CROSSOVER else "word"].tolist()
        shown = " ".join(map(str, word[:_SYMBOLS_SHOWN])) + (
            " ..." if word[_SYMBOLS_SHOWN:] else ""
        )
        for missing in sorted(set(range(len(word))) - set(word)):
            return f"left {shown}, which is not a permutation: it lacks {missing}"
    elif result is None or (kind is Kind.FITNESS and np.isnan(result)):
        return f"returned {'nothing' if result is None else 'NaN'}, and must return {RETURNS[kind]}"
    elif kind is Kind.POLICY:
        size = len(arguments["code"])
        for row in (row for row in result if not 0 <= row < size):
            return f"named row {row}, but the code has only rows 0 to {size - 1}"
    return "failed, but not when it was called again. Does it read an array that it never filled?"


def _raised(part: Part, error: Exception, arguments: dict[str, Any]) -> str:
    """Return a sentence about an exception, with its line if plain Python raises it too."""
    place, again = None, _as_plain_python(part, arguments)
    divided = isinstance(error, ZeroDivisionError) and isinstance(again, FloatingPointError)
    if again is not None and (divided or isinstance(again, type(error))):
        own = {code for each in with_helpers(part.function) for code in codes_in(each.__code__)}
        for call, line in traceback.walk_tb(again.__traceback__):
            place = (call.f_code.co_filename, line) if call.f_code in own else place
        error = error if divided else again  # NumPy's message has the index and the size
    return part.mistake(f"raised {type(error).__name__}: {error}".rstrip(" :"), place)


def _as_plain_python(part: Part, arguments: dict[str, Any]) -> Exception | None:
    """Call a part's function without compiling it, and return what it raises, if anything."""
    lines, tracer = iter(range(_MOST_LINES)), sys.gettrace()

    def count_line(*_event: object) -> Any:
        if next(lines, None) is None:
            raise TimeoutError
        return count_line

    function = rebuilt(part.function, lambda plain: plain)
    try:
        with np.errstate(all="ignore", divide="raise", invalid="raise"):
            sys.settrace(count_line)
            function(*arguments.values())
    except Exception as error:
        return error
    finally:
        sys.settrace(tracer)
    return None
