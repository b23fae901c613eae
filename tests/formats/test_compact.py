"""Compact exports: patui reads them back, and GAP accepts a certificate only if it is true."""

import itertools
import json
import shutil
import subprocess

import pytest

import patui
from patui.codes.code import Code
from patui.formats.writer import export_code
from patui.metrics import METRICS
from tests.oracles import least_distance

pytest.importorskip("igraph")
both_forms = pytest.mark.parametrize("name", ["code.json", "code.g"])


def stranger(metric):
    """A code with a group that it is not stored with."""
    n, d = {"hamming": (6, 4), "kendall": (5, 3), "chebyshev": (6, 3), "ulam": (5, 2)}[metric]
    return Code(patui.build(n, d, metric=metric, budget=1).code.words, metric=metric)


@both_forms
@pytest.mark.parametrize("metric", list(METRICS))
def test_a_compact_export_reads_back_as_the_same_set(tmp_path, name, metric):
    whole = stranger(metric)
    for code in (whole, whole.head(7), whole.head(1), Code([range(100)], metric=metric)):
        patui.save(code, tmp_path / name, compact=True, overwrite=True)
        back = patui.load(tmp_path / name)
        assert sorted(back.words.tolist()) == sorted(code.words.tolist())
        assert back.metric == metric


@both_forms
def test_a_third_of_a_million_words_fit_in_ten_kilobytes(tmp_path, name):
    code = patui.build(12, 6, target=335_280).code
    patui.save(code, tmp_path / name, compact=True)
    assert (tmp_path / name).stat().st_size < 10_000
    assert patui.load(tmp_path / name) == code


def test_an_unlisted_code_is_compact_only_as_json(tmp_path):
    code = patui.build(14, 3).code
    patui.save(code, tmp_path / "code.json", compact=True)
    assert patui.load(tmp_path / "code.json") == code
    for each, name in ((code, "code.g"), (patui.construct("residue:30,3"), "other.json")):
        with pytest.raises(patui.PatuiError, match="too large to list"):
            patui.save(each, tmp_path / name, compact=True)


def test_what_cannot_be_compact_is_refused(tmp_path):
    for code, name, options, cause in [
        (Code([[0, 1]]), "code.csv", {}, "JSON"),
        (Code([[0, 1], [0, 1]]), "code.g", {}, "repeats"),
        (stranger("ulam"), "code.g", {"inverse": True}, "inverses"),
    ]:
        with pytest.raises(patui.PatuiError, match=cause):
            export_code(code, tmp_path / name, compact=True, **options)
    assert not list(tmp_path.iterdir())


@both_forms
def test_a_file_that_is_cut_short_is_refused_or_gives_the_whole_code(tmp_path, name):
    code, path = patui.build(6, 5).code, tmp_path / name
    patui.save(code, path, compact=True)
    text = path.read_text()
    for end in range(text.index("generators"), len(text), 7):
        path.write_text(text[:end])
        try:
            assert patui.load(path) == code, text[:end]
        except patui.InputError:
            assert "CallFuncList" not in text[:end]


def test_a_false_claim_is_refused(tmp_path):
    patui.save(stranger("hamming"), path := tmp_path / "code.json", compact=True)
    stated = json.loads(path.read_text())
    assert "words" not in stated
    for change in ({"size": 119}, {"d": 5}, {"group": stated["group"] | {"order": 7}}):
        path.write_text(json.dumps(stated | change))
        with pytest.raises(patui.PatuiError):
            patui.load(path)


@pytest.mark.skipif(not shutil.which("gap"), reason="needs GAP")
def test_gap_accepts_true_certificates_and_no_others(tmp_path):
    scripts, expected = [], []
    for metric, size in itertools.product(METRICS, (None, 5)):
        code = stranger(metric)
        code = code.head(size or code.size)
        export_code(code, path := tmp_path / "c.g", compact=True, overwrite=True)
        true, d = path.read_text(), least_distance(code.words.tolist(), metric)
        words = (code.words + 1).tolist()
        scripts += [
            f'{true}Print(Set(c_words) = Set({words}), "\\n");',
            true.replace(f"d := {d},", f"d := {d + 1},"),
            true.replace(f"size := {code.size},", f"size := {code.size + 1},"),
            true.replace("generators := [", f"generators := [(1,2,{code.n + 1}),"),
        ]
        expected += [f"Verified: {code.size} words", "true", "too close", "size", "not an isometry"]
    for number, script in enumerate(scripts):
        (tmp_path / f"{number}.g").write_text(script)
    reading = "".join(f'Read("{number}.g");\n' for number in range(len(scripts)))
    done = subprocess.run(
        ["gap", "-q", "-T", "-x", "200"],
        input=reading,
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    lines = done.stdout.splitlines()
    assert len(lines) == len(expected), done.stdout
    assert all(part in line for part, line in zip(expected, lines, strict=True)), done.stdout
