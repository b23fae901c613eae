"""Reading the measured charges of flash memory cells, with one word on each row.

In rank modulation, n memory cells store a permutation as the order of their charges. So a row is n
real numbers, perhaps after a label. A charge that was not measured is written as ?, NA or the like.
"""

import itertools
import re
from collections.abc import Iterable, Sequence

import numpy as np

from patui.arrays import Floats, Integers
from patui.errors import InputError
from patui.formats.parsing.findings import Findings, check_count, quoted
from patui.formats.parsing.rows import Row
from patui.formats.parsing.tokens import check_whole, counts_up, is_lost, number, split


def look_like_charges(rows: Sequence[Row], n: int) -> bool:
    """Whether the rows hold fractions, or most of their numbers are out of range for symbols."""
    table = [[v for v in map(number, _cells(text)) if v is not None] for _, text in rows]
    table = [row[-n:] for row in table if len(row) >= n - 1]
    fractions = sum(value % 1 > 0 for row in table for value in row[:-1])  # the last may be a score
    strays = [not -1 <= value <= n for row in table for value in row]
    return fractions > 0 or 2 * sum(strays) > len(strays)


def read_charges(
    head: list[Row], rest: Iterable[Row], n: int, findings: Findings
) -> tuple[Floats, Integers]:
    """Return the charges, with NaN for a missing one, and the line of each row.

    `head` is the first rows of the file, and `rest` the others. Headers and labels are skipped.
    """
    charges: list[Floats] = []
    lines: list[int] = []
    whole_numbers = not any("." in cell for _, text in head for cell in _cells(text))
    for line, text in itertools.chain(head, rest):
        if not (cells := _cells(text)):
            continue
        check_whole(line, text, bool(lines))
        numbers_the_columns = not whole_numbers and "".join(cells).isdecimal() and counts_up(cells)
        if not lines and (numbers_the_columns or _is_title(cells)):
            findings.skip_title(line)
            continue
        if len(cells) == n + 1 and _is_label(cells[0], len(lines)):
            cells = cells[1:]
        charges.append(_charges(line, text, cells, n))
        lines.append(line)
        check_count(n, len(lines))
    if not lines:
        raise InputError("It holds no charges, such as 1.9,0.2,3.1,1.2.")
    return np.array(charges), np.array(lines, np.int64)


def _cells(text: str) -> list[str]:
    """Split a row into cells. If semicolons or tabs separate them, a comma is a decimal point."""
    parted = ";" in text.strip("; ") or "\t" in text.strip()
    return split(re.sub(r"(?<=\d),(?=\d)", ".", text) if parted else text)


def _is_title(cells: list[str]) -> bool:
    """Whether most of the cells are text, and neither numbers nor marks for a missing value."""
    return 2 * sum(number(cell) is None and not is_lost(cell) for cell in cells) > len(cells)


def _is_label(cell: str, row: int) -> bool:
    """Whether a cell is text, or is the number of its row counted from 0 or 1."""
    return cell in (str(row), str(row + 1)) or (number(cell) is None and not is_lost(cell))


def _charges(line: int, text: str, cells: list[str], n: int) -> Floats:
    if len(cells) != n:
        raise InputError(
            f"Line {line} ({quoted(text)}) has {len(cells):,} charges, but the code has {n}.",
            " Write ? for one that was lost." if len(cells) < n else "",
        )
    values = [np.nan if is_lost(cell) else number(cell) for cell in cells]
    if None in values:
        raise InputError(
            f"Line {line} has {quoted(cells[values.index(None)])}, which is not a number."
        )
    return np.array(values, np.float64)
