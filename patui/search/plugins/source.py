"""The source of a plug-in: its own text, with that of the helpers and constants that it uses.

A session records this text, and resumes only with a function that has the same. The rest of the
plug-in's file plays no part, so new ideas can be added to it. The text is parsed, but never run.
"""

import ast
import dis
import hashlib
import inspect
import textwrap
from collections.abc import Iterator
from contextlib import suppress
from types import CodeType, FunctionType, ModuleType
from typing import Any

from patui.search.plugins.decorators import Kind, kind_of, python_function

_LONGEST_CONSTANT = 10_000  # characters; a longer one is recorded as a checksum


def codes_in(code: CodeType) -> Iterator[CodeType]:
    """Yield a function's bytecode, and that of the functions and comprehensions inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_in(constant)


def outer_values(function: FunctionType) -> dict[str, Any]:
    """Return the variables that a function reads from its module or from an enclosing function."""
    values = {
        step.argval: function.__globals__[step.argval]
        for code in codes_in(function.__code__)
        for step in dis.get_instructions(code)
        if step.opname == "LOAD_GLOBAL" and step.argval in function.__globals__
    }
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # the variable has no value yet
            values[name] = cell.cell_contents
    return values


def helpers(function: FunctionType) -> dict[str, FunctionType]:
    """Return the user's functions that this one calls, by the names that it knows them by.

    They are those of its own module, and any that is decorated for patui or for numba. Others, such
    as NumPy's, are left to numba.
    """
    return {
        name: plain
        for name, value in outer_values(function).items()
        if (plain := python_function(value))
        and (plain.__globals__ is function.__globals__ or plain is not value or kind_of(plain))
    }


def with_helpers(function: FunctionType) -> list[FunctionType]:
    """Return the function, and then every helper that it calls, directly or not."""
    found = [function]
    for each in found:
        found += [helper for helper in dict.fromkeys(helpers(each).values()) if helper not in found]
    return found


def source_of(function: FunctionType, kind: Kind) -> str:
    """Return the text of a plug-in file that has this function and only what it needs."""
    functions = with_helpers(function)
    lines = {"import patui", *(line for each in functions for line in _bindings(each))}
    imports = {line for line in lines if line.startswith(("import ", "from "))}
    paragraphs = [
        "\n".join(sorted(imports)),
        *map(_definition, functions[:0:-1]),
        "\n".join(sorted(lines - imports)),
        f"@patui.{kind}\n{_definition(function)}",
    ]
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def same_source(one: str, other: str) -> bool:
    """Whether two sources differ in nothing but comments, docstrings and layout."""
    try:
        return _meaning(one) == _meaning(other)
    except (SyntaxError, ValueError, RecursionError):
        return one == other


def _meaning(source: str) -> str:
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and ast.get_docstring(node) is not None:
            del node.body[0]
    return ast.dump(tree)


def _definition(function: FunctionType) -> str:
    """Return a function's text without its decorators, or a comment if Python has not kept it."""
    try:
        text = textwrap.dedent(inspect.getsource(function.__code__))
        first_line = ast.parse(text).body[0].lineno
    except OSError:
        return f"# Python has not kept the text of {function.__name__}."
    except SyntaxError:  # it is part of a longer statement, or a string spoils its indentation
        first_line = 1
    return "\n".join(text.rstrip().split("\n")[first_line - 1 :])


def _bindings(function: FunctionType) -> Iterator[str]:
    """Yield a statement for each outer variable of a function, which gives it its value."""
    called = helpers(function)
    for name, value in outer_values(function).items():
        own_name, module = getattr(value, "__name__", None), getattr(value, "__module__", None)
        alias = "" if own_name == name else f" as {name}"
        if name in called:
            yield from [f"{name} = {own_name}"] if own_name != name else []
        elif isinstance(value, ModuleType):
            yield f"import {own_name}{alias}"
        elif own_name and module:
            yield f"from {module} import {own_name}{alias}"
        else:
            yield f"{name} = {_constant(value)}"
    if function.__defaults__:  # their text may be the name of a constant
        yield f"{function.__name__}.__defaults__ = {_constant(function.__defaults__)}"


def _constant(value: Any) -> str:
    """Return a value as text, in full where NumPy's own text would round it or leave some out."""
    if isinstance(value, tuple) and not hasattr(value, "_fields"):
        text = f"({''.join(f'{_constant(item)}, ' for item in value).rstrip()})"
    elif hasattr(value, "__array_interface__"):
        text = f"__import__('numpy').array({value.tolist()}, {str(value.dtype)!r})"
        text += "" if value.ndim else "[()]"
    else:
        text = repr(value)
    if len(text) <= _LONGEST_CONSTANT:
        return text
    return repr(f"too long to record; SHA-256 {hashlib.sha256(text.encode()).hexdigest()}")
