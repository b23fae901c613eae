"""Each row becomes words, or is skipped as a title, or stops the reading.

When in doubt a row is a damaged word, so that it is never dropped.
"""

import functools
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers
from patui.formats.parsing import tokens
from patui.formats.parsing.alphabet import Alphabet
from patui.formats.parsing.columns import Layout, looks_like_word
from patui.formats.parsing.findings import Findings, Misfit, check_count, quoted
from patui.formats.parsing.rows import Row, Rows
from patui.formats.parsing.table import Table
from patui.formats.parsing.tokens import counts_up, is_lost, is_prose, is_rule, number, shape, split

_PHRASE = re.compile(r"\w[.:]? \w")
_LAST_NUMBER = re.compile(r"(\d{1,15})(?:\.0)?\D*$")
_HEADING = re.compile(
    r"(?i)(?<![a-z])(?:id|index|no|nr|name|label|subject|participant|person|player|row|order|slot"
    r"|pos(?:ition)?|(?:code)?word|perm(?:utation)?|sequence|period|round|trial|rank)s?(?![a-z])"
)


def _in_cells(text: str) -> bool:
    """Whether a text begins as a row of a table does, and not as a sentence."""
    return not _PHRASE.search(text) or bool(re.match(r"[^\s,;|&]+ ?[,;|&\t]", text))


