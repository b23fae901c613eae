"""A batch of rows, which is what the steps hand to one another."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers
from patui.formats.parsing.tokens import TO_SPACES

Row = tuple[int, str]
"""The line of the file on which a row starts, and its text."""

BATCH = 1 << 15
VOTERS = 300
"""How many rows decide the way in which a file is read."""


@dataclass(frozen=True, eq=False)
class Rows:
    lines: Integers
    content: str | NDArray[Any]
    """A text with a line for each row, or an array."""

    def numbers(self, erasure: str | None = None) -> tuple[NDArray[Any], Integers] | None:
        """The cells as a table, and its lines, if all are numbers and fill it. Erasures give -1."""
        if isinstance(self.content, np.ndarray):
            return None if self.content.dtype.kind == "U" else (self.content, self.lines)
        spaced = self.content.translate(TO_SPACES)
        spaced = spaced.replace(erasure, "-1") if erasure else spaced
        rest = spaced.encode().translate(None, b"0123456789 \n")
        if rest.translate(None, b".eE+-") or not spaced.strip():
            return None
        texts = spaced.split("\n")
        try:
            table = np.loadtxt(texts, np.float64 if rest.strip(b"-") else np.int32, ndmin=2)
        except ValueError:
            return None
        if len(table) == len(self.lines):
            return table, self.lines
        return table, self.lines.compress([bool(text.strip()) for text in texts])

    def after(self, count: int) -> "Rows":
        if isinstance(self.content, str):
            return Rows(self.lines[count:], "".join(self.content.split("\n", count)[count:]))
        return Rows(self.lines[count:], self.content[count:])

    def __iter__(self) -> Iterator[Row]:
        if isinstance(self.content, str):
            return zip(self.lines.tolist(), self.content.split("\n"), strict=False)
        texts = ("\t".join(map(str, row.tolist())) for row in self.content)
        return zip(self.lines.tolist(), texts, strict=True)


def batched(rows: Iterable[Row], blanked: str = "") -> Iterator[Rows]:
    """The rows in batches, with spaces for their line ends and for the `blanked` characters."""
    remaining, plain = iter(rows), str.maketrans(f"\0\n{blanked}", "\n " + " " * len(blanked))
    while batch := list(itertools.islice(remaining, BATCH)):
        text = "\0".join([text for _, text in batch]).translate(plain)
        yield Rows(np.array([line for line, _ in batch]), text)


def with_head(batches: Iterator[Rows]) -> tuple[list[Row], Iterator[Rows]]:
    """The first rows that are not blank, and the batches after them."""
    head: list[Row] = []
    for rows in batches:
        for count, row in enumerate(rows, 1):
            if row[1].translate(TO_SPACES).strip():
                head.append(row)
            if len(head) == VOTERS:
                return head, itertools.chain([rows.after(count)], batches)
    return head, batches
