import os
import sqlite3
import tempfile
from contextlib import closing

import pytest

from patui.errors import InputError, PatuiError
from patui.sessions import database, location
from patui.sessions.database import open_database, transaction
from patui.sessions.migrations import FORMAT_VERSION, MIGRATIONS


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


def test_a_new_database_is_migrated_to_the_current_format(tmp_path):
    with open_database(tmp_path / "new folder" / "odd ?#% name.db") as db:
        assert db.path.is_file()
        assert db.execute("PRAGMA user_version").fetchone() == (FORMAT_VERSION,)
        assert len(MIGRATIONS.applied(db)) == FORMAT_VERSION
        assert db.journal_mode == "wal"


def test_an_empty_file_becomes_a_database(tmp_path):
    (tmp_path / "empty").touch()
    with open_database(tmp_path / "empty") as db:
        assert "sessions" in db.table_names()


@pytest.mark.parametrize("text", [b"x", b"0,1,2\n1,2,0\n", b"SQLite format 3\0" + bytes(5000)])
def test_another_kind_of_file_is_left_alone(tmp_path, text):
    (tmp_path / "file").write_bytes(text)
    with pytest.raises(InputError, match="not a patui database"):
        open_database(tmp_path / "file")
    assert contents(tmp_path) == {"file": text}


@pytest.mark.parametrize("journal", ["delete", "wal"])
def test_another_programs_database_is_left_alone(tmp_path, journal):
    with closing(sqlite3.connect(tmp_path / "other.db")) as other:
        other.executescript(f"PRAGMA journal_mode = {journal}; CREATE TABLE sessions (name)")
        before = contents(tmp_path)
        with pytest.raises(InputError, match="not a patui database"):
            open_database(tmp_path / "other.db")
        assert contents(tmp_path) == before


def test_a_path_that_cannot_be_a_database_is_refused(tmp_path):
    (tmp_path / "file").write_text("text")
    for path in (tmp_path, tmp_path / "file" / "below.db", tmp_path / ("x" * 300), os.devnull):
        with pytest.raises(InputError, match="database"):
            open_database(path)


def test_a_newer_format_is_refused_and_left_alone(tmp_path):
    with open_database() as db:
        db.execute(f"PRAGMA user_version = {FORMAT_VERSION + 1}")
    before = contents(tmp_path)
    with pytest.raises(InputError, match="newer patui"):
        open_database()
    assert contents(tmp_path) == before


@pytest.mark.parametrize("length", [100, 4096, 20_000])
def test_a_truncated_database_is_refused_and_left_alone(tmp_path, length):
    with open_database() as db:
        path = db.path
    os.truncate(path, length)
    before = contents(tmp_path)
    with pytest.raises(InputError, match="cut short"):
        open_database()
    assert contents(tmp_path) == before


def test_a_garbled_schema_is_reported():
    with open_database() as db:
        path = db.path
    path.write_bytes(path.read_bytes().replace(b"CREATE TABLE codes", b"CREATE T\xffBLE codes"))
    with pytest.raises(InputError, match="damaged"):
        open_database()


def test_a_failed_transaction_leaves_nothing_even_when_nested():
    with open_database() as db:
        with pytest.raises(ZeroDivisionError), transaction(db):
            with transaction(db):
                db.execute("CREATE TABLE half_done (x)")
            raise ZeroDivisionError
        assert "half_done" not in db.table_names()


def test_a_writer_that_never_lets_go_is_reported(monkeypatch):
    monkeypatch.setattr(database, "BUSY_SECONDS", 0.01)
    with open_database() as first, open_database() as second, transaction(first):
        blocked = transaction(second)
        with pytest.raises(PatuiError, match="held by another program"), blocked:
            pass


def test_the_path_is_the_argument_then_the_variable_then_the_data_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(location, "_data_folder", lambda: tmp_path / "data")
    assert location.database_path(tmp_path / "given.db") == tmp_path / "given.db"
    assert location.database_path() == tmp_path / "patui.db"
    monkeypatch.delenv("PATUI_DB")
    assert location.database_path() == tmp_path / "data" / "patui.db"
    assert location.location_note(location.database_path()) is None


def test_a_read_only_home_gets_a_private_stand_in_and_a_note(tmp_path, monkeypatch):
    monkeypatch.delenv("PATUI_DB")
    monkeypatch.setattr(location, "_data_folder", lambda: tmp_path / "home" / "data")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(os, "access", lambda path, mode: mode == os.F_OK and path.exists())
    path = location.database_path()
    assert path.parent.parent == tmp_path
    assert path.parent.stat().st_mode & 0o777 == 0o700
    assert str(path) in location.location_note(path)


def test_an_old_sqlite_is_named_and_the_database_left_alone(tmp_path, monkeypatch):
    open_database().close()
    before = contents(tmp_path)
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 26, 0))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.26.0")
    for path in (None, tmp_path / "new.db"):
        with pytest.raises(PatuiError, match=r"uses SQLite 3\.26\.0.*needs 3\.31 or later"):
            open_database(path)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("code", "message", "cause"),
    [
        (sqlite3.SQLITE_PROTOCOL, "locking protocol", "locks do not work"),
        (sqlite3.SQLITE_IOERR_LOCK, "disk I/O error", "locks do not work"),
        (sqlite3.SQLITE_IOERR_WRITE, "disk I/O error", "full or failing"),
        (sqlite3.SQLITE_ERROR, "no such function: json_extract", "lacks the JSON functions"),
        (sqlite3.SQLITE_TOOBIG, "string or blob too big", "failed on the database .* too big"),
    ],
)
def test_only_damage_is_called_damage(code, message, cause):
    error = sqlite3.OperationalError(message)
    error.sqlite_errorcode = code
    with open_database() as db, pytest.raises(PatuiError, match=cause) as raised, transaction(db):
        raise error
    assert not isinstance(raised.value, database.DamagedError)


def test_a_failed_inner_transaction_is_undone_and_the_outer_one_kept():
    with open_database() as db:
        db.execute("CREATE TABLE notes (text)")
        with transaction(db):
            db.execute("INSERT INTO notes VALUES ('outer')")
            with pytest.raises(PatuiError), transaction(db):
                db.execute("INSERT INTO notes VALUES ('inner')")
                raise PatuiError("failed")
        assert db.execute("SELECT text FROM notes").fetchall() == [("outer",)]
