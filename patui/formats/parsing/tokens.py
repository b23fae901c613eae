"""Splitting a row of text into cells, and recognising what a cell or a line is.

A cell is one entry of a row: a symbol, a label or a piece of a title. For example, `split` cuts the
row `S7;"2,0";NA` into the cells S7, 2, 0 and NA. `number` gives the value of the middle two, the
`shape` of the label S7 is S0, as is that of S8, and NA `is_lost`: it marks a missing value.

`check_whole` detects a shortened printout, in which a line such as "..." or "116 rows omitted"
stands for rows that were left out.
"""

import functools
import re
from collections.abc import Callable, Sequence

from patui.errors import InputError
from patui.formats.parsing.findings import quoted

ROW_BREAK = "\v"
"""Marks the end of a row within a line. A newline would change the numbers of the later lines."""
SAMPLE = 1 << 16
"""How many characters are examined to tell how a file is written, so a large one stays quick."""

_REMARK_LENGTH = 500  # characters of a line that are searched for a sign of missing rows

_SEPARATORS = ",;&|\t\"'\\$`\x1a"
TO_SPACES = str.maketrans(_SEPARATORS, " " * len(_SEPARATORS))

_DECIMAL = re.compile(r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:[eE][+-]?\d++)?")
_PREFIXED = re.compile(r"0[xX][0-9a-fA-F]{1,8}")
_DIGITS = {16: re.compile(r"[0-9a-fA-F]{1,3}"), 36: re.compile(r"[0-9a-zA-Z]")}
_LOST = re.compile(
    r"(?i:<?(?:n/?a|nan|null|none|nil|inf|missing|undef(?:ined)?)>?)|(?:NaN|NA)+|#\S+|\?+"
)
_PROSE = re.compile(r"[^\W\d_]{2}|[^\W\d_] ?[=:]")  # two letters in a row, or a key such as n=
_RULE = re.compile(r"[\s|:+┌-╿]*+(?:[-=_*~#]{2}|-[|:+])[-=_*~#\s|:+┌-╿]*+")

# Signs that a printout was shortened: an ellipsis, or a remark such as "12 rows omitted".
_DOTS = r"(?:\.\.++|\. \. \.|···|[⋮⋯⋱⁝]|<<\d+>>)"
_ONLY_DOTS = re.compile(rf"[\W_]*?(?<!\.)(?!\.{{4}}){_DOTS}[\W_]*+")
_LONE_DOTS = re.compile(rf"(?<![\w.]){_DOTS}(?!\w)")
_LEADING_DOTS = re.compile(rf"[\W_]*?{_DOTS}|.*[,;] *{_DOTS} *(?:[,;\])}}]|$)|[\s:]*:[\s:]*$")
_ROWS = r"(?:rows?|lines?|(?:code)?words?|entries|elements|items|permutations?|columns?|output)"
_LEFT_OUT = r"(?:omitted|truncated|elided|hidden|not shown|not listed|left out|snip(?:ped)?)"
_PRINTED_REMARK = re.compile(  # as the tools word them, once typographic characters are made plain
    r"""(?x)
    \[\ reached\ .*max\.print.*                                            # R
    | (?:i|\.\.\.\ with)\ \d[\d,]*\ more\ (?:rows?|variables?)(?:[,:].*)?  # R's tibbles
    | \d+\ variable(?:s|\(s\))?\ not\ shown:.*                             # R's data.table
    | (?:\d+\ columns?\ and\ )?\d+\ (?:rows?|columns?)\ omitted            # Julia's data frames
    | .*DataFrame\.\ Omitted\ printing\ of\ \d+\ columns?
    """
)
_HINTS_ROWS_MISSING = re.compile(
    rf"(?i)\b(?:{_LEFT_OUT}|etc|and so on|\d+ (?:more|others?|further)|remaining|the rest"
    rf"|continue[sd]|more {_ROWS}|{_ROWS} (?:\w+ )?(?:skipped|missing|removed|cut)"
    r"|showing (?:\w+ ){0,2}\d+)\b|--more--"
)


