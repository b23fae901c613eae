import csv
import json
import math
import signal
import subprocess
import sys
import time
from operator import itemgetter
from threading import Event

import pytest
from click.testing import CliRunner

from patui.cli.main import cli
from patui.sessions.store import Store
from patui.studies.store import Studies
from patui.studies.worker import perform
from tests.oracles import is_code

SMALL = ("6,5", "7,5", "--searcher", "random", "--policy", "plain,reset", "--seed", "1")
BRIEF = (*SMALL, "--budget", "2000", "--repetitions", "3")


def study(*words, status=0):
    result = CliRunner().invoke(cli, ["study", *map(str, words)], catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def runs(name):
    rows = csv.DictReader(study("report", name, "-o", "-").stdout.splitlines())
    return {row["run"]: row for row in rows}


def test_run_report_replay_list_and_delete(tmp_path):
    ran = json.loads(study("run", *BRIEF, "--name", "[/x]", "--json").stdout)
    assert (ran["name"], ran["status"], ran["done"]) == ("[/x]", "finished", 12)
    assert ran == json.loads(study("report", "[/x]", "--json").stdout)
    assert "[/x]: 12 of 12 runs" in study("report", "[/x]").stdout
    assert "[/x]  finished" in study("list").stdout

    row = runs("[/x]")["8"]
    out = tmp_path / "code.csv"
    session = json.loads(study("replay", "[/x]", 8, "--json", "-o", out).stdout)
    assert (session["name"], session["seed"]) == ("[/x]-run-8", int(row["seed"]))
    words = [list(map(int, line.split(","))) for line in out.read_text().splitlines()]
    assert len(words) == int(row["size"])
    assert is_code(words, 7, 5)

    study("delete", "[/x]", "--yes")
    assert json.loads(study("list", "--json").stdout) == []
    with Store() as store:
        assert store.names() == ["[/x]-run-8"]
        assert store.db.execute("SELECT count(*) FROM study_runs").fetchone() == (0,)


def test_resume_adds_repetitions():
    study("run", *BRIEF)
    before = runs("study")
    assert "Nothing is left to do" in study("resume", "study").stderr
    assert "4 runs to do" in study("resume", "study", "--repetitions", 4).stderr
    assert before.items() < runs("study").items()


def test_resume_adds_values_and_ends_as_a_study_that_began_with_them():
    limits = ("--budget", 2000, "--repetitions", 2, "--seed", 1)
    study("run", "6,5", "--population", 20, *limits, "--name", "grown")
    before = runs("grown")
    assert "Nothing is left" in study("resume", "grown", "6,5", "--population", 20).stderr
    added = ("7,5", "--searcher", "ea,random", "--operators", "default", "--operators", "swap,pmx")
    assert "10 runs to do" in study("resume", "grown", *added).stderr
    after = runs("grown")
    assert all(after[k] == row | {"variant": "EA2 fit3 ops default"} for k, row in before.items())
    with Store() as store:
        stored = dict(store.db.execute("SELECT number, variant FROM study_runs"))
    assert stored == {int(number): row["variant"] for number, row in after.items()}

    study("run", "6,5", *added, "--population", 20, *limits, "--name", "whole")
    result = itemgetter("n", "variant", "repetition", "seed", "size")
    assert sorted(map(result, after.values())) == sorted(map(result, runs("whole").values()))
    assert set(stored.values()) == {"EA2 fit3 ops default", "EA2 fit3 ops pmx+swap", "RS2"}


def test_export_writes_the_largest_code_without_searching(monkeypatch):
    study("run", *BRIEF, "--workers", 2)
    rows = [row for row in runs("study").values() if row["n"] == "7"]
    best = max(rows, key=lambda row: (int(row["size"]), -int(row["run"])))
    replayed = study("replay", "study", best["run"], "-o", "-").stdout
    monkeypatch.setattr("patui.search.runner.Run.run", None)
    exported = study("export", "study", "7,5")
    assert exported.stdout == replayed
    assert f"run {best['run']}," in exported.stderr
    few = study("export", "study", "7,5", "--size", 2, "--base", 1, "--format", "text").stdout
    assert [sorted(line.split()) for line in few.splitlines()] == [list("1234567")] * 2


def test_export_gives_the_definition_of_a_code_too_large_to_list():
    study("run", "25,3", "--searcher", "auto", "--budget", 1, "--repetitions", 2)
    exported = json.loads(study("export", "study", "25,3", "--format", "json").stdout)
    assert exported["size"] == math.factorial(25) // 2


@pytest.mark.parametrize(
    ("change", "instance", "status", "complaint"),
    [
        ("", "8,6", 2, "no instance (8,6)"),
        ("", "6-7,5", 2, "name one instance"),
        ("DELETE FROM study_runs WHERE n = 7", "7,5", 1, "No run"),
        ("UPDATE study_codes SET words = zeroblob(length(words))", "7,5", 2, "checksum"),
        ("UPDATE study_runs SET size = 70", "7,5", 1, "does not find the same code"),
    ],
)
def test_export_refuses_with_a_reason(change, instance, status, complaint):
    study("run", *BRIEF)
    with Store() as store:
        store.db.execute(change)
    refused = study("export", "study", instance, status=status)
    assert complaint in refused.stderr
    assert not refused.stdout


def test_a_preset_takes_changes_and_gives_its_name():
    ran = study("run", "--quick", "6,5", "--budget", 1500, "--repetitions", 1, "--json")
    report = json.loads(ran.stdout)
    assert (report["name"], report["runs"]) == ("quick", 10)


def test_a_replay_that_differs_is_an_error():
    study("run", *BRIEF)
    with Store() as store:
        store.db.execute("UPDATE study_runs SET size = 99")
    assert "the study recorded 99" in study("replay", "study", 1, status=1).stderr


@pytest.mark.parametrize(
    ("words", "status", "complaint"),
    [
        (["run"], 2, "Name the instances"),
        (["run", "--paper", "--quick"], 2, "either --paper or --quick"),
        (["run", "7", "5"], 2, "such as 7,5"),
        (["run", "7,5", "--workers", "0"], 2, "workers must be at least 1"),
        (["run", "7,5", "--name", " "], 2, "cannot be empty"),
        (["run", "7,5", "-o", "a.xlsx"], 2, "must end in"),
        (["run", "7,5", "-o", "-", "--json"], 2, "both write"),
        (["run", "7,5", "-o", "no/such/folder.csv"], 1, "folder does not exist"),
        (["resume", "nothing"], 2, "no study named"),
        (["report", "nothing"], 2, "no study named"),
        (["replay", "nothing", "x"], 2, "run must be a whole number"),
    ],
)
def test_bad_input_gets_a_plain_answer_and_leaves_no_study(words, status, complaint):
    assert complaint in study(*words, status=status).stderr
    assert json.loads(study("list", "--json").stdout) == []


def interrupt(words, number, once_past):
    """Start a study in another process, and send it a signal when it has done some more runs."""
    command = [sys.executable, "-c", "from patui.cli.main import main; main()", "study", *words]
    with Store() as store, subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            while not any(found.done > once_past for found in Studies(store.db).all()):
                assert process.poll() is None, process.stderr.read()
                time.sleep(0.05)
            process.send_signal(signal.SIGSTOP)  # so that it does no more runs while we look
            assert "is running" in study("resume", "study", status=1).stderr
        finally:
            process.send_signal(number)
            process.send_signal(signal.SIGCONT)
        return process.wait(), process.stderr.read(), Studies(store.db).get("study")


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_a_study_survives_kill_and_ctrl_c():
    endless = [*SMALL, "--budget", "300k", "--repetitions", "20000", "--workers", "1"]
    _, _, killed = interrupt(["run", *endless], signal.SIGKILL, 2)
    assert killed.status == "interrupted"
    before = runs("study")

    status, said, paused = interrupt(["resume", "study"], signal.SIGINT, killed.done + 2)
    assert (status, paused.status) == (130, "paused")
    assert f"{80_000 - killed.done:,} runs to do" in said
    assert "Go on with: patui study resume study" in said
    after = runs("study")
    assert before.items() < after.items()
    for number, row in after.items():
        assert int(row["size"]) == perform(paused.grid.settings(int(number)), Event()).size
