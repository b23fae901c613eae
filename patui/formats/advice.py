"""Explaining why a file was refused, and which options would read it or settle a doubt.

An option is suggested only after the file has been read with it. None is suggested that would
quietly leave out a word, even a damaged one.
"""

import contextlib
import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from patui.errors import InputError, Sentence, Setting
from patui.formats.diagnosis import common_fault
from patui.formats.parsing.findings import Findings, Misfit
from patui.formats.parsing.options import Options
from patui.formats.parsing.table import AmbiguousNotation, InputTable, fields
from patui.formats.parsing.tokens import number
from patui.formats.parsing.triples import is_long_form
from patui.formats.parsing.unpacking import Content
from patui.limits import MAX_LENGTH

_CELL = re.compile(r"-?\w+(?:[./]\w+)*")
_BLAMED_LINE = re.compile(r"Line (\d+)")
_ROWS_SAMPLED = 12  # enough to tell which columns hold the same symbols in every row
_ROWS_OF_TRIPLES = 1000  # enough for several words in long form, even if sorted by position
_TRIPLES_TRIED = 6  # the triples are expected to start in one of the first few columns
# Looking for a table reads the file several times, so it is done only where that is quick.
_LONGEST_TEXT_SEARCHED = 1 << 20
_MOST_BLOCKS_TRIED = 30


class _Block(NamedTuple):
    """Consecutive lines whose cells are of the same kinds: whole numbers, or anything else."""

    first_line: int
    rows: list[list[str]]

    @property
    def lines(self) -> range:
        return range(self.first_line, self.first_line + len(self.rows))


@dataclass(frozen=True)
class Adviser:
    """Tries other options on a file that was read, or refused, with these."""

    content: Content
    options: Options
    measure: Callable[[Content, Options], tuple[int, int]]
    """Reads a file, and returns the number of its words and n, or raises `InputError`."""

    def add_hints(self, findings: Findings) -> None:
        """Add to each doubt its hint, if that option leaves out just one word.

        A long text has been read once already, so only its first lines are read again.
        """
        text = self.content
        if findings.hints and isinstance(text, str) and len(text) > _LONGEST_TEXT_SEARCHED:
            text = text[: text.rfind("\n", 0, _LONGEST_TEXT_SEARCHED) + 1]
        for doubt, (condition, setting) in findings.hints.items():
            changes: dict[str, Any] = {setting.name: setting.value}
            with contextlib.suppress(InputError):
                size, n = self.measure(text, self.options)
                if self.measure(text, replace(self.options, **changes)) == (size - 1, n):
                    findings.extend(doubt, Sentence(f"{condition}, give ", setting, "."))

    def explained(self, misfit: Misfit, first_word_line: int) -> InputError:
        """Return the error to show. `first_word_line` is the first line that looked like a word."""
        if self.options.notation == "cycles":
            return InputError(misfit)
        if isinstance(misfit, AmbiguousNotation):
            readable = [one for one in ("rows", "cycles") if self._length_with(notation=one)]
            choices = [Setting("notation", one) for one in readable]
            return InputError(misfit, Sentence(" Give ", _either(choices), ".") if choices else "")
        if advice := next(self._advice(first_word_line - 1), None):
            return InputError(misfit, " ", advice, ".")
        blocks = self._blocks()
        blamed = _BLAMED_LINE.match(str(misfit))
        if tables := list(self._tables(blocks, int(blamed[1]) if blamed else -1)):
            cause = "It holds more than one table, or other data besides its table of words."
            return InputError(cause, " To read one table, give ", _either(tables), ".")
        size = len(self.content) if isinstance(self.content, str) else self.content.size
        is_short = size <= _LONGEST_TEXT_SEARCHED
        return InputError((is_short and common_fault(self.content, self.options)) or misfit)

    def _length_with(self, **changes: Any) -> int:
        """Return n if the file can be read with these options changed, and otherwise 0."""
        with contextlib.suppress(InputError):
            return self.measure(self.content, replace(self.options, **changes))[1]
        return 0

    def _advice(self, above: int) -> Iterator[Sentence]:
        """Yield each single option with which the whole table can be read."""
        options, works = self.options, self._length_with
        spans = [span for span, _ in self._word_columns()]
        # A column of whole words also reads when it is transposed, as several words in one row.
        in_one_cell = any(len(span) == 1 for span in spans)
        if not (options.transpose or in_one_cell) and works(transpose=True):
            fact = "Its columns are permutations"
            yield Sentence(f"{fact}: if the words stand in columns, give ", _TRANSPOSE)
        if options.index is None and works(index=True):
            yield Sentence(
                "If the first column is no part of the words, give ", Setting("index", True)
            )
        if options.notation is None and works(notation="rows"):
            yield Sentence("If the brackets hold rows, give ", Setting("notation", "rows"))
        if above > options.skip and self._no_word_in_first(above) and works(skip=above):
            yield Sentence(f"If the code starts at line {above + 1}, give ", Setting("skip", above))
        if choices := list(map(_columns_setting, spans)):
            yield Sentence("To say which columns hold the word, give ", _either(choices))

    def _no_word_in_first(self, count: int) -> bool:
        if not isinstance(self.content, str):
            return False
        *above, word = map(_CELL.findall, self.content.split("\n", count + 1)[: count + 1])
        return not any(_resembles(row, word) for row in above[self.options.skip :])

    def _word_columns(self, **changes: Any) -> Iterator[tuple[range, int]]:
        """Yield each run of columns with which the file can be read, and the n that it gives."""
        if not self.options.columns:
            for span in _spans(self.content, replace(self.options, **changes)):
                if n := self._length_with(columns=tuple(span), **changes):
                    yield span, n

    def _blocks(self) -> list[_Block]:
        text, options = self.content, self.options
        if not isinstance(text, str) or len(text) > _LONGEST_TEXT_SEARCHED or options.picks_lines:
            return []
        rows = enumerate(map(_CELL.findall, text.split("\n")), 1)
        alike = itertools.groupby(rows, key=lambda row: [cell.isdecimal() for cell in row[1]])
        groups = (list(group) for kinds, group in alike if kinds)
        return [_Block(group[0][0], [cells for _, cells in group]) for group in groups]

    def _tables(self, blocks: list[_Block], blamed: int) -> Iterator[Sentence]:
        """Yield the options that read each table: all the blocks with words of one length.

        `blamed` is the line that stopped the reading. If it stands alone next to a table, it may
        be all that is left of a word.
        """
        alone = not any(blamed in block.lines and len(block.rows) > 1 for block in blocks)
        tables: dict[tuple[int, Setting | None], list[_Block]] = {}
        candidates = [block for block in blocks if len(block.rows) > 1]
        for block in candidates if len(candidates) <= _MOST_BLOCKS_TRIED else ():
            if way := self._way_to_read(block):
                tables.setdefault(way, []).append(block)
        for (_, setting), parts in tables.items():
            if alone and any(blamed in (part.first_line - 1, part.lines.stop) for part in parts):
                continue
            if not any(_may_belong(block, parts) for block in blocks if block not in parts):
                spans = ",".join(f"{part.lines[0]}-{part.lines[-1]}" for part in parts)
                more = Sentence(" ", setting) if setting else ""
                if len(parts) == 1 or (
                    not setting and self._length_with(lines=tuple(p.lines for p in parts))
                ):
                    yield Sentence(Setting("lines", spans), more)

    def _way_to_read(self, block: _Block) -> tuple[int, Setting | None] | None:
        """Return n for the words of a block, and any further option that they need."""
        lines = (block.lines,)
        if n := self._length_with(lines=lines):
            return n, None
        if len(block.rows[0]) == 1 and (n := self._length_with(lines=lines, transpose=True)):
            return n, _TRANSPOSE
        found = self._word_columns(lines=lines)
        return next(((n, _columns_setting(span)) for span, n in found), None)


