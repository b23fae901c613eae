"""The decoder in an exported C header, compiled with the sanitizers and compared with patui's."""

import shutil
import subprocess

import numpy as np
import pytest

import patui
from patui.formats.writer import export_code
from patui.metrics import METRICS
from tests.formats.test_writer import run

needs_gcc = pytest.mark.skipif(
    not (shutil.which("gcc") and shutil.which("g++")), reason="needs gcc"
)

STRICT = "-Wall -Wextra -Wconversion -Wshadow -pedantic -Werror"
NAMES = ["int", "9 */ lives\\", "模", "$name ${n}"]
MAIN = """
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define SERVE(name, type, count, call) \\
    if (!strcmp(argv[1], #name)) { \\
        type *in = (type *)malloc(count * sizeof(type)); \\
        while (fread(in, sizeof(type), count, stdin) == count) printf("%d ", (int)call); \\
        free(in); \\
    }
int main(int argc, char **argv) {
    (void)argc;
"""


def codes():
    """For each metric: a design, a dense code full of ties, the longest words and one word."""
    random = np.random.default_rng(0)
    for metric in METRICS:
        yield f"{metric}_design", patui.design(7, 5, metric=metric, budget=0).code, 0
        dense = np.unique(random.random((40, 5)).argsort(), axis=0)
        yield f"{metric}_dense", patui.Code(dense, metric=metric), 1
        yield f"{metric}_long", patui.Code(random.random((3, 256)).argsort(), metric=metric), 1
        yield f"{metric}_one", patui.Code([[1, 0]], metric=metric), 0


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    """One program with all the headers. It returns a function that runs one of their functions."""
    folder, includes, calls = tmp_path_factory.mktemp("decoders"), [], []
    exported = list(codes())
    for name, code, base in exported:
        export_code(code, folder / f"{name}.h", base=base, decoder=True)
        includes.append(f'#include "{name}.h"\n')
        calls.append(f"if ({name}_self_test()) return 1;")
        calls.append(f"SERVE({name}, int16_t, {code.n}, {name}_decode(in))")
        for cap in (1, 5, 65535) if code.metric.counts_places else ():
            calls.append(f"SERVE({name}{cap}, uint16_t, {code.n**2}, {name}_demodulate(in, {cap}))")
    for index, name in enumerate(NAMES):
        export_code(exported[0][1], folder / f"odd{index}.h", name=name, decoder=True)
        includes.append(f'#include "odd{index}.h"\n')
    tests = "".join(call for call in calls if "self_test" in call)
    served = "\n".join(call for call in calls if "self_test" not in call)
    body = f'if (!strcmp(argv[1], "test")) {{ {tests} }}\n{served}\nreturn 0; }}\n'
    (folder / "main.c").write_text("".join([*includes, MAIN, body]))
    sanitizers = "-fsanitize=address,undefined -fno-sanitize-recover=all"
    run(
        folder,
        f"g++ -x c++ {STRICT} -fsyntax-only main.c",
        f"gcc -std=c99 {STRICT} {sanitizers} main.c",
    )

    def call(name, data):
        options = {"input": data.tobytes(), "env": {"ASAN_OPTIONS": "detect_leaks=0"}}
        done = subprocess.run([folder / "a.out", name], capture_output=True, **options)
        assert (done.returncode, done.stderr) == (0, b"")
        return [int(row) for row in done.stdout.split()]

    return exported, call


@needs_gcc
def test_every_self_test_passes(program):
    assert program[1]("test", np.empty(0)) == []


@needs_gcc
def test_damaged_words_are_decoded_as_in_python(program):
    (exported, call), random = program, np.random.default_rng(1)
    for name, code, base in exported:
        metric, n, words = code.metric, code.n, []
        for row in random.integers(code.size, size=20 if n > 10 else 200):
            errors = int(random.integers(min(n, metric.diameter(n)) + 1))
            lost = int(random.integers(n - errors + 1)) * metric.restores_lost
            word, places = metric.damaged(code[row].astype(np.int64), errors, lost, random)
            word[places] = -1
            words.append(word)
        received, expected = np.array(words, np.int16), patui.nearest(code, np.array(words)).rows
        assert "dense" not in name or -1 in expected
        assert call(name, received + base * (received >= 0).astype(np.int16)) == expected.tolist()


@needs_gcc
def test_symbols_out_of_range_count_as_erasures(program):
    (exported, call), random = program, np.random.default_rng(2)
    for name, code, base in exported:
        symbols = random.integers(base, code.n + base, (10, code.n), np.int16)
        strays = random.choice(np.int16([-32768, base - 1, code.n + base, 32767]), symbols.shape)
        lost = random.random(symbols.shape) < 0.3
        rows = call(name, np.vstack([np.where(lost, strays, symbols), np.where(lost, -1, symbols)]))
        assert rows[:10] == rows[10:]


@needs_gcc
@pytest.mark.parametrize(("cap", "most"), [(1, 1), (5, 9), (65535, 65535)])
def test_energies_are_demodulated_as_in_python(program, cap, most):
    (exported, call), random = program, np.random.default_rng(3)
    for name, code, _ in (each for each in exported if each[1].metric.counts_places):
        shape = (3 if code.n > 10 else 200, code.n, code.n)
        energies = random.integers(0, most + 1, shape).astype(np.uint16)
        assert (
            call(f"{name}{cap}", energies)
            == patui.nearest(code, energies, signal=cap).rows.tolist()
        )


@needs_gcc
@pytest.mark.parametrize(
    ("right", "wrong", "status"),
    [
        ("{0, 1, 2}", "{0, 2, 1}", 1),
        ("== least", "< 0", 2),
        ("!= seen", "== seen", 3),
        ("> most", "< most", 4),
    ],
)
def test_the_self_test_finds_a_fault(tmp_path, right, wrong, status):
    patui.save([[0, 1, 2], [1, 2, 0], [2, 0, 1]], path := tmp_path / "a.h", decoder=True)
    main = '#include <stdio.h>\nint main(void) { printf("%d", a_self_test()); }'
    (tmp_path / "main.c").write_text(path.read_text().replace(right, wrong) + main)
    assert run(tmp_path, "gcc main.c", "./a.out") == [status]


def test_a_header_with_a_decoder_reads_back(tmp_path):
    for (_, code, base), name in zip(codes(), NAMES * len(METRICS), strict=True):
        export_code(code, tmp_path / "a.h", name=name, base=base, decoder=True, overwrite=True)
        assert patui.load(tmp_path / "a.h", metric=code.metric) == code


def test_what_cannot_be_decoded_is_refused(tmp_path):
    path, huge = tmp_path / "a.h", patui.construct("systematic:32")
    with pytest.raises(patui.PatuiError, match=r"table.*`size`"):
        patui.save(huge, path, decoder=True)
    with pytest.raises(patui.PatuiError, match="repeats"):
        patui.save([[0, 1], [0, 1]], path, decoder=True)
    with pytest.raises(patui.InputError, match="--inverse"):
        export_code(huge, path, size=4, inverse=True, decoder=True)
    assert not path.exists()
    patui.save(huge, path, size=4, decoder=True)
    assert "a_decode" in path.read_text()
