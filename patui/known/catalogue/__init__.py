"""The catalogue: the largest codes that patui's own searches have found, which ship with it.

Each entry is one JSON file in the folder `entries`, in the format that `entry.py` describes. An
entry of release 1.1 that a larger code has replaced stays in `entries/replaced`, for `design`.
"""

import contextlib
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import numpy as np

from patui.algebra.words import same_set
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.codes.symmetry import Symmetry
from patui.errors import PatuiError
from patui.known.catalogue.entry import Entry
from patui.metrics import METRICS

__all__ = ["FOLDER", "Entry", "add", "entries", "released_entries"]

FOLDER = Path(__file__).parent / "entries"
_REPLACED = "replaced"
_FILE_NAME = re.compile(rf"(?:(?:{'|'.join(METRICS)})-)?n.*-d.*\.json")


def entries(folder: Path | None = None) -> tuple[Entry, ...]:
    """Return the entries, without reading their words yet.

    They are sorted by metric, then with the equidistant codes last, and then by n and d.
    """
    return _read(folder or FOLDER)


def released_entries() -> tuple[Entry, ...]:
    """Return the entries as they were in release 1.1."""
    kept = (entry for entry in entries() if entry.added_in is None)
    return _in_order([*kept, *_read(FOLDER / _REPLACED)])


def add(
    code: Code | Symmetry,
    instance: Instance,
    command: str,
    folder: Path | None = None,
    revision: int = 1,
) -> bool:
    """Verify a code and store it, unless its instance has an entry that is at least as large.

    Return whether it was stored. `command` is the command line that found the code, and `revision`
    is the revision of the searcher that it ran.
    """
    orbits = code if isinstance(code, Symmetry) else code.symmetry or _no_symmetry(code)
    stored = Code.from_symmetry(orbits, metric=instance.metric)
    stored.verify(instance.d, instance.equidistant)
    if isinstance(code, Code) and not (
        code.codebook.symmetry is orbits or (stored.listable and same_set(code.words, stored.words))
    ):
        raise PatuiError("The code's group and representatives do not give its words.")
    entry = Entry.of(orbits, instance, stored.size, command, revision)
    path = (folder or FOLDER) / entry.file_name
    if path.exists():
        if (earlier := Entry.read(path)).size >= entry.size:
            return False
        if folder is None and earlier.added_in is None:
            _write(FOLDER / _REPLACED / path.name, earlier.text())
    _write(path, entry.text())
    _read.cache_clear()
    return True


@cache
def _read(folder: Path) -> tuple[Entry, ...]:
    return _in_order(Entry.read(p) for p in folder.glob("*") if _FILE_NAME.fullmatch(p.name))


def _in_order(found: Iterable[Entry]) -> tuple[Entry, ...]:
    return tuple(
        sorted(found, key=lambda e: (not e.metric.is_default, e.metric, e.equidistant, e.n, e.d))
    )


def _no_symmetry(code: Code) -> Symmetry:
    if not code.listable:
        raise PatuiError("The code is too large to list, and has no group by which to store it.")
    return Symmetry(np.empty((0, 2 * code.n), np.int16), code.words, 1)


def _write(path: Path, text: str) -> None:
    draft = path.with_suffix(".draft")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(text, encoding="utf-8")
        draft.replace(path)
    except OSError as error:
        with contextlib.suppress(OSError):
            draft.unlink()
        raise PatuiError(f"Cannot write to {path.parent}: {error.strerror}.") from error
