"""The codes of release 1.2 keep their words, unless a better one takes their place."""

import json
from pathlib import Path

import pytest

from patui.known.available import best_available
from tests.release import observe_1_2_codes as observe

PINS = json.loads(Path(__file__).with_name("1.2-codes.json").read_text())
PINS_1_1 = json.loads(Path(__file__).with_name("1.1.json").read_text())


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("group", "kind"),
    sorted({(g, name.split()[0]) for g in ("ready_codes", "replaced_codes") for name in PINS[g]}),
)
def test_a_code_that_was_ready_still_serves_designs_of_its_size(group, kind):
    pinned = {name: pin for name, pin in PINS[group].items() if name.startswith(kind)}
    now = {}
    for name, pin in pinned.items():
        size = int(pin.split()[0])
        ready = best_available(observe.instance(name))
        assert ready.size >= size, name
        now[name] = observe.first_words(
            ready if ready.size == size else observe.serving(name, size)
        )
    assert now == pinned


@pytest.mark.parametrize(("name", "pinned"), PINS["constructions"].items())
def test_a_replaced_code_and_its_successor_both_keep_their_order(name, pinned):
    assert observe.order(observe.serving(name, pinned["size"])) == pinned
    older = PINS_1_1["constructions"][name]
    assert observe.order(observe.serving(name, older["size"])).items() <= older.items()


@pytest.mark.parametrize(("name", "pinned"), PINS["designs"].items())
def test_a_design_keeps_its_words_until_a_better_one_replaces_it(name, pinned):
    now = observe.design(name)
    assert now == pinned or (now["size"] == pinned["size"] and now["quality"] > pinned["quality"])


@pytest.mark.parametrize(("line", "pinned"), PINS["searches"].items())
def test_a_search_keeps_its_result_until_its_searcher_is_revised(line, pinned):
    now = observe.search(line)
    if now["revision"] == pinned["revision"]:
        assert now == pinned
    else:  # one seed is a noisy measure, so this only catches a searcher that is broken
        assert now["revision"] > pinned["revision"]
        assert 2 * now["size"] >= pinned["size"]


def test_a_seed_gives_the_same_error_rates():
    assert observe.simulations() == PINS["simulations"]
