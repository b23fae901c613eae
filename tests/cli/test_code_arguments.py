"""Every command that takes a code takes a file or a session."""

import json
from pathlib import Path

import pytest

from tests.commands import patui, report


@pytest.fixture(autouse=True)
def one_code_twice(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    patui("run 7 5 --searcher random --target 16 --seed 1 --name saved --out code.csv")
    Path("message").write_text("hello")


@pytest.mark.parametrize(
    "line",
    [
        "verify {} --distance 5 --json",
        "verify {} --metric kendall --inverse --json",
        "export {} --format text --base 1",
        "encode {} message",
        "simulate {} --trials 20 --levels 0.2 --json",
        "import {} --name copy --json",
    ],
)
def test_a_file_and_a_session_give_the_same(line):
    def result(code):
        printed = patui(line.format(code)).stdout
        if "--json" not in line:
            return printed
        if line.startswith("import"):
            patui("delete copy")
        rows = value if isinstance(value := json.loads(printed), list) else [value]
        varying = {"notes", "code", "origin", "created", "updated"}
        return [{key: row[key] for key in row.keys() - varying} for row in rows]

    assert result("saved") == result("code.csv")


def test_a_failed_check_of_a_session_names_its_rows():
    assert "less than d = 6" in patui("verify saved --distance 6", status=1).stderr


def test_an_option_for_files_is_refused_for_a_session():
    assert "--columns is for reading a file" in patui("verify saved --columns 1-3", status=2).stderr


def test_export_prefers_the_session_and_verify_the_file():
    Path("saved").write_text("0 1\n1 0\n")
    assert patui("export saved").stdout == Path("code.csv").read_text()
    assert report("verify saved")["n"] == 2


def test_an_unknown_name_suggests_a_session():
    assert "Did you mean 'saved'" in patui("verify savde", status=2).stderr


def test_run_and_resume_take_a_base_and_a_header():
    expected = patui("export saved --base 1 --header").stdout
    assert patui("resume saved --out - --base 1 --header").stdout == expected
    again = "run 7 5 --searcher random --target 16 --seed 1"
    assert patui(f"{again} --out - --base 1 --header").stdout == expected
    assert "--out" in patui(f"{again} --header", status=2).stderr


@pytest.mark.parametrize("metric", ["hamming", "kendall", "chebyshev", "ulam"])
def test_verify_says_how_far_apart_that_many_words_can_be(metric):
    found = report(f"verify code.csv --metric {metric}")
    designed = report(f"design 7 --size 16 --metric {metric}")
    assert found["min_distance"] < found["design_distance"] == designed["d"]
    assert f"16 words {designed['d']} apart" in patui(f"verify code.csv --metric {metric}").stdout
    assert "Farther" not in patui(f"verify {designed['name']}").stdout


def test_a_stuck_run_says_what_to_try():
    said = patui("run 6 4 --policy plain --budget 300k --seed 1").stderr
    assert "No word can be added" in said
    assert "Try" not in patui("run 6 5 --policy reset --budget 300k --seed 1").stderr
