"""A hash of the source that a kernel is made from, as this process imported it."""

import functools
import hashlib
import os
import re
from pathlib import Path

from patui import version

_ROOT = Path(version.__file__).parent.parent
_IMPORT = re.compile(r"^(?:from|import) (patui[\w.]*)(?: import (\([^)]*|.*))?", re.MULTILINE)


@functools.cache
def fingerprint(module: str) -> str | None:
    """A hash of a module's source and of all it imports from patui, however indirectly.

    Ask while the module is being imported, because patui may be upgraded while it runs. The answer
    is None if that has happened already, so that the files may not be what is in memory, and for
    a module that is not one of patui's source files.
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
    """The file's text, unless it has changed since the first of patui's modules was imported."""
    try:
        with file.open(encoding="utf-8") as opened:
            source, status = opened.read(), os.fstat(opened.fileno())
    except OSError:
        return None
    # An installer may set the modification time, but not this one.
    changed = status.st_ctime if os.name == "posix" else status.st_mtime
    return source if changed <= version.IMPORTED_AT else None
