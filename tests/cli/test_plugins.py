"""Plug-ins in sessions and studies, from the command line."""

import shlex
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from patui.search.runner import Run
from patui.sessions import saved_run
from patui.sessions.store import Store
from tests import ideas
from tests.commands import patui, report
from tests.oracles import is_code

SMALL = "--plugin ideas.py --population 10 --stagnation 50 --seed 1"
OWN = f"{SMALL} --fitness least --policy replace_one --operators ox,compose,Exchange"


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ideas.__file__, "ideas.py")


def words(name):
    return patui(f"export {name}").stdout


def edit(old, new):
    Path("ideas.py").write_text(Path("ideas.py").read_text().replace(old, new))


def test_a_session_resumes_exactly_but_only_with_the_same_functions():
    patui(f"run 7 5 {OWN} --budget 777 --name broken")
    assert "--plugin ideas.py" in patui("resume broken --budget 9999", 2).output
    edit("ONE = 1", "ONE = 2")
    assert "'replace_one'" in patui("resume broken --budget 9999 --plugin ideas.py", 2).output
    assert report("show broken")["settings"]["budget"] == 777
    edit("ONE = 2", "ONE = 1")
    patui("resume broken --budget 9999 --plugin ideas.py")
    patui("--plugin ideas.py resume broken --budget 30k")
    command = shlex.split(report("show broken")["command"])
    patui([*command[1:], "--name", "unbroken"])
    assert words("broken") == words("unbroken")


def test_a_session_is_read_without_its_plugin():
    patui(f"run 7 5 {OWN} --budget 2k --name mine")
    Path("ideas.py").unlink()
    shown = patui("show mine").stdout
    assert all(line in shown for line in ("def conflicts_of(", "ONE = 1", "def compose("))
    assert "def faulty" not in shown
    (listed,) = report("list")
    assert len(listed["settings"]["options"]["plugins"]) == 4
    assert len(words("mine").splitlines()) == listed["size"]
    patui("export mine --out mine.json")
    patui("verify mine.json --distance 5")
    with Store() as store:
        stored = store.get("mine").settings
        assert store.db.execute("PRAGMA user_version").fetchone()[0] > 2  # so 1.2 refuses it
    with pytest.raises(ValueError, match="--plugin"):
        Run(stored)


def test_a_session_keeps_its_last_checkpoint_when_its_plugin_fails(monkeypatch):
    monkeypatch.setattr(saved_run, "CHECKPOINT_SECONDS", 0)
    line = "run 8 4 --plugin ideas.py --fitness faulty --seed 1 --name mine"
    error = patui(line, 1).stderr.splitlines()[-1]
    assert "'faulty'" in error
    with Store() as store:
        assert is_code(store.code("mine"), 8, 4)
        assert 3000 <= store.get("mine").evaluations <= 4000  # it fails at the 4,001st
    assert patui("resume mine --plugin ideas.py", 1).stderr.splitlines()[-1] == error


def test_nothing_is_stored_for_a_function_that_does_not_compile():
    edit("return distances.min()", "return distances.least()")
    for command in ("run 7 5", "study run 7,5"):
        assert "ideas.py, line 17" in patui(f"{command} {SMALL} --fitness least", 2).output
    assert report("list") == report("study list") == []


def test_ctrl_c_ends_an_endless_loop():
    line = f"run 8 7 {SMALL} --fitness faulty --name stuck"
    command = [sys.executable, "-m", "patui", *line.split()]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert any("Ctrl-C pauses" in line for line in process.stderr)
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
        finally:
            process.kill()
        assert "'faulty'" in process.stderr.read()
    assert report("show stuck")["status"] == "interrupted"


def test_a_study_runs_resumes_and_replays_with_its_plugin_and_reports_without():
    variants = "--searcher ea,random --fitness fit3,least --policy reset,replace_one"
    first = report(f"study run 6,5 {SMALL} {variants} --budget 2k --repetitions 2 --name s")
    assert first["done"] == 10
    assert "--plugin" in patui("study resume s --repetitions 3", 2).output
    assert "--plugin" in patui("study replay s 4", 2).output
    patui("study replay s 1")
    assert report("study report s") == first
    assert report("study resume s --repetitions 3 --plugin ideas.py")["done"] == 15
    assert "replace_one" in report("study replay s 14 --plugin ideas.py")["origin"]
    edit("ONE = 1", "ONE = 2")
    assert "changed" in patui("study resume s --repetitions 4 --plugin ideas.py", 2).output
    assert report("study report s")["runs"] == 15


def test_ideas_join_a_finished_study_whose_results_need_no_plugin():
    limits = "--population 10 --stagnation 50 --seed 1 --budget 2k --repetitions 2"
    patui(f"study run 7,5 --searcher ea,random {limits} --name s")
    said = patui("study resume s --plugin ideas.py --policy replace_one").stderr
    assert "2 runs to do" in said
    # Some runs of fit1 would use the policy, and those of tabu would not.
    assert "--plugin" in patui("study resume s --fitness fit1", 2).output
    assert report("study report s")["runs"] == 6
    assert report("study resume s --searcher tabu")["done"] == 8
    edit("ONE = 1", "ONE = 2")
    assert "changed" in patui("study resume s --plugin ideas.py --fitness least", 2).output

    patui(f"study run 7,5 {OWN} --budget 2k --repetitions 2 --name own")
    Path("ideas.py").unlink()
    (variant,) = report("study report own --growth")["instances"][0]["variants"]
    code = [line.split(",") for line in patui("study export own 7,5").stdout.splitlines()]
    assert len(code) == variant["max"]
    assert is_code([list(map(int, word)) for word in code], 7, 5)
    assert "7,5,ea replace_one fit3,2000," in patui("study report s --growth -o -").stdout


def test_a_study_stops_at_a_plugin_that_fails():
    line = f"study run 8,4 {SMALL} --fitness faulty --budget 2k --name s"
    assert "NaN" in patui(line, 1).output
    assert report("study report s")["status"] == "paused"
