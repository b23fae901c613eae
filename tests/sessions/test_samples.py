"""Every released format still opens, resumes and exports."""

import csv
import json
import math
import os
import shutil
import sqlite3
from contextlib import closing
from itertools import combinations, starmap
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from patui.cli.main import cli
from patui.sessions.code_table import read_code
from patui.sessions.database import open_database
from patui.sessions.migrations import FORMAT_VERSION
from tests.oracles import is_code, kendall

SAMPLES = Path(__file__).parents[2] / "sessions"


@pytest.fixture(autouse=True, params=range(1, FORMAT_VERSION + 1))
def copy_of_sample(request, scratch_database):
    shutil.copyfile(SAMPLES / f"format-{request.param}.db", os.environ["PATUI_DB"])


def patui(line):
    result = CliRunner().invoke(cli, line, catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def assert_exports(session):
    words = np.loadtxt(patui(f"export {session['name']}").splitlines(), int, delimiter=",", ndmin=2)
    assert len(words) == session["size"]
    assert is_code(words, session["n"], session["d"])


@pytest.mark.parametrize("name", ["auto", "ea", "random", "tabu", "orbit", "whole"])
def test_a_paused_search_resumes_and_exports(name):
    before = json.loads(patui(f"show {name} --json"))
    after = json.loads(patui(f"resume {name} --json"))
    assert (before["status"], after["status"]) == ("paused", "finished")
    assert after["evaluations"] >= before["settings"]["budget"] > before["evaluations"]
    assert after["size"] >= before["size"]
    assert_exports(after)


@pytest.mark.parametrize("name", ["imported", "designed"])
def test_a_stored_code_exports_and_can_be_extended(name):
    before = json.loads(patui(f"show {name} --json"))
    assert_exports(before)
    after = json.loads(patui(f"resume {name} --searcher ea --seed 1 --budget 20k --json"))
    assert after["size"] > before["size"]
    assert_exports(after)


def test_every_stored_value_and_code_survives_the_migration():
    with closing(sqlite3.connect(os.environ["PATUI_DB"])) as old:
        old.row_factory = sqlite3.Row
        tables = ("sessions", "bounds", "history", "state", "studies", "study_runs", "codes")
        before = {t: list(map(dict, old.execute(f"SELECT * FROM {t}"))) for t in tables}
    with open_database() as db:
        for table, rows in before.items():
            columns = [column for column in rows[0] if column != "words"]
            now = db.execute(f"SELECT {', '.join(columns)} FROM {table}").fetchall()
            assert set(now) == {tuple(map(row.get, columns)) for row in rows}
        for row in before["codes"]:
            code = read_code(db, row["session_id"], row["role"])
            assert code.size == int(row["size"])
            assert not row["words"] or code.words.tobytes() == row["words"]


def test_the_study_exports_its_largest_code():
    (instance,) = json.loads(patui("study report tiny --json"))["instances"]
    words = np.loadtxt(patui("study export tiny 6,5").splitlines(), int, delimiter=",")
    assert len(words) == max(variant["max"] for variant in instance["variants"])
    assert is_code(words, 6, 5)


@pytest.mark.parametrize("copy_of_sample", [1, 2], indirect=True)
def test_a_study_without_histories_says_what_to_run_for_its_curves():
    refused = CliRunner().invoke(cli, "study report tiny --growth")
    assert refused.exit_code == 1
    again = json.loads(patui(refused.stderr.rpartition(": patui ")[2] + " --name again --json"))
    assert again["instances"] == json.loads(patui("study report tiny --json"))["instances"]

    patui("study resume tiny --fitness fit1")
    partly = CliRunner().invoke(cli, "study report tiny --growth -o -")
    assert {line.split(",")[2] for line in partly.stdout.splitlines()[1:]} == {"EA2 fit1"}
    assert "patui study run 6,5" in partly.stderr


@pytest.mark.parametrize("copy_of_sample", range(3, FORMAT_VERSION + 1), indirect=True)
def test_a_study_that_was_added_to_keeps_its_numbers_and_curves():
    rows = csv.DictReader(patui("study report grown -o -").splitlines())
    shown = {(int(r["run"]), int(r["n"]), r["variant"], int(r["repetition"])) for r in rows}
    with open_database() as db:
        query = (
            "SELECT number, n, variant, repetition FROM study_runs JOIN studies ON id = study_id"
        )
        assert shown == set(db.execute(f"{query} WHERE name = 'grown'"))
    assert len(shown) == 2 * 2 * 3
    assert "7,5,RS1,5000," in patui("study report grown --growth -o -")


def test_the_study_reports_its_runs(tmp_path):
    patui(["study", "report", "tiny", "--out", str(tmp_path / "runs.csv")])
    assert len((tmp_path / "runs.csv").read_text().splitlines()) == 1 + 2 * 3


@pytest.mark.parametrize("copy_of_sample", range(2, FORMAT_VERSION + 1), indirect=True)
def test_an_unlisted_code_and_a_rank_code_come_back():
    assert json.loads(patui("show unlisted --json"))["size"] == math.factorial(25) // 2
    assert len(set(patui("export unlisted --size 100").splitlines())) == 100
    words = np.loadtxt(patui("export kendall").splitlines(), int, delimiter=",").tolist()
    assert len(words) == json.loads(patui("show kendall --json"))["size"]
    assert min(starmap(kendall, combinations(words, 2))) == 3
