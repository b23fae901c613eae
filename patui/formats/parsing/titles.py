"""Telling the titles in a table from its damaged words.

A row that is not a word is either a title (a header, a caption or other text), which is skipped, or
a damaged word, which stops the reading with an error. These heuristics tell the two apart. When in
doubt they choose a damaged word, so that no word is dropped unnoticed.
"""

import itertools
import re

import numpy as np

from patui.errors import Setting
from patui.formats.parsing.findings import Findings, Hint, Misfit, quoted
from patui.formats.parsing.row_parser import FEWEST_SYMBOLS, RowParser
from patui.formats.parsing.rows import Row
from patui.formats.parsing.tokens import (
    check_whole,
    counts_up,
    is_lost,
    is_rule,
    number,
    rows_missing,
    shape,
    split,
)

_MOST_COUNTS = 4  # the numbers in a count header: n, the size, d and a number of squares
_COUNT_DIGITS = 9  # a number with this many digits is too large to count a file's words
_ROWS_BELOW = 3  # how many rows below a possible header are examined for an underline and words

_MARGIN = re.compile(r"^\W*")  # whatever comes before the first letter or digit
_PHRASE = re.compile(r"\w[.:]? \w")  # a space between letters or digits, as in a sentence
_DELIMITED = re.compile(r"[^\s,;|&]+ ?[,;|&\t]")  # a first cell, and then a delimiter
_ROW_COUNT = re.compile(r"\b(\d{1,9}) rows\b")
_LAST_NUMBER = re.compile(r"(\d{1,15})\D*$")
_HEADING = re.compile(  # terms that often head a column
    r"(?i)(?<![a-z])(?:id|index|no|nr|name|label|subject|participant|person|player|row|order|slot"
    r"|pos(?:ition)?|(?:code)?word|perm(?:utation)?|sequence|period|round|trial|rank)s?(?![a-z])"
)


