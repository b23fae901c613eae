"""A refusal names its true cause, and what it suggests reads the table and loses no word."""

import io
import re
import struct
import tracemalloc
import zipfile

import numpy as np
import openpyxl
import pytest

import patui
from patui.errors import InputError
from tests.commands import patui as command
from tests.formats.test_printouts import CSV, WORDS, each
from tests.formats.test_typed import workbook, zipped

ROWS = CSV.strip().split("\n")
COLOURS = np.array(["blue", "green", "pink", "red", "teal"])


def advised(message):
    """The options in a message, as keywords."""
    found = re.findall(r"--(\w+)(?: ([\d,-]+\d|\d))?", message.split(" or --")[0])
    return {name: int(value) if name == "skip" else value or True for name, value in found}


AMONG_OTHER_DATA = {
    "counts after the table": "Orders:\n"
    + each("({})", ", ")
    + "\nTotals:\n1: [1, 1, 2, 0, 0]\n2: [1, 2, 0, 1, 0]",
    "names, and a count before each vote": "5\n1,ash\n2,elm\n3,fir\n4,oak\n5,yew\n44,44,44\n"
    + each("1,{}", ","),
    "a constant label": each("rack 7F 0{i} hops {}", " "),
    "other columns": workbook(
        plan=[["Plan"], *([*COLOURS[word], None, "am", "am", False] for word in WORDS), [False] * 5]
    ),
}


@pytest.mark.parametrize("content", AMONG_OTHER_DATA.values(), ids=AMONG_OTHER_DATA)
def test_the_advice_reads_exactly_the_table(read, content):
    with pytest.raises(InputError) as refusal:
        read(content)
    assert read(content, **advised(str(refusal.value))).code.words.tolist() == WORDS


def test_a_word_in_a_column_between_a_title_and_a_trailer(read):
    text = "NAME : five\nSECTION\n3\n1\n5\n2\n4\n-1\nEOF\n"
    with pytest.raises(InputError, match="--lines 3-7 --transpose"):
        read(text)
    assert read(text, lines="3-7", transpose=True).code.words.tolist() == [[2, 0, 4, 1, 3]]


