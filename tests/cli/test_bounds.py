import json
import re

import pytest
from click.testing import CliRunner

from patui.cli.main import cli
from patui.known import catalogue


def bounds(*arguments):
    return CliRunner().invoke(cli, ["bounds", *map(str, arguments)], env={"COLUMNS": "80"})


def test_json_for_one_instance():
    known = json.loads(bounds(6, 5, "--json").stdout)
    assert (known["lower"], known["upper"], known["exact"]) == (18, 18, True)
    assert (known["gilbert_varshamov"], known["sphere_packing"]) == (4, 45)
    assert (known["upper_source"], known["upper_evidence"]) == (
        "Mariot et al. 2021, Table 1",
        "read",
    )


def test_json_for_a_length_and_for_the_table():
    assert [known["d"] for known in json.loads(bounds(5, "--json").stdout)] == [2, 3, 4, 5]
    table = json.loads(bounds("--max-n", 5, "--equidistant", "--json").stdout)
    assert [(known["n"], known["d"]) for known in table] == [(4, 4), (5, 4), (5, 5)]
    assert all(known["equidistant"] for known in table)


def test_an_instance_shows_sources_and_their_evidence():
    text = bounds(10, 9).stdout
    assert "49: Mariot et al. 2021, Table 1" in text
    assert re.search(r"Upper bound +87: Bierbrauer, Metsch 2013", text)
    assert re.search(r"Unconfirmed +.*3,456: recalled by a language model", bounds(9, 5).stdout)
    assert "49 to 87" in text
    assert "proven optimal" not in text
    assert "336, proven optimal" in bounds(8, 6).stdout
    assert "Gilbert" not in bounds(8, 6, "--equidistant").stdout


def test_the_table_tells_apart_supplied_published_and_optimal(monkeypatch):
    monkeypatch.setattr(catalogue, "entries", tuple)
    lines = [line.split() for line in bounds("--max-n", 7).stdout.splitlines()]
    assert lines[3:7] == [
        ["6", "120*", "9", "6*"],
        ["18p"],
        ["7", "168", "63", "42*", "7*"],
        ["349?", "77p"],
    ]


@pytest.mark.parametrize("arguments", [(), ("--max-n", 40), ("--equidistant",), (15,), (256,)])
def test_tables_fit_80_columns_and_huge_numbers_are_rounded(arguments):
    result = bounds(*arguments)
    assert result.exit_code == 0
    assert max(map(len, result.stdout.splitlines())) <= 80
    assert not re.search(r"\d{10}", result.stdout)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [((5, 6), "cannot exceed"), ((300,), "256"), (("x",), "integer"), ((5, "--max-n", 9), "table")],
)
def test_bad_usage_is_explained(arguments, message):
    result = bounds(*arguments)
    assert result.exit_code == 2
    assert message in result.stderr
