"""The small files in `faults/`, whose answers are in its index, and others of the same kinds."""

import csv
import itertools
from pathlib import Path

import openpyxl
import pytest

from patui.errors import InputError
from patui.formats import advice
from patui.formats.reader import read_code
from tests.formats.test_advice import advised, rewritten
from tests.formats.test_printouts import CSV, TREES, WORDS, each
from tests.formats.test_typed import workbook

FAULTS = Path(__file__).parent / "faults"
INDEX = {
    row["file"]: row for row in csv.DictReader((FAULTS / "INDEX.csv").read_text().splitlines())
}


@pytest.mark.parametrize("name", INDEX)
def test_each_file_gives_its_answer(name):
    answer, options = INDEX[name], {}
    if answer["must_say"]:
        with pytest.raises(InputError) as refusal:
            read_code(FAULTS / name)
        message = str(refusal.value).removeprefix(str(FAULTS / name))
        assert answer["must_say"] in message
        options = advised(message)
    if answer["wanted"] == "read" or options:
        code = read_code(FAULTS / name, **options).code
        listed = [int(answer[key] or 0) for key in ("n", "rows", "min_distance")]
        assert [code.n, len(code), code.min_distance or 0] == listed


def long_form(form, order=None, symbols="ABCDE"):
    """The words with a line for each symbol, where {i} is the number of the line."""
    cells = sorted(itertools.product(range(4), range(5)), key=order)
    return "\n".join(
        form.format(row + 1, column + 1, symbols[WORDS[row][column]], i=i)
        for i, (row, column) in enumerate(cells)
    )


def labelled(labels, symbols="12345"):
    return "\n".join(map("{} {}".format, labels, each("{}", " ", symbols).split("\n")))


def continued(row):
    return [row.format(*word) for word in WORDS]


DOSES = ["Control", "Low dose", "Very high dose given late", "Sham"]
C_TABLE = "int t[4][5] = {\n" + each("{{{}}},") + "\n};\n"
READ = {
    **{
        f"the remark {remark!r}": f"{remark}\n{CSV}"
        for remark in ("Table showing 4 words", "truncated-40", "hidden 2 layers")
    },
    **{
        f"the comment {comment!r}": comment + "\n" + CSV.replace("\n", f"  {comment}\n", 2)
        for comment in (
            "# showing 3 words",
            "# hidden 2 layers",
            "// 3 more rows",
            "% 1, 2, ... 5",
            "/* no rows omitted */",
            "# ......",
        )
    },
    "counts": each("{i}7:{}"),
    "counts and spaces": each("{i}:{}", " "),
    "counts and strings": each("{i}:{}", "", "ABCDE"),
    "counts and names": "Votes:\n" + each("{i}:{}", ">", TREES),
    "labels with an equals sign": each("w{i}={}"),
    "labels, and notes": each("{name}:{},fine"),
    "times of day": each("1{i}:00,{}", first=0),
    "times within an hour": each("9:{i}5,{}"),
    "labels with a colon inside": each("run:{i} {}", " "),
    "a key and its value": each("n=5 {}", " ", "01234"),
    "phrases": labelled(DOSES),
    "phrases and letters": labelled(DOSES, "ABCDE"),
    "phrases under a header": "Subject 1 2 3 4 5\n" + labelled(["Ada", "Bo Li", "Cy", "Di Wu"]),
    "phrases that end in a letter": labelled(["Placebo", "Drug A", "Drug B", "Sham"]),
    "long form": long_form("{},{},{}"),
    "long form of numbers": "id pos value\n" + long_form("{} {} {}", symbols="01234"),
    "long form by columns": long_form("S{};P{};{}", order=lambda cell: cell[::-1]),
    "long form from R": '"","id","period","arm"\n' + long_form('"{i}",{},{},"{}"'),
    "long form from pandas": "   id  period arm\n" + long_form("{i}  {}  {}  {}"),
    "long form of names": long_form("{},{},{}", symbols=[f"Drug {s}" for s in "ABCDE"]),
    "long form in Markdown": "|a|b|c|\n|---|---|---|\n" + long_form("|{}|{}|{}|"),
    "words after two labels": "\n".join(
        f"A,{i},{word}" for i, word in enumerate(each(sep="", symbols="KLMNP").split(), 1)
    ),
    "continued rows": "P = [" + ";\n".join(continued("{}, {}, ...\n {}, {}, {}")) + "];",
    "continued lines": "P = ...\n[" + "\n".join(continued("{} ... % a\n{} {} ...\n{} {}")) + "];",
    "a remainder": C_TABLE + "int f(int r) { return r % LENGTH; }",
    "a format": C_TABLE + 'void f(int r) {\n  if (r % 2) { g = r; }\n  h = ("row %d")\n}',
    "a percent comment with brackets": "P = [" + each("{} % {i}) see [1]", " ") + "\n];",
}


