"""Loading the decorated functions of a Python file that the user has named."""

import linecache
import tokenize
import traceback
from os import PathLike
from pathlib import Path
from typing import Any

from patui.errors import InputError
from patui.search.plugins.decorators import Kind, kind_of
from patui.search.plugins.part import Part

_MODULE = "__plugin__"
"""The file's `__name__`. No module can be imported by it, so Dask sends the functions whole."""


def load_plugins(path: str | PathLike[str]) -> list[Part]:
    """Run a Python file, and return a part for each of its decorated functions."""
    file = str(path)
    try:
        with tokenize.open(Path(path).expanduser()) as opened:
            lines = opened.readlines()
    except (OSError, SyntaxError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it is not a text file of Python"
        raise InputError(f"Cannot read the plug-in {file}: {cause}.") from None
    # `inspect` then finds the very text that ran, even if the file is saved again meanwhile.
    linecache.cache[file] = (0, None, lines, file)
    variables: dict[str, Any] = {"__name__": _MODULE, "__file__": file}
    try:
        exec(compile("".join(lines), file, "exec", dont_inherit=True), variables)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"Cannot load the plug-in {_failure(file, error)}") from None
    parts = [Part.plugin(value, file) for value in variables.values() if kind_of(value)]
    if not parts:
        decorators = ", ".join(f"@patui.{kind}" for kind in Kind)
        raise InputError(f"The plug-in {file} has no function decorated with one of {decorators}.")
    return parts


def _failure(file: str, error: BaseException) -> str:
    """Return the file, the line in it where that is known, and what went wrong there."""
    frames = traceback.extract_tb(error.__traceback__)
    lines, cause = [frame.lineno for frame in frames if frame.filename == file], str(error)
    if isinstance(error, SyntaxError) and error.filename == file:
        lines, cause = [error.lineno], error.msg
    place = f"{file}, line {lines[-1]}" if lines and lines[-1] else file
    return f"{place}: {type(error).__name__}: {cause}".rstrip(" :.") + "."