def split(text: str) -> list[str]:
    """Return the non-empty cells of a row.

    No separator or quote can be part of a symbol, so all of them are treated as spaces.
    """
    return text.translate(TO_SPACES).split()


@functools.lru_cache(maxsize=4096)
def number(cell: str, radix: int = 10) -> float | None:
    """Return the value of a cell such as 3, 3.0, 3e+00 or 0x03, or None if it is not a number.

    With a `radix` of 16 or 36, the cell is read as bare digits in that radix.
    """
    if radix != 10:
        return int(cell, radix) if _DIGITS[radix].fullmatch(cell) else None
    if _PREFIXED.fullmatch(cell):
        return int(cell, 16)
    return float(cell) if _DECIMAL.fullmatch(cell) else None


def counts_up(cells: Sequence[str]) -> bool:
    """Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..."""
    values = list(map(number, cells))
    return len(cells) > 1 and any(values == list(range(b, b + len(cells))) for b in (0, 1))


def shape(text: str) -> str:
    """Return a label with each number replaced by 0, and a lone letter by A.

    So the labels of one series have the same shape: S1 and S27 do, and so do A and B.
    """
    return re.sub(r"\d+", "0", re.sub(r"^[^\W\d](?=\W*$)", "A", text))


def is_lost(cell: str) -> bool:
    """Whether a cell is a tool's mark for a missing value, such as NA or #REF!."""
    return bool(_LOST.fullmatch(cell))


def is_prose(text: str) -> bool:
    """Whether the text has ordinary words, other than marks for a missing value."""
    return any(_PROSE.search(cell) and not is_lost(cell) for cell in split(text))


def is_rule(text: str) -> bool:
    """Whether the text is a horizontal line, such as ----+---- below the header of a table."""
    return bool(_RULE.fullmatch(text))


def check_whole(line: int, text: str, among_words: bool) -> None:
    """Raise `InputError` if this line shows that rows were left out of the file.

    An ellipsis, as NumPy and pandas print, and the exact remarks of R and Julia always count. A
    mere hint, such as "etc" or "truncated", counts only if `among_words` says that the line comes
    after the first word, since a title may well contain one.
    """
    text = text.strip()[:_REMARK_LENGTH]
    if (
        _PRINTED_REMARK.fullmatch(text)
        or _ONLY_DOTS.fullmatch(text)
        or (_LONE_DOTS.search(text) and re.search(r"\d", text) and not is_prose(text))
        or (among_words and (_HINTS_ROWS_MISSING.search(text) or _LEADING_DOTS.match(text)))
    ):
        raise rows_missing(line, text)


def check_comment(line: int, comment: str) -> None:
    """Raise `InputError` if a comment is nothing but a tool's own mark for missing rows.

    R starts such a line with #. Any other comment may say what it likes.
    """
    text = comment[:_REMARK_LENGTH].strip('#/%* \t\n,;"')
    if _PRINTED_REMARK.fullmatch(text) or _ONLY_DOTS.fullmatch(text):
        raise rows_missing(line, comment)


def rows_missing(line: int, text: str) -> InputError:
    return InputError(
        f"Line {line} ({quoted(text)}) shows that rows are missing, or parts of them: this is a "
        "shortened printout. Save the whole table to a file."
    )


def rewrite(text: str, pattern: re.Pattern[str], new: str | Callable[[re.Match[str]], str]) -> str:
    """Substitute as `re.sub` does, but put back any lost newlines so that no later line moves."""

    def replace(match: re.Match[str]) -> str:
        made = match.expand(new) if isinstance(new, str) else new(match)
        return made + "\n" * (match[0].count("\n") - made.count("\n"))

    return pattern.sub(replace, text)


def line_at(text: str, position: int) -> int:
    """Return the number, from 1, of the line that holds the character at `position`."""
    return text.count("\n", 0, position) + 1
