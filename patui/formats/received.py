"""Reading an encoded message as it arrives from a noisy channel, with one word on each row.

A row has n symbols, but need not be a permutation: symbols may be wrong or repeated, or be marked
as unknown, which is called an erasure. From flash memory a row may hold measured charges instead.
From a modem, a NumPy array of three dimensions holds the energies of its detectors.
"""

import contextlib
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers
from patui.errors import InputError
from patui.formats.charges import look_like_charges, read_charges
from patui.formats.files import Source, naming, read_chunks
from patui.formats.parsing.alphabet import Alphabet
from patui.formats.parsing.columns import Layout, choose_layout, separators
from patui.formats.parsing.findings import Findings, quoted
from patui.formats.parsing.options import Options, parse_columns, parse_lines
from patui.formats.parsing.row_parser import RowParser
from patui.formats.parsing.rows import Row, with_head
from patui.formats.parsing.table import InputTable
from patui.formats.parsing.tokens import counts_up, is_lost, number, split
from patui.formats.parsing.unpacking import Content, as_rows, unpack_as_stored
from patui.formats.parsing.words import read_words
from patui.metrics import HAMMING, Metric

ERASURES = ("?", "*", "-", "_", "x", "X", "")
"""The marks for an erasure, unless the file uses them as symbols."""

_WORDS_SAMPLED = 1000  # the first entries of an array, which are enough to tell what it holds


def read_received(
    source: Source,
    n: int,
    metric: Metric = HAMMING,
    *,
    charges: bool = False,
    energies: bool = False,
    skip: int = 0,
    lines: str | Iterable[int] | None = None,
    columns: str | Iterable[int] | None = None,
    transpose: bool = False,
) -> tuple[NDArray[Any], Integers, tuple[str, ...]]:
    """Return the received words, the line of each, and notes on what was assumed.

    Symbols count from 0, and -1 is an erasure. With `charges`, the rows are measurements and are
    returned as floats. In a rank metric (Kendall, Chebyshev, Ulam), charges are recognised even
    without that option. In the Hamming metric so are `energies`, which are returned as they are
    stored, with a word in place of a line.
    """
    chosen = None if columns is None else parse_columns(columns)
    options = Options(
        "rows", skip=skip, columns=chosen, transpose=transpose, lines=parse_lines(lines)
    )
    findings = Findings()
    with naming(source), contextlib.closing(read_chunks(source)) as chunks:
        content = unpack_as_stored(chunks, findings)
        if energies or (not metric.is_rank and _looks_like_energies(content, n)):
            measured = _energies(content, options)
            note = "Read the array as energies. In messages, line k is its k-th word."
            return measured, np.arange(len(measured)) + 1, (note,)
        table = InputTable.of(as_rows(content), options, findings)
        head, rest = with_head(table.rows(findings))
        if not charges and metric.is_rank and look_like_charges(head, n):
            charges = True
            findings.assume("Read the numbers as charges, and ranked them from the lowest.")
        if charges:
            rows = itertools.chain.from_iterable(rest)
            return *read_charges(head, rows, n, findings), findings.notes()
        layout = _layout(head, n, metric.loses_places, options, findings)
        if layout.alphabet != Alphabet(n):
            findings.assume(f"Read the symbols as {layout.alphabet}.")
        parser = (_ShortRowParser if metric.loses_places else _NoisyParser)(layout)
        words, word_lines = read_words(table, head, rest, parser, findings)
    return words, word_lines, findings.notes()


def _looks_like_energies(content: Content, n: int) -> bool:
    """Whether this is an array of three dimensions that is not merely a stack of tables of words.

    Words hold only symbols, and none of them in over half of the cells, as on/off energies hold 0.
    """
    if isinstance(content, str) or content.ndim != 3 or content.dtype.kind == "U":
        return False
    values, counts = np.unique(content[:_WORDS_SAMPLED], return_counts=True)
    return not np.isin(values, range(-1, n + 1)).all() or 2 * counts.max() > counts.sum()


