"""Turning all the rows of a table into words, once its layout has been chosen.

A `RowParser` reads each row, and `Titles` decides what to do with a row that is not a word. Batches
of plain numbers are parsed with NumPy instead, which is much faster.
"""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers
from patui.formats.parsing.columns import delimiter_of, looks_like_word
from patui.formats.parsing.findings import Findings, Misfit, check_count, quoted
from patui.formats.parsing.row_parser import RowParser
from patui.formats.parsing.rows import Row, Rows
from patui.formats.parsing.table import InputTable
from patui.formats.parsing.titles import Titles
from patui.formats.parsing.tokens import (
    check_whole,
    is_rule,
    number,
)

Found = tuple[NDArray[Any], Integers]
"""Words over the symbols 0..n-1, and the line of each."""

_LABELS_TESTED = 9  # how many of the first labels are tested for being words themselves
_LABELS_SHOWN = 4  # how many labels an error message quotes


def read_words(
    table: InputTable, head: list[Row], rest: Iterator[Rows], parser: RowParser, findings: Findings
) -> Found:
    """Return the words of a table, and the line of each.

    `head` is the first rows, from which the layout was chosen, and `rest` the batches after them.
    """

    def labels(rows: list[Row]) -> list[list[str]]:
        split = (parser.cells(text) for _, text in rows)
        return [cells[: parser.layout.labels] for cells in split if parser.words_in(cells)]

    titles = Titles(parser, labels(head), delimiter_of(head), findings)
    body = titles.below_header(head) if table.is_text_in_lines else head
    parts = [_one_by_one(body, parser, titles, findings)]
    if parser.layout.labels and not (table.options.index or table.options.columns):
        _check_labels([label[-1] for label in labels(body)], parser, bool(titles.headers), findings)
    count = len(parts[0][0])
    table.check_size(parser.n, titles=max(0, len(head) - count))
    for rows in rest:
        parts.append(
            _at_once(rows, parser, titles) or _one_by_one(list(rows), parser, titles, findings)
        )
        count += len(parts[-1][0])
        check_count(parser.n, count)
    if not count:
        raise findings.nothing()
    titles.check_counts(count)
    words, lines = zip(*parts, strict=True)
    return np.concatenate(words), np.concatenate(lines)


def _at_once(rows: Rows, parser: RowParser, titles: Titles) -> Found | None:
    """Parse a whole batch with NumPy, or return None unless it is all words in plain numbers.

    This is only a shortcut: `_one_by_one` gives the same result.
    """
    layout, alphabet = parser.layout, parser.layout.alphabet
    plain = not (layout.joined or layout.separator or alphabet.names) and alphabet.radix == 10
    if not (plain and len(rows.lines) and (found := rows.numbers(parser.erasure))):
        return None
    table, lines = found
    words = table[:, layout.labels :]
    if words.shape[1] != parser.n or not parser.are_words(words):
        return None
    for row in (*table[:1], *table[1:][-2:]):
        titles.follow_index([f"{label:.0f}" for label in row[: layout.labels]])
    words = words.astype(np.int16)
    return (words - (words >= 0) if alphabet.base else words).astype(parser.dtype), lines


def _one_by_one(rows: list[Row], parser: RowParser, titles: Titles, findings: Findings) -> Found:
    """Parse the rows one at a time, skipping titles and raising at a damaged word."""
    layout, words, lines = parser.layout, [], []
    for (line, text), (_, below) in itertools.pairwise([*rows, (0, "")]):
        if not (cells := parser.cells(text)):
            continue
        found = parser.words_in(cells)
        if tuple(cells) in titles.headers and (not found or layout.labels or is_rule(below)):
            titles.skip_repeated_header(line, text)
        elif not found:
            titles.skip_or_fail(line, text, cells)
        else:
            titles.follow_index(cells[: layout.labels])
            words += found
            lines += [line] * len(found)
            if len(found) > 1:
                findings.doubt(f"Read several words of length {parser.n} from one row.")
            if note := cells[layout.labels + len(found) * (1 if layout.joined else parser.n) :]:
                check_whole(line, " ".join(note), among_words=False)
                findings.doubt("Ignored the notes after the words.")
    return np.array(words, parser.dtype).reshape(-1, parser.n), np.array(lines, np.int64)


def _check_labels(labels: list[str], parser: RowParser, headed: bool, findings: Findings) -> None:
    """Raise if the column before the words, which is ignored, may hold symbols or words.

    It is safe to ignore an index that counts the rows, text labels, or numbers that identify the
    rows. `headed` says that the table has a header.
    """
    values = [value for label in labels if (value := number(label)) is not None]
    counts = all(b - a in (0, 1) or b in (0, 1) for a, b in itertools.pairwise(values))
    if counts and len(values) == len(labels):
        return
    strings = all(len(label) > 2 and looks_like_word(label) for label in labels)
    name_rows = headed or (len(set(values)) == len(values) and max(values, default=0) > parser.n)
    stray_numbers = values and parser.layout.labels == 1 and not name_rows
    if strings or stray_numbers or any(map(parser.resembles_joined_word, labels[:_LABELS_TESTED])):
        raise Misfit(
            f"The first column ({quoted(', '.join(labels[:_LABELS_SHOWN]))}) neither counts the "
            "rows nor labels them, and does not hold whole words."
        )
    if values:
        findings.doubt(
            "Ignored the numbers before the words, though they do not count the rows one by one. "
            "If they should, rows are missing."
        )
