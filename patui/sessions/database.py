"""Opening the database safely, running transactions, and explaining SQLite's failures to the user.

Only SQLite ever opens the file: closing any other handle on it would drop the POSIX locks that this
process's connections hold.
"""

import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path
from typing import Any

import sqlite_utils

from patui.errors import InputError, PatuiError
from patui.sessions import journal
from patui.sessions.location import database_path, sqlite_uri
from patui.sessions.migrations import APPLICATION_ID, FORMAT_VERSION, MIGRATIONS

BUSY_SECONDS = 60.0
"""How long to wait for another writer to finish before reporting that the database is busy."""

_NO_ROOM_FOR_LOG_INDEX = (sqlite3.SQLITE_IOERR_SHMOPEN, sqlite3.SQLITE_IOERR_SHMSIZE)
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
    sqlite3.SQLITE_BUSY: f"is held by another program, which has not released it. {_KEPT}",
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


def storable(value: Any) -> Any:
    """Return a value in a form that SQLite stores exactly.

    SQLite's integers stop short of 2^63. A larger one becomes a BLOB of digits, which `int` reads.
    """
    return str(value).encode() if isinstance(value, int) and value >= 2**63 else value


def _check_sqlite() -> None:
    """Refuse an SQLite that is too old, since it would report a healthy database as malformed."""
    if sqlite3.sqlite_version_info < _OLDEST_SQLITE:
        oldest = ".".join(map(str, _OLDEST_SQLITE))
        raise PatuiError(
            f"This Python uses SQLite {sqlite3.sqlite_version}, and patui's database needs "
            f"{oldest} or later. {_OTHER_PYTHON}"
        )


@contextmanager
def explained(file: Path) -> Iterator[None]:
    """Turn a database failure in the block into a `PatuiError` that says what the user can do."""
    try:
        yield
    except (sqlite3.Error, UnicodeDecodeError) as error:  # a garbled schema raises the latter
        raise _explain(error, file) from error
    except OSError as error:
        raise InputError(f"Cannot open the database {file}: {error.strerror}.") from error


def _foreign(file: Path) -> InputError:
    return InputError(
        f"{file} is not a patui database, and was left as it is. Choose another file with --db."
    )


def _explain(error: Exception, file: Path) -> PatuiError:
    """Return the error to show for an SQLite failure. Only real corruption is a `DamagedError`."""
    extended = getattr(error, "sqlite_errorcode", 0)
    code = extended & 0xFF
    if failure := _FAILURES.get(extended) or _FAILURES.get(code):
        return PatuiError(f"The database {file} {failure}")
    if code == sqlite3.SQLITE_NOTADB:
        return _foreign(file)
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


class Database(sqlite_utils.Database):
    """A connection that remembers the path of its file. Use it on one thread only."""

    def __init__(self, path: Path, access: str) -> None:
        """`access` is the query part of an SQLite URI, such as "mode=ro"."""
        connection = sqlite3.connect(
            f"{sqlite_uri(path)}?{access}", uri=True, timeout=BUSY_SECONDS, isolation_level=None
        )
        super().__init__(connection, execute_plugins=False)
        self.path = path


def open_database(path: str | Path | None = None) -> Database:
    """Open a patui database, creating it or migrating it to the current format if need be.

    A file that is not a patui database is refused, and left untouched.
    """
    return _open(database_path(path), migrate=True)


def open_as_it_is(path: str | Path | None = None) -> Database:
    """Open a patui database that exists already, without migrating it."""
    file = database_path(path)
    with explained(file):
        if not (file.exists() and file.stat().st_size):
            raise InputError(f"There is no database at {file}. Choose one with --db.")
    return _open(file, migrate=False)


def _open(file: Path, migrate: bool) -> Database:
    _check_sqlite()
    with explained(file):
        _refuse_foreign(file)
        if file.exists() and not (os.access(file, os.W_OK) and os.access(file.parent, os.W_OK)):
            return _connect(file, _read_only_access(file), migrate)
        logged = journal.wants_log(file)
        file.parent.mkdir(parents=True, exist_ok=True)
        if not logged:
            journal.leave_log(sqlite_uri(file), BUSY_SECONDS)
        try:
            return _connect(file, "mode=rwc", migrate, logged and migrate)
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode not in _NO_ROOM_FOR_LOG_INDEX:
                raise
            # The disk is full. Opening read-only still lets the user export codes.
            return _connect(file, _read_only_access(file), migrate)


def transaction(db: Database) -> AbstractContextManager[None]:
    """Return a context whose writes are all kept or all undone. Contexts may be nested.

    Entering it waits for any other writer to finish.
    """
    return _in_transaction(db, "BEGIN IMMEDIATE")


def reading(db: Database) -> AbstractContextManager[None]:
    """Return a context whose reads all see one snapshot, whatever others write meanwhile."""
    return _in_transaction(db, "BEGIN")


def check_writable(db: Database) -> None:
    """Raise a clear error if the database is read-only, before something else fails obscurely."""
    with transaction(db):
        db.execute("UPDATE sessions SET name = name WHERE false")


@contextmanager
def _in_transaction(db: Database, begin: str) -> Iterator[None]:
    """Run the block in a savepoint if a transaction is open, or else open one with `begin`."""
    with explained(db.path):
        if db.conn.in_transaction:
            with db.atomic():
                yield
            return
        db.conn.execute(begin)
        try:
            yield
            db.commit()
        finally:
            db.rollback()


def _refuse_foreign(file: Path) -> None:
    """Raise unless the file is absent, empty or a patui database.

    Its header is read without taking a lock or making a journal, so another program's file is safe.
    """
    if not file.exists():
        return
    if not file.is_file():
        raise _foreign(file)
    if file.stat().st_size == 0:
        return
    with closing(sqlite3.connect(f"{sqlite_uri(file)}?immutable=1", uri=True)) as connection:
        connection.execute("PRAGMA writable_schema = ON")  # read the header of a short file too
        if connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
            raise _foreign(file)


def _read_only_access(file: Path) -> str:
    """Return the URI option with which to open a database that cannot be written.

    "immutable" creates no side files, but would ignore changes that are still in a log or journal.
    """
    return "mode=ro" if journal.is_unsettled(file) else "immutable=1"


def _connect(file: Path, access: str, migrate: bool, enter_log: bool = False) -> Database:
    db = Database(file, access)
    try:
        if _format_version(db) < FORMAT_VERSION and migrate:
            if access != "mode=rwc":
                return _migrated_copy(db)
            _migrate(db)
        if enter_log:
            journal.enter_log(db.conn, BUSY_SECONDS)
        db.execute("PRAGMA foreign_keys = ON")
    except BaseException:
        db.close()
        raise
    return db


def _migrate(db: Database) -> None:
    with transaction(db):
        MIGRATIONS.apply(db)


def _migrated_copy(db: Database) -> Database:
    """Return a read-only copy in memory, migrated, of an older database that cannot be written."""
    copy = Database(db.path, "mode=memory")
    with closing(db):
        db.conn.backup(copy.conn)
    _migrate(copy)
    copy.execute("PRAGMA query_only = ON")
    return copy


def _format_version(db: Database) -> int:
    """Return the version of the database's format, or raise if it is too new for this patui."""
    version: int = db.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT_VERSION:
        raise InputError(
            f"{db.path} was written by a newer patui (format {version}; this one reads up to "
            f"{FORMAT_VERSION}). Upgrade patui, or choose another file with --db."
        )
    return version