class WordReader:
    """Reads the rows of one layout. A subclass may take other words than permutations."""

    dtype: type[np.integer[Any]] = np.uint8
    erasure: str | None = None

    def __init__(self, layout: Layout, table: Table, findings: Findings) -> None:
        self.layout, self._table, self._findings = layout, table, findings
        self.n = layout.alphabet.n
        self._symbol = functools.lru_cache(maxsize=4096)(layout.alphabet.symbol)
        self._all_symbols = set(range(self.n))
        self._words: list[NDArray[Any]] = []
        self._lines: list[Integers] = []
        self._headers: set[tuple[str, ...]] = set()
        self._count_header: Row | None = None
        self._last_label: list[str] | None = None
        self._interruption: Row | None = None

    def read(self, head: list[Row], rest: Iterator[Rows]) -> tuple[NDArray[Any], Integers]:
        """The words, from 0, and the line of each."""
        body = self._below_header(head) if self._table.is_text_in_lines else head
        self._read_one_by_one(body)
        self._check_labels(body)
        self._table.check_size(self.n, titles=max(0, len(head) - len(self._lines[0])))
        for rows in rest:
            if not self._read_quickly(rows):
                self._read_one_by_one(list(rows))
            check_count(self.n, sum(map(len, self._lines)))
        words, lines = np.concatenate(self._words), np.concatenate(self._lines)
        if not len(words):
            raise self._findings.nothing()
        self._check_count_header(len(words))
        return words, lines

    def word(self, cells: Sequence[str]) -> list[Any] | None:
        symbols = list(map(self._symbol, cells))
        return symbols if len(symbols) == self.n and set(symbols) == self._all_symbols else None

    def are_words(self, table: NDArray[Any]) -> bool:
        base = self.layout.alphabet.base
        return bool((np.sort(table, axis=1) == np.arange(base, base + self.n)).all())

    def cells(self, text: str) -> list[str]:
        return self.layout.cells(text)

    def complaint(self, line: int, text: str, symbols: list[str]) -> str:
        alphabet, other = self.layout.alphabet, Alphabet.of_word(symbols)
        fault = alphabet.fault(symbols)
        if other and other.is_usual and other.n not in (2, self.n):
            fault += f". It is a word of length {other.n}, so the file may hold several codes"
        return f"Line {line} ({quoted(text)}) is not a permutation of {alphabet}: {fault}."

    def _read_quickly(self, rows: Rows) -> bool:
        """Take rows of nothing but numbers as the slow way would, and hand back any others."""
        layout, alphabet = self.layout, self.layout.alphabet
        if layout.joined or layout.separator or alphabet.names or alphabet.radix != 10:
            return False
        found = rows.numbers(self.erasure) if len(rows.lines) and not self._interruption else None
        if found is None:
            return False
        table, lines = found
        if table.shape[1] != layout.labels + self.n or not self.are_words(
            table[:, layout.labels :]
        ):
            return False
        words = table[:, layout.labels :].astype(np.int16)
        self._words.append((words - (words >= 0) if alphabet.base else words).astype(self.dtype))
        self._lines.append(lines)
        self._last_label = list(map(str, table[-1, : layout.labels]))
        return True

    def _read_one_by_one(self, rows: list[Row]) -> None:
        words, lines = [], []
        for (line, text), (_, below) in itertools.pairwise([*rows, (0, "")]):
            if not (cells := self.cells(text)) and not is_rule(text):
                continue
            found = self._words_in(line, cells)
            if tuple(cells) in self._headers and (
                not found or self.layout.labels or is_rule(below)
            ):
                self._findings.skip_title(line)
            elif found:
                self._follow_index(cells[: self.layout.labels])
                words += found
                lines += [line] * len(found)
            else:
                self._skip_or_fail(line, text, cells)
        self._words.append(np.array(words, self.dtype).reshape(-1, self.n))
        self._lines.append(np.array(lines, np.int64))

    def _words_in(self, line: int, cells: list[str]) -> list[list[Any]]:
        """The words of a row, or none if anything but a note is left over."""
        layout, words = self.layout, list[list[Any]]()
        at, step = layout.labels, 1 if layout.joined else self.n
        while at < len(cells) and (
            word := self.word(cells[at] if layout.joined else cells[at : at + step])
        ):
            words.append(word)
            at += step
        if words and at < len(cells):
            if not self._is_note(cells[at:]):
                return []
            tokens.check_whole(line, " ".join(cells[at:]), among_words=False)
            self._findings.doubt("Ignored the notes after the words.")
        if len(words) > 1:
            self._findings.doubt(f"Read several words of length {self.n} from one row.")
        return words if self.n > 2 or len(words) == 1 else []

    def _is_note(self, cells: list[str]) -> bool:
        """Text or a fraction is. A whole number may be a stray symbol, unless it has a heading."""
        if len(cells) <= self.layout.scores:
            return True
        value = number(cells[0])
        stray = self._symbol(cells[0]) is not None or (value is not None and not value % 1)
        symbols = [self._symbol(cell) is not None for cell in cells]
        second_word = sum(symbols) >= max(3, self.n - 1) or any(map(self._is_like_a_string, cells))
        return not stray and not second_word

    def _is_like_a_string(self, cell: str) -> bool:
        symbols = sum(self._symbol(character) is not None for character in cell)
        return self.layout.joined and 3 * symbols >= 2 * max(len(cell), self.n)

    def _below_header(self, rows: list[Row]) -> list[Row]:
        """Drop what stands above the first word and might pass for one: column numbers, a count."""
        for at, (line, text) in enumerate(rows):
            cells = self.cells(text)
            if self._numbers_the_columns(line, cells, rows[at + 1 :]):
                self._headers.add(tuple(cells))
                self._findings.skip_title(line)
            elif self._words_in(line, cells):
                return rows[at:]
            elif self._may_be_count(split(text)) and line < self._findings.first_word_line:
                self._count_header = line, text
            else:
                self._skip_or_fail(line, text, cells)
                self._headers.add(tuple(cells))
        return []

    def _numbers_the_columns(self, line: int, cells: list[str], below: list[Row]) -> bool:
        layout, n = self.layout, self.n
        numbers = [cell for cell in cells if number(cell) is not None]
        counting = len(numbers) == n and counts_up(numbers)
        in_order = self.word(cells[layout.labels :][:n]) == list(range(n))
        is_word = bool(self._words_in(line, cells))
        rules = [is_rule(text) for _, text in below[:3]]
        underlined = rules[:2] == [True, False] and rules[2:] != [True]
        if not is_word:
            is_header = counting and bool(
                layout.labels or layout.alphabet.names or cells == numbers
            )
            is_sure = not is_header or bool(layout.labels or layout.alphabet.names)
        elif counting and layout.labels:
            is_header, is_sure = self._is_corner(" ".join(cells[: layout.labels]), below)
            is_header = is_header or underlined
        else:
            is_header = underlined and in_order and not layout.labels
            is_sure = not (counting or underlined) or bool(layout.labels)
        if is_header and not is_sure:
            self._findings.doubt(f"Took line {line} as a header, though it could be a word.")
        elif not is_sure:
            self._findings.doubt(
                f"Took line {line} as a word. If it only names the columns, give --skip {line}."
            )
        return is_header

    def _is_corner(self, label: str, below: list[Row]) -> tuple[bool, bool]:
        """Whether a label heads those below it and is not one of them; and whether that is sure."""
        rows = (self.cells(text) for _, text in below)
        labels = {" ".join(row[: self.layout.labels]) for row in rows if self._words_in(0, row)}
        shapes = set(map(shape, labels - {label}))
        if shape(label) in shapes or not shapes:
            return False, True
        series = all("0" in one for one in shapes) or (len(shapes) == 1 and len(labels) > 1)
        may_name_a_word = re.search(r"\d|^(?:e|I|(?i:identity))\W*$", label)
        is_corner = not may_name_a_word and (series or bool(_HEADING.search(label)))
        return is_corner, is_corner

    def _may_be_count(self, cells: list[str]) -> bool:
        symbols = self.layout.symbols(cells)
        long = len(symbols) >= self.n or len(set(symbols)) == len(symbols) > 2
        like_a_row = long and all(self._symbol(c) is not None for c in symbols)
        few = 0 < len(cells) <= 4 and all(cell.isdecimal() and len(cell) < 9 for cell in cells)
        return few and not like_a_row and not self._count_header

    def _check_count_header(self, size: int) -> None:
        """Its numbers must be n and the size, perhaps with a distance or a number of squares."""
        if self._count_header is None:
            return
        line, text = self._count_header
        values, n = list(map(int, split(text))), self.n
        if size in values:
            fits = len(values) == 1 or (n in values and all(v <= n or v == size for v in values))
        else:
            of_squares = size % n == 0 or (values.count(n) > 1 and 1 in values)
            fits = n in values and of_squares and set(values) <= {n, 1, size // n}
        if not fits:
            complaint = self.complaint(line, text, self.layout.symbols(self.cells(text)))
            raise Misfit(f"{complaint} Nor does it count the {size:,} words of length {n} below.")
        self._findings.doubt(f"Took line {line} ({quoted(text)}) as the size of the table.")

    def _skip_or_fail(self, line: int, text: str, cells: list[str]) -> None:
        started = self._last_label is not None
        tokens.check_whole(line, text, started)
        if not is_rule(text) and self._is_damaged(text, cells, started):
            raise Misfit(self.complaint(line, text, self.layout.symbols(cells)))
        if started and self.layout.labels:
            self._interruption = line, text
        if not is_rule(text):
            self._findings.skip_title(line, started)

    def _is_damaged(self, text: str, cells: list[str], started: bool) -> bool:
        layout, n = self.layout, self.n
        symbols = layout.symbols(cells)
        marks = [layout.alphabet.resembles(cell) for cell in symbols]
        run = max((sum(run) for _, run in itertools.groupby(marks)), default=0)
        most = 2 * sum(marks) >= n
        if run >= n or any(map(self._is_like_a_string, cells)):
            return True
        if most if len(marks) == n else 2 * sum(marks) > len(marks) and (marks[0] or most):
            return True
        if not re.search(r"[^\W\d_]", text):
            return bool(re.search(r"[\d?]", text)) or (started and len(marks) == n)
        lost = sum(map(is_lost, symbols))
        if lost and 2 * (lost + sum(marks)) > len(marks):
            return True
        if layout.joined and len(cells) == layout.labels + 1:
            return is_lost(cells[-1]) or cells[-1][0].isdigit() or (started and all(marks[:2]))
        if not started:
            begins_so = not layout.labels and self._symbol(cells[0]) is not None
            return begins_so and len(cells) != n and is_prose(text) and _in_cells(text)
        if not is_prose(text) and sum(marks) > 1 and "=" not in text:
            return True
        # Below the first word, whatever is set out in cells as the words are is one of them.
        label = " ".join(self._last_label or ())
        labelled = bool(label) and shape(" ".join(cells[: layout.labels])) == shape(label)
        begins_so = not label and layout.alphabet.resembles(cells[0])
        fills = len(marks) == n and not layout.joined and not _PHRASE.search(text)
        return (
            fills
            or labelled
            or (begins_so and _in_cells(text))
            or (run > 2 and looks_like_word(text))
        )

    def _follow_index(self, label: list[str]) -> None:
        """An index that leaps over a line of some other kind shows what that line stands for."""
        if self._interruption:
            before, after = (
                _LAST_NUMBER.search(" ".join(x)) for x in (self._last_label or [], label)
            )
            if before and after and int(after[1]) > int(before[1]) + 1:
                raise tokens.rows_missing(*self._interruption)
        self._last_label, self._interruption = label, None

    def _check_labels(self, rows: list[Row]) -> None:
        """What was dropped before each word must be an index that counts, or a label."""
        layout, options = self.layout, self._table.options
        if not layout.labels or options.index or options.columns:
            return
        table = (cells for line, text in rows if self._words_in(line, cells := self.cells(text)))
        labels = [cells[layout.labels - 1] for cells in table]
        values = [value for label in labels if (value := number(label)) is not None]
        steps = [(b - a, b) for a, b in itertools.pairwise(values)]
        if len(values) == len(labels) and all(step in (0, 1) or to in (0, 1) for step, to in steps):
            return
        strings = [len(label) > 2 and looks_like_word(label) for label in labels]
        like_words = all(strings) or any(map(self._is_like_a_string, labels[:9]))
        names_rows = self._headers or (
            len(set(values)) == len(values) and max(values or [0]) > self.n
        )
        if like_words or (values and layout.labels == 1 and not names_rows):
            raise Misfit(
                f"The first column ({quoted(', '.join(labels[:4]))}) neither counts the rows "
                "nor labels them, and is no whole word."
            )
        if values:
            self._findings.doubt(
                "Ignored the numbers before the words, though they do not count the rows one by "
                "one. If they should, rows are missing."
            )
