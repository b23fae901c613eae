"""An option that is given twice loses nothing in silence."""

from pathlib import Path

import click
import pytest

from patui.cli.main import cli
from tests.commands import patui, report


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def options(command=cli):
    yield from (param for param in command.params if isinstance(param, click.Option))
    for name in getattr(command, "commands", ()):
        yield from options(command.commands[name])


def test_every_option_with_a_value_sees_all_its_values():
    assert [o.opts for o in options() if not (o.is_flag or o.multiple)] == []


def test_lists_add_up():
    run = report("run 6 5 --budget 1k --operators pmx --operators ox,swap")
    assert run["settings"]["options"]["operators"] == "pmx,ox,swap"
    rates = report("simulate ea-6-5 --trials 10 --levels 0.1 --levels 0.2,0.3")
    assert [row["level"] for row in rates] == [0.1, 0.2, 0.3]
    Path("code.txt").write_text("0 1 x 2\n1 2 x 0\nnot a word\n2 0 x 1\n")
    found = report("verify code.txt --lines 1-2 --lines 4 --columns 1-2 --columns 4")
    assert (found["n"], found["size"]) == (3, 3)


def test_the_last_value_counts_and_the_others_are_named():
    line = "run 6 5 --budget 1k --fitness fit1 --fitness fit2 -o a.csv -o b.csv --seed 1 --seed 1"
    said = patui(line).stderr
    assert "Ignored --fitness fit1, since --fitness fit2 comes after it." in said
    assert "Ignored --out a.csv" in said
    assert "--seed" not in said
    assert [path.name for path in Path().glob("*.csv")] == ["b.csv"]
    assert report("show ea-6-5")["settings"]["options"]["fitness"] == "fit2"


@pytest.mark.parametrize(
    "line",
    [
        "run 6 5 --fitness bad --fitness fit1",
        "run 6 5 --operators bad --operators pmx",
        "run 6 5 --searcher bad --searcher ea",
        "run 6 5 --budget bad --budget 1k",
        "run 6 5 --metric bad --metric ulam",
        "run 6 5 --out a.bad --out b.csv",
        "design 6 --size 4 --time bad --time 1",
        "design 6 --size bad --size 4",
        "simulate residue:6,2 --levels bad --levels 0.1",
        "simulate residue:6,2 --trials bad --trials 1",
        "verify code.txt --notation bad --notation rows",
        "study run 6,5 --repetitions bad --repetitions 1",
    ],
)
def test_a_bad_earlier_value_is_refused(line):
    assert "bad" in patui(line, status=2).stderr
