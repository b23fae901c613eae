"""Deciding which notation a file uses for its words, and cutting it into rows.

A row is the text that should hold one word. The notations are:

- lines: a row on each line, as in CSV. An array is treated in the same way.
- lists: a row in each innermost pair of brackets, as in [[2,0,1],[1,2,0]].
- cycles: cycle notation, as in (1,2)(3,4), which the module `cycles` reads.
- triples: a row of a Latin square on each line, written as (row,column,symbol) triples.
- long form: one such triple on each line, without brackets.
"""

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from patui.errors import InputError, Sentence, Setting
from patui.formats.parsing import brackets, cleaning, cycles, objects, tokens, triples
from patui.formats.parsing.alphabet import Alphabet
from patui.formats.parsing.columns import delimiter_of, looks_like_word
from patui.formats.parsing.findings import Findings, Misfit, check_count, quoted
from patui.formats.parsing.options import Options
from patui.formats.parsing.rows import BATCH, VOTERS, Row, Rows, batched, with_head
from patui.formats.parsing.tokens import (
    ROW_BREAK,
    SAMPLE,
    counts_up,
    is_prose,
    is_rule,
    number,
    split,
)
from patui.formats.parsing.unpacking import Content
from patui.limits import MAX_LENGTH, max_words

Notation = Literal["lines", "lists", "cycles", "triples", "long form"]

BLOCK_CHARACTERS = 1 << 20
"""Text is cut into batches of about this length, which limits the memory used for parsing."""

_BRACKETS_PER_VOTER = 5  # pairs of brackets examined for each row wanted, since some hold no word
_WIDTH_ROWS = 3  # how many rows below the first one show the number of columns
_MOST_TRANSPOSED_ROWS = 4 * MAX_LENGTH  # the longest word, with room for titles and ruled lines

# An export declares NAME_words[NAME_SIZE][NAME_LENGTH], whatever the name of the session.
_GENERATORS = re.compile(r"(?i)\bgen(?:s\b|erator(?!\w*_(?:words|size|length)\b))")
_ONLY_IN_CYCLES = re.compile(  # a product of cycles, or the identity
    rf'\d *\)[ *]*\( *\d|\( *\)|^[ \t"]*(?:{cycles.IDENTITY}|\(\d\) *$)', re.MULTILINE
)


class AmbiguousNotation(Misfit):
    """The parentheses in a text could hold rows or cycles, and only the user can say which."""


