import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from patui.cli.main import cli
from patui.codes.code import Code
from patui.sessions.database import open_as_it_is, transaction
from patui.sessions.store import Store

CODE = Code([[0, 1], [1, 0]])
KILLED = """
import os, signal
from patui.codes.code import Code
from patui.sessions.store import Store
store = Store()
for name in ("second", "third"):
    store.add_code(Code([[0, 1], [1, 0]]), 2, name)
os.kill(os.getpid(), signal.SIGKILL)
"""


@pytest.fixture(autouse=True)
def first_session(scratch_database, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    with Store() as store:
        store.add_code(CODE, 2, "first")


def backup(*words):
    return CliRunner().invoke(cli, ["backup", *words], catch_exceptions=False)


def names(path):
    with Store(path) as store:
        assert all(store.code(name) == CODE for name in store.names())
        return store.names()


def test_after_a_kill_it_keeps_the_sessions_that_a_plain_copy_loses():
    assert subprocess.run([sys.executable, "-c", KILLED]).returncode == -signal.SIGKILL
    shutil.copy("patui.db", "plain.db")
    report = json.loads(backup("odd ?#% name.db", "--json").stdout)
    assert (report["sessions"], report["studies"]) == (3, 0)
    assert [path.name for path in Path().glob("odd*")] == ["odd ?#% name.db"]
    assert names("odd ?#% name.db") == ["first", "second", "third"]
    assert names("plain.db") == ["first"]


@pytest.mark.parametrize("journal", ["wal", "delete"])
def test_it_copies_one_moment_while_another_writes(monkeypatch, journal):
    monkeypatch.setenv("PATUI_JOURNAL", journal)
    with Store() as store, transaction(store.db):
        store.add_code(CODE, 2, "half done")
        assert "Copied 1 session and 0 studies" in backup("copy.db").stderr
    assert names("copy.db") == ["first"]


@pytest.mark.parametrize("writable", [True, False])
def test_the_released_format_is_copied_whole_and_not_migrated(monkeypatch, writable):
    sample = Path(__file__).parents[2] / "sessions" / "format-1.db"
    shutil.copy(sample, "old.db")
    monkeypatch.setattr(os, "access", lambda path, mode: writable or mode != os.W_OK)
    assert backup("copy.db", "--db", "old.db").exit_code == 0
    assert Path("old.db").read_bytes() == sample.read_bytes()
    with open_as_it_is("old.db") as old, open_as_it_is("copy.db") as copy:
        assert copy.execute("PRAGMA user_version").fetchone() == (1,)
        for table in old.tables:
            assert list(copy[table.name].rows) == list(table.rows)


def test_a_file_is_replaced_only_with_force():
    Path("copy.db").write_text("mine")
    assert "already exists" in backup("copy.db").stderr
    assert Path("copy.db").read_text() == "mine"
    assert backup("copy.db", "--force").exit_code == 0
    assert names("copy.db") == ["first"]


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ("patui.db", "is the database"),
        ("patui.db-wal", "is the database"),
        ("-", "ordinary file"),
        (os.devnull, "ordinary file"),
        (".", "is a folder"),
        ("nowhere/copy.db", "folder does not exist"),
        ("copy.db --db missing.db", "There is no database"),
    ],
)
def test_a_refusal_changes_nothing(words, complaint):
    before = sorted(Path().iterdir())
    result = backup(*words.split(), "--force")
    assert result.exit_code
    assert complaint in result.stderr
    assert sorted(Path().iterdir()) == before
    assert names("patui.db") == ["first"]


def test_a_database_in_use_is_not_replaced():
    with Store("other.db") as other:
        other.add_code(CODE, 2, "theirs")
        assert "in use" in backup("other.db", "--force").stderr
    assert names("other.db") == ["theirs"]


def test_a_damaged_database_does_not_replace_a_good_backup():
    backup("copy.db")
    with open_as_it_is() as db:
        (page,) = db.execute("SELECT rootpage FROM sqlite_master WHERE name = 'codes'").fetchone()
        (size,) = db.execute("PRAGMA page_size").fetchone()
    with Path("patui.db").open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xff" * size)
    assert "damaged" in backup("copy.db", "--force").stderr
    assert names("copy.db") == ["first"]
    assert not list(Path().glob(".patui-*"))
