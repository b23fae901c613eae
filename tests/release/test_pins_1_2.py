"""A program written against patui 1.2 still works, and its definitions give the same words."""

import json
from pathlib import Path

import pytest

from tests.release import observe_1_2 as observe

PINS = json.loads(Path(__file__).with_name("1.2.json").read_text())


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_definitions_give_the_same_words():
    assert observe.definitions() == PINS["definitions"]


@pytest.mark.parametrize("look", observe.SURFACE)
def test_nothing_public_is_gone(look):
    now = look()
    for subject, pinned in PINS[look.__name__].items():
        assert set(pinned) <= set(now[subject]), subject