@dataclass(frozen=True, eq=False)
class InputTable:
    """The content of a file, cleaned of comments and tools' syntax, and its notation."""

    content: Content
    notation: Notation
    options: Options
    """The user's options, together with any that the file's own syntax settles."""
    is_group: bool = False
    """Whether the rows are generators of a group, whose elements are the code."""

    @classmethod
    def of(cls, content: Content, options: Options, findings: Findings) -> "InputTable":
        """Clean up the content of an unpacked file, and decide its notation."""
        if not isinstance(content, str):
            return cls(content, "lines", options)
        if options.skip:
            findings.skip(1, "as asked", max(1, min(options.skip, content.count("\n"))))
        text = objects.words_only(cleaning.only_lines(content, options), findings)
        text = cleaning.plainly(cleaning.without_comments(text, findings), findings)
        text = text if options.columns else cleaning.without_old_indices(text, findings)
        if options.notation != "cycles" and not any(bracket in text for bracket in "[({"):
            return cls._in_lines(text, options, findings)
        text, options = cycles.unwrapped(text, options)
        is_group = bool(brackets.find_group(text))
        bare = text if is_group else brackets.without_asides(text)
        notation = _notation(bare, options.notation, is_group)
        if notation == "lines":
            return cls._in_lines(text, options, findings)
        if notation == "cycles" and (options.columns or options.transpose):
            both = Sentence(Setting("columns"), " and ", Setting("transpose"))
            raise InputError("It holds cycles, and ", both, " go only with rows.")
        if not is_group and (named := _GENERATORS.search(text, 0, SAMPLE)):
            line = tokens.line_at(text, named.start())
            findings.doubt(f"Line {line} mentions generators. For their group, write Group(...).")
        bare = brackets.with_rows_bracketed(bare) if notation == "lists" else bare
        return cls(bare, notation, options, is_group)

    @classmethod
    def _in_lines(cls, text: str, options: Options, findings: Findings) -> "InputTable":
        """Return the table of a text whose rows are not marked by brackets."""
        start = fields(_lines(text.lstrip("\n")[:SAMPLE]))
        is_open = options.notation is None and not options.transpose
        if options.notation == "triples" or (is_open and triples.is_long_form(start, options)):
            return cls(text, "long form", options)
        return cls(cleaning.with_labels_apart(text, findings), "lines", options)

    @property
    def delimiter(self) -> str:
        """The delimiter between the columns of a text in lines, as the file has it, or else ""."""
        return delimiter_of(with_head(self._cut(Findings()))[0]) if self.is_text_in_lines else ""

    @property
    def is_text_in_lines(self) -> bool:
        """Whether this is text with a row on each line. Only such a table can have a header."""
        return isinstance(self.content, str) and self.notation == "lines"

    def check_size(self, n: int, titles: int) -> None:
        """Refuse a text with too many rows by counting them, which is much quicker than reading.

        `titles` is how many of the rows are known not to be words.
        """
        if self.is_text_in_lines and len(self.content) > n * max_words(n):
            texts = (text for rows in self._cut(Findings()) for _, text in rows)
            check_count(n, sum(len(text) >= n for text in texts) - titles)

    def rows(self, findings: Findings) -> Iterator[Rows]:
        """Return the rows in batches, after picking columns and transposing as the options ask."""
        batches = self._cut(findings)
        if self.notation == "long form":
            findings.doubt("Took each line as a word's label, a position in it, and its symbol.")
            batches = batched(triples.gathered(fields(batches), self.options, findings))
        elif self.options.columns:
            batches = batched(_picked(fields(batches), self.options))
        if self.options.transpose:
            findings.assume("Read each column as a word; the columns count as lines.")
            batches = batched(_transposed(fields(batches), findings))
        return batches

    def _cut(self, findings: Findings) -> Iterator[Rows]:
        content = self.content
        if not isinstance(content, str):
            spans = self.options.chosen_lines(len(content))
            lines = np.concatenate([np.arange(span.start, span.stop) for span in spans])
            batches = (lines[at : at + BATCH] for at in range(0, len(lines), BATCH))
            return (Rows(batch, content[batch - 1]) for batch in batches)
        if self.notation == "lists":
            return brackets.lists(content, findings)
        if self.notation == "triples":
            return batched(triples.square_row(*row) for rows in _lines(content) for row in rows)
        return _lines(content)


def _notation(text: str, asked: str | None, is_group: bool) -> Notation:
    """Return the notation of a text, judged from its beginning. `asked` is the user's choice.

    Brackets mark the rows only if more words are found inside them than outside.
    """
    sample = text.lstrip()[: 2 * SAMPLE]
    if asked == "cycles":
        return "cycles"
    if asked == "triples":
        return "triples" if triples.TRIPLE.search(sample) else "lines"
    if asked is None and triples.IN_BRACKETS.search(sample):
        return "triples"
    matches = itertools.islice(brackets.INNERMOST.finditer(text), _BRACKETS_PER_VOTER * VOTERS)
    found = (match[0] for match in matches)
    groups = list(itertools.islice(filter(brackets.holds_symbols, found), VOTERS))
    outside = re.split(f"[\n{ROW_BREAK}]", brackets.INNERMOST.sub("()", sample))
    bare_words = sum(map(looks_like_word, itertools.islice(filter(str.strip, outside), VOTERS)))
    if groups and len(groups[0]) > SAMPLE:
        return "lists"
    if len(groups) <= min(bare_words, VOTERS - 1):
        return "cycles" if is_group and not bare_words else "lines"
    in_parentheses = [brackets.cells_in(group) for group in groups if group[0] == "("]
    if asked or 2 * len(in_parentheses) <= len(groups) or re.search(r"\bc\(", sample):
        return "lists"
    if is_group or _ONLY_IN_CYCLES.search(sample):
        return "cycles"
    return _tuples_or_cycles(in_parentheses, sample)


