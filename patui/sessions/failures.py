"""Turning SQLite's failures into sentences. Only damage is called damage."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from patui.errors import InputError, PatuiError

_OLDEST_SQLITE = (3, 31)  # the first with generated columns
_OTHER_PYTHON = "Install patui with a Python that brings its own SQLite, as conda's and uv's do."
_KEPT = "What was saved before is kept."
_NO_LOCKS = (
    f"cannot be locked: its file system's locks do not work, as on some network drives. {_KEPT} "
    "Set PATUI_JOURNAL=delete, or choose a file on a local disk with --db."
)
_FAILURES = {
    sqlite3.SQLITE_FULL: f"cannot be written: the disk is full. {_KEPT} Free some space.",
    sqlite3.SQLITE_IOERR: f"cannot be read or written: its disk is full or failing. {_KEPT}",
    sqlite3.SQLITE_READONLY: (
        "cannot be written: it or its folder is read-only, or its disk is full. "
        "Its sessions can still be listed and exported; to search, choose another file with --db."
    ),
    sqlite3.SQLITE_READONLY_ROLLBACK: (
        "was left in the middle of a write, which cannot be undone while it is read-only. "
        "Copy it, with its -journal file, to a folder that you can write."
    ),
    sqlite3.SQLITE_BUSY: f"is held by another program, which has not let go. {_KEPT}",
    sqlite3.SQLITE_PROTOCOL: _NO_LOCKS,
    sqlite3.SQLITE_IOERR_LOCK: _NO_LOCKS,
    sqlite3.SQLITE_IOERR_RDLOCK: _NO_LOCKS,
    sqlite3.SQLITE_IOERR_UNLOCK: _NO_LOCKS,
    sqlite3.SQLITE_IOERR_CHECKRESERVEDLOCK: _NO_LOCKS,
    sqlite3.SQLITE_IOERR_SHMLOCK: _NO_LOCKS,
    sqlite3.SQLITE_IOERR_SHMMAP: _NO_LOCKS,
}
_SIGNS_OF_DAMAGE = re.compile(
    "no such (table|column)|has no column|malformed|unsupported file format|Could not decode"
)


class DamagedError(InputError):
    """Stored data is not what was written."""


def check_sqlite() -> None:
    """An SQLite that cannot read the tables would report a healthy database as malformed."""
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        oldest = ".".join(map(str, _OLDEST_SQLITE))
        raise PatuiError(
            f"This Python uses SQLite {sqlite3.sqlite_version}, and patui's database needs "
            f"{oldest} or later. {_OTHER_PYTHON}"
        )


@contextmanager
def explained(file: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.Error, UnicodeDecodeError) as error:  # the latter: a garbled schema
        raise _explain(error, file) from error
    except OSError as error:
        raise InputError(f"Cannot open the database {file}: {error.strerror}.") from error


def foreign(file: Path) -> InputError:
    return InputError(
        f"{file} is not a patui database, and was left as it is. Choose another file with --db."
    )


def _explain(error: Exception, file: Path) -> PatuiError:
    extended = getattr(error, "sqlite_errorcode", 0)
    code = extended & 0xFF
    if failure := _FAILURES.get(extended) or _FAILURES.get(code):
        return PatuiError(f"The database {file} {failure}")
    if code == sqlite3.SQLITE_NOTADB:
        return foreign(file)
    if code in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
        return InputError(
            f"Cannot open the database {file}. Check the permissions of the file and its folder, "
            "or choose another with --db."
        )
    if re.search(r"(no such|unknown) function: json_", str(error)):
        return PatuiError(
            "This Python's SQLite lacks the JSON functions that patui's database needs. "
            f"{_OTHER_PYTHON}"
        )
    if (
        code == sqlite3.SQLITE_CORRUPT
        or isinstance(error, UnicodeDecodeError)
        or _SIGNS_OF_DAMAGE.search(str(error))
    ):
        return DamagedError(
            f"The database {file} is damaged or cut short ({error}). Restore a backup, try the "
            "`.recover` command of sqlite3, or choose another file with --db."
        )
    return PatuiError(f"SQLite {sqlite3.sqlite_version} failed on the database {file}: {error}.")
