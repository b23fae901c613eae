"""Naming a fault that all the rows of a refused table share.

The reader stops at the first row that is no permutation, and blames that row. This misleads if the
table is whole but holds something else, such as words with repeated symbols, or two Latin squares
in one grid. Each check here describes only what is true of every row.
"""

import itertools
import math
import re
from collections import Counter
from collections.abc import Iterator

from patui.errors import InputError
from patui.formats.parsing.findings import Findings, quoted
from patui.formats.parsing.options import Options
from patui.formats.parsing.table import InputTable
from patui.formats.parsing.tokens import counts_up, is_prose, is_rule, split
from patui.formats.parsing.unpacking import Content

Grid = list[list[str]]
"""Rows of symbols, all of one length."""

_FEWEST_ROWS = 3  # fewer rows may share a fault by chance, unless they have the very same symbols
_PAIR = re.compile(r"([^\W\d_]|\d+(?=\D)|\d)[-/:.]?([^\W\d_]|\d+)")  # Aa, A10, 3/12 or 31


def common_fault(content: Content, options: Options) -> str | None:
    """Say what is wrong with a table if the same is wrong with all of its rows, or return None."""
    try:
        table = InputTable.of(content, options, Findings())
        texts = [text for rows in table.rows(Findings()) for _, text in rows if not is_rule(text)]
    except InputError:
        return None
    if table.notation == "cycles":
        return None
    bare, labelled = list(_grids(texts, labels=0)), list(_grids(texts, labels=1))
    faults = itertools.chain(
        *(map(check, bare + labelled) for check in (_flat_squares, _two_squares, _repeats)),
        map(_too_few_symbols, bare),  # any word lacks a symbol once its first is taken as a label
    )
    return next(filter(None, faults), None)


def _grids(texts: list[str], labels: int) -> Iterator[Grid]:
    """Yield the ways to take a table as rows of symbols, after this many labels.

    It may have titles and a header, and its words may be written as strings.
    """
    rows = [cells for text in texts if (cells := split(text))]
    width = max(Counter(map(len, reversed(rows))).most_common(1), default=(0, 0))[0]
    if not all(len(row) == width or is_prose(" ".join(row)) for row in rows):
        return
    rows = [row for row in rows if len(row) == width]
    has_header = len(rows) > 1 and is_prose(" ".join(rows[0]))
    for body in (rows, rows[1:]) if has_header else (rows,):
        if width <= labels or (labels and len({row[0] for row in body}) < max(2, len(body))):
            continue  # labels differ from row to row
        strings = [cell for row in body for cell in row[labels:]]
        are_anagrams = len({"".join(sorted(string)) for string in strings}) == 1
        if are_anagrams and len(strings[0]) > 2 and strings[0].isalnum():
            yield list(map(list, strings))
        elif width > labels + 1:
            yield [row[labels:] for row in body]


def _are_words(rows: Grid) -> bool:
    """Whether the rows are permutations of one set of symbols."""
    return len(set(map(frozenset, rows))) == 1 and all(len(set(row)) == len(row) for row in rows)


def _flat_squares(grid: Grid) -> str | None:
    size = len(grid[0])
    n = math.isqrt(size)
    parts = [row[at : at + n] for row in grid for at in range(0, size, n)]
    if n > 2 and n * n == size and _are_words(parts):
        return (
            f"Each run of {size} symbols is a square of order {n}, with its rows run together. "
            f"To read those as words, put a space after every {n} symbols."
        )
    return None


def _two_squares(grid: Grid) -> str | None:
    pairs = [[pair for cell in row if (pair := _PAIR.fullmatch(cell))] for row in grid]
    is_paired = len(grid) > 1 and all(len(row) == len(grid[0]) for row in pairs)
    squares = ([[pair[part] for pair in row] for row in pairs] for part in (1, 2))
    if is_paired and all(map(_are_words, squares)) and not _are_words(grid):
        return (
            f"Each cell holds two symbols, as {quoted(grid[0][0])} does, so these are two squares "
            "in one grid. Write the first symbols as one square, and the second as another below."
        )
    return None


def _repeats(grid: Grid) -> str | None:
    grid = [[cell for cell in row if re.search(r"\w", cell)] for row in grid]  # not the > in A > B
    if any(len(set(row)) == len(row) for row in grid) or len(set(map(frozenset, grid))) > 1:
        return None
    if len({tuple(sorted(row)) for row in grid}) > 1:
        has_word_after_index = any(len(set(row[1:])) == len(row) - 1 for row in grid)
        if has_word_after_index or len(grid) < _FEWEST_ROWS:
            return None
    elif len(grid) == 1:
        return None
    return (
        f"Every row repeats some of its symbols: it has {len(grid[0])} symbols, but only "
        f"{len(set(grid[0]))} different. A permutation has each symbol once."
    )


def _too_few_symbols(grid: Grid) -> str | None:
    sets = Counter(map(frozenset, grid))
    symbols, width = frozenset[str]().union(*sets), len(grid[0])
    numbered = counts_up(sorted(symbols, key=lambda cell: (len(cell), cell)))
    varied = len(grid) >= _FEWEST_ROWS and 2 * max(sets.values()) <= len(grid)
    if numbered and varied and all(len(one) == width for one in sets):
        return (
            f"Each row has only {width} of the {len(symbols)} symbols, but a permutation has all."
        )
    return None