class Titles:
    """Follows the rows of one table, and decides which to skip and which are damaged words.

    It skips titles, headers that name or number the columns, and one count header: a row such as
    "7 78" above the words, which states their length and number. It also watches for missing rows.
    """

    def __init__(
        self, parser: RowParser, labels: list[list[str]], delimiter: str, findings: Findings
    ) -> None:
        """`labels` holds the label cells of each of the first words."""
        self._parser, self._findings = parser, findings
        self._layout, self._n = parser.layout, parser.n
        self._label_shapes = {shape(" ".join(label)) for label in labels}
        self.headers: set[tuple[str, ...]] = set()
        """The cells of each row above the first word."""
        self._count_header: Row | None = None
        self._footer: tuple[int, Row] = 0, (0, "")  # a line such as "78 rows", and its number
        self._started = self._has_header = False
        self._delimiter = delimiter
        self._index: list[int] = []  # the numbers in the labels of the last three words
        self._interruption: Row | None = None  # a row skipped since the last word

    def below_header(self, rows: list[Row]) -> list[Row]:
        """Return the rows from the first word on, without the titles and headers above it.

        A header needs care, since column numbers such as 1,2,3,4 look just like the identity.
        """
        for at, (line, text) in enumerate(rows):
            cells = self._parser.cells(text)
            if self._numbers_the_columns(line, text, rows[at + 1 :]):
                self.headers.add(tuple(cells))
                self._findings.skip_title(line)
            elif self._parser.words_in(cells):
                return rows[at:]
            elif self._may_be_count(split(text)) and line < self._findings.first_word_line:
                self._count_header = line, text
            else:
                self.skip_or_fail(line, text, cells)
                self.headers.add(tuple(cells))
            self._has_header |= self._names_every_column(text)
        return []

    def _names_every_column(self, text: str) -> bool:
        """Whether a row is a complete header, so that a second one below it is unlikely."""
        if self._delimiter not in text:
            return False
        digits = re.findall(r"\d+", text)
        cells = text.split(self._delimiter) if self._delimiter else []
        return (len(digits) == self._n and counts_up(digits)) or len(set(cells)) > self._n

    def _is_damaged_identity(self, text: str, below: list[Row]) -> bool:
        """Whether a row of n ascending numbers is a damaged identity word, and not a header.

        It is if other text interrupts the numbers, if its first number is an index that the next
        row continues, or if its label looks like a word's or is not a heading for those `below`.
        """
        cells, labels = split(text), self._layout.labels
        if not self._has_shape_of_word(text):
            return False
        places = [at for at, cell in enumerate(cells) if number(cell) is not None]
        if places[-1] - places[0] >= len(places):
            return True
        if places[0] == 0:
            next_row = below[0][1] if below else ""
            same_margin = _MARGIN.findall(text) == _MARGIN.findall(next_row)
            return same_margin and counts_up([cells[0], *split(next_row)[:1]])
        if shape(" ".join(cells[:labels])) in self._label_shapes:
            return True
        is_corner, _ = self._is_corner(cells, below)
        return not (is_corner or _HEADING.search(" ".join(cells[: places[0]])))

    def _has_shape_of_word(self, text: str) -> bool:
        """Whether a row is delimited like the words, and has n-1 symbols in at most two runs.

        The first run must come straight after the labels, though it may be empty.
        """
        layout, cells = self._layout, self._parser.cells(text)
        if self._n == 2 or self._delimiter not in text:
            return False
        rest = cells[layout.labels :]
        if layout.joined:
            names = layout.alphabet.names
            marks = [
                c in names if names else self._parser.symbol(c) is not None for c in " ".join(rest)
            ]
        else:
            marks = [self._parser.symbol(cell) is not None for cell in rest]
        first, *later = [len(run) for run in bytes(marks).split(b"\0")]
        return first + max(later, default=0) >= self._n - 1

    def _numbers_the_columns(self, line: int, text: str, below: list[Row]) -> bool:
        """Whether a row above the first word is a header that numbers the columns.

        Such a row may also be a valid word. It is then a header only if it is underlined, or if its
        label is a heading for the labels `below`. Below a complete header, that label must be a
        usual heading, such as "id". An uncertain decision is noted for the user.
        """
        layout, n, cells = self._layout, self._n, self._parser.cells(text)
        numbers = [cell for cell in cells if number(cell) is not None]
        counting = len(numbers) == n and counts_up(numbers)
        in_order = self._parser.word(cells[layout.labels :][:n]) == list(range(n))
        is_word = bool(self._parser.words_in(cells))
        rule, *rows = below[:_ROWS_BELOW] or [(0, "")]
        in_table = (
            sum(bool(self._parser.words_in(self._parser.cells(text))) for _, text in rows) > 1
            or "|" in rule[1]
        )
        underlined = is_rule(rule[1]) and in_table and not any(is_rule(text) for _, text in rows)
        if not is_word:
            # The corner is the cell of a header that stands above the labels.
            has_corner = bool(layout.labels or layout.alphabet.names)
            is_header = counting and (has_corner or cells == numbers)
            is_header = is_header and not self._is_damaged_identity(text, below)
            is_sure = has_corner or not is_header
        elif layout.labels:
            corner = " ".join(cells[: layout.labels])
            is_corner, is_sure = self._is_corner(cells, below)
            if counting or in_order:
                is_header = is_corner or (underlined and not is_sure)
            else:
                is_header = is_corner and bool(_HEADING.search(corner))
                is_sure = not is_header
        else:
            is_header, is_sure = underlined and in_order, not (counting or underlined)
        if self._has_header and not is_header:
            return False
        if self._has_header and not (
            underlined or _HEADING.search(" ".join(cells[: layout.labels]))
        ):
            is_header, is_sure = False, not is_word  # it may be a word with a damaged label
        if is_header and not is_sure:
            self._findings.doubt(f"Took line {line} as a header, though it could be a word.")
        elif not is_sure and not self._parser.is_checked_later:
            if layout.labels or underlined or self._lowers_the_distance(cells, below):
                hint = Hint("If it only names the columns", Setting("skip", line))
                self._findings.doubt(f"Took line {line} as a word.", hint)
            else:
                self._findings.assume(f"Took line {line} as a word, and not as a header.")
        return is_header

    def _lowers_the_distance(self, cells: list[str], below: list[Row]) -> bool:
        """Whether taking this row as a word lowers the Hamming distance of the first words.

        Many codes do begin with the identity, but a header is often too close to some word.
        """
        rows = [cells, *(self._parser.cells(text) for _, text in below)]
        words = np.array([word for row in rows for word in self._parser.words_in(row)[:1]])
        nearest = [(words[at:] != words[at - 1]).sum(axis=1).min() for at in range(1, len(words))]
        return len(nearest) > 1 and bool(nearest[0] < min(nearest[1:]))

    def _is_corner(self, cells: list[str], below: list[Row]) -> tuple[bool, bool]:
        """Return whether a row's label is a heading for the labels below, and whether that is sure.

        A heading is unlike the labels under it, as "id" is unlike 1, 2, 3.
        """
        rows = (row for _, text in below if (row := self._parser.cells(text)) != cells)
        label = " ".join(cells[: self._layout.labels])
        labels = {
            " ".join(row[: self._layout.labels]) for row in rows if self._parser.words_in(row)
        }
        shapes = set(map(shape, labels))
        if shape(label) in shapes or not shapes:
            return False, True
        series = all("0" in one for one in shapes) or (len(shapes) == 1 and len(labels) > 1)
        headings = [one for one in labels | {label} if _HEADING.search(one)]
        may_name_a_word = re.search(r"\d|^(?:e|I|(?i:identity))\W*$", label)
        is_corner = not may_name_a_word and (series or headings == [label])
        return is_corner, is_corner

    def _may_be_count(self, cells: list[str]) -> bool:
        """Whether a row may be the count header: a few whole numbers, unlike a word."""
        symbols = self._layout.symbols(cells)
        enough = min(FEWEST_SYMBOLS, self._n - 1)
        long = len(symbols) >= self._n or len(set(symbols)) == len(symbols) >= enough
        like_a_row = long and all(self._parser.symbol(c) is not None for c in symbols)
        few = 0 < len(cells) <= _MOST_COUNTS and all(
            cell.isdecimal() and len(cell) < _COUNT_DIGITS for cell in cells
        )
        return few and not like_a_row and not self._count_header

    def check_counts(self, size: int) -> None:
        """Raise if a footer or the count header disagrees with the `size` words that were read.

        The count header gives the size, alone or with n and smaller numbers such as d. For Latin
        squares it may instead give n and the number of squares.
        """
        if self._footer[0] > size:
            raise rows_missing(*self._footer[1])
        if self._count_header is None:
            return
        line, text = self._count_header
        values, n = list(map(int, split(text))), self._n
        if size in values:
            fits = len(values) == 1 or (n in values and all(v <= n or v == size for v in values))
        else:
            of_squares = size % n == 0 or (values.count(n) > 1 and 1 in values)
            fits = n in values and of_squares and set(values) <= {n, 1, size // n}
        if not fits:
            complaint = self._parser.complaint(line, text)
            raise Misfit(f"{complaint} Nor does it count the {size:,} words of length {n} below.")
        self._findings.doubt(f"Took line {line} ({quoted(text)}) as the size of the table.")

    def skip_or_fail(self, line: int, text: str, cells: list[str]) -> None:
        """Skip a row that is not a word, or raise if it is a damaged word or marks missing rows."""
        started = self._started
        check_whole(line, text, started)
        if not is_rule(text) and self._is_damaged(text, cells, started):
            raise Misfit(self._parser.complaint(line, text))
        if started and (stated := _ROW_COUNT.search(text)):
            self._footer = int(stated[1]), (line, text)
        if started and self._layout.labels:
            self._interruption = line, text
        if not is_rule(text):
            self._findings.skip_title(line, started)

    def skip_repeated_header(self, line: int, text: str) -> None:
        """Skip a row that repeats a header, as on each page of a printout.

        A word that has lost a cell may look the same, but `follow_index` then finds a gap.
        """
        if self._layout.labels:
            self._interruption = line, text
        self._findings.skip_title(line)

    def _is_damaged(self, text: str, cells: list[str], started: bool) -> bool:
        """Whether a row that is not a word was probably meant to be one.

        `started` says that a word has been read already, which makes a title less likely.
        """
        layout, n = self._layout, self._n
        symbols = layout.symbols(cells)
        has_n_symbols = len(symbols) == n
        marks = [
            layout.alphabet.resembles(cell) or is_lost(cell)
            for cell in (symbols if has_n_symbols else cells)
        ]
        run = max((sum(run) for _, run in itertools.groupby(marks)), default=0)
        half = 2 * sum(marks) >= n
        if self._has_shape_of_word(text):
            return True
        enough = min(n, max(FEWEST_SYMBOLS, n - 1))
        if run >= enough or any(map(self._parser.resembles_joined_word, cells)):
            return True
        # About half of the row, or more, looks like symbols.
        if half if has_n_symbols else 2 * sum(marks) > len(marks) and (marks[0] or half):
            return True
        if not re.search(r"[^\W\d_]", text):  # a title would have letters
            return bool(re.search(r"[\d?]", text)) or (started and has_n_symbols)
        in_cells = (has_n_symbols and not layout.joined) or (
            len(cells) > 2 and any(marks) and "=" not in text
        )
        if started and in_cells and not _PHRASE.search(text):
            return True
        return self._begins_as_a_word(text, cells, started)

    def _begins_as_a_word(self, text: str, cells: list[str], started: bool) -> bool:
        """Whether a row starts like the words, with a similar label or a symbol, not like prose."""
        layout = self._layout
        label, rest = " ".join(cells[: layout.labels]), cells[layout.labels :]
        if label and shape(label) not in self._label_shapes:
            symbols = [
                cell for cell in rest if self._parser.symbol(cell) is not None or is_lost(cell)
            ]
            return symbols == rest and (len(rest) > 1 or any(map(is_lost, rest)))
        first = rest[0] if rest else ""
        if layout.joined and len(rest) == 1:
            alike = all(map(layout.alphabet.resembles, first[:2]))
            return is_lost(first) or first[0].isdigit() or started + alike + bool(label) > 1
        in_cells = not _PHRASE.search(text) or bool(_DELIMITED.match(text))
        if label and started:
            return in_cells or number(label) is None or layout.alphabet.resembles(first)
        if label:
            return self._parser.symbol(first) is not None or is_lost(first)
        if started:
            return in_cells and layout.alphabet.resembles(first)
        return in_cells and self._parser.symbol(first) is not None and len(rest) != self._n

    def follow_index(self, label: list[str]) -> None:
        """Record the label of the next word, and raise if its number shows that rows are missing.

        If an index has counted one by one and then jumps across a skipped line, that line stood for
        rows that were left out.
        """
        digits = _LAST_NUMBER.search(" ".join(label))
        index = [*self._index[-2:], int(digits[1])] if digits else []
        if self._interruption and len(index) > 1:
            counted = index[0] <= 1 if len(index) == 2 else index[1] == index[0] + 1
            if counted and index[-1] > index[-2] + 1:
                raise rows_missing(*self._interruption)
        self._index, self._interruption, self._started = index, None, True