@pytest.mark.parametrize("row", range(len(ROWS)))
@pytest.mark.parametrize("damage", ["about {}", "{},9", "{0}{0}"])
def test_no_advice_leaves_out_a_damaged_word(read, row, damage):
    first, _, rest = ROWS[row].partition(",")
    rows = [*ROWS[:row], f"{damage.format(first)},{rest}", *ROWS[row + 1 :]]
    try:
        assert len(read("\n".join(rows)).code) == len(WORDS)
    except InputError as refusal:
        assert not {"skip", "lines"} & set(advised(str(refusal)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2 5\n3 2 4\n4 1 3\n5 4 2\n", "Each row has only 3 of the 5 symbols"),
        ("1 1 2 2\n1 2 1 2\n2 1 1 2\n", "Every row repeats"),
        ("x1 1\nx2 0\nx3 0\n", r"no row is a permutation, such as 2,0,3,1\.$"),
    ],
)
def test_a_fault_of_every_row_is_not_blamed_on_one(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_an_index_is_not_blamed_as_a_repeated_symbol(read):
    with pytest.raises(InputError, match=r"Line 5 .* 'x' is not one of the symbols"):
        read(each("{i},{}") + "\n5,1,2,x,4,5")


def test_skipping_far_past_the_end_of_an_array_leaves_no_words(read):
    array = io.BytesIO()
    np.save(array, WORDS)
    with pytest.raises(InputError, match="no words"):
        read(array.getvalue(), skip=10**30)


@pytest.mark.parametrize(
    ("lines", "rows"), [("2-3", [1, 2]), ("3-", [2, 3]), ("4,1-2", [0, 1, 3]), ([2, 4], [1, 3])]
)
def test_lines_are_picked_from_text_sheets_and_arrays(read, lines, rows):
    array = io.BytesIO()
    np.save(array, WORDS)
    for content in (CSV, workbook(plan=WORDS), array.getvalue()):
        reading = read(content, lines=lines)
        assert reading.code.words.tolist() == [WORDS[row] for row in rows]
        assert reading.lines.tolist() == [row + 1 for row in rows]


@pytest.mark.parametrize("lines", ["", "0-2", "3-2", "1-3,2", "2-,4", "-3", "a", "9" * 5000, "9-"])
def test_bad_lines_are_refused(read, lines):
    with pytest.raises(InputError, match=r"lines count from 1|no line 9: its last is line 4"):
        read(CSV, lines=lines)


def test_every_front_end_takes_lines(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "code.csv").write_text(f"9 9\n{CSV}")
    (tmp_path / "message").write_text("hi")
    assert patui.load("code.csv", lines="2-").words.tolist() == WORDS
    command("verify code.csv --lines 2-")
    command("import code.csv --lines 2-5 --name code")
    stream = command("encode code message").stdout
    (tmp_path / "sent").write_text(f"7 7\n{stream}")
    assert command("decode code sent --lines 2-").stdout == "hi"


def test_decode_suggests_skipping_a_line_only_if_that_mends_the_message(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "message").write_text("hi")
    command("design 5 --size 4 --name code")
    stream = command("encode code message").stdout
    assert stream.startswith("0,1,2,3,4\n")
    (tmp_path / "sent").write_text(stream)
    assert "--skip" not in command("decode code sent").stderr
    (tmp_path / "sent").write_text(f"0,1,2,3,4\n{stream}")
    assert "--skip 1" in command("decode code sent", 1).stderr
    assert command("decode code sent --skip 1").stdout == "hi"


def rewritten(content, member, old, new):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        texts = {name: archive.read(name).decode() for name in archive.namelist()}
    texts[member], count = re.subn(old, new, texts[member])
    assert count
    return zipped(**texts)


@pytest.mark.parametrize(
    "cell",
    [
        r'<c r="\1" t="str"><f>A1</f></c>',
        r'<c r="\1"><f>A1</f><v>0</v></c>',
        r'<c r="\1"><f t="shared" si="0"/><v/></c>',
    ],
)
def test_formulas_that_were_never_calculated(read, cell):
    content = workbook(plan=[*WORDS, ["=A1"] * 5])
    content = rewritten(content, "xl/worksheets/sheet2.xml", r'<c r="(.5)">.*?</c>', cell)
    with pytest.raises(InputError, match="formulas without values"):
        read(content)


def test_the_sheet_with_the_code_is_chosen(read):
    prose = [["These are the orders that we gave to the participants of the second study " * 3]]
    for other in (prose, [["=COUNT(plan!A:A)"]]):
        assert read(workbook(notes=other, plan=WORDS)).code.words.tolist() == WORDS
    book, file = (
        openpyxl.load_workbook(io.BytesIO(workbook(old=WORDS * 2, new=WORDS))),
        io.BytesIO(),
    )
    book["old"].sheet_state = "hidden"
    book.save(file)
    reading = read(file.getvalue())
    assert reading.code.words.tolist() == WORDS
    assert reading.doubts == ("Read the sheet 'new', and not 'old' (hidden).",)


def test_a_strict_workbook_is_not_called_damaged(read):
    usual, strict = (
        "schemas.openxmlformats.org/spreadsheetml/2006",
        "purl.oclc.org/ooxml/spreadsheetml",
    )
    with pytest.raises(InputError, match="Strict Open XML"):
        read(rewritten(workbook(plan=WORDS), "xl/workbook.xml", usual, strict))


def test_a_desktop_leaves_files_in_an_archive(read):
    files = {"code/.DS_Store": "\0", "code/a.csv": CSV, "code/Thumbs.db": "\0"}
    assert read(zipped(**files)).code.words.tolist() == WORDS


@pytest.mark.parametrize("method", [zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_an_archive_that_understates_a_size_is_not_unpacked(read, method):
    def packed(text):
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", method) as archive:
            archive.writestr("code.csv", text)
        return file.getvalue()

    assert read(packed(CSV)).code.words.tolist() == WORDS
    size = 30_000_000
    lying = packed("0" * size).replace(struct.pack("<I", size), struct.pack("<I", 100))
    tracemalloc.start()
    with pytest.raises(InputError, match="understates the size"):
        read(lying)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < size / 2
