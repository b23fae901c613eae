"""From the cells of one row to its words."""

import functools
import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.formats.parsing.alphabet import Alphabet
from patui.formats.parsing.columns import Layout
from patui.formats.parsing.findings import quoted
from patui.formats.parsing.tokens import number


class RowParser:
    """Takes permutations in one layout. A subclass may take other words."""

    dtype: type[np.integer[Any]] = np.uint8
    erasure: str | None = None

    def __init__(self, layout: Layout) -> None:
        self.layout, self.n = layout, layout.alphabet.n
        self.symbol = functools.lru_cache(maxsize=4096)(layout.alphabet.symbol)
        self._all_symbols = set(range(self.n))

    def cells(self, text: str) -> list[str]:
        return self.layout.cells(text)

    def word(self, cells: Sequence[str]) -> list[Any] | None:
        symbols = list(map(self.symbol, cells))
        return symbols if len(symbols) == self.n and set(symbols) == self._all_symbols else None

    def are_words(self, table: NDArray[Any]) -> bool:
        base = self.layout.alphabet.base
        return bool((np.sort(table, axis=1) == np.arange(base, base + self.n)).all())

    def words_in(self, cells: list[str]) -> list[list[Any]]:
        """The words of a row, or none if anything but a note is left over."""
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
        """Text or a fraction is. A whole number may be a stray symbol, unless it has a heading."""
        if len(cells) <= self.layout.scores:
            return True
        value = number(cells[0])
        stray = self.symbol(cells[0]) is not None or (value is not None and not value % 1)
        symbols = [self.symbol(cell) is not None for cell in cells]
        second_word = sum(symbols) >= max(3, self.n - 1) or any(map(self.is_like_a_string, cells))
        return not stray and not second_word

    def is_like_a_string(self, cell: str) -> bool:
        """Whether a cell is a word without separators, give or take a slip."""
        if not (self.layout.joined and cell.isalnum() and len(cell) < 2 * self.n + 9):
            return False
        marks = [self.symbol(character) is not None for character in cell]
        run = max(sum(run) for _, run in itertools.groupby(marks))
        return run >= max(3, self.n - 1) or 4 * sum(marks) >= 3 * max(len(cell), self.n)

    def complaint(self, line: int, text: str) -> str:
        symbols = self.layout.symbols(self.cells(text))
        alphabet, other = self.layout.alphabet, Alphabet.of_word(symbols)
        fault = alphabet.fault(symbols)
        if other and other.is_usual and other.n not in (2, self.n):
            fault += f". It is a word of length {other.n}, so the file may hold several codes"
        return f"Line {line} ({quoted(text)}) is not a permutation of {alphabet}: {fault}."
