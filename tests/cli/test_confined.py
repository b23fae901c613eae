"""`--keep` and `--group` in sessions."""

import shlex
from pathlib import Path

import pytest

from tests.commands import patui, report


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def words(name):
    return patui(f"export {name}").stdout.splitlines()


def repeated(session):
    return report(shlex.join(shlex.split(session["command"])[1:]))["name"]


def test_an_import_is_extended_and_its_command_repeats_that():
    patui("run 7 5 --searcher random --target 35 --seed 1 --out mine.csv")
    assert "--keep" in patui("run 7 5 --from mine.csv").stderr
    patui("import mine.csv --name mine")
    session = report("resume mine --keep --seed 1")
    assert (session["status"], session["start_kept"]) == ("largest", 35)
    assert words("mine")[:35] == Path("mine.csv").read_text().splitlines()
    assert words(repeated(session)) == words("mine")
    again = patui("resume mine --time 1")
    assert "Nothing is left" in again.stderr
    assert "largest extension" in again.stdout
    assert "cannot change" in patui("resume mine --keep", 2).stderr


def test_a_session_holds_its_group_and_gives_it_to_others():
    Path("group.txt").write_text("(1,2,3,4,5,6,7)\n")
    patui("run 7 5 --group group.txt --budget 1 --seed 1 --name first")
    Path("group.txt").unlink()
    session = report("resume first --budget 40k")
    patui("run 7 5 --group first --budget 40k --seed 1 --name second")
    assert words("first") == words("second") == words(repeated(session))
    assert "symbols (0 1 2 3 4 5 6)" in patui("show first").stdout


def test_a_group_that_cannot_be_searched_leaves_no_session():
    assert "no valid orbit" in patui("run 7 5 --group '(1,2)'", 1).stderr
    assert "no file and no session" in patui("run 7 5 --group absent", 2).stderr
    assert report("list") == []
