"""A replacement for numba's dispatcher that compiles faster and has a safer disk cache.

A dispatcher is the object that `numba.jit` returns: it compiles a function on the first call, and
runs the machine code from then on. This one relies on numba's internals. If `check_internals` finds
that they are not as expected, `patui.kernels` falls back on plain `numba.jit`.
"""

import contextlib
import functools
import gc
import hashlib
import inspect
import os
import pickle
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
import platformdirs
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import CPUDispatcher

from patui import version
from patui.kernels.pipeline import LeanCompiler, check_pipeline

_LEAN = {"no_cfunc_wrapper": True, "_nrt": False}
"""Options that leave out the wrapper for calls from C, and numba's reference counting."""

_FOR_KERNELS_ONLY = {"no_cpython_wrapper": True}
"""The option that leaves out the wrapper for calls from Python."""

_DIGEST_BYTES = hashlib.sha256().digest_size
_ROOT = Path(version.__file__).parent.parent
_IMPORT = re.compile(r"^(?:from|import) (patui[\w.]*)(?: import (\([^)]*|.*))?", re.MULTILINE)


def dispatch(function: Callable[..., Any], **options: Any) -> Any:
    """Return the equivalent of `numba.jit(**options)(function)`, with patui's cache."""
    called = {"forceinline": False}  # unless it is stated, a function inherits it from its caller
    stand_in = _Dispatcher(function, called | options | _FOR_KERNELS_ONLY)
    dispatcher = _Dispatcher(function, options | called, stand_in)
    sources = _fingerprint(function.__module__), _fingerprint(__name__)
    if all(sources):
        dispatcher._cache = _Cache(function.__qualname__, sources)
    return dispatcher


def check_internals(**options: Any) -> None:
    """Raise an error if numba's internals differ from what this module expects.

    A small kernel that calls another is compiled with these options and run, which meets any name
    that has gone. It is cached as any kernel is, and so compiled once for each version of numba and
    llvmlite. The other checks are for methods that are replaced here, since numba could stop
    calling one without any error.
    """
    if not isinstance(_Dispatcher(lambda: None, options)._cache, NullCache):
        raise TypeError("its dispatcher has another kind of cache")
    check_pipeline()
    for ours, theirs in (
        (_Dispatcher.get_call_template, CPUDispatcher.get_call_template),
        (_Cache.load_overload, NullCache.load_overload),
        (_Cache.save_overload, NullCache.save_overload),
    ):
        if len(inspect.signature(ours).parameters) != len(inspect.signature(theirs).parameters):
            raise TypeError(f"its {ours.__name__} takes other arguments")
    second = dispatch(lambda values: values[1], **options)

    def probe(values: Any) -> Any:
        return values[0] + second(values)

    if dispatch(probe, **options)(np.array([1, 2])) != 3:
        raise ArithmeticError("its compiled code gives a wrong sum")


def cache_folder() -> Path:
    """Return the folder for machine code: `PATUI_CACHE` if set, or else the user's cache folder."""
    return Path(os.environ.get("PATUI_CACHE") or platformdirs.user_cache_dir("patui"))


class _Dispatcher(CPUDispatcher):  # type: ignore[misc]
    """Numba's dispatcher, with some changes that shorten the first compilation.

    If there is a `stand_in`, other kernels call that instead. It is the same function without the
    wrapper for calls from Python, and `LeanCompiler` leaves it as LLVM code. Also, a call with a
    constant argument does not cause a separate version to be compiled for that constant.
    """

    def __init__(
        self, function: Callable[..., Any], options: dict[str, Any], stand_in: Any = None
    ) -> None:
        self._stand_in = stand_in
        super().__init__(function, targetoptions=options | _LEAN, pipeline_class=LeanCompiler)

    @property
    def _numba_type_(self) -> Any:
        return numba.types.Dispatcher(self._stand_in or self)

    def compile(self, signature: Any) -> Any:
        """Compile with the garbage collector off, which otherwise takes a tenth of the time."""
        collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile(signature)
        finally:
            if collecting:
                gc.enable()

    def get_call_template(self, args: Any, keywords: Any) -> Any:
        return super().get_call_template(tuple(map(numba.types.unliteral, args)), keywords)


class _Cache(NullCache):  # type: ignore[misc]
    """A disk cache of machine code that avoids three faults of numba's own.

    - Numba's cache goes stale when a called function in another file changes. Here the key covers
      the source of every patui module that is imported.
    - It fails when no folder is writable. Here any failure just means compiling again.
    - It crashes on a damaged file. Here each file starts with its own checksum.
    """

    def __init__(self, name: str, sources: object) -> None:
        self._name, self._sources = name, sources

    def _path(self, signature: object, codegen: Any) -> Path:
        machine = (sys.version, numba.__version__, llvmlite.__version__, codegen.magic_tuple())
        checked = os.environ.get("NUMBA_BOUNDSCHECK")
        key = repr((self._sources, str(signature), machine, checked))
        return cache_folder() / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:24]}"

    def load_overload(self, signature: object, context: Any) -> Any:
        with contextlib.suppress(Exception):
            context.refresh()
            stored = self._path(signature, context.codegen()).read_bytes()
            digest, payload = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
            if hashlib.sha256(payload).digest() == digest:
                return CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: object, result: Any) -> None:
        with contextlib.suppress(Exception):
            if result.library.has_dynamic_globals:
                return
            payload = serialize.dumps(result._reduce())
            path = self._path(signature, result.codegen)
            path.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=path.parent, delete=False) as file:
                file.write(hashlib.sha256(payload).digest() + payload)
            Path(file.name).replace(path)


@functools.cache
def _fingerprint(module: str) -> str | None:
    """Return a hash of a module's source and of every patui module it imports, even indirectly.

    Call this while the module is being imported, because patui may be upgraded while it runs. The
    result is None if a file has changed already, and so may not match the code in memory. It is
    also None for a module that is not one of patui's source files.
    """
    if not module.startswith("patui.") or _file(module) is None:
        return None
    sources: dict[str, str] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        if name in sources or (file := _file(name)) is None:
            continue
        if (source := _as_imported(file)) is None:
            return None
        sources[name] = source
        for parent, names in _IMPORT.findall(source):
            waiting += [parent, *(f"{parent}.{child}" for child in re.findall(r"\w+", names))]
    return hashlib.sha256(repr(sorted(sources.items())).encode()).hexdigest()


@functools.cache
def _file(module: str) -> Path | None:
    path = _ROOT.joinpath(*module.split("."))
    file = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    return file if file.is_file() else None


@functools.cache
def _as_imported(file: Path) -> str | None:
    """Return the file's text, or None if it is unreadable or has changed since patui started."""
    try:
        with file.open(encoding="utf-8") as opened:
            source, status = opened.read(), os.fstat(opened.fileno())
    except OSError:
        return None
    # An installer can backdate the modification time, but not the POSIX status change time.
    changed = status.st_ctime if os.name == "posix" else status.st_mtime
    return source if changed <= version.IMPORTED_AT else None