def _energies(content: Content, options: Options) -> NDArray[Any]:
    if isinstance(content, str):
        raise InputError("It is text. Save energies as a .npy array of (words, slots, tones).")
    if options.picks_lines or options.columns or options.transpose:
        raise InputError("It holds energies, which have no lines or columns to pick or transpose.")
    return content


def _layout(rows: list[Row], n: int, short: bool, options: Options, findings: Findings) -> Layout:
    """Return the layout of the rows: their symbols, their separator and whether they have labels.

    Noise may leave no row a permutation, so that `choose_layout` finds nothing. The layout is then
    the one that gives the most symbols in rows of the right length. They count from 1 if n occurs
    more often than 0.

    `short` says that rows may have lost symbols. Their length then cannot reveal an index column,
    so the first column is an index only if the options say so or it counts the rows.
    """
    voted = choose_layout(rows, options, findings, n)
    if voted and (voted.alphabet.is_usual or number(voted.alphabet.names[0]) not in (-1, 0, 1)):
        return voted
    layouts = [
        Layout(Alphabet(n), labels, joined, separator)
        for separator in separators(rows)
        for labels, joined in ((0, False), (1, False), (0, True), (1, True))
    ]

    def symbols(layout: Layout) -> list[float | None]:
        words = (layout.symbols(layout.cells(text)) for _, text in rows)
        least = 2 if short else n
        return [number(cell) for word in words if least <= len(word) <= n for cell in word]

    if short:
        firsts = [cells[0] for _, text in rows if number((cells := split(text))[0]) is not None]
        labelled = options.labelled or counts_up(firsts)
        layouts = [layout for layout in layouts if bool(layout.labels) == labelled]
    layout = max(layouts, key=lambda one: len(symbols(one)))
    counts = Counter(symbols(layout))
    return replace(layout, alphabet=Alphabet(n, int(counts[n] > counts[0])))


class _NoisyParser(RowParser):
    """Accepts any row of n symbols or erasures, whether or not it is a permutation."""

    dtype = np.int16
    erasure = "?"
    is_checked_later = True

    def word(self, cells: Sequence[str]) -> list[Any] | None:
        symbols = list(map(self._symbol_or_erasure, cells))
        return symbols if len(symbols) == self.n and None not in symbols else None

    def are_words(self, table: NDArray[Any]) -> bool:
        base = self.layout.alphabet.base
        return bool(np.isin(table, [-1, *range(base, base + self.n)]).all())

    def cells(self, text: str) -> list[str]:
        """Split a row into cells. Empty ones are kept, as erasures, if that completes the row."""
        cells, width = super().cells(text), self.layout.labels + self.n
        if cells and len(cells) < width:
            columns = [cell.strip(' "') for cell in re.split(r"[,;\t]", text)]
            if width <= len(columns) and not any(columns[width:]):
                return columns[:width]
        return cells

    def complaint(self, line: int, text: str) -> str:
        symbols = self.layout.symbols(self.cells(text))
        strays = [cell for cell in symbols if self._symbol_or_erasure(cell) is None]
        if len(symbols) == self.n and strays:
            return (
                f"Line {line} has {quoted(strays[0])}, but the symbols are "
                f"{self.layout.alphabet}. Write ? for an erasure."
            )
        return (
            f"Line {line} ({quoted(text)}) has length {len(symbols):,}, but the code has {self.n}. "
            "Write ? for a symbol that was lost."
        )

    def _symbol_or_erasure(self, cell: str) -> int | None:
        symbol = self.symbol(cell)
        erased = symbol is None and (cell in ERASURES or is_lost(cell) or number(cell) == -1)
        return -1 if erased else symbol


class _ShortRowParser(_NoisyParser):
    """Also accepts rows from which symbols were deleted, and pads them at the end with erasures."""

    def cells(self, text: str) -> list[str]:
        cells, layout = super().cells(text), self.layout
        symbols = layout.symbols(cells)
        if not 2 <= len(symbols) < self.n or None in map(self._symbol_or_erasure, symbols):
            return cells
        padded = symbols + ["?"] * (self.n - len(symbols))
        return cells[: layout.labels] + (["".join(padded)] if layout.joined else padded)
