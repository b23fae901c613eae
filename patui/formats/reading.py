"""A code as read from a file, so that findings about it can name lines."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from patui.algebra.words import first_occurrences
from patui.arrays import Integers
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.errors import InputError, PatuiError
from patui.known.constructions.mols import code_from_mols


@dataclass(frozen=True, eq=False)
class Reading:
    code: Code
    notes: tuple[str, ...]
    """Sentences on what was assumed, and which lines were skipped."""
    lines: Integers
    doubts: tuple[str, ...] = ()
    """Those of the notes that would give another code if they were wrong."""

    def line_of(self, row: int) -> int:
        """The line of the file, from 1, on which a row of the code starts."""
        return int(self.lines[row])

    def places(self, *rows: int) -> str:
        """Where two rows are: "lines 3 and 9", or "words 3 and 9 (line 1)" if they share one."""
        first, second = sorted(rows)
        if self.line_of(first) == self.line_of(second):
            return f"words {first + 1} and {second + 1} (line {self.line_of(first)})"
        return f"lines {self.line_of(first)} and {self.line_of(second)}"

    def verify(self, d: int) -> None:
        """Raise `PatuiError`, naming the closest pair, unless all words are at least d apart."""
        Instance(self.code.n, d, metric=self.code.metric)  # refuses a d that no code has
        pair, distance = self.code.closest_pair, self.code.min_distance or 0
        if pair and distance < d:
            places = self.places(*pair).capitalize()
            raise PatuiError(f"{places} are at distance {distance}, less than d = {d}.")

    @cached_property
    def distinct(self) -> "Reading":
        """The same without the rows that repeat an earlier one."""
        rows = first_occurrences(self.code.words)
        if len(rows) == len(self.code):
            return self
        return replace(self, code=Code(self.code[rows], self.code.origin), lines=self.lines[rows])

    @cached_property
    def repeats(self) -> Integers:
        """Shape (count, 2): the line where a word first stands, and a line that repeats it."""
        if self.distinct is self:
            return np.empty((0, 2), np.int64)
        words = self.code.words.view(f"V{self.code.n}").ravel()
        _, firsts, classes = np.unique(words, return_index=True, return_inverse=True)
        rows = np.flatnonzero(firsts[classes] != np.arange(len(words)))
        return np.column_stack([self.lines[firsts[classes[rows]]], self.lines[rows]])

    def as_mols(self) -> "Reading":
        """The code of the orthogonal Latin squares in the rows. Words take their square's line."""
        n, size = self.code.n, len(self.code)
        if size % n:
            raise PatuiError(f"{size:,} rows are not a whole number of squares of {n} rows each.")
        try:
            words = code_from_mols(self.code.words.reshape(-1, n, n))
        except InputError as error:  # the file was readable; it is the check that failed
            raise PatuiError(str(error)) from error
        code = Code(words, f"{size // n} MOLS of order {n}, {self.code.origin}")
        return replace(self, code=code, lines=self.lines[::n].repeat(n))
