"""Reading a code from a file: the one reader behind `verify`, `import`, `--from` and `patui.load`.

`read_code` works out how the file is laid out, by the steps in `parsing`, and returns a `Reading`.
Besides the code, that holds the line of each word, so that messages can point into the file, and
notes on every assumption made.

A file may give the words themselves, the generators of a permutation group, or a definition: the
rule that patui exports for a code that is too large to list, that is, to hold as an array.

In the rank metrics (Kendall, Chebyshev, Ulam) a row is either an ordering, which lists items by
rank, or a rank vector, which gives each item's rank. Each is the inverse of the other.
"""

import contextlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from patui.algebra.cosets import SymbolGroup
from patui.algebra.words import first_occurrences, same_set
from patui.arrays import Integers, Words
from patui.codes.code import Code
from patui.codes.codebook import Codebook
from patui.codes.formulas import Formula
from patui.codes.instance import Instance
from patui.codes.orbits import OrbitCodebook
from patui.codes.symmetry import Symmetry
from patui.errors import InputError, PatuiError, Sentence, Setting
from patui.formats.advice import Adviser
from patui.formats.files import Source, naming, read_chunks, source_name
from patui.formats.parsing.brackets import check_names
from patui.formats.parsing.cleaning import only_lines
from patui.formats.parsing.columns import DELIMITERS, choose_layout, nearest_layout
from patui.formats.parsing.compact import as_definition
from patui.formats.parsing.cycles import read_cycles
from patui.formats.parsing.findings import Findings, Misfit, quoted
from patui.formats.parsing.objects import stated_definition, stated_facts, stated_group
from patui.formats.parsing.options import Options, parse_columns, parse_lines
from patui.formats.parsing.row_parser import RowParser
from patui.formats.parsing.rows import with_head
from patui.formats.parsing.table import InputTable
from patui.formats.parsing.unpacking import Content, unpack
from patui.formats.parsing.words import read_words
from patui.known.constructions.mols import code_from_mols
from patui.known.definitions import read_definition
from patui.limits import max_words
from patui.metrics import HAMMING, METRICS, Isometry, Metric, find_metric
from patui.quantities import format_size

_EXACT_DIGITS = 24  # a message rounds the index of a word only if it has more digits than this


@dataclass(frozen=True, eq=False)
class Reading:
    """A code that was read from a file, with where its words were and what was assumed."""

    code: Code
    notes: tuple[str, ...]
    """Sentences on what was assumed, and which lines were skipped."""
    lines: Integers
    """The line number of each word. A code too large to list has one: that of its definition."""
    doubts: tuple[str, ...] = ()
    """The notes to warn about: if one of these assumptions is wrong, so is the code."""
    inverted: bool = False
    """Whether each word is the inverse of the permutation written in the file."""

    def line_of(self, row: int) -> int:
        """Return the line of the file, counted from 1, on which a row of the code starts."""
        return int(self.lines[row if self.code.listable else 0])

    def places(self, *rows: int) -> str:
        """Say where two words are in the file: "lines 3 and 9", or "words 3 and 9 (line 1)"."""
        first, second = sorted(rows)
        if not self.code.listable:
            return (
                f"words {format_size(first, _EXACT_DIGITS)} and "
                f"{format_size(second, _EXACT_DIGITS)} (from 0)"
            )
        if self.line_of(first) == self.line_of(second):
            return f"words {first + 1} and {second + 1} (line {self.line_of(first)})"
        return f"lines {self.line_of(first)} and {self.line_of(second)}"

    def verify(self, d: int) -> None:
        """Raise `PatuiError`, naming the closest pair, unless all words are at least d apart."""
        Instance(self.code.n, d, metric=self.code.metric)  # refuses a d that no code has
        if not self.code.listable:
            self.code.verify(d)
            return
        pair, distance = self.code.closest_pair, self.code.min_distance or 0
        if pair and distance < d:
            places = self.places(*pair).capitalize()
            fault = f"{places} are at {self.code.metric.noun} {distance}, less than d = {d}."
            advice = self.advice_to_invert(d)
            raise PatuiError(fault, Sentence(" ", advice) if advice else "")

    @cached_property
    def inverse_distance(self) -> int | None:
        """The minimum distance of the code whose words are the inverses of these.

        It is None if inversion keeps distances in this metric, or the code is too large to list.
        """
        same = Isometry.INVERSION in self.code.metric.isometries
        return None if same or not self.code.listable else self.code.inverse().min_distance

    def advice_to_invert(self, d: int) -> Sentence | None:
        """Return advice to invert the words if that gives distance d, and otherwise None.

        Orderings and rank vectors are easily confused, so a code that fails may have been misread.
        """
        metric, distance = self.code.metric, self.inverse_distance
        if distance is None or distance < d:
            return None
        return Sentence(
            f"Read as {metric.form if self.inverted else metric.form.inverse}, "
            f"the rows are at distance {distance}: {'leave out' if self.inverted else 'give'} ",
            Setting("inverse", True),
            ".",
        )

    @cached_property
    def distinct(self) -> "Reading":
        """This reading without the words that repeat an earlier one."""
        if not self.code.listable:
            return self
        rows = first_occurrences(self.code.words)
        if len(rows) == len(self.code):
            return self
        code = Code(self.code[rows], self.code.origin, metric=self.code.metric)
        return replace(self, code=code, lines=self.lines[rows])

    @cached_property
    def repeats(self) -> Integers:
        """A row for each repeated word: the line where it first appears, and that of the repeat."""
        if self.distinct is self:
            return np.empty((0, 2), np.int64)
        words = self.code.words.view(f"V{self.code.n}").ravel()
        _, firsts, classes = np.unique(words, return_index=True, return_inverse=True)
        rows = np.flatnonzero(firsts[classes] != np.arange(len(words)))
        return np.column_stack([self.lines[firsts[classes[rows]]], self.lines[rows]])

    def as_mols(self) -> "Reading":
        """Take the rows as mutually orthogonal Latin squares (MOLS), and return their code.

        Each n consecutive rows form a square. A word gets the line on which its square starts.
        """
        n, size = self.code.n, self.code.size
        if not self.code.metric.counts_places:
            raise InputError(f"Latin squares give no code in the {self.code.metric.noun}.")
        if size % n:
            raise PatuiError(f"{size:,} rows are not a whole number of squares of {n} rows each.")
        try:
            words = code_from_mols(self.code.words.reshape(-1, n, n))
        except InputError as error:  # the file was readable; it is the check that failed
            raise PatuiError(str(error)) from error
        code = Code(words, f"{size // n} MOLS of order {n}, {self.code.origin}")
        return replace(self, code=code, lines=self.lines[::n].repeat(n))


