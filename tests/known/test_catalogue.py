import json
import re
import shlex
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from click.testing import CliRunner
from sympy.combinatorics import Permutation, PermutationGroup

from patui import bounds
from patui.cli.main import cli
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.errors import PatuiError
from patui.known import catalogue
from patui.known.available import AvailableCode, best_available, best_construction
from patui.search.registry import SEARCHERS
from tests.codes.large import billion

COMMAND = "patui run 8 6 --searcher orbit --seed 1"
SHORT_HAMMING = [e for e in catalogue.entries() if e.metric == "hamming" and e.n <= 10]


@pytest.mark.parametrize("entry", catalogue.entries(), ids=lambda entry: entry.file_name)
def test_every_entry_is_a_code_of_its_recorded_size(entry):
    orbits, code = entry.orbits(), Code(entry.codebook(), metric=entry.metric)
    assert (code.size, code.n) == (entry.size, entry.n)
    code.verify(entry.d, entry.equidistant)
    random = np.random.default_rng(0)
    sample = code.codebook.take(random.integers(code.size, size=5000))
    distances = range(
        entry.d, 1 + (entry.d if entry.equidistant else entry.metric.diameter(entry.n))
    )
    for word in orbits.representatives[:: 1 + len(orbits.representatives) // 20]:
        assert set(np.unique(entry.metric.distances(sample, word))) <= {0, *distances}
    generators = [Permutation(0), *map(Permutation, orbits.generators.tolist())]
    assert PermutationGroup(generators).order() == entry.order
    program, _ = entry.command.split(f" {entry.n} {entry.d} --", 1)
    assert program in ("patui run", "python -m tools.chebyshev")
    stored = json.loads((catalogue.FOLDER / entry.file_name).read_text(encoding="utf-8"))
    assert {"revision": 1, "metric": "hamming"} | stored == json.loads(entry.text())


@pytest.mark.parametrize(
    "entry",
    [e for e in SHORT_HAMMING if e.size > bounds(e.n, e.d).listed],
    ids=lambda entry: entry.file_name,
)
def test_an_entry_above_the_listed_value_passes_a_second_method(entry):
    """No two words may agree on any n - d + 1 positions."""
    shifted = entry.orbits().expand().astype(np.uint64) << np.arange(0, 4 * entry.n, 4, np.uint64)
    packed = np.bitwise_or.reduce(shifted, axis=1)
    for positions in combinations(range(entry.n), entry.n - entry.d + 1):
        seen = np.sort(packed & np.uint64(sum(15 << 4 * p for p in positions)))
        assert (seen[1:] != seen[:-1]).all()


def is_quick_to_repeat(entry):
    run = re.search(r"--searcher (\w+) .*--budget (\d+)", entry.command)
    current = run and entry.revision == SEARCHERS[run[1]].revision
    return current and entry.size < 1000 and int(run[2]) < 200_000


@pytest.mark.parametrize("entry", [e for e in catalogue.entries() if is_quick_to_repeat(e)])
def test_a_recorded_command_repeats_its_find(entry):
    ran = CliRunner().invoke(cli, [*shlex.split(entry.command)[1:], "--out", "-"])
    assert np.array_equal(
        np.loadtxt(ran.stdout.splitlines(), delimiter=","), entry.words(entry.size)
    )


@pytest.mark.parametrize(("n", "d"), [(8, 6), (16, 15), (17, 16)])
def test_a_find_is_stored_with_its_group_and_command(n, d, tmp_path):
    code = best_construction(Instance(n, d)).make()
    assert catalogue.add(code, Instance(n, d), COMMAND, folder=tmp_path)
    (entry,) = catalogue.entries(tmp_path)
    assert (entry.n, entry.d, entry.size, entry.command) == (n, d, len(code), COMMAND)
    assert len(entry.representatives) == 1
    assert sorted(map(bytes, entry.words(entry.size))) == sorted(map(bytes, code))


def test_only_a_larger_code_replaces_an_entry(tmp_path):
    code = best_construction(Instance(8, 6)).make()
    added = [
        catalogue.add(code.head(m), Instance(8, 6), COMMAND, folder=tmp_path) for m in (9, 9, 5, 10)
    ]
    assert added == [True, False, False, True]
    (entry,) = catalogue.entries(tmp_path)
    assert entry.words(10).tolist() == code.words[:10].tolist()
    assert entry.symmetry() is None


def test_a_symmetry_alone_can_be_added(tmp_path):
    symmetry = best_construction(Instance(8, 6)).make().symmetry
    with pytest.raises(PatuiError, match="distance 6"):
        catalogue.add(symmetry, Instance(8, 7), COMMAND, folder=tmp_path)
    assert catalogue.add(symmetry, Instance(8, 6), COMMAND, folder=tmp_path)
    assert [entry.size for entry in catalogue.entries(tmp_path)] == [336]


def test_a_find_too_large_to_list_is_stored_and_handed_over_whole(tmp_path):
    code = Code.from_symmetry(billion())
    assert catalogue.add(code, Instance(23, 4), COMMAND, folder=tmp_path)
    (entry,) = catalogue.entries(tmp_path)
    assert AvailableCode(23, entry).make() == code
    assert AvailableCode(25, entry).make(9)[8].tolist() == [*code[8], 23, 24]
    with pytest.raises(PatuiError, match="has 1,005,523,200 words, not 7"):
        replace(entry, size=7).codebook()
    with pytest.raises(PatuiError, match="no group"):
        catalogue.add(code.head(10**8), Instance(23, 4), COMMAND, folder=tmp_path)


def test_a_false_find_is_refused(tmp_path):
    code = best_construction(Instance(8, 6)).make()
    other_orbit = replace(code.symmetry, representatives=code.words[:1, [1, 0, 2, 3, 4, 5, 6, 7]])
    for false, d, equidistant in [
        (code, 7, False),
        (code, 6, True),
        (Code(code.words[:100], symmetry=code.symmetry), 6, False),
        (Code(code.words, symmetry=other_orbit), 6, False),
    ]:
        with pytest.raises(PatuiError):
            catalogue.add(false, Instance(8, d, equidistant), COMMAND, tmp_path)
    assert not catalogue.entries(tmp_path)


def test_codes_and_bounds_follow_from_an_entry(tmp_path, monkeypatch):
    """An invented size is enough here, since nothing is expanded."""
    catalogue.add(
        best_construction(Instance(8, 4)).make(), Instance(8, 4), COMMAND, folder=tmp_path
    )
    entry = replace(catalogue.entries(tmp_path)[0], size=4000)
    monkeypatch.setattr(catalogue, "entries", lambda: (entry,))
    known = bounds(7, 4)
    assert (known.lower, known.available, known.listed) == (500, 500, 349)
    assert known.lower_source == "catalogue entry (8,4), shortened"
    assert known.lower_evidence == "verified"
    assert best_available(Instance(9, 4)).origin == "catalogue entry (8,4), lengthened"
    assert best_available(Instance(8, 6)).origin == "projective group PGL(2,7)"
    assert not best_available(Instance(8, 4, equidistant=True)).catalogued


@pytest.mark.parametrize(
    ("text", "message"), [("{", "damaged"), ("[]", "damaged"), (json.dumps({"format": 3}), "newer")]
)
def test_an_unreadable_file_is_named(text, message, tmp_path):
    (tmp_path / "n08-d06.json").write_text(text)
    with pytest.raises(PatuiError, match=f"n08-d06.json is .*{message}"):
        catalogue.entries(tmp_path)


def test_the_words_are_read_only_when_they_are_wanted(tmp_path):
    catalogue.add(best_construction(Instance(8, 6)).make(), Instance(8, 6), COMMAND, tmp_path)
    path = tmp_path / "n08-d06.json"
    text = path.read_text()
    path.write_text(text[:-10])
    entry = catalogue.Entry.read(path)
    assert entry.size == 336
    with pytest.raises(PatuiError, match=r"n08-d06\.json is damaged"):
        entry.codebook()
    path.write_text(json.dumps(json.loads(text), indent=1, sort_keys=True))
    assert catalogue.Entry.read(path).text() == text
