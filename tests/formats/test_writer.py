import ast
import itertools
import json
import shutil
import subprocess
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import patui
from patui.codes.code import Code
from patui.codes.symmetry import Symmetry
from patui.errors import InputError, PatuiError
from patui.formats.reader import read_code
from patui.formats.writer import FORMATS, export_code, format_for
from patui.sessions.names import MAX_NAME_LENGTH, check_name, printable

HOSTILE = [
    'x */ int y; /* "words": [[0,1]], \\',
    "a\n#error b\r0,1,2\u2028[1,0] ??/",
    "=1+1; Exec(`rm`) @0 [/x] \x00 \u202e é",
    "int",
    "7",
]


def code_of(n, size=5):
    words = np.random.default_rng(n).permuted(np.tile(np.arange(n), (size, 1)), axis=1)
    return Code(words)


def run(folder, *commands):
    for command in commands:
        done = subprocess.run(command.split(), cwd=folder, capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, "")
    return [int(number) for number in done.stdout.split()]


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(("n", "size"), [(2, 1), (3, 2), (10, 5), (16, 1), (17, 5), (256, 3)])
def test_every_export_reads_back(tmp_path, format, n, size):
    code, path = code_of(n, size), tmp_path / f"code{FORMATS[format].extensions[0]}"
    for base, inverse, header in itertools.product([0, 1], [False, True], [False, True]):
        export_code(code, path, base=base, inverse=inverse, header=header, overwrite=True)
        expected = np.argsort(code.words, axis=1) if inverse else code.words
        assert read_code(path).code.words.tolist() == expected.tolist()


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("name", HOSTILE)
def test_hostile_names_stay_text(tmp_path, format, name):
    code, path = Code(code_of(6).words, origin=name), tmp_path / "code"
    export_code(code, path, format=format, name=name, settings={"from": name})
    assert read_code(path).code == code
    assert format == "npy" or path.read_bytes().isascii()


# Pieces of text that mean something to the reader, from which names are put together.
PIECES = [
    *"truncated omitted hidden showing more rows words etc with i NA e id Inverse T c".split(),  # noqa: SIM905
    *["Group", "Permutation", "Cycles", "matrix", "generators", "gens", "Unnamed: 0", "metric"],
    *["definition", "group", "Columns 1 through 3", "3 rows omitted", "0,1,2", "(1,2)", "[[1,0]]"],
    *["...", "/*", "*/", "(* ", "//", "40", "3", *" -_.,:;=#%&|*^~'\"\\()[]{}<>"],
]
NAMES = (
    (st.text() | st.builds(str.join, st.sampled_from(["", " "]), st.lists(st.sampled_from(PIECES))))
    .map(lambda text: printable(text)[:MAX_NAME_LENGTH].strip())
    .filter(bool)
    .map(check_name)
)


@settings(max_examples=100, deadline=None, derandomize=True)
@given(name=NAMES, inverse=st.booleans())
@example(name="truncated-40", inverse=False)
@example(name="3 more rows", inverse=False)
@example(name="generators", inverse=False)
def test_every_export_of_any_valid_name_reads_back(tmp_path_factory, name, inverse):
    code, path = Code(code_of(6).words, origin=name), tmp_path_factory.getbasetemp() / "named"
    for format in FORMATS:
        export_code(code, path, format=format, name=name, inverse=inverse, overwrite=True)
        reading = read_code(path)
        assert reading.code.words.tolist() == (code.inverse() if inverse else code).words.tolist()
        assert not reading.doubts


def test_csv_and_npy_open_in_numpy(tmp_path):
    code = code_of(256)
    export_code(code, tmp_path / "code.csv", size=2)
    export_code(code, tmp_path / "code.npy", base=1)
    assert np.loadtxt(tmp_path / "code.csv", delimiter=",").tolist() == code[:2].tolist()
    assert (np.load(tmp_path / "code.npy") - 1).tolist() == code.words.tolist()


def test_json_tells_settings_origin_and_group(tmp_path):
    group = Symmetry(np.array([[1, 2, 0, 3, 4, 5]], np.int16), np.array([[0, 1, 2]], np.uint8), 3)
    code = Code(group.expand(), HOSTILE[1], group)
    export_code(code, tmp_path / "code.json", name=HOSTILE[0], settings={"seed": 1})
    facts = json.loads((tmp_path / "code.json").read_text())
    assert (facts["name"], facts["origin"], facts["settings"]) == (*HOSTILE[:2], {"seed": 1})
    assert (facts["n"], facts["d"], facts["size"]) == (3, 3, 3)
    assert Symmetry.from_json(facts["group"]).expand().tolist() == facts["words"]
    assert read_code(tmp_path / "code.json").code == code


