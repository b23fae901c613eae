import io
import itertools
import pickle
import sys

import numpy as np
import pytest

from patui import limits
from patui.errors import InputError
from patui.formats import files
from patui.formats.reader import read_code

GOOD = "2,0,3,1\n1,3,0,2\n3,2,1,0\n"


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def npy_with_header(header):
    return b"\x93NUMPY\x01\x00" + len(header).to_bytes(2, "little") + header.encode()


def npy_of_shape(shape):
    return npy_with_header(f"{{'descr': '<i8', 'fortran_order': False, 'shape': {shape}}}")


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("0,1,1,3", "symbol 1 appears twice, and 2 is missing"),
        ("0,1,2,4", "'4' is not one of the symbols"),
        ("1,2,3,4", "'4' is not"),
        ("0,1,2,-3", "'-3' is not"),
        ("0,1,2.5,3", "'2.5' is not"),
        ("O,1,2,3", "'O' is not"),
        ("#REF!,1,2,3", "'#REF!' is not"),
        ("0,1,2,1e999", "'1e999' is not"),
        ("NaN,NaN,NaN,NaN", "'NaN' is not"),
        ("0,1,,3", "2 is missing"),
        ("0,1", "length is 2, not 4"),
        ("3", "length is 1"),
        ("0,1,2,3,4", "length is 5"),
        ("0123", "length is 1"),
        ("0-1-2-3", "length is 1"),
        ("(0 1)(2 3)", "length is 3"),
        ("and here is the last one: 0 1 2 3", "length is 10"),
        ("...", "rows are missing"),
    ],
)
def test_a_damaged_row_is_named_and_never_dropped(read, row, fault):
    for text, line in ((GOOD + row, 4), (f"1,0,3,2\n{row}\n{GOOD}", 2)):
        with pytest.raises(InputError, match=rf"code\.txt: Line {line} .*{fault}"):
            read(text)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("0,1,1\n", "Line 1 .* 1 appears twice"),
        ("0,1,x,3\n" + GOOD, "Line 1 .*'x'"),
        ("A,B,C\nB,B,A\n", "Line 2 .* B appears twice"),
        ("123\n231\n3x2\n", "Line 3 .*'x'"),
        ("[0,1,2]\n[1,2,0]\n[2,0]\n", "Line 3 .*length is 2"),
        ("[0,1,2]\n[1,2,0]\n2,0,1\n", "Line 3 "),
        ("[0,1,2]\n[1,2,0\n[2,0,1]\n", "Line 2 "),
        ("[[0,1,2],\n[1,2,0],", "cut short"),
        ("[[0 1 2]\n ...\n [1 2 0]]", "Line 2 "),
        ("(2, 1, 3)\n(3, 1, 2)\n(3, 2)\n", "Line 3 .*length is 2"),
        ("(1 2)(3 4)\n(1 2)(2 3)\n", "Line 2 .* 2 appears twice"),
        ("(1 2)(3 4)\n(1 x)\n", "Line 2 .*'x'"),
        ("(1 2)(3 4)\n(1 3)(2 4\n", "Line 2 "),
        ("(0,0,0)(0,1,1)\n(1,0,1)(0,1,0)\n", "Line 2 .*triples"),
        ('{"a": [[0,1]], "b": [[1,0]]}', "several tables"),
        ('{"words": [[0,1]]}\n{"words": [[1,0]]}', "several tables"),
        ('{"words": [[0,1], [1,0]', "cut short"),
        ("", "empty"),
        ("# nothing\nbut some prose\nhere\n", "no words"),
        ("0\n1\n2\n", "at least 2 symbols"),
        (GOOD + "/* 0,1,2,3", "never closed"),
        (GOOD.encode("utf-16")[:-1], "UTF-16"),
        (b"PK\x03\x04...", "workbook"),
        (b"\x1f\x8b\x08", "gzip"),
        (pickle.dumps([[0, 1], [1, 0]], 4), "binary"),
        (npy(np.array([[0, 1], [1, 1]])), "Line 2 .* 1 appears twice"),
        (npy(np.array([[0, 1], [1, np.nan]])), "Line 2 .*'nan'"),
        (npy(np.array([[0, None]])), "object"),
        (npy(np.eye(2))[:-1], "cut short"),
        (npy(np.eye(2)) * 2, "after its end"),
        (npy_of_shape((-1, 4)), "shape"),
        (npy_of_shape((10**15, 4)), "5,000,000 rows"),
        (npy_of_shape((2, 10**12)), "cut short"),
        (npy(np.arange(257)), "limit of n = 256"),
        (npy_with_header("(" * 5000), "header is damaged"),
        (npy_with_header("__import__('os')"), "header is damaged"),
        (" ".join(map(str, range(257))), "limit of n = 256"),
        ("(1 2)(3 99999999999999999999)", "limit of n = 256"),
        ("(0 1)(2 256)", "limit of n = 256"),
        ("[" * 100_000, "no words"),
        ('{"words": ' + "[" * 100_000 + "]}", "no words"),
        ("1," * 100_000, "limit of n = 256"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_the_message_names_the_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_messages_hold_no_control_characters(read):
    with pytest.raises(InputError) as caught:
        read(GOOD + "0,1,2,\x1b[2J")
    assert str(caught.value).isprintable()


@pytest.mark.parametrize(
    "options", [{"notation": "x"}, {"base": 2}, {"skip": -1}, {"length": 999}, {"length": 5}]
)
def test_bad_options(read, options):
    with pytest.raises(InputError, match=str(*options.values())):
        read(GOOD, **options)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="no such file"):
        read_code(tmp_path / "none.csv")
    with pytest.raises(InputError, match="directory"):
        read_code(tmp_path)


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match="limit of 1 GB"):
        read_code(tmp_path / "huge.csv")


@pytest.mark.parametrize(
    ("head", "row", "tail"), [("a,b,c\n", "1,0,2\n", ""), ("[", "[1,0,2],", "]")]
)
def test_the_limit_on_rows(read, monkeypatch, head, row, tail):
    monkeypatch.setattr(limits, "MAX_WORDS", 1000)
    assert len(read(head + row * 1000 + tail).code) == 1000
    with pytest.raises(InputError, match="more than 1,000 rows"):
        read(head + row * 1001 + tail)


def test_too_many_lines_are_refused_before_they_are_parsed(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_WORDS", 1000)
    with pytest.raises(InputError, match="more than 1,000 rows"):
        read("1,0,2\n" * 999 + "1,1,1\n1,0,2\n")


@pytest.mark.parametrize(
    ("line", "cause"), [(b"1,0\n", "limit"), (b"\n", "limit"), (b"\0", "binary")]
)
def test_endless_standard_input_ends(monkeypatch, line, cause):
    class Endless:
        buffer = property(lambda self: self)
        chunks = itertools.chain([b"0,1\n"], itertools.repeat(line * 100_000))

        def read(self, size):
            return next(self.chunks)

    monkeypatch.setattr(sys, "stdin", Endless())
    monkeypatch.setattr(files, "MAX_FILE_BYTES", 4_000_000)
    with pytest.raises(InputError, match=f"standard input: .*{cause}"):
        read_code("-")