def read_code(
    source: Source,
    *,
    notation: str | None = None,
    base: int | None = None,
    index: bool | None = None,
    length: int | None = None,
    skip: int = 0,
    lines: str | Iterable[int] | None = None,
    columns: str | Iterable[int] | None = None,
    transpose: bool = False,
    metric: str | None = None,
    inverse: bool = False,
) -> Reading:
    """Read a code from a path, or from standard input for "-".

    The options settle what a file leaves open: its `notation` (rows, cycles or triples), its first
    symbol, whether rows start with an `index`, n, how many lines to `skip` at the top, which
    `lines` and `columns` (from 1) hold the words, and whether to `transpose` them.
    The `metric` is the one that a JSON file states, or else Hamming. `inverse` inverts each row.
    """
    asked = None if metric is None else find_metric(metric)
    chosen = None if columns is None else parse_columns(columns)
    options = Options(notation, base, index, length, skip, chosen, transpose, parse_lines(lines))
    findings = Findings()
    with naming(source), contextlib.closing(read_chunks(source)) as chunks:
        content = unpack(chunks, findings)
        content = as_definition(content) if isinstance(content, str) else content
        adviser = Adviser(content, options, _size_and_length)
        try:
            words, word_lines, symmetry = read_content(content, options, findings)
        except Misfit as misfit:
            raise adviser.explained(misfit, findings.first_word_line) from None
        adviser.add_hints(findings)
        if (
            isinstance(content, str)
            and not isinstance(words, Codebook)
            and (stated := stated_group(content)) is not None
        ):
            symmetry = _checked_symmetry(stated, words, findings)
    name = re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff]", "?", Path(source_name(source)).name)
    facts = stated_facts(content) if isinstance(content, str) else {}
    if isinstance(words, Formula):
        facts["metric"] = words.metric
    measure = _choose_metric(asked, facts, inverse, findings)
    if inverse or (symmetry and symmetry.isometries not in measure.isometries):
        symmetry = None
    code = Code(words, f"read from {name}", symmetry, metric=measure)
    code = code.inverse() if inverse else code
    return Reading(code, findings.notes(), word_lines, findings.doubts(), inverse)


def _choose_metric(
    asked: Metric | None, stated: dict[str, str], inverse: bool, findings: Findings
) -> Metric:
    """Return the metric that the user asked for, else the one that the file states, else Hamming.

    It notes any disagreement, and whether the rows are taken as orderings or as rank vectors.
    """
    metric = asked or METRICS.get(stated.get("metric", ""), HAMMING)
    own = stated.get("metric", metric)
    if own not in METRICS and not asked:
        findings.doubt(f"Measured the Hamming distance: patui has no metric {quoted(own)}.")
    elif own != metric and own in METRICS:
        findings.assume(f"Measured the {metric.label} distance, though the file states {own}.")
    if metric.is_rank:
        read, other = metric.form, metric.form.inverse
        if inverse:
            read, other = other, read
        inverted = ", and inverted them" if inverse else ""
        findings.assume(f"Took the rows as {read}{inverted}, for the {metric.noun}.")
        if stated.get("form") == other:
            fact = f"The file says that it holds {other}: {'leave out' if inverse else 'give'} "
            findings.doubt(Sentence(fact, Setting("inverse", True), "."))
    return metric


