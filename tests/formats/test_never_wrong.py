"""Random codes in many layouts, whole, damaged or shortened, give the right code or a refusal."""

import itertools
import random
import re

import pytest

from patui.errors import InputError
from patui.formats.received import read_received
from tests.formats.test_printouts import MISSING

ROUNDS = 4
NAMES = ["ash", "box", "elm", "fig", "fir", "oak", "pine", "teak", "yew"]
ALPHABETS = {
    "from 0": list("012345678"),
    "from 1": list("123456789"),
    "letters": list("ABCDEFGHI"),
    "names": NAMES,
    "channels": [str(36 + 4 * step) for step in range(9)],
}
LAYOUTS = {  # what stands above, a row, its separator, and what stands below
    "csv": ("", "{w}", ",", ""),
    "spaces": ("Found some words\n", "{w}", " ", "\nThe end"),
    "dashes": ("", "{w}", "-", ""),
    "pandas csv": (",{zero}\n", "{i},{w}", ",", ""),
    "pandas print": ("   {zero}\n", "{i}  {w}", "  ", ""),
    "labels": ("Subject;{one}\n", "S{i};{w}", ";", ""),
    "notes": ("", "{w}\tnote{i}", "\t", ""),
    "markdown": ("|{one}|\n|---|---|\n", "|{w}|", "|", ""),
    "latex": ("\\begin{{array}}{{cc}}\n", "{w} \\\\", " & ", "\n\\end{{array}}"),
    "R vectors": ("", "[1] {w}", " ", ""),
    "R matrix": ("", "[{i},] {w}", " ", ""),
    "lists": ("[\n", "[{w}],", ", ", "\n]"),
    "braces": ("code = {{\n", "{{{w}}},", ", ", "\n}};"),
    "MATLAB": ("P = [\n", "{w};", " ", "\n];"),
    "strings": ("", "{w}", "", ""),
    "labelled strings": ("", "{i}: {w}", "", ""),
}
CASES = [
    (layout, alphabet)
    for layout, alphabet in itertools.product(LAYOUTS, ALPHABETS)
    if LAYOUTS[layout][2] or alphabet not in ("names", "channels")
]


def random_code(generator):
    """Distinct words in which both ends move, as a symbol that never does may be a note."""
    n = generator.randint(4, 9)
    while True:
        words = [generator.sample(range(n), n) for _ in range(generator.randint(4, 9))]
        columns = list(zip(*words, strict=True))
        if len(set(map(tuple, words))) == len(words) and min(map(len, map(set, columns))) > 2:
            return words


def printed(layout, rows, n):
    """`rows` holds lists of cells, and texts that are printed as they are."""
    above, form, separator, below = LAYOUTS[layout]
    heads = {
        key: separator.join(map(str, range(b, b + n))) for b, key in enumerate(["zero", "one"])
    }
    lines = [
        row if isinstance(row, str) else form.format(w=separator.join(row), i=i)
        for i, row in enumerate(rows)
    ]
    return above.format(**heads) + "\n".join(lines) + below.format()


def damaged(cells, generator):
    at = generator.randrange(1, len(cells))
    return generator.choice(
        [
            [*cells[:at], generator.choice(["NA", "?", "#REF!", "99", "oops"]), *cells[at + 1 :]],
            [*cells[:at], cells[at - 1], *cells[at + 1 :]],
            [*cells[:at], *cells[at + 1 :]],
            [*cells[:at], "NA", "NA"][: len(cells)],
            [*cells, cells[at]],
            ["NaN", *cells[1:]],
            ["NA"] * len(cells),
            cells[: max(3, at)][: len(cells) - 1],
        ]
    )


@pytest.mark.parametrize(("layout", "alphabet"), CASES)
def test_the_right_code_or_a_refusal(read, layout, alphabet):
    generator = random.Random(f"{layout} {alphabet}")
    for _ in range(ROUNDS):
        words = random_code(generator)
        n, at = len(words[0]), generator.randrange(len(words))
        rows = [[ALPHABETS[alphabet][symbol] for symbol in word] for word in words]
        text = printed(layout, rows, n)
        assert read(text).code.words.tolist() == words, text

        shortened = [*rows[: max(at, 1)], generator.choice(MISSING), *rows[at + 2 :]]
        with pytest.raises(InputError):
            pytest.fail(f"{read(text := printed(layout, shortened, n)).code} from {text}")

        rows[at] = damaged(rows[at], generator)
        with pytest.raises(InputError) as refusal:
            pytest.fail(f"{read(text := printed(layout, rows, n)).code} from {text}")
        if advice := re.search(r"give --(skip|columns) ([\d-]+)", str(refusal.value)):
            value = int(advice[2]) if advice[1] == "skip" else advice[2]
            assert len(read(text, **{advice[1]: value}).code)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("base", [0, 1])
def test_a_noisy_stream_is_read_in_the_same_layouts(tmp_path, layout, base):
    generator, path = random.Random(layout), tmp_path / "received.txt"
    words = [generator.sample(range(6), 6) for _ in range(40)]
    for word in words:
        word[generator.randrange(6)] = generator.choice([-1, generator.randrange(6)])
    rows = [["?" if symbol < 0 else str(symbol + base) for symbol in word] for word in words]
    path.write_text(printed(layout, rows, 6))
    assert read_received(path, 6)[0].tolist() == words
