"""Opening the database safely, and its transactions.

Only SQLite ever opens the file: closing any other handle on it would drop the POSIX locks that
this process's connections hold.
"""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path

import sqlite_utils

from patui.errors import InputError
from patui.sessions import journal
from patui.sessions.failures import DamagedError, check_sqlite, explained, foreign
from patui.sessions.location import database_path, sqlite_uri
from patui.sessions.migrations import APPLICATION_ID, FORMAT_VERSION, MIGRATIONS

__all__ = ["DamagedError", "Database", "open_as_it_is", "open_database", "reading", "transaction"]

BUSY_SECONDS = 60.0
_NO_ROOM_FOR_LOG_INDEX = (sqlite3.SQLITE_IOERR_SHMOPEN, sqlite3.SQLITE_IOERR_SHMSIZE)


class Database(sqlite_utils.Database):
    """A connection, for use on one thread, that knows its file."""

    def __init__(self, path: Path, access: str) -> None:
        connection = sqlite3.connect(
            f"{sqlite_uri(path)}?{access}", uri=True, timeout=BUSY_SECONDS, isolation_level=None
        )
        super().__init__(connection, execute_plugins=False)
        self.path = path


def open_database(path: str | Path | None = None) -> Database:
    """Open a patui database, making or migrating it if need be. Other files are left untouched."""
    return _open(database_path(path), migrate=True)


def open_as_it_is(path: str | Path | None = None) -> Database:
    """Open a patui database, and neither make nor migrate it."""
    file = database_path(path)
    with explained(file):
        if not (file.exists() and file.stat().st_size):
            raise InputError(f"There is no database at {file}. Choose one with --db.")
    return _open(file, migrate=False)


def _open(file: Path, migrate: bool) -> Database:
    check_sqlite()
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
            return _connect(file, _read_only_access(file), migrate)  # a full disk lets codes out


def transaction(db: Database) -> AbstractContextManager[None]:
    """Write all or nothing. It waits its turn beside other writers, and it may be nested."""
    return _block(db, "BEGIN IMMEDIATE")


def reading(db: Database) -> AbstractContextManager[None]:
    """Read from one moment of the database, whatever others write meanwhile."""
    return _block(db, "BEGIN")


@contextmanager
def _block(db: Database, begin: str) -> Iterator[None]:
    with explained(db.path):
        if db.conn.in_transaction:
            yield
            return
        db.conn.execute(begin)
        try:
            yield
            db.commit()
        finally:
            db.rollback()


def _refuse_foreign(file: Path) -> None:
    """Look at the header without a lock, a journal or any other trace."""
    if not file.exists():
        return
    if not file.is_file():
        raise foreign(file)
    if file.stat().st_size == 0:
        return
    with closing(sqlite3.connect(f"{sqlite_uri(file)}?immutable=1", uri=True)) as connection:
        connection.execute("PRAGMA writable_schema = ON")  # read the header of a short file too
        if connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
            raise foreign(file)


def _read_only_access(file: Path) -> str:
    """Without a log or journal to take in, read the file as it stands, and leave no side files."""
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
    """A file that cannot be written is migrated in memory, and stays as read-only there."""
    copy = Database(db.path, "mode=memory")
    with closing(db):
        db.conn.backup(copy.conn)
    _migrate(copy)
    copy.execute("PRAGMA query_only = ON")
    return copy


def _format_version(db: Database) -> int:
    version: int = db.execute("PRAGMA user_version").fetchone()[0]
    if version > FORMAT_VERSION:
        raise InputError(
            f"{db.path} was written by a newer patui (format {version}; this one reads up to "
            f"{FORMAT_VERSION}). Upgrade patui, or choose another file with --db."
        )
    return version
