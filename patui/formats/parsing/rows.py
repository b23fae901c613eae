"""A batch of rows, which is what the steps hand to one another."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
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
    content: Sequence[str] | NDArray[Any]

    @cached_property
    def texts(self) -> Sequence[str]:
        if isinstance(self.content, np.ndarray):
            return ["\t".join(map(str, row)) for row in self.content.tolist()]
        return self.content

    def numbers(self, erasure: str | None = None) -> NDArray[Any] | None:
        """The cells as a table, if each row has as many and all are numbers. Erasures give -1."""
        if isinstance(self.content, np.ndarray):
            return None if self.content.dtype.kind == "U" else self.content
        spaced = "\n".join(self.texts).translate(TO_SPACES)
        spaced = spaced.replace(erasure, "-1") if erasure else spaced
        rest = spaced.encode().translate(None, b"0123456789 \n")
        if rest.translate(None, b".eE+-") or not spaced.strip():
            return None
        try:
            kind = np.float64 if rest.strip(b"-") else np.int32
            table = np.loadtxt(spaced.split("\n"), kind, ndmin=2)
        except ValueError:
            return None
        return table if len(table) == len(self.lines) else None

    def __iter__(self) -> Iterator[Row]:
        return zip(self.lines.tolist(), self.texts, strict=True)


def batched(rows: Iterable[Row]) -> Iterator[Rows]:
    remaining = iter(rows)
    while batch := list(itertools.islice(remaining, BATCH)):
        lines, texts = zip(*batch, strict=True)
        yield Rows(np.array(lines), texts)


def with_head(batches: Iterator[Rows]) -> tuple[list[Row], Iterator[Rows]]:
    """The first rows that are not blank, and the batches after them."""
    head: list[Row] = []
    for rows in batches:
        for start in range(0, len(rows.lines), VOTERS):
            end = start + VOTERS
            part = Rows(rows.lines[start:end], rows.content[start:end])
            head += [row for row in part if row[1].translate(TO_SPACES).strip()]
            if len(head) >= VOTERS:
                return head, itertools.chain([Rows(rows.lines[end:], rows.content[end:])], batches)
    return head, batches