def test_gap_is_one_assignment_and_counts_from_one(tmp_path):
    code = code_of(5)
    export_code(code, tmp_path / "code.g", name=HOSTILE[1])
    lines = (tmp_path / "code.g").read_text().splitlines()
    assert not any(line.endswith("\\") for line in lines)
    name, value = "".join(line for line in lines if line[0] != "#").split(" := ")
    assert name.isidentifier()
    assert ast.literal_eval(value.removesuffix(";;")) == (code.words + 1).tolist()


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")
def test_c_headers_compile_together_and_hold_the_words(tmp_path):
    code = code_of(256, 3)
    export_code(code, tmp_path / "layer.h", base=1)
    export_code(code, tmp_path / "back.h", name="layer", inverse=True)
    for index, name in enumerate(HOSTILE):
        export_code(Code(code_of(4).words, name), tmp_path / f"{index}.h", name=name)
    includes = "".join(f'#include "{path.name}"\n' for path in tmp_path.glob("*.h"))
    (tmp_path / "main.c").write_text(
        includes * 2
        + """#include <stdio.h>
        int main(void) {
            for (int w = 0; w < LAYER_SIZE; w++)
                for (int p = 0; p < LAYER_LENGTH; p++)
                    printf("%d %d ", layer_words[w][p], layer_inverse_words[w][p]);
        }"""
    )
    printed = run(tmp_path, "gcc -std=c99 -pedantic -Wall -Wextra -Werror main.c", "./a.out")
    assert printed[::2] == [symbol + 1 for symbol in code.words.ravel().tolist()]
    assert printed[1::2] == np.argsort(code.words, axis=1).ravel().tolist()


@pytest.mark.skipif(not shutil.which("iverilog"), reason="needs Icarus Verilog")
def test_verilog_loads_the_words_as_its_comment_says(tmp_path):
    code = code_of(17)
    export_code(code, tmp_path / "code.mem", name=HOSTILE[0])
    declaration = (tmp_path / "code.mem").read_text().split("into: ")[1].splitlines()[0]
    (tmp_path / "top.v").write_text(
        f"""module top; {declaration} integer i;
        initial begin
            $readmemh("code.mem", words);
            for (i = 0; i < {code.words.size}; i = i + 1) $display("%d", words[i]);
        end endmodule"""
    )
    assert run(tmp_path, "iverilog top.v", "vvp a.out") == code.words.ravel().tolist()


def test_standard_output(capsysbinary):
    export_code(Code([[1, 0, 2], [2, 1, 0]]), None, header=True, base=1)
    assert capsysbinary.readouterr().out == b"p1,p2,p3\n2,1,3\n3,2,1\n"


@pytest.mark.parametrize(
    ("options", "cause"),
    [({"distance": 3}, "distance 2"), ({"size": 3}, "only 2"), ({"base": 2}, "0 or 1")],
)
def test_nothing_is_written_when_a_check_fails(tmp_path, options, cause):
    with pytest.raises(PatuiError, match=cause):
        export_code(Code([[0, 1, 2], [0, 2, 1]]), tmp_path / "code.csv", **options)
    assert not list(tmp_path.iterdir())


def test_the_format_follows_the_extension(tmp_path):
    assert [format_for(tmp_path / name) for name in ("a.H", "a.npy", "a")] == ["c", "npy", "csv"]
    with pytest.raises(InputError, match="--format"):
        format_for(tmp_path / "a.xlsx")


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(("n", "base"), [(12, 0), (256, 1)])
def test_an_export_is_refused_just_when_its_words_do_not_fit(
    format, n, base, tmp_path, monkeypatch
):
    code, out = patui.construct(f"residue:{n},2"), tmp_path / "code"
    export = partial(patui.save, code, out, format=format, base=base, size=900, overwrite=True)
    export()
    written = out.read_bytes()
    usage = SimpleNamespace(total=10**9, free=len(written))
    monkeypatch.setattr("shutil.disk_usage", lambda folder: usage)
    export()
    usage.free -= 600  # more than any format has beside its words
    with pytest.raises(patui.PatuiError, match=r"would take .* fewer words with `size`"):
        export()
    assert list(tmp_path.iterdir()) == [out] and out.read_bytes() == written


def test_a_definition_fits_where_its_words_would_not(tmp_path):
    code = patui.construct("residue:60,2")
    patui.save(code, tmp_path / "code.json")
    assert patui.load(tmp_path / "code.json") == code
