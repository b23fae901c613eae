"""`--metric` and `--inverse`, from a file to a session and back."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

import patui as library
from patui.codes.instance import Instance
from patui.known import catalogue
from patui.metrics import KENDALL
from tests.commands import patui, report
from tests.oracles import least_distance

ORDERINGS = [[0, 1, 3, 2], [0, 2, 3, 1]]
RANKS = [[0, 1, 3, 2], [0, 3, 1, 2]]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("orderings.txt", ORDERINGS, "%d")
    np.savetxt("ranks.txt", RANKS, "%d")


@pytest.mark.parametrize("metric", ["kendall", "chebyshev", "ulam"])
def test_a_run_keeps_its_metric_through_a_session_and_an_export(metric):
    made = report(f"run 6 3 --metric {metric} --target 2 --name one --out one.json")
    assert made["metric"] == made["bounds"]["metric"] == metric
    assert f"--metric {metric}" in made["command"]
    assert metric in patui("list").stdout
    assert f"{metric.capitalize()} distance at least 3" in patui("show one").stdout
    checked = report("verify one.json")
    assert checked["metric"] == metric
    assert checked["min_distance"] == least_distance(library.load("one.json"), metric) >= 3
    for start in ("one", "one.json"):
        assert report(f"run 6 3 --from {start} --target 2")["metric"] == metric


def test_hamming_sessions_show_no_metric():
    patui("run 6 6")
    assert "metric" not in patui("list").stdout + patui("show auto-6-6").stdout.lower()


def test_verify_says_when_the_other_reading_passes():
    failed = patui("verify ranks.txt --metric kendall -d 3", 1)
    assert "Read as rank vectors, the rows are at distance 3: give --inverse." in failed.stderr
    assert "--inverse" not in patui("verify ranks.txt --metric kendall -d 4", 1).stderr
    assert "give --inverse" in patui("verify ranks.txt --metric kendall").stderr
    assert "--inverse" not in patui("verify orderings.txt --metric kendall").stderr
    failed = patui("verify orderings.txt --metric kendall --inverse -d 3", 1)
    assert "leave out --inverse" in failed.stderr
    passed = report("verify ranks.txt --metric kendall --inverse -d 3")
    assert (passed["min_distance"], passed["inverse_min_distance"]) == (3, 1)
    assert library.load("ranks.txt", metric="kendall", inverse=True).words.tolist() == ORDERINGS


def test_an_export_of_inverses_claims_no_distance():
    assert report("import ranks.txt --metric kendall --inverse --name pair")["d"] == 3
    assert "The words are orderings." in patui("export pair -o plain.h").stderr
    assert "#define PAIR_DISTANCE 3" in Path("plain.h").read_text()
    assert "The words are rank vectors." in patui("export pair --inverse -o other.h").stderr
    header = Path("other.h").read_text()
    assert "_DISTANCE" not in header and "The words are rank vectors" in header

    patui("export pair --inverse -o other.json")
    stored = json.loads(Path("other.json").read_text())
    assert (stored["d"], stored["form"], stored["words"]) == (None, "rank vectors", RANKS)
    with pytest.warns(UserWarning, match="holds rank vectors: give `inverse=True`"):
        assert library.load("other.json").min_distance == 1
    assert report("verify other.json --inverse")["min_distance"] == 3

    patui("export pair --header -o named.csv")
    assert Path("named.csv").read_text().startswith("place0,")
    assert report("verify named.csv --metric kendall")["min_distance"] == 3


def test_a_start_is_verified_in_the_metric_of_the_run():
    patui("import orderings.txt --metric kendall --name pair")
    assert "at distance 2" in patui("run 4 3 --metric ulam --from pair", 2).stderr
    proven = library.Code(ORDERINGS, metric="kendall")
    proven.verify(3)
    with pytest.raises(library.InputError, match="at distance 1"):
        library.build(4, 3, metric="chebyshev", start=proven)


@pytest.mark.parametrize(
    ("line", "refusal"),
    [
        ("run 6 3 --metric ulam --equidistant", "no equidistant codes in the ulam"),
        ("run 6 3 --metric kendall --searcher whole --target 4", "whole cannot search in the"),
        ("bounds 6 16 --metric kendall", "cannot exceed 15"),
        ("bounds 6 6 --metric chebyshev", "cannot exceed 5"),
        ("import ranks.txt --metric ulam --mols", "no code in the Ulam distance"),
        ("verify ranks.txt --metric lee", "kendall"),
    ],
)
def test_what_is_not_offered_is_refused_by_name(line, refusal):
    assert refusal in patui(line, 2).stderr


def test_bounds_cover_every_distance_of_the_metric():
    assert [known["d"] for known in report("bounds 5 --metric kendall")] == list(range(1, 11))
    assert "d=10" in patui("bounds --metric kendall --max-n 5").stdout
    assert "Singleton" in patui("bounds 9 4 --metric ulam").stdout
    assert library.bounds(7, 3, metric="chebyshev").deza_frankl == 140


def test_a_study_runs_in_its_metric():
    line = "study run 5,7 --metric kendall --searcher auto --repetitions 1 --workers 1 --name far"
    assert report(line)["instances"][0]["bounds"]["metric"] == "kendall"
    assert "Kendall (5,7)" in patui("study report far 5,7").stdout
    assert patui("study report far -o -").stdout.splitlines()[1].endswith(",kendall")


def test_release_1_0_would_not_see_a_rank_entry(tmp_path):
    code = library.Code(ORDERINGS, metric="kendall")
    assert catalogue.add(code, Instance(4, 3, metric=KENDALL), "patui run", tmp_path)
    assert not list(tmp_path.glob("n*-d*.json"))
    assert json.loads(Path("kendall-n04-d03.json").read_text())["format"] == 2
    assert [entry["metric"] for entry in report("catalogue list --folder .")] == ["kendall"]
    assert report("catalogue list --folder . --metric ulam") == []


@pytest.mark.parametrize(("metric", "d"), [("kendall", 5), ("chebyshev", 6), ("ulam", 4)])
def test_an_unlisted_code_travels_as_its_definition(metric, d):
    made = report(f"run 40 {d} --metric {metric} --name long --out long.json")
    checked = report(f"verify long.json --distance {d}")
    assert (checked["metric"], checked["size"], checked["passed"]) == (metric, made["size"], True)
    patui("export long --size 40 --inverse --out head.csv")
    assert least_distance(library.load("head.csv", inverse=True), metric) >= d
    assert "proves nothing" in patui("verify long.json --metric hamming", 2).stderr


def test_a_bare_definition_brings_its_own_metric():
    Path("block.json").write_text('{"definition": {"kind": "systematic", "n": 62}}')
    made = report("import block.json")
    assert (made["metric"], made["d"], made["size"]) == ("kendall", 3, math.factorial(60))


def test_a_stated_metric_is_never_dropped_in_silence():
    Path("own.json").write_text(json.dumps({"metric": " Kendall", "words": ORDERINGS}))
    assert library.load("own.json").metric == "kendall"
    Path("own.json").write_text(json.dumps({"metric": "cayley", "words": ORDERINGS}))
    with pytest.warns(UserWarning, match="no metric .cayley"):
        assert library.load("own.json").metric == "hamming"
