"""What a program can see of patui, through its public API and its commands alone.

`python tests/release/observe.py > tests/release/1.0.json`, with that release installed, recorded
the pins. They are never edited: a later release is pinned in a file of its own.
"""

import contextlib
import hashlib
import inspect
import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

import click
import numpy as np
from click.testing import CliRunner

import patui
from patui.cli.main import cli

SAMPLE = Path(__file__).resolve().parents[2] / "sessions" / "format-1.db"
FIXED_SEARCHERS = ("ea", "random", "whole", "tabu")
SHIFTS = "0 1 2 3 4\n1 2 3 4 0\n2 3 4 0 1\n"

SEARCHES = [
    *(f"7 5 --fitness fit{k} --policy {p}" for k in "1234" for p in ("plain", "reset")),
    *(f"18 16 --fitness fit{k} --population 40" for k in "1234"),
    "6 4 --searcher ea --operators all --tournament 5 --population 30 --mutation-rate 0.9",
    "6 5 --searcher ea --stagnation printed --population 20",
    *(
        f"{instance} --searcher {name}"
        for name in ("ea", "random", "tabu")
        for instance in ("6 5", "9 7", "12 10", "20 19", "7 5 --equidistant", "11 9 --equidistant")
    ),
    "7 5 --searcher random --policy plain",
    "7 5 --searcher whole --target 40 --population 30",
    "18 16 --searcher whole --target 25 --population 20 --operators all",
    *(f"5 4 --searcher {name} --target 19 --from shifts.txt" for name in FIXED_SEARCHERS),
]

REPORTS = [
    "run 6 5 --searcher ea --budget 1k --name one",
    "resume one --budget 2k",
    "run 8 6 --name best",
    "show best",
    "list",
    "import shifts.txt",
    "design 6 --size 30",
    "verify shifts.txt --distance 5",
    "bounds 7 5",
    "bounds 7",
    "catalogue list",
    "encode best shifts.txt --out sent.csv",
    "decode best sent.csv --out back.txt",
    "simulate best --trials 10 --levels 0.1",
    "study run 6,5 --searcher ea,random --repetitions 2 --budget 1k --seed 1 --name two",
    "study list",
    "study replay two 1",
]


def command(line):
    result = CliRunner().invoke(cli, line, catch_exceptions=False)
    assert result.exit_code == 0, f"{line}\n{result.output}"
    return result.stdout


def digest(text):
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def outcome(line):
    session = json.loads(command(f"{line} --json"))
    words = digest(command(f"export {session['name']}"))
    return {key: session[key] for key in ("size", "evaluations", "origin")} | {"words": words}


def searches():
    Path("shifts.txt").write_text(SHIFTS)
    return {line: outcome(f"run {line} --budget 60k --seed 7") for line in SEARCHES}


def resumed_searches():
    shutil.copyfile(SAMPLE, os.environ["PATUI_DB"])
    return {name: outcome(f"resume {name}") for name in FIXED_SEARCHERS}


def stored_codes():
    shutil.copyfile(SAMPLE, os.environ["PATUI_DB"])
    names = (*FIXED_SEARCHERS, "auto", "orbit", "imported", "designed")
    return {name: digest(command(f"export {name}")) for name in names}


def resumed_study():
    shutil.copyfile(SAMPLE, os.environ["PATUI_DB"])
    command("study resume tiny --repetitions 5")
    header, *rows = (row.split(",") for row in command("study report tiny -o -").splitlines())
    kept = [header.index(name) for name in ("run", "variant", "seed", "size", "evaluations")]
    return {"columns": header, "runs": [" ".join(row[k] for k in kept) for row in rows]}


def messages():
    """A message is read by the order of its code's rows, so that order is pinned with it."""
    codes = {f"build {n} {d}": patui.build(n, d).code for n, d in ((6, 5), (8, 6), (11, 8), (6, 3))}
    codes |= {f"design {n} {m}": patui.design(n, m).code for n, m in ((10, 256), (9, 100))}
    return {
        name: {
            "rows": digest(str(np.asarray(code).tolist())),
            "sent": " ".join(bytes(word).hex()[1::2] for word in patui.encode(code, b"patui")),
        }
        for name, code in codes.items()
    }


def python_names():
    result = patui.build(8, 6)
    values = {
        "Result": result,
        "Result.settings": result.settings,
        "Code": result.code,
        "Code.symmetry": result.code.symmetry,
        "Bounds": result.bounds,
        "design()": patui.design(6, 30),
        "nearest()": patui.nearest(result.code, result.code[:1]),
        "simulate()": patui.simulate(result.code, levels=[0.1], trials=1)[0],
    }
    found = {name: [key for key in dir(value) if key[0] != "_"] for name, value in values.items()}
    return {"patui": list(patui.__all__)} | found


def python_arguments():
    """Each as its name, its place if it has one, and whether it may be left out."""
    functions = {name: getattr(patui, name) for name in patui.__all__ if name[0].islower()}
    functions |= {"Code": patui.Code}
    functions |= {f"Code.{name}": getattr(patui.Code, name) for name in ("verify", "head")}
    return {
        name: [
            f"{p.name} {place if p.kind is p.POSITIONAL_OR_KEYWORD else 'keyword'}"
            + " optional" * (p.default is not p.empty)
            for place, p in enumerate(inspect.signature(function).parameters.values())
            if p.kind is not p.VAR_KEYWORD
        ]
        for name, function in functions.items()
    }


def flags(group=cli, path="patui"):
    options = [p for p in group.params if isinstance(p, click.Option)]
    found = {path: sorted(flag for p in options for flag in (*p.opts, *p.secondary_opts))}
    for name in getattr(group, "commands", ()):
        found |= flags(group.commands[name], f"{path} {name}")
    return found


def json_keys():
    Path("shifts.txt").write_text(SHIFTS)
    lines = [*(f"{line} --json" for line in REPORTS), "export best --format json"]
    return {line: sorted(_paths(json.loads(command(line)))) for line in lines}


def _paths(value):
    if isinstance(value, list):
        return {path for item in value for path in _paths(item)}
    if isinstance(value, dict):
        return {*value, *(f"{key}.{path}" for key in value for path in _paths(value[key]))}
    return set()


RESULTS = (searches, resumed_searches, stored_codes, messages)
"""These stay exactly as they are."""

SURFACE = (python_names, python_arguments, flags, json_keys)
"""These may gain entries, and never lose one."""

if __name__ == "__main__":
    pins = {}
    for observe in (*RESULTS, resumed_study, *SURFACE):
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            os.environ["PATUI_DB"] = str(Path(folder, "patui.db"))
            pins[observe.__name__] = observe()
    json.dump(pins, sys.stdout, indent=1)
    print()
