"""The options with which a user tells the reader how a file of words is laid out."""

import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass

from patui.errors import InputError
from patui.limits import check_length

NOTATIONS = ("rows", "cycles", "triples")

_SPAN = re.compile(r" *([1-9]\d{0,9}) *(?:(-) *([1-9]\d{0,9})? *)?")
# Both are far past what a file within the size limits can use.
_MOST_COLUMNS = 99_999
_MOST_LINES = 10**10
_QUOTED_LENGTH = 60  # characters of a malformed option that its error message repeats


@dataclass(frozen=True)
class Options:
    """What the user has said about a file. The reader works out whatever is None."""

    notation: str | None = None
    base: int | None = None
    """The lowest symbol, 0 or 1."""
    index: bool | None = None
    """Whether each row starts with a number or label that is not part of the word."""
    length: int | None = None
    """The word length n. Cycle notation does not show it if every word fixes the last point."""
    skip: int = 0
    """Lines to ignore at the top."""
    columns: tuple[int, ...] | None = None
    """The columns that hold the word, from 0."""
    transpose: bool = False
    """Whether each column of the file is a word, and not each row."""
    lines: tuple[range, ...] | None = None
    """The only lines to read, counted from 1."""

    @property
    def picks_lines(self) -> bool:
        return bool(self.skip or self.lines)

    def chosen_lines(self, count: int) -> list[range]:
        """Return the lines to read in a file of `count` lines, in order and counted from 1."""
        spans = self.lines or (range(1, count + 1),)
        if self.lines and (last := max(span.start for span in spans)) > count:
            raise InputError(f"It has no line {last:,}: its last is line {count:,}.")
        first = min(self.skip, count) + 1
        return [range(max(span.start, first), min(span.stop, count + 1)) for span in spans]

    @property
    def labelled(self) -> bool | None:
        """Whether a label comes before each word, or None if the reader has to work that out."""
        return min(self.columns) > 0 if self.columns and not self.transpose else self.index

    def __post_init__(self) -> None:
        if self.notation not in (None, *NOTATIONS):
            choices = ", ".join(NOTATIONS)
            raise InputError(f"The notation must be one of {choices}, not {self.notation!r}.")
        if self.base not in (None, 0, 1):
            raise InputError(f"The base must be 0 or 1, not {self.base!r}.")
        if self.length is not None:
            check_length(self.length)
        if self.skip < 0:
            raise InputError(f"The lines to skip must be 0 or more, not {self.skip}.")


def parse_columns(columns: str | Iterable[int]) -> tuple[int, ...]:
    """Return column indices from 0, given columns from 1 as "2-6", "2,4-7" or a list of numbers."""
    spans = _parse_spans(columns, "columns", "2-6 or 2,4-7", _MOST_COLUMNS)
    return tuple(column - 1 for span in spans for column in span)


def parse_lines(lines: str | Iterable[int] | None) -> tuple[range, ...] | None:
    """Return ranges of line numbers in order, given as "5-16", "2,5-" or a list of numbers."""
    if lines is None:
        return None
    spans = _parse_spans(lines, "lines", "5-16 or 2,5-", _MOST_LINES, may_be_open=True)
    return tuple(sorted(spans, key=lambda span: span.start))


def _parse_spans(
    given: str | Iterable[int], noun: str, example: str, largest: int, may_be_open: bool = False
) -> list[range]:
    """Return a range for each part of a text such as "2,4-7", and refuse any overlap.

    With `may_be_open`, a part such as "5-" runs to `largest`. `noun` and `example` word the error.
    """
    text = ",".join(map(str, given)) if _is_list(given) else str(given)
    spans = []
    for part in text.split(","):
        span = range(0)
        if match := _SPAN.fullmatch(part):
            first, dash, last = match.groups()
            end = last or (largest * may_be_open if dash else first)
            span = range(int(first), int(end) + 1)
        spans.append(span)
    ordered = sorted(spans, key=lambda span: span.start)
    overlap = any(a.stop > b.start for a, b in itertools.pairwise(ordered))
    if overlap or not all(spans) or ordered[-1][-1] > largest:
        raise InputError(
            f"The {noun} count from 1, each given once, as in {example}, "
            f"not {text[:_QUOTED_LENGTH]!r}."
        )
    return spans


def _is_list(given: object) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, str)