def read_content(
    content: Content, options: Options, findings: Findings
) -> tuple[Words | Codebook, Integers, Symmetry | None]:
    """Return the words of an unpacked file, the line of each, and their group if it has one."""
    if isinstance(content, str) and (
        stated := stated_definition(only_lines(content, options) if options.lines else content)
    ):
        book = _from_definition(stated, options, findings)
        return book, np.broadcast_to(1, book.size if book.listable else 1), None
    table = InputTable.of(content, options, findings)
    words, lines = read_permutations(table, findings)
    if options.length not in (None, words.shape[1]):
        raise InputError(f"Its words have length {words.shape[1]}, not {options.length}.")
    if not table.is_group:
        return words, lines, None
    group = _generated_group(words)
    findings.doubt(f"Read the permutations as generators, of a group of {group.order:,} words.")
    if group.order > max_words(group.n):
        return OrbitCodebook(group), lines[:1], group
    return group.expand(), lines[:1].repeat(group.order), group


def _size_and_length(content: Content, options: Options) -> tuple[int, int]:
    """Return the number of words in a file, and n. An `Adviser` tries its advice with this."""
    words, _, _ = read_content(content, options, Findings())
    return (words.size, words.n) if isinstance(words, Codebook) else (len(words), words.shape[1])


def _from_definition(stated: dict[str, Any], options: Options, findings: Findings) -> Codebook:
    """Return the code that an exported definition describes, checked against its n, size and d."""
    if options.length not in (None, stated.get("n", options.length)):
        raise InputError(f"Its words have length {stated['n']}, not {options.length}.")
    book, d = read_definition(stated["definition"]), stated.get("d")
    for key, value in (("n", book.n), ("size", book.size)):
        if stated.get(key, value) != value:
            raise PatuiError(f"The file's definition gives {key} = {value}, not {stated[key]!r}.")
    if d is not None:
        instance = Instance.parse(book.n, d, metric=stated.get("metric", HAMMING))
        try:
            Code(book, metric=instance.metric).verify(instance.d)
        except PatuiError as error:
            raise PatuiError("The file's definition fails its check. ", error) from error
    findings.assume("Made the code from the file's definition, and checked it.")
    return book


def read_permutations(table: InputTable, findings: Findings) -> tuple[Words, Integers]:
    """Return the permutations that are written in a table, and the line of each."""
    if table.notation == "cycles":
        return read_cycles(str(table.content), table.options, findings)
    return _read_rows(table, findings)


def _read_rows(table: InputTable, findings: Findings) -> tuple[Words, Integers]:
    """Return the words of a table that is not in cycle notation, and the line of each."""
    head, rest = with_head(table.rows(findings))
    layout = choose_layout(head, table.options, findings)
    if layout is None and table.is_text_in_lines:
        check_names(str(table.content))
    if not (layout := layout or nearest_layout(head, table.options)):
        raise findings.nothing()
    shapes = {
        "lists": "one word a bracketed list",
        "triples": "(row,column,symbol) triples",
        "long form": "one (row,column,symbol) triple a line",
    }
    separator = DELIMITERS.get(table.delimiter)
    in_lines = f"one word a line, with {separator}" if separator else "one word a line"
    shape = shapes.get(table.notation, in_lines)
    findings.assume(
        f"Read {shape}: the symbols {layout.alphabet}"
        + (", written without separators" if layout.joined else "")
        + (", after an index or label that was ignored" if layout.labels else "")
        + "."
    )
    if not layout.alphabet.is_usual:
        findings.doubt(f"Numbered the symbols: {layout.alphabet.mapping()}.")
    return read_words(table, head, rest, RowParser(layout), findings)


def _generated_group(generators: Words) -> Symmetry:
    """Return the group that these permutations generate, as the symmetry of a code.

    The code is the group itself: the orbit of the identity when the group relabels the symbols.
    """
    n = generators.shape[1]
    identity = np.arange(n, dtype=np.uint8)[None]
    return Symmetry.relabelling(generators, identity, SymbolGroup(n, generators).order)


def _checked_symmetry(stated: Any, words: Words, findings: Findings) -> Symmetry | None:
    """Return the symmetry that an export states if it gives exactly these words, or else None."""
    with contextlib.suppress(ValueError, TypeError, LookupError, OverflowError, PatuiError):
        symmetry = Symmetry.from_json(stated)
        orbits = OrbitCodebook(symmetry)
        if orbits.size == len(words) and same_set(orbits.words, words):
            findings.assume(f"Kept its group of order {symmetry.order:,}, which gives these words.")
            return symmetry
    findings.doubt("Left out the group that it states, which does not give these words.")
    return None
