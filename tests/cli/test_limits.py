"""Requests that would take too long or too much room, or that cannot be proven."""

import threading
from itertools import pairwise
from types import SimpleNamespace

import pytest

from patui import construct, save
from patui.cli import waiting
from patui.codes import verifier
from tests.commands import patui, report


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_no_command_starts_a_file_that_cannot_fit(tmp_path, monkeypatch):
    monkeypatch.setattr("shutil.disk_usage", lambda folder: SimpleNamespace(total=99, free=20))
    for line in (
        "design 30 --size 1e7 --name big",
        "export big --size 1e7",
        "run 8 6",
        "encode residue:6,2",
    ):
        assert "has 20 bytes of space left" in patui(f"{line} -o out.csv", 1, "hello").stderr
        assert not (tmp_path / "out.csv").exists()


def test_an_unlisted_export_of_inverses_imports_as_advised():
    save(construct("systematic:20"), "code.json")
    patui("import code.json --name mine")
    patui("export mine --inverse -o inverses.json")
    assert "to import those, give --inverse." in patui("import inverses.json", 1).stderr
    assert report("import inverses.json --inverse")["d"] == 3
    assert "to import those, leave out --inverse." in patui("import code.json --inverse", 1).stderr


def test_a_run_says_what_it_is_waiting_for(monkeypatch):
    said, explained, is_small = [], threading.Event(), verifier.is_small

    def say(line):
        said.append(line)
        if line.startswith("Verifying"):
            explained.set()

    monkeypatch.setattr(waiting, "say", say)
    monkeypatch.setattr(waiting, "_PATIENCE_SECONDS", 0)
    monkeypatch.setattr(waiting, "_POLL_SECONDS", 0.01)
    monkeypatch.setattr(verifier, "is_small", lambda *code: explained.wait(20) and is_small(*code))
    patui("run 8 6")
    assert explained.is_set() and all(line != after for line, after in pairwise(said))