@pytest.mark.parametrize("kind", READ)
def test_each_text_gives_the_words(read, kind):
    assert read(READ[kind]).code.words.tolist() == WORDS


@pytest.mark.parametrize("label", ["{}:", "{}: ", "w{}:", "w{}=", "order:", "1:"])
@pytest.mark.parametrize("separator", [">", ",", " ", " > ", ";", "\t", ""])
def test_a_first_symbol_that_never_changes_stays_in_the_word(read, label, separator):
    words = [[0, 2, 4, 1, 3], [0, 4, 3, 2, 1], [0, 3, 2, 1, 4]]
    alphabets = ["ABCDE", "01234", "12345"]
    if separator in (",", ";", "\t"):
        alphabets.append([f"Drug {letter}" for letter in "ABCDE"])
    for symbols in alphabets:
        rows = [separator.join(symbols[symbol] for symbol in word) for word in words]
        text = "\n".join(map(str.__add__, map(label.format, (23, 8, 14)), rows))
        try:
            assert read(text).code.words.tolist() == words
        except InputError as refusal:  # a name that never moves may be a note
            assert len(symbols[0]) > 1
            assert "ambiguous" in str(refusal)


def test_a_continued_row_keeps_its_line(read):
    assert read(READ["continued rows"]).lines.tolist() == [1, 3, 5, 7]


def test_triples_among_other_columns(read):
    text = "site,id,score,period,arm\n" + long_form("x,{},0.{i},{},{}")
    assert read(text, columns="2,4,5").code.words.tolist() == WORDS
    with pytest.raises(InputError, match=r"give --columns 1-3\.$"):
        read("id,period,arm,score\n" + long_form("{},{},{},0.{i}"))
    pairs = read("1,1,A\n1,2,B\n2,2,A\n2,1,B", notation="triples")
    assert pairs.code.words.tolist() == [[0, 1], [1, 0]]


@pytest.mark.parametrize("at", range(20))
def test_no_triple_is_lost_unnoticed(read, at):
    lines = long_form("{},{},{}").split("\n")
    for damage in ([], [lines[at - 1]], [lines[at][:-1] + "NA"], [lines[at][:-1]], ["..."]):
        with pytest.raises(InputError, match=r"Line \d"):
            read("\n".join([*lines[:at], *damage, *lines[at + 1 :]]))


SHORTENED = [
    f"{CSV}\n# i 2 more variables: V6 <int>, V7 <int>",
    f"{CSV}\n# … with 2,097 more rows, and 25 more variables: V6 <int>,",
    f"{CSV}\n   3 columns and 116 rows omitted",
    f"120×9 DataFrame. Omitted printing of 4 columns\n{CSV}",
    f"{CSV}\n4 variable(s) not shown: [V6, V7, V8, V9]",
    "x = [1, 2, 3, ...\n]",
    "[[0 1 2 ...\n  3 4 5]\n [1 0 2 ...\n  3 4 5]]",
    "x = [(2, 1, 3), ...\n (3, 1, 2)]",
    "P = [1 2 3\n ...\n 2 3 1];",
]


@pytest.mark.parametrize("text", SHORTENED)
def test_a_shortened_printout_is_still_known(read, text):
    with pytest.raises(InputError, match="rows are missing"):
        read(text)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("AABBC\nBCABA\n", "repeats.* 5 symbols, but only 3"),
        ("[[0,0,1,1],[0,1,0,1],[1,1,0,0]]", "repeats.* 4 symbols, but only 2"),
        ("id,a,b,c,d\n7,0,0,1,1\n8,0,1,0,1\n9,1,0,0,1", "repeats.* 4 symbols, but only 2"),
        ("Words\nred,red,blue,blue\nblue,red,blue,red\n", "repeats.* 4 symbols, but only 2"),
        ("w1: 001122\nw2: 012012\nw3: 221100", "repeats.* 6 symbols, but only 3"),
        ("A1,B2,C3\nB3,C1,A2\nC2,A3,B1", "two squares"),
        ("00 11 22\n12 20 01\n21 02 10", "two squares"),
        ("Pair\nAα Bβ Cγ\nBγ Cα Aβ\nCβ Aγ Bα", "two squares"),
        ("r1 1/1 2/2 3/3\nr2 2/3 3/1 1/2\nr3 3/2 1/3 2/1", "two squares"),
        ("ABCBCACAB", "square of order 3"),
        ("s1,1234214334124321\ns2,1234341243212143", "square of order 4"),
    ],
)
def test_a_table_of_something_else_is_called_what_it_is(read, text, cause):
    with pytest.raises(InputError, match=f"{cause}(?!.*--)"):
        read(text)


