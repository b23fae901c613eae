"""A session's codes are stored once where they are the same, and sessions are indexed."""

import os
import shutil
import sqlite3
from contextlib import closing
from itertools import product
from pathlib import Path

import pytest

from patui.codes.code import Code
from patui.search.settings import Settings
from patui.sessions.code_table import read_code, write_code
from patui.sessions.database import transaction
from patui.sessions.store import Store
from tests.commands import report

SHIFTS = [[0, 1, 2], [1, 2, 0], [2, 0, 1]]


def test_any_order_of_writes_reads_back_and_never_repeats_the_best_code():
    writes = list(product(("best", "start", "given"), (2, 3)))
    with Store() as store, transaction(store.db):
        session = store.add_search(Settings.create(3, 3), None, None)
        for order in product(writes, repeat=3):
            store.db.execute("DELETE FROM codes")
            for role, size in order:
                write_code(store.db, session.id, role, Code(SHIFTS[:size], role))
            sizes = dict(order)
            for role, size in sizes.items():
                code = read_code(store.db, session.id, role)
                assert (code.words.tolist(), code.origin) == (SHIFTS[:size], role)
            stored = dict(store.db.execute("SELECT role, length(words) / 3 FROM codes"))
            repeats = {role: 0 for role, size in sizes.items() if size == sizes.get("best")}
            repeats.pop("best", None)
            assert stored == sizes | repeats


def test_a_ready_code_takes_its_room_in_the_file_once():
    with Store() as store:
        empty = store.db.execute("PRAGMA page_count").fetchone()[0]
        size = report("run 9 3")["size"]
        pages = store.db.execute("PRAGMA page_count").fetchone()[0] - empty
        grown = pages * store.db.execute("PRAGMA page_size").fetchone()[0]
    assert 9 * size < grown < 1.1 * 9 * size


@pytest.mark.parametrize("damaged", [False, True])
def test_the_migration_drops_a_second_copy_unless_the_first_is_damaged(damaged):
    shutil.copyfile(Path(__file__).parents[2] / "sessions" / "format-2.db", os.environ["PATUI_DB"])
    with closing(sqlite3.connect(os.environ["PATUI_DB"])) as old, old:
        (auto,) = old.execute("SELECT id FROM sessions WHERE name = 'auto'").fetchone()
        query = f"SELECT words FROM codes WHERE session_id = {auto} AND role = 'start'"
        (words,) = old.execute(query).fetchone()
        if damaged:
            old.execute("UPDATE codes SET words = zeroblob(length(words)) WHERE role = 'best'")
    with Store() as store:
        assert store.db.execute(query).fetchone() == (words if damaged else b"",)
        assert read_code(store.db, auto, "start").words.tobytes() == words


@pytest.mark.parametrize(
    "clause",
    [
        "ORDER BY updated DESC, id DESC LIMIT 1",
        "WHERE n = 7 AND d = 5 AND equidistant = 0 AND metric = 'hamming' ORDER BY id DESC",
    ],
)
def test_the_latest_session_and_those_of_an_instance_come_from_an_index(clause):
    with Store() as store:
        (step,) = store.db.execute(f"EXPLAIN QUERY PLAN SELECT * FROM sessions {clause}")
    assert "USING INDEX" in step[-1]
