"""Every released format still opens, resumes and exports."""

import json
import math
import os
import shutil
from itertools import combinations, starmap
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from patui.cli.main import cli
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
