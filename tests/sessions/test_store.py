import math
import shlex

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from patui.actions.codes import NamedCode
from patui.actions.export import export
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.codes.symmetry import Symmetry
from patui.errors import InputError, PatuiError
from patui.search.progress import Status
from patui.search.settings import Settings
from patui.sessions.names import command_on, printable
from patui.sessions.store import Store


def cyclic(n, size=None):
    return Code([[(p + shift) % n for p in range(n)] for shift in range(size or n)], "shifts")


@pytest.fixture
def store():
    with Store() as store:
        yield store


def test_a_code_comes_back_with_its_origin_and_symmetry(store):
    shift = np.array([[0, 1, 2, 4, 5, 3]], np.int16)
    symmetry = Symmetry(shift, np.array([[0, 1, 2]], np.uint8), 3)
    session = store.add_code(Code(cyclic(3).words, "a Latin square", symmetry), 3)
    assert (session.name, session.searcher, session.seed) == ("import-3-3", "import", None)
    assert (session.size, session.status) == (3, Status.OPTIMAL)
    with Store() as another:
        code = another.code(session.name)
        assert (code, code.origin) == (cyclic(3), "a Latin square")
        assert code.symmetry.to_json() == another.symmetry(session.name).to_json()
        assert code.symmetry.to_json() == symmetry.to_json()


def test_a_code_that_fails_its_distance_is_not_saved(store):
    with pytest.raises(PatuiError):
        store.add_code(Code([[0, 1, 2], [0, 2, 1]]), 3)
    assert store.sessions() == []


def test_sessions_get_free_names_and_are_listed_newest_first(store):
    for size in (2, 4, 3):
        store.add_code(cyclic(5, size), 4)
    store.add_code(cyclic(4), 4, kind="design")
    names = [session.name for session in store.sessions()]
    assert names == ["design-4-4", "import-5-4-3", "import-5-4-2", "import-5-4"]
    assert store.best_sizes() == {Instance(5, 4): 4, Instance(4, 4): 4}
    assert store.get("design-4-4").command() == "patui design 4 --size 4"


@pytest.mark.parametrize("name", ["[/x]", "'; DROP TABLE sessions; --", "=1+1", "符号 %_", "-o"])
def test_a_name_is_only_text(store, name):
    store.add_code(cyclic(4), 4, "other")
    store.add_code(cyclic(3), 3, name)
    assert store.code(name) == cyclic(3)
    store.delete(name)
    assert store.names() == ["other"]


@pytest.mark.parametrize("name", ["", "  ", "two\nlines", "\x1b[2J", "x" * 201, "\udcff", "taken"])
def test_an_unfit_name_is_refused(store, name):
    store.add_code(cyclic(3), 3, "taken")
    store.add_code(cyclic(3), 3, "mine")
    with pytest.raises(InputError, match="name"):
        store.add_code(cyclic(3), 3, name)
    with pytest.raises(InputError, match="name"):
        store.rename("mine", name)
    assert store.names() == ["mine", "taken"]


@given(st.text(st.characters(), min_size=1))
def test_any_text_can_be_made_printable_and_quoted_for_a_shell(text):
    name = printable(text)
    assert name.encode().decode().splitlines() == [name]
    assert shlex.split(command_on(name, "resume"))[-1] == name


def test_an_unknown_session_suggests_a_near_name(store):
    store.add_code(cyclic(3), 3, "monday")
    with pytest.raises(InputError, match=r"no session named 'mondy'\. Did you mean 'monday'"):
        store.get("mondy")
    with pytest.raises(InputError, match="no session named"):
        store.get("\udcff")


def test_deleting_leaves_no_rows_and_no_lock_file(store):
    store.add_code(cyclic(3), 3, "gone")
    store.delete("gone")
    assert [store.db[table].count for table in ("sessions", "codes", "bounds")] == [0, 0, 0]
    assert not list(store.path.parent.glob("*-locks/*"))


def test_bounds_too_large_for_an_integer_column_are_exact(store):
    store.add_code(cyclic(30), 2)
    assert store.db.execute("SELECT upper FROM bounds").fetchone() == (str(math.factorial(30)),)
    short = "SELECT count(*) FROM sessions JOIN bounds ON id = session_id WHERE size < lower"
    assert store.db.execute(short).fetchone() == (1,)


@pytest.mark.parametrize("damage", ["words = x'000102020100020001'", "words = x''", "symmetry = 1"])
def test_a_damaged_code_is_not_handed_out(store, damage):
    store.add_code(cyclic(3), 3, "mine")
    store.db.execute(f"UPDATE codes SET {damage}")
    with pytest.raises(InputError, match="'mine' is damaged"):
        store.code("mine")


def test_a_damaged_row_is_reported(store):
    store.add_code(cyclic(3), 3)
    store.db.execute("UPDATE sessions SET status = 'lost'")
    with pytest.raises(InputError, match="damaged"):
        store.sessions()


def test_an_option_that_is_newer_than_the_session_takes_its_default(store):
    store.add_search(Settings.create(5, 4, policy="plain"), "old", None)
    store.db.execute("UPDATE sessions SET options = json_remove(options, '$.tournament')")
    options = store.get("old").settings.options
    assert (options["tournament"], options["policy"]) == (3, "plain")


def test_an_export_never_replaces_the_database(store):
    store.add_code(cyclic(3), 3, "mine")
    with pytest.raises(InputError, match="is the database"):
        export(
            NamedCode.of_session(store, "mine"),
            store.path,
            store.path,
            format="csv",
            overwrite=True,
        )
    assert store.code("mine") == cyclic(3)