def _tuples_or_cycles(groups: list[list[str]], sample: str) -> Notation:
    """Decide whether parentheses such as (2,0,1), one for each word, hold rows or single cycles.

    They are rows if most of them hold the same full set of symbols. If they would make equally good
    cycles, refuse them as ambiguous.
    """
    alphabets = Counter(filter(None, map(Alphabet.of_word, groups)))
    usual = sum(count for alphabet, count in alphabets.items() if alphabet.is_usual)
    agreeing = max((count for count in alphabets.values() if count > 1), default=0)
    if alphabets and any(number(cell) is None for cell in groups[0]):
        return "lists"
    if 2 * max(usual, agreeing) < len(groups):
        return "cycles"
    # Programs start a cycle with its lowest point. Commas with a count from 0 mean Python's tuples.
    lowest_first = all(number(cells[0]) == min(number(c) or 0 for c in cells) for cells in groups)
    if not lowest_first or re.search(r"\(0,", sample):
        return "lists"
    # Numbers such as 36, 40, 44 may well be names: as cycles they would leave most points fixed.
    if not usual and all((number(cells[0]) or 0) <= 2 * len(cells) for cells in groups[:1]):
        return "cycles"
    example = quoted(f"({' '.join(groups[0])})")
    raise AmbiguousNotation(f"It is ambiguous: {example} and the like can be rows or cycles.")


def _lines(text: str) -> Iterator[Rows]:
    """Yield a text's lines as batches of rows. A `ROW_BREAK` splits a line into several rows."""
    line, start = 1, 0
    while start < len(text):
        end = text.find("\n", start + BLOCK_CHARACTERS) + 1 or len(text)
        block = text[start:end].removesuffix("\n")
        rows = Rows(line + np.arange(block.count("\n") + 1), block)
        if ROW_BREAK in block:
            yield from batched((at, row) for at, whole in rows for row in whole.split(ROW_BREAK))
        else:
            yield rows
        line, start = line + len(rows.lines), end


def fields(batches: Iterator[Rows]) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's line and its columns as a spreadsheet would show them, even empty ones."""
    head, rest = with_head(batches)
    delimiter = delimiter_of(head)

    def cut(text: str) -> list[str]:
        if not delimiter or is_rule(text):
            return [text] if is_rule(text) else split(text)
        text = text.strip().strip("|") if delimiter == "|" else text
        quoting = '"' in text and len(text) < SAMPLE
        parts = next(csv.reader([text], delimiter=delimiter)) if quoting else text.split(delimiter)
        return [" ".join(split(part)) for part in parts]

    width = max((len(cut(text)) for _, text in head[1 : 1 + _WIDTH_ROWS]), default=0)
    for line, text in itertools.chain(head, itertools.chain.from_iterable(rest)):
        parts = cut(text)
        heads = line == head[0][0] and (counts_up(parts) or all(number(p) is None for p in parts))
        if any(parts):  # a printed header may lack a cell above the index column
            yield line, [""] * (heads and len(parts) == width - 1) + parts


def _picked(rows: Iterable[tuple[int, list[str]]], options: Options) -> Iterator[Row]:
    """Yield the rows with only the chosen columns.

    If the word starts after the first column, that column is kept as a label, since it helps to
    tell a header from a word.
    """
    keeps_label = options.labelled and not options.transpose
    for line, parts in rows:
        label = [parts[0].replace(" ", "_") or "_"] if keeps_label else []
        word = [parts[column] for column in options.columns or () if column < len(parts)]
        yield line, "\t".join([*label, *word] if any(word) else parts)


def _transposed(rows: Iterable[tuple[int, list[str]]], findings: Findings) -> Iterator[Row]:
    """Return the columns of a table as rows, numbered from 1. Titles are left out."""
    table = list(itertools.islice(rows, _MOST_TRANSPOSED_ROWS))
    if len(table) == _MOST_TRANSPOSED_ROWS:
        raise Misfit(f"Its columns are longer than the limit of n = {MAX_LENGTH}.")
    widths = Counter(len(parts) for _, parts in table if not is_prose(" ".join(parts)))
    width = max(widths or [max((len(parts) for _, parts in table), default=0)])
    kept: list[list[str]] = []
    for line, parts in table:
        text = " ".join(parts)
        tokens.check_whole(line, text, bool(kept))
        if len(parts) == width:
            kept.append([parts[0] or "_" * (not kept), *parts[1:]])
        elif is_rule(text) or (is_prose(text) and number(parts[0]) is None):
            findings.skip_title(line, bool(kept) and not is_rule(text))
        else:
            raise Misfit(f"Line {line} ({quoted(text)}) has {len(parts)} columns, not {width}.")
    return enumerate(map("\t".join, zip(*kept, strict=True)), 1)
