import doctest
import json
import os
from pathlib import Path

import numpy as np
import pytest

import patui
from patui.quantities import format_size
from patui.search.kept import Kept
from tests.oracles import is_code


def test_every_public_name_resolves():
    assert all(getattr(patui, name) is not None for name in patui.__all__)
    with pytest.raises(AttributeError):
        patui.nothing  # noqa: B018


def test_build_returns_a_verified_code_and_touches_no_database():
    result = patui.build(8, 6)
    assert np.asarray(result).shape == np.asarray(result.code).shape == (336, 8)
    assert (result.status, result.bounds.exact) == ("optimal", True)
    assert "PGL(2,7)" in result.origin
    assert is_code(result.code, 8, 6)
    assert not Path(os.environ["PATUI_DB"]).exists()


def test_what_the_reader_had_to_assume_is_a_warning_at_the_caller(tmp_path):
    (path := tmp_path / "code.csv").write_text("0,1,2\n1,0,2\n0,2,1\n")
    for read in (patui.load, lambda path: patui.build(3, 2, start=path)):
        with pytest.warns(UserWarning, match="Took line 1 as a word") as caught:
            read(path)
        assert caught[0].filename == __file__
    path.write_text("7,1,2\n8,0,1\n9,2,0\n")
    assert patui.load(path, columns="2-3", transpose=True).words.tolist() == [[1, 0, 2], [2, 1, 0]]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("size", [1, 2, 7, 336])
@pytest.mark.parametrize("base", [0, 1])
def test_an_export_that_begins_with_the_identity_loads_without_a_warning(tmp_path, size, base):
    words = sorted(patui.build(8, 6).code.words.tolist())[:size]
    assert words[0] == list(range(8))
    patui.save(words, tmp_path / "code.csv", base=base)
    assert patui.load(tmp_path / "code.csv").words.tolist() == words


def test_a_result_is_saved_with_its_settings_and_loads_back(tmp_path):
    result = patui.build(6, 5, searcher="random", budget=5000, seed=3)
    patui.save(result, tmp_path / "code.json")
    assert json.loads((tmp_path / "code.json").read_text())["settings"]["seed"] == 3
    assert patui.load(tmp_path / "code.json") == result.code
    with pytest.raises(patui.PatuiError, match="exists"):
        patui.save(result, tmp_path / "code.json")


def test_a_search_starts_from_a_result_a_list_or_a_file(tmp_path):
    first = patui.build(7, 5, searcher="random", budget=20, seed=1)
    patui.save(first.code, tmp_path / "first.csv")
    for start in (first, np.asarray(first).tolist(), tmp_path / "first.csv"):
        result = patui.build(7, 5, searcher="random", policy="plain", budget=5000, start=start)
        assert result.size > first.size
        assert np.array_equal(np.asarray(result)[: first.size], first)


def test_progress_is_reported_until_the_end_and_changes_nothing():
    options, seen = {"searcher": "ea", "budget": "300k", "seed": 1}, []
    result = patui.build(7, 5, on_progress=lambda now: seen.append(now) or 1, **options)
    assert result.code == patui.build(7, 5, **options).code
    assert len(seen) >= 2
    assert seen == sorted(set(seen))
    last = seen[-1]
    assert (last.size, last.evaluations, last.seconds) == (result.size, 300_000, result.seconds)


@pytest.mark.parametrize("searcher", ["ea", "orbit"])
def test_a_progress_callback_can_stop_the_search(searcher):
    seen = []

    def twice(now):
        seen.append(now)
        return len(seen) == 2

    result = patui.build(9, 6, searcher=searcher, time="1m", on_progress=twice)
    assert (result.status, result.size, len(seen)) == ("paused", seen[-1].size, 2)
    with pytest.raises(patui.InputError, match="on_progress"):
        patui.build(9, 6, on_progress=True)


def test_an_option_with_no_effect_is_noted():
    with pytest.warns(UserWarning, match="fitness has no effect"):
        patui.build(5, 4, searcher="random", fitness="fit1", budget=10)


def test_bad_input_is_a_value_error():
    with pytest.raises(ValueError, match="d cannot exceed n"):
        patui.build(5, 6)
    with pytest.raises(patui.InputError, match="no option named 'budgt'"):
        patui.build(5, 4, budgt=5)


@pytest.mark.parametrize("name", [name for name in patui.__all__ if name != "__version__"])
def test_the_examples_in_the_docstrings_are_true(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner()
    for example in doctest.DocTestFinder().find(getattr(patui, name), globs={"patui": patui}):
        runner.run(example)
    assert runner.failures == 0
    assert runner.tries or name in ("Bounds", "Code", "design")


def test_every_function_that_takes_a_code_takes_it_in_any_form(tmp_path):
    result, chosen = patui.build(5, 3, metric="kendall"), patui.design(5, 8)
    forms = [(result, result.code), (chosen, chosen.code), (chosen.code.words, chosen.code)]
    for form, code in forms:
        sent = patui.encode(form, b"hi")
        assert np.array_equal(sent, patui.encode(code, b"hi"))
        assert patui.decode(form, sent) == b"hi"
        assert patui.nearest(form, code[3]).rows.tolist() == [3]
        few = {"levels": [0.2], "trials": 50}
        assert patui.simulate(form, **few) == patui.simulate(code, **few)
        patui.save(form, tmp_path / "code.json", overwrite=True)
        assert patui.load(tmp_path / "code.json").metric == code.metric
        assert patui.build(5, 3, start=form, target=2).size == code.size


def test_a_result_says_how_much_of_its_start_it_kept():
    assert "kept 0 of 1 words" in patui.build(8, 6, start=[[1, 0, 2, 3, 4, 5, 6, 7]]).notes[-1]
    ready = patui.build(25, 3).code
    assert str(Kept.of(ready, ready)).count(format_size(ready.size)) == 2
    assert Kept.of(ready.head(5), ready) == (5, 5)
