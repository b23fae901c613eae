"""A program written against patui 1.0 still works, and its seeds still give its codes."""

import json
from pathlib import Path

import pytest

from tests.release import observe

PINS = json.loads(Path(__file__).with_name("1.0.json").read_text())


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("look", observe.RESULTS)
def test_results_are_unchanged(look):
    assert look() == PINS[look.__name__]


@pytest.mark.parametrize("look", observe.SURFACE)
def test_nothing_public_is_gone(look):
    now = look()
    gone = {
        subject: set(pinned) - set(now.get(subject, ()))
        for subject, pinned in PINS[look.__name__].items()
    }
    assert {subject: names for subject, names in gone.items() if names} == {}


def test_a_study_goes_on_with_the_same_seeds_and_columns():
    now, pinned = observe.resumed_study(), PINS["resumed_study"]
    assert now["runs"] == pinned["runs"]
    assert now["columns"][: len(pinned["columns"])] == pinned["columns"]


@pytest.mark.parametrize("name", observe.FIXED_SEARCHERS)
def test_the_resumed_sample_is_the_code_of_an_unbroken_run(name):
    whole = "--target 80 --population 30" if name == "whole" else ""
    unbroken = observe.outcome(f"run 7 5 --searcher {name} --seed 1 --budget 40k {whole}")
    assert unbroken == PINS["resumed_searches"][name]
