"""Gathering words that are written a symbol at a time, as (row,column,symbol) triples.

The word B,A,C in row 1 has the triples (1,1,B)(1,2,A)(1,3,C). They may stand in brackets on one
line. Or each may be a line of a table, in any order, as in 1,2,A: R and pandas call that long form.
"""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from patui.formats.parsing.findings import Findings, Misfit, quoted
from patui.formats.parsing.options import Options
from patui.formats.parsing.rows import Row
from patui.formats.parsing.tokens import check_whole, is_prose, is_rule, number

Fields = Iterable[tuple[int, list[str]]]
"""The line and the columns of each row of a table."""

_ROWS_GLANCED_AT = 12  # enough to get past the titles and see how many columns a table has
# The share of its cells that a grid must fill to be recognised. Words of length 3, whose first two
# symbols always differ, fill at most 2/3.
_LEAST_FILLED = 0.75

_PLACE = re.compile(r"[^\W\d]*+ ?(\d{1,3})(?:\.0+)?")  # a column's number, as in 2 or period 2
TRIPLE = re.compile(r"\( *(\d{1,9}) *, *(\d{1,9}) *, *(\w+) *\)")
# Two triples of one row start with the same number, which two disjoint cycles never do.
IN_BRACKETS = re.compile(r"^ *\((\d+), *[01], *\w+\) *\(\1, *[12], *\w+\)", re.MULTILINE)


def square_row(line: int, text: str) -> Row:
    """Return a line of (row,column,symbol) triples as its symbols in order. A title is kept."""
    cells = sorted((int(row), int(column), symbol) for row, column, symbol in TRIPLE.findall(text))
    if not cells and (re.search(r"[^\W\d_]", text) or not re.search(r"\d", text)):
        return line, text
    if cells and not TRIPLE.sub("", text).strip(' \t,;"'):
        row, first, _ = cells[0]
        places = [(row, first + offset) for offset in range(len(cells))]
        if first <= 1 and [cell[:2] for cell in cells] == places:
            return line, " ".join(symbol for _, _, symbol in cells)
    raise Misfit(f"Line {line} is not one row of a square in (row,column,symbol) triples.")


def _triple(parts: list[str], options: Options) -> tuple[str, int, str] | None:
    """Return the row, column and symbol on a line, or None. An index may come before them."""
    if options.columns:
        parts = [parts[column] for column in options.columns if column < len(parts)]
    elif len(parts := list(filter(None, parts))) == 4 and number(parts[0]) is not None:
        del parts[0]
    place = _PLACE.fullmatch(parts[1]) if len(parts) == 3 else None
    return (parts[0], int(place[1]), parts[2]) if place else None


def is_long_form(lines: Fields, options: Options) -> bool:
    """Whether these lines are triples that nearly fill a grid of three or more columns."""
    parsed = (_triple(parts, options) for _, parts in lines)
    first = list(itertools.islice(parsed, _ROWS_GLANCED_AT))
    if 2 * first.count(None) >= len(first):
        return False
    triples = list(filter(None, itertools.chain(first, parsed)))
    rows, places, symbols = zip(*triples, strict=True)
    cells, width = len(set(zip(rows, places, strict=True))), max(places) - min(places) + 1
    # If most of the third cells are anagrams, they are whole words after two labels.
    anagrams = max(Counter("".join(sorted(symbol)) for symbol in symbols).values())
    is_filled = cells > _LEAST_FILLED * max(len(set(rows)) * width, len(triples))
    return is_filled and min(places) <= 1 and width > 2 and 2 * anagrams <= len(triples)


def gathered(lines: Fields, options: Options, findings: Findings) -> Iterator[Row]:
    """Yield the rows of a table in long form, each with the line of its first triple."""
    rows: defaultdict[str, dict[int, str]] = defaultdict(dict)
    starts: dict[str, int] = {}
    for line, parts in lines:
        text = " ".join(parts)
        if triple := _triple(parts, options):
            row, place, symbol = triple
            if place in rows[row]:
                raise Misfit(f"Line {line} gives row {quoted(row)} a second symbol at {place}.")
            rows[row][place] = symbol
            starts.setdefault(row, line)
            continue
        check_whole(line, text, bool(rows))
        if is_rule(text):
            continue
        # A damaged triple above the others may pass for a title, since it leaves a gap.
        if rows and not (is_prose(text) and number(text.split()[0]) is None):
            raise Misfit(f"Line {line} ({quoted(text)}) is not a (row,column,symbol) triple.")
        findings.skip_title(line, bool(rows))
    places = sorted(set[int]().union(*rows.values()))
    columns = range(min([1, *places]), max([0, *places]) + 1)
    for row, symbols in rows.items():
        if gaps := [column for column in columns if column not in symbols]:
            where = f"Line {starts[row]} starts row {quoted(row)}"
            raise Misfit(f"{where}, but no line gives it a symbol at {gaps[0]}.")
        label = ["_"] if options.labelled else []  # the next steps then expect a label
        yield starts[row], "\t".join([*label, *map(symbols.__getitem__, columns)])
