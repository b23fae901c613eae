"""The tools that write stored data, on a small part of their range, repeat what is stored."""

import csv
import sys
from itertools import combinations

import pytest

from patui.algebra.fields import GaloisField
from patui.known import catalogue
from patui.known.constructions.extension import extension
from tests.oracles import is_code
from tools import (
    fill_catalogue,
    make_binary_codes,
    make_contractions,
    make_delsarte,
    make_extensions,
    make_rational_functions,
)


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_make_extensions(tmp_path, monkeypatch):
    stored = rows(make_extensions.TABLE)
    monkeypatch.setattr(make_extensions, "TABLE", tmp_path / "extensions.csv")
    monkeypatch.setattr(make_extensions, "MAX_LENGTH", 20)
    make_extensions.main()
    made = rows(make_extensions.TABLE)
    assert made == [row for row in stored if int(row["n"]) <= 20] != []
    for recipe in map(extension, made):
        assert is_code(recipe.words(recipe.size), recipe.n, recipe.d)


def test_make_contractions(tmp_path, monkeypatch):
    stored = rows(make_contractions.TABLE)
    monkeypatch.setattr(make_contractions, "TABLE", tmp_path / "contractions.csv")
    monkeypatch.setattr(make_contractions, "MAX_ORDER", 50)
    make_contractions.main()
    assert rows(make_contractions.TABLE) == [row for row in stored if int(row["q"]) <= 50] != []


def test_the_clique_of_hyperbolas_is_a_largest():
    graph = make_contractions.compatible_hyperbolas(GaloisField(19))
    size = len(make_contractions.largest_clique(graph, set(graph)))
    exists = [
        any(all(a in graph[b] for a, b in combinations(some, 2)) for some in combinations(graph, k))
        for k in (size, size + 1)
    ]
    assert exists == [True, False]


def test_make_delsarte(tmp_path, monkeypatch):
    stored = rows(make_delsarte.FOLDER / "delsarte.csv")
    monkeypatch.setattr(make_delsarte, "FOLDER", tmp_path)
    monkeypatch.setattr(make_delsarte, "MAX_LENGTH", 8)
    make_delsarte.main()
    made = rows(tmp_path / "delsarte.csv")
    assert made == [row for row in stored if int(row["n"]) <= 8]
    assert {"n": "8", "d": "5", "value": "926"} in made
    assert len(rows(tmp_path / "delsarte-duals.csv")) == len(made)


@pytest.mark.parametrize("searcher", ["orbit", "tabu"])
def test_fill_catalogue(tmp_path, monkeypatch, capsys, searcher):
    options = f"6,5 --searcher {searcher} --target 18 --seed 1 --folder"
    monkeypatch.setattr(sys, "argv", ["fill_catalogue", *options.split(), str(tmp_path)])
    fill_catalogue.main()
    (entry,) = catalogue.entries(tmp_path)
    assert (entry.size, f"--searcher {searcher}" in entry.command) == (18, True)
    assert is_code(entry.words(18), 6, 5)
    fill_catalogue.main()
    assert "Not added" in capsys.readouterr().out


def test_make_rational_functions(tmp_path, monkeypatch):
    stored = rows(make_rational_functions.TABLE)
    monkeypatch.setattr(make_rational_functions, "TABLE", tmp_path / "functions.csv")
    monkeypatch.setattr(make_rational_functions, "LARGEST_FIELDS", {4: 13, 5: 13})
    make_rational_functions.main()
    assert rows(tmp_path / "functions.csv") == [row for row in stored if int(row["q"]) <= 13] != []


def test_make_binary_codes_finds_the_golay_code(tmp_path, monkeypatch):
    golay = next(r for r in rows(make_binary_codes.TABLE) if list(r.values())[:2] == ["8", "12"])
    monkeypatch.setattr(make_binary_codes, "TABLE", tmp_path / "codes.csv")
    monkeypatch.setattr(make_binary_codes, "MAX_POSITIONS", 24)
    make_binary_codes.main()
    assert golay in rows(tmp_path / "codes.csv")
    assert int(golay["polynomial"], 16).bit_length() == 12
