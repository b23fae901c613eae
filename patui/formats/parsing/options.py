"""What a user can tell the reader when a file does not speak for itself."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from patui.errors import InputError
from patui.limits import check_length

NOTATIONS = ("rows", "cycles", "triples")


@dataclass(frozen=True)
class Options:
    notation: str | None = None
    base: int | None = None
    """The first symbol."""
    index: bool | None = None
    """Whether each row starts with a number or label that is no part of the word."""
    length: int | None = None
    """n, which cycles do not show when every word fixes the last points."""
    skip: int = 0
    """Lines to ignore at the top."""
    columns: tuple[int, ...] | None = None
    """The columns that hold the word, from 0."""
    transpose: bool = False
    """Whether the words stand in columns."""

    @property
    def labelled(self) -> bool | None:
        """Whether something comes before each word, or None if the file has to show it."""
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
    """The columns from 0, given from 1 as "2-6", "2,4-7" or numbers."""
    text = str(columns) if isinstance(columns, str | int) else ",".join(map(str, columns))
    chosen: list[int] = []
    for part in text.split(","):
        span = re.fullmatch(r" *([1-9]\d{0,4})(?: *- *([1-9]\d{0,4}))? *", part)
        added = range(int(span[1]) - 1, int(span[2] or span[1])) if span else ()
        if not added or not set(chosen).isdisjoint(added):
            raise InputError(
                f"The columns count from 1, each given once, as in 2-6 or 2,4-7, not {text!r}."
            )
        chosen += added
    return tuple(chosen)
