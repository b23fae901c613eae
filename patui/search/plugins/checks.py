"""The mistakes in a plug-in that show before the search: in its bytecode, or as it is compiled."""

import dis
import re
import traceback
from collections.abc import Iterator
from pathlib import Path
from types import FunctionType, ModuleType

from patui.errors import InputError
from patui.search.plugins.part import Part
from patui.search.plugins.source import codes_in, helpers, outer_values, with_helpers

_OTHER_GENERATORS = ("random", "numpy.random")


def check_before_compiling(part: Part) -> None:
    """Raise `InputError` for what numba would accept, though it could crash or spoil the search."""
    _refuse_recursion(part, [part.function])
    _refuse_other_generators(part)


def _refuse_recursion(part: Part, callers: list[FunctionType]) -> None:
    """Raise if the last of these functions leads back to one of them."""
    for helper in helpers(callers[-1]).values():
        if helper in callers:
            code = helper.__code__
            what = f"is recursive in {helper.__name__}, which could overflow the stack. Use a loop"
            raise InputError(part.mistake(what, (code.co_filename, code.co_firstlineno)))
        _refuse_recursion(part, [*callers, helper])


def _refuse_other_generators(part: Part) -> None:
    """Raise if the function uses a generator whose state is not part of the search's."""
    for each in with_helpers(part.function):
        for value, line in _outer_uses(each):
            owner = getattr(value, "__self__", None)  # their functions are methods of an object
            module = value.__name__ if isinstance(value, ModuleType) else type(owner).__module__
            if module.removesuffix(".mtrand") in _OTHER_GENERATORS:
                what = f"draws from {module}, so no seed would repeat the search. Only rng does"
                raise InputError(part.mistake(what, (each.__code__.co_filename, line)))


def _outer_uses(function: FunctionType) -> Iterator[tuple[object, int]]:
    """Yield each outer value that a function reads, or attribute of a module, with its line."""
    values, value = outer_values(function), None
    for code in codes_in(function.__code__):
        for step in dis.get_instructions(code):
            if step.opname in ("LOAD_ATTR", "LOAD_METHOD") and isinstance(value, ModuleType):
                value = getattr(value, step.argval, None)
            else:
                outer = step.opname in ("LOAD_GLOBAL", "LOAD_DEREF")
                value = values.get(step.argval) if outer else None
            yield value, (step.positions and step.positions.lineno) or code.co_firstlineno


def why_it_does_not_compile(part: Part, error: Exception) -> str:
    """Return numba's complaint, which runs to many paragraphs, as one sentence with its line."""
    text = re.sub(r"\x1b\[[\d;]*m|Failed in \w+ mode pipeline.*", "", str(error))
    cause = text.strip().partition("\n")[0] or type(error).__name__
    if "setitem(readonly" in text:
        cause = "it changes an array that is read-only. Change a copy"
    elif "list(undefined)" in text:
        cause = "numba cannot tell what an empty list would hold. Use np.empty(0, np.int64)"
    elif method := re.search(r"Unknown attribute '(\w+)' of type Generator", text):
        cause = f"rng has no {method[1]}, only integers, random and shuffle"
    elif signature := re.search(r"for signature:\s+>>> (.*)", text):
        cause = f"numba has no {signature[1]}"
    elif not type(error).__module__.startswith("numba"):
        cause = f"numba fails with {error!r}. It does so for += and the like on a read-only array"
    paths = (each.__code__.co_filename for each in with_helpers(part.function))
    own = {Path(path).name: path for path in paths}  # numba shortens the paths that it prints
    places = ((own.get(Path(file).name), line) for file, line in _places(error, text))
    return part.mistake(f"does not compile: {cause}", next(((f, n) for f, n in places if f), None))


def _places(error: Exception, text: str) -> Iterator[tuple[str, int]]:
    """Yield the files and lines that a compiler's error points to, the most exact first.

    They are in its text, in the error itself, or failing that in the compiler's own variables.
    """
    yield from ((file, int(line)) for file, line in re.findall(r'File "(.*)", line (\d+):', text))
    calls = [call for call, _ in traceback.walk_tb(error.__traceback__)]
    for owner in (error, *(call.f_locals.get("self") for call in reversed(calls))):
        if (place := getattr(owner, "loc", None)) is not None:
            yield str(place.filename), place.line