_TRANSPOSE = Setting("transpose", True)


def _columns_setting(span: range) -> Setting:
    return Setting("columns", f"{span[0] + 1}-{span[-1] + 1}" if span[1:] else f"{span[0] + 1}")


def _either(choices: list[Any]) -> Sentence:
    return Sentence(choices[0], *(Sentence(" or ", choice) for choice in choices[1:]))


def _resembles(row: list[str], word: list[str]) -> bool:
    """Whether a row may be a damaged word: it is mostly symbols, or has most of the symbols."""
    if len(word) == 1:  # the symbols are written without separators
        row, word = list("".join(row)), list(word[0])
    return 2 * len(set(row) & set(word)) > min(len(row), len(word))


def _may_belong(block: _Block, table: list[_Block]) -> bool:
    """Whether a block that was left out of a table has one of its words, or a damaged one."""
    word = table[0].rows[0]
    if len(word) == 1 and len(word[0]) < 3:  # the word stands in a column
        word = [row[0] for row in table[0].rows]
    if any(sorted(row) == sorted(word) for row in block.rows):
        return True
    touches = any(
        part.lines.stop == block.first_line or block.lines.stop == part.first_line for part in table
    )
    row = block.rows[0]
    return len(block.rows) == 1 and (touches or len(row) >= len(word) - 1) and _resembles(row, word)


def _anagram_columns(rows: list[list[str]], width: int) -> Iterator[int]:
    """Yield the columns whose cells are anagrams, unless another has words and damaged ones."""
    columns = [{row[column] for row in rows} for column in range(width)]
    letters = [{"".join(sorted(cell)) for cell in cells} for cells in columns]
    for column, own in enumerate(letters) if width > 1 else ():
        if len(own) == 1 < len(columns[column]) and not any(own < other for other in letters):
            yield column


def _spans(content: Content, options: Options) -> Iterator[range]:
    """Yield the runs of columns in which the first rows all hold the same cells, each once.

    A single column is such a run if each of its cells may be a whole word. The three
    columns of a table in long form are yielded too.
    """
    rows: list[list[str]] = []
    with contextlib.suppress(InputError):
        cut = fields(InputTable.of(content, options, Findings()).rows(Findings()))
        rows = [parts for _, parts in itertools.islice(cut, _ROWS_OF_TRIPLES)]
    for start in range(_TRIPLES_TRIED):
        triple = range(start, start + 3)
        if is_long_form(enumerate(rows), replace(options, columns=tuple(triple))):
            yield triple
    del rows[_ROWS_SAMPLED:]
    rows = rows[-max(2, len(rows) - 2) :]  # below any header
    width = min([4 * MAX_LENGTH, *map(len, rows)]) if len(rows) > 1 else 0
    yield from (range(column, column + 1) for column in _anagram_columns(rows, width))
    start = 0
    while start < width:
        end, seen = start + 1, [set[str]() for _ in rows]
        ends = []
        is_label = len({row[start] for row in rows}) == 1 and number(rows[0][start]) is None
        for column in () if is_label else range(start, width):
            for cells, row in zip(seen, rows, strict=True):
                cells.add(row[column])
            if any(len(cells) <= column - start for cells in seen):
                break
            if column > start + 1 and rows[0][column] and all(cells == seen[0] for cells in seen):
                ends.append(column + 1)
        for end in ends[-2:]:
            yield range(start, end)
        start = end
