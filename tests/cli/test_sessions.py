import json
import os

import numpy as np
import pytest
from click.testing import CliRunner

from patui.cli.main import cli
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.codes.symmetry import Symmetry
from patui.known.bounds.evidence import Bound, Evidence
from patui.known.comparison import known_sizes
from patui.sessions.store import Store

WORDS = [[0, 1, 2, 3], [1, 2, 3, 0], [2, 3, 0, 1], [3, 0, 1, 2]]


@pytest.fixture(autouse=True)
def two_sessions(scratch_database, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shift = np.array([[0, 1, 2, 3, 5, 6, 7, 4]], np.int16)
    symmetry = Symmetry(shift, np.array(WORDS[:1], np.uint8), 4)
    with Store() as store:
        store.add_code(Code(WORDS, "shifts", symmetry), 4, "[/x]")
        store.add_code(Code(WORDS[:2], "two \x1b[2J words"), 3, "[bold]")


def patui(line, status=0, **options):
    result = CliRunner().invoke(cli, line, catch_exceptions=False, **options)
    assert result.exit_code == status, result.output
    return result


def names():
    return [session["name"] for session in json.loads(patui("list --json").stdout)]


def test_the_list_shows_names_as_they_are():
    header, newer, older = patui("list").stdout.splitlines()
    assert header.split()[:5] == ["name", "n", "d", "searcher", "size"]
    assert newer.split()[:6] == ["[bold]", "4", "3", "import", "2", "finished"]
    assert older.split()[:6] == ["[/x]", "4", "4", "import", "4", "optimal"]


def test_db_works_before_or_after_the_command():
    assert patui("--db other.db list --json").stdout == "[]\n"
    assert patui("list --db other.db --json").stdout == "[]\n"
    assert "no sessions" in patui("--db patui.db list --db other.db").stderr


def test_show_prints_the_group_and_its_representatives():
    text = patui("show [/x]").stdout
    assert "order 4, with 1 orbit" in text
    assert "(0 1 2 3)" in text
    assert text.splitlines()[-1].split() == ["Representatives", "0", "1", "2", "3"]
    assert json.loads(patui("show [/x] --json").stdout)["symmetry"]["order"] == 4
    assert json.loads(patui("show [bold] --json").stdout)["symmetry"] is None


def test_an_origin_cannot_steer_the_terminal():
    assert "two ?[2J words" in patui("show [bold]").stdout


@pytest.mark.parametrize(
    ("size", "phrase"),
    [(1, "1 more than the 1 published in a paper"), (2, "Equal to"), (5, "3 fewer than")],
)
def test_the_comparison_never_claims_a_record(monkeypatch, size, phrase):
    published = Bound(size, "a paper", Evidence.QUOTED)
    sizes = known_sizes(Instance(4, 3))._replace(lower=published, published=published)
    monkeypatch.setattr("patui.cli.report.known_sizes", lambda instance: sizes)
    text = patui("show [bold]").stdout
    assert phrase in text
    assert "a paper, as cited by others" in text
    assert "record" not in text


def test_rename():
    patui("rename [/x] 'a better name'")
    assert "already a session" in patui("rename [bold] 'a better name'", 2).stderr
    assert names() == ["[bold]", "a better name"]


def test_delete_in_a_script_does_not_ask_and_is_all_or_nothing():
    patui("delete [/x] nobody", 2)
    assert len(names()) == 2
    patui("delete [/x] [bold] [/x]")
    assert names() == []


def test_delete_on_a_terminal_asks_unless_told_yes(monkeypatch):
    monkeypatch.setattr(os, "isatty", lambda descriptor: True)
    patui("delete [/x]", 1, input="\n")
    assert len(names()) == 2
    patui("delete [/x]", input="y\n")
    patui("delete [bold] --yes")
    assert names() == []


def test_export_passes_its_options_on():
    assert patui("export [bold]").stdout == "0,1,2,3\n1,2,3,0\n"
    changed = patui("export [/x] --size 2 --base 1 --inverse --format text").stdout
    assert changed == "1 2 3 4\n4 1 2 3\n"
    assert json.loads(patui("export [/x] --format json").stdout)["name"] == "[/x]"
    assert "size must be" in patui("export [/x] --size abc", 2).stderr


def test_export_replaces_a_file_only_by_force(tmp_path):
    file = tmp_path / "code.csv"
    file.write_text("precious")
    assert "--force" in patui("export [/x] -o code.csv", 1).stderr
    assert file.read_text() == "precious"
    assert "Wrote 4 words" in patui("export [/x] -o code.csv --force").stderr
    assert np.loadtxt(file, delimiter=",").tolist() == WORDS


@pytest.mark.parametrize("line", ["show [/y]", "rename [/y] z", "delete [/y]", "export [/y]"])
def test_an_unknown_session_gets_a_plain_answer(line):
    assert "no session named '[/y]'" in patui(line, 2).stderr
