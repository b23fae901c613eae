"""A refusal advises an option only after the file has been read with it."""

import contextlib
import itertools
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

from patui.errors import InputError, Sentence, Setting
from patui.formats.parsing.findings import Findings, Misfit
from patui.formats.parsing.options import Options
from patui.formats.parsing.table import Table, fields
from patui.formats.parsing.unpacking import Content
from patui.limits import MAX_LENGTH

T = TypeVar("T")


def with_advice(
    read: Callable[[Content, Options, Findings], T],
    content: Content,
    options: Options,
    findings: Findings,
) -> T:
    """The result of `read`, or its refusal with the first option that would mend it."""

    def works(changed: Options) -> bool:
        with contextlib.suppress(InputError):
            read(content, changed, Findings())
            return True
        return False

    try:
        return read(content, options, findings)
    except Misfit as misfit:
        advice = next(_advice(content, options, findings.first_word_line - 1, works), None)
        raise InputError(misfit, Sentence(" ", *advice, ".") if advice else "") from None


def _advice(
    content: Content, options: Options, above: int, works: Callable[[Options], bool]
) -> Iterator[tuple[object, ...]]:
    if options.notation == "cycles":
        return
    if not options.transpose and works(replace(options, transpose=True)):
        fact = "Its columns are permutations"
        yield f"{fact}: if the words stand in columns, give ", Setting("transpose", True)
    if options.index is None and works(replace(options, index=True)):
        yield "If the first column is no part of the words, give ", Setting("index", True)
    if options.notation is None and works(replace(options, notation="rows")):
        yield "If the brackets hold rows, give ", Setting("notation", "rows")
    if above > options.skip and works(replace(options, skip=above)):
        yield f"If the code starts at line {above + 1}, give ", Setting("skip", above)
    if not options.columns:
        spans = [s for s in _spans(content, options) if works(replace(options, columns=tuple(s)))]
        if choices := [Setting("columns", f"{span[0] + 1}-{span[-1] + 1}") for span in spans]:
            others = (Sentence(" or ", choice) for choice in choices[1:])
            yield "To say which columns hold the word, give ", choices[0], *others


def _spans(content: Content, options: Options) -> Iterator[range]:
    """The runs of columns in which the first rows all hold the same cells, each once."""
    rows: list[list[str]] = []
    with contextlib.suppress(InputError):
        cut = fields(Table.of(content, options, Findings()).rows(Findings()))
        rows = [parts for _, parts in itertools.islice(cut, 12)]
    rows = rows[-max(2, len(rows) - 2) :]  # below any header
    width = min([4 * MAX_LENGTH, *map(len, rows)]) if len(rows) > 1 else 0
    start = 0
    while start < width:
        end, seen = start + 1, [set[str]() for _ in rows]
        ends = []
        for column in range(start, width):
            for cells, row in zip(seen, rows, strict=True):
                cells.add(row[column])
            if any(len(cells) <= column - start for cells in seen):
                break
            if column > start + 1 and all(cells == seen[0] for cells in seen):
                ends.append(column + 1)
        for end in ends[-2:]:
            yield range(start, end)
        start = end