def test_an_index_is_no_repeated_symbol_though_one_word_is_damaged(read):
    with pytest.raises(InputError, match="Line 2 "):
        read("1,2,1,4,5,3\n2,3,4,1,5,5\n3,4,5,3,1,2")


def test_a_refusal_shows_what_was_taken_as_a_label(read):
    with pytest.raises(InputError, match=r"Line 5 .*'3' taken as a label.* length is 4"):
        read(each("S{i},{}") + "\n3,1,2,4,5")


@pytest.mark.parametrize(
    "text",
    [
        each("{} x {name}", "", "KLMNP"),
        each("{} {i} Z", "", "ABCDE"),
        "a,b,c,d,order,e\n" + each("t,6,left,{i},{},9", ";", TREES),
        "a;b;c;d;order;e\n" + each("t;6;left;{i};{};9", "-"),
        "a,b,c,d,order,e\n" + each('t,6,left,{i},"{}",9', ", ", TREES),
    ],
)
def test_a_word_in_one_cell_is_found(read, text):
    with pytest.raises(InputError, match=r"--columns \d\.$") as refusal:
        read(text)
    assert read(text, **advised(str(refusal.value))).code.words.tolist() == WORDS


@pytest.mark.parametrize(("delimiter", "name"), [(",", "commas"), (";", "semicolons"), (" ", "")])
def test_the_note_names_the_delimiter_that_the_file_has(read, delimiter, name):
    columns = "\n".join(delimiter.join(map(str, column)) for column in zip(*WORDS, strict=True))
    for reading in (read(each(sep=delimiter), columns="1-5"), read(columns, transpose=True)):
        notes = " ".join(reading.notes)
        assert f"with {name}" in notes if name else "with" not in notes


def test_skipping_is_advised_only_where_it_leaves_out_the_doubtful_word(read, monkeypatch):
    rows = ["0,1,2,3,4", "0,1,2,4,3", "1,2,3,0,4", "2,3,4,1,0"]
    columns = "\n".join(map(",".join, zip(*(row.split(",") for row in rows), strict=True)))
    assert read(columns, transpose=True).doubts == ("Took line 1 as a word.",)
    monkeypatch.setattr(advice, "_LONGEST_TEXT_SEARCHED", 45)
    assert advised(read("\n".join([*rows, "3,4,0,2,1"])).doubts[0]) == {"skip": 1}


def test_a_notation_is_advised_only_if_it_reads(read):
    with pytest.raises(InputError, match="--notation rows or --notation cycles"):
        read("(1 2 3)\n(1 3 2)")
    with pytest.raises(InputError, match=r"ambiguous(?!.*--notation rows).*--notation cycles"):
        read("(1 2 3)\n(1 3 2)\n(1 2)")


@pytest.mark.parametrize("target", ["worksheets/", "/xl/worksheets/", "../xl/worksheets/"])
def test_a_sheet_is_found_without_private_names(read, monkeypatch, target):
    load = openpyxl.load_workbook

    class PublicSheet:
        def __init__(self, sheet):
            for name in ("title", "sheet_state", "iter_rows", "reset_dimensions"):
                setattr(self, name, getattr(sheet, name))

    class PublicBook:
        def __init__(self, *arguments, **keywords):
            self.worksheets = list(map(PublicSheet, load(*arguments, **keywords).worksheets))

        def close(self):
            pass

    def book(rows):
        links = "xl/_rels/workbook.xml.rels"
        return rewritten(workbook(notes=[["=1"]], plan=rows), links, "/xl/worksheets/", target)

    monkeypatch.setattr(openpyxl, "load_workbook", PublicBook)
    assert read(book(WORDS)).code.words.tolist() == WORDS
    with pytest.raises(InputError, match="formulas without values"):
        read(book([*WORDS, ["=A1"] * 5]))
