"""`patui inspect` and `patui equivalent`."""

import itertools
import json
import signal
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

import psutil
import pytest

from patui import build, load, save
from tests.commands import patui, report
from tests.oracles import distance

pytest.importorskip("igraph")
AFFINE = [[(a * x + b) % 5 for x in range(5)] for a in range(1, 5) for b in range(5)]
SHUFFLED = [[word[p] for p in (1, 0, 2, 3, 4)] for word in AFFINE]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, words in {"affine": AFFINE, "shuffled": SHUFFLED, "part": AFFINE[:7]}.items():
        save(words, f"{name}.txt")


def tally(values):
    return {str(value): count for value, count in Counter(values).items()}


def test_inspect_agrees_with_plain_counting():
    whole, part = report("inspect shuffled.txt part.txt")
    for found, words in ((whole, SHUFFLED), (part, AFFINE[:7])):
        pairs = itertools.combinations(words, 2)
        assert found["distances"] == tally(itertools.starmap(distance, pairs))
        assert found["fixed_points"] == tally(5 - distance(word, range(5)) for word in words)
        assert sum(found["automorphisms"]["orbits"]) == found["size"] == len(words)
    assert (whole["maximal"], part["maximal"]) == (True, False)
    assert (whole["spread"], part["spread"]) == ({"fewest": 4, "most": 4}, {"fewest": 1, "most": 2})
    assert (whole["ready"]["equivalent"], part["ready"]["equivalent"]) == (True, False)
    assert whole["automorphisms"]["order"] == 2 * 20**2
    assert [each["shared"] for each in report("inspect affine.txt part.txt")] == [[20, 7], [7, 7]]
    assert "7 with part.txt" in patui("inspect affine.txt part.txt").stdout


def test_a_stored_group_is_a_subgroup_and_makes_the_distances_exact():
    patui("run 11 8 --name m11")
    assert "Subgroup" in patui("show m11").stdout
    found = report("inspect m11")
    assert (found["subgroup_order"], found["automorphisms"]["order"]) == (7920, 2 * 7920**2)
    assert not found["distances_sampled"]
    assert sum(found["distances"].values()) == 7920 * 7919 // 2


@pytest.mark.parametrize("metric", ["hamming", "ulam"])
def test_one_word_repeated_is_described_as_one_word(metric):
    Path("one.txt").write_text("1 0 2\n1 0 2\n")
    assert "1 repeated row" in patui(f"inspect one.txt --metric {metric}").stderr
    found = report(f"inspect one.txt --metric {metric}")
    assert (found["size"], found["min_distance"], found["distances"]) == (1, None, {})


def test_an_unlisted_code_gets_what_its_definition_tells():
    patui("run 14 3 --name even")
    found = report("inspect even")
    assert (found["min_distance"], found["maximal"], found["automorphisms"]) == (3, True, None)
    assert found["subgroup_order"] == found["size"] == 14 * found["spread"]["most"]
    assert found["ready"]["equivalent"]
    assert "too large to list" in patui("inspect residue:30,3").stderr


def test_a_subgroup_is_written_to_a_file():
    generators = report("inspect affine.txt")["automorphisms"]["generators"]
    patui("inspect affine.txt --generators 2,1 --out sub.json")
    assert json.loads(Path("sub.json").read_text())["group"]["generators"] == generators[1::-1]
    assert sorted(load("sub.json").words.tolist()) == sorted(AFFINE)
    for bad in ("--generators 99 -o new.json", "--generators x -o new.json", "--generators 1"):
        patui(f"inspect affine.txt {bad}", 2)
    assert not Path("new.json").exists()


def test_each_answer_has_its_exit_status():
    assert report("equivalent affine.txt shuffled.txt")["equivalent"] is True
    no = json.loads(patui("equivalent affine.txt part.txt --json", 1).stdout)
    assert (no["equivalent"], no["isometry"]) == (False, None)
    assert "20 and 7" in no["reason"]
    late = json.loads(patui("equivalent affine.txt shuffled.txt --time 0.000001 --json", 3).stdout)
    assert late["equivalent"] is None
    patui("export affine.txt --compact -o false.json")
    Path("false.json").write_text(Path("false.json").read_text().replace('"d": 4', '"d": 5'))
    assert "fails its check" in patui("equivalent affine.txt false.json", 2).stderr


def test_without_igraph_the_rest_works_and_one_line_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "igraph", None)
    result = patui("inspect shuffled.txt affine.txt --json")
    assert result.stderr.count("[symmetry]") == 1
    found, _ = json.loads(result.stdout)
    assert (found["automorphisms"], found["maximal"], found["min_distance"]) == (None, True, 4)
    assert "[symmetry]" in patui("equivalent affine.txt shuffled.txt", 3).stdout


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux ends the child of a killed parent")
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_ends_the_search_for_the_group(number):
    save(build(12, 8), "m12.json", compact=True)
    command = [sys.executable, "-m", "patui", "inspect", "m12.json"]
    with psutil.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        while not any(child.cpu_times().user > 0.5 for child in process.children()):
            assert process.poll() is None
            time.sleep(0.05)
        (child,) = process.children()
        process.send_signal(number)
        printed = process.stdout.read()
    assert number == signal.SIGKILL or (process.returncode == 130 and b"95,040 words" in printed)
    busiest = 0
    with pytest.raises(psutil.NoSuchProcess):
        while child.status() != psutil.STATUS_ZOMBIE:
            busiest = child.cpu_times().user
            time.sleep(0.05)
        raise psutil.NoSuchProcess(child.pid)
    assert busiest < 2  # it was ended, and did not finish
