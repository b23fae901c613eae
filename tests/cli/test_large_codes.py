"""Codes too large to list, through the commands and through Python."""

import json
import math
import os
import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import patui as library
from patui import limits
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.formats.writer import FORMATS
from patui.sessions.store import Store
from tests.codes.large import billion
from tests.commands import patui, report
from tests.oracles import is_code


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def saved():
    code = Code.from_symmetry(billion())
    with Store() as store:
        store.add_code(code, 4, "large")
    return code


def test_a_session_exports_its_definition_which_reads_back(saved):
    assert report("show large")["size"] == saved.size
    patui("export large -o large.json")
    assert "words" not in json.loads(Path("large.json").read_text())
    assert library.load("large.json") == saved
    assert report("import large.json --distance 4")["size"] == saved.size


def spoil_a_representative(stated):
    words = stated["definition"]["representatives"]
    words[9] = [words[3][1], words[3][0], *words[3][2:]]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (spoil_a_representative, "distance 2, less than d = 4"),
        (lambda stated: stated["definition"].update(order=95_040), "order 2,185,920, not 95,040"),
        (lambda stated: stated.update(size=10**10), "gives size = 1005523200"),
        (lambda stated: stated.update(d=9), "less than d = 9"),
    ],
)
def test_nothing_that_a_file_states_is_trusted(saved, spoil, message):
    stated = json.loads(patui("export large --format json").stdout)
    spoil(stated)
    Path("bad.json").write_text(json.dumps(stated))
    for line in ("verify bad.json", "import bad.json", "run 23 4 --from bad.json"):
        assert message in patui(line, 1).stderr
    with pytest.raises(library.PatuiError, match=message):
        library.load("bad.json")


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_streams_past_the_limit(format, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(limits, "MAX_WORDS", 1000)
        patch.setattr("patui.codes.codebook._BLOCK_SYMBOLS", 4000)
        patch.setattr("patui.codes.verifier._WITNESS_SYMBOLS", 100_000)
        code = library.build(8, 2).code
        assert not code.head(3000).listable
        library.save(code, "streamed", format=format, size=3000)
        expected = np.concatenate([code[start : start + 1000] for start in (0, 1000, 2000)])
    assert np.array_equal(library.load("streamed").words, expected)


def test_what_cannot_work_names_size():
    patui("run 24 16 --name m24")
    for line in ("export m24 -o a.csv", "simulate m24"):
        assert "--size" in patui(line, 1).stderr
    patui("export m24 --size 256 --inverse -o part.csv")
    assert is_code(np.loadtxt("part.csv", delimiter=","), 24, 16)
    patui("export m24 --inverse -o inverse.json")
    assert report("verify inverse.json")["min_distance"] == 16


def test_sizes_past_64_bits_are_stored_exactly():
    size, target = math.factorial(40) // 2, 9 * 10**45 + 1
    assert report(f"run 40 3 --target {target} --name part")["size"] == target
    assert report("run 40 3 --name whole")["size"] == size
    assert report("run 40 3 --from part --name more")["size"] == size
    assert report("resume part")["settings"]["target"] == target
    with Store() as store:
        assert store.best_sizes() == {Instance(40, 3): size}
        assert store.history("whole")[-1].best == store.code("whole").size == size
    with closing(sqlite3.connect(os.environ["PATUI_DB"])) as db:
        assert {int(s) for (s,) in db.execute("SELECT size FROM codes")} == {size, target}


def test_a_design_may_have_any_size():
    assert report("design 24 --size 1e8 -o design.json")["size"] == 10**8
    found = report("verify design.json --distance 16")
    assert (found["size"], found["min_distance"], found["passed"]) == (10**8, 16, True)


def test_a_distance_that_is_not_settled_is_given_as_a_range():
    code = library.build(24, 16).code
    inner = {"kind": "contracted", "of": code.codebook.definition()}
    Path("c.json").write_text(json.dumps({"definition": {"kind": "contracted", "of": inner}}))
    found = report("verify c.json")
    assert (found["min_distance"], found["distance_range"]) == (None, [11, 12])


def test_generators_of_a_large_group_are_read_as_its_code():
    Path("group.g").write_text("Group((1,2), (1,2,3,4,5,6,7,8,9,10,11,12))")
    found = report("verify group.g")
    assert (found["size"], found["min_distance"]) == (math.factorial(12), 2)


def test_a_study_records_sizes_past_64_bits():
    patui("study run 25,2 --searcher auto --repetitions 2 --workers 1 --name big")
    assert str(math.factorial(25)) in patui("study report big -o -").stdout
    assert "--target" in patui("study run 200,2 --searcher auto", 2).stderr


def test_a_design_past_the_limit_is_written_as_asked():
    assert "the definition of 100,000,000 words" in patui("design 16 --size 1e8 -o a.json").stderr
    patui("design 12 --size 5000001 -o a.npy")
    assert np.load("a.npy", mmap_mode="r").shape == (5_000_001, 12)


def test_an_unlisted_code_carries_data():
    patui("run 24 16 --name m24")
    sent = patui("encode m24", input="hello").stdout
    assert patui("decode m24", input="?" + sent[sent.index(",") :]).stdout == "hello"
