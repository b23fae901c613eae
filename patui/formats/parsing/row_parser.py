"""Reading the words in one row of a table, once the table's layout has been chosen.

A row is split into cells: perhaps some labels, such as an index, then the word, and then perhaps a
note, such as a score. In a joined layout the whole word is one cell, as in 2031.
"""

import functools
import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.formats.parsing.columns import Layout
from patui.formats.parsing.findings import quoted
from patui.formats.parsing.tokens import number

FEWEST_SYMBOLS = 3  # fewer symbols than this are no sign of a word, since a title may have them
_EXTRA_CHARACTERS = 9  # a cell of 2n and this many characters is too long for a mistyped word


class RowParser:
    """Reads rows in one layout as permutations. Subclasses accept noisy words too."""

    dtype: type[np.integer[Any]] = np.uint8
    erasure: str | None = None
    """The text that marks an unknown symbol, if a word may have any."""
    is_checked_later = False
    """Whether a checksum will later expose a header taken for a word, so no warning is needed."""

    def __init__(self, layout: Layout) -> None:
        self.layout, self.n = layout, layout.alphabet.n
        self.symbol = functools.lru_cache(maxsize=4096)(layout.alphabet.symbol)
        self._all_symbols = set(range(self.n))

    def cells(self, text: str) -> list[str]:
        return self.layout.cells(text)

    def word(self, cells: Sequence[str]) -> list[Any] | None:
        """Return the symbols that the cells stand for, or None if they are not one whole word."""
        symbols = list(map(self.symbol, cells))
        return symbols if len(symbols) == self.n and set(symbols) == self._all_symbols else None

    def are_words(self, table: NDArray[Any]) -> bool:
        """Whether every row of an array of numbers, as the file writes them, is a word."""
        base = self.layout.alphabet.base
        return bool((np.sort(table, axis=1) == np.arange(base, base + self.n)).all())

    def words_in(self, cells: list[str]) -> list[list[Any]]:
        """Return the words in a row, or an empty list if anything but a note follows them."""
        layout, words = self.layout, list[list[Any]]()
        at, step = layout.labels, 1 if layout.joined else self.n
        while at < len(cells) and (
            word := self.word(cells[at] if layout.joined else cells[at : at + step])
        ):
            words.append(word)
            at += step
        if words and at < len(cells) and not self._is_note(cells[at:]):
            return []
        return words if self.n > 2 or len(words) == 1 else []

    def _is_note(self, cells: list[str]) -> bool:
        """Whether the cells after a row's words can be ignored.

        Text or a fraction can, unless it looks like another word. A whole number could be a stray
        symbol, so it can be ignored only in a column that has a heading of its own.
        """
        if len(cells) <= self.layout.note_columns:
            return True
        value = number(cells[0])
        stray = self.symbol(cells[0]) is not None or (value is not None and not value % 1)
        symbols = [self.symbol(cell) is not None for cell in cells]
        enough = max(FEWEST_SYMBOLS, self.n - 1)
        second_word = sum(symbols) >= enough or any(map(self.resembles_joined_word, cells))
        return not stray and not second_word

    def resembles_joined_word(self, cell: str) -> bool:
        """Whether a cell looks like a word written without separators, perhaps mistyped.

        It does if it has a run of n-1 symbols, or if symbols make up three quarters both of the
        cell and of a word.
        """
        if not (
            self.layout.joined and cell.isalnum() and len(cell) < 2 * self.n + _EXTRA_CHARACTERS
        ):
            return False
        marks = [self.symbol(character) is not None for character in cell]
        run = max(sum(run) for _, run in itertools.groupby(marks))
        enough = max(FEWEST_SYMBOLS, self.n - 1)
        return run >= enough or 4 * sum(marks) >= 3 * max(len(cell), self.n)

    def complaint(self, line: int, text: str) -> str:
        """Return the error message for a row that is not a word."""
        cells, alphabet = self.cells(text), self.layout.alphabet
        fault = alphabet.fault(self.layout.symbols(cells))
        if label := " ".join(cells[: self.layout.labels]):
            fault = f"with {quoted(label)} taken as a label, {fault}"
        return f"Line {line} ({quoted(text)}) is not a permutation of {alphabet}: {fault}."
