"""Splitting text into cells, and cleaning up a file's text before it is read as a table.

A cell is one entry of a row: a symbol, a label or a piece of a title. This module recognises the
kinds of cell, removes comments, and rewrites the syntax of tools such as R and LaTeX as plain rows.
It also detects a shortened printout, in which "..." or a remark stands for rows that were left out.

No rewriting moves text to another line, so messages can give the line numbers of the original file.
"""

import functools
import itertools
import re
from collections.abc import Callable, Sequence

from patui.errors import InputError
from patui.formats.parsing.findings import Findings, quoted
from patui.formats.parsing.options import Options

ROW_BREAK = "\v"
"""Marks the end of a row within a line. A newline would change the numbers of the later lines."""
SAMPLE = 1 << 16
"""How many characters are examined to tell how a file is written, so a large one stays quick."""

_REMARK_LENGTH = 500  # characters of a line that are searched for a sign of missing rows
_LOOK_BACK = 200  # characters before a comment that are searched for other text on its line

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
_SAYS_ROWS_MISSING = re.compile(
    rf"(?i)\b(?:{_ROWS} (?:\w+ ){{0,2}}{_LEFT_OUT}|{_LEFT_OUT}\W+\d|showing (?:\w+ ){{0,2}}\d)"
    rf"|\d (?:more|further|other) (?:{_ROWS}|variables?)"
)
_HINTS_ROWS_MISSING = re.compile(
    rf"(?i)\b(?:{_LEFT_OUT}|etc|and so on|\d+ (?:more|others?|further)|remaining|the rest"
    rf"|continue[sd]|more {_ROWS}|{_ROWS} (?:\w+ )?(?:skipped|missing|removed|cut))\b|--more--"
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

    An ellipsis or an explicit remark always counts. A mere hint, such as "etc", counts only if
    `among_words` says that the line comes after the first word, since a title may well contain one.
    """
    text = text.strip()[:_REMARK_LENGTH]
    if (
        _SAYS_ROWS_MISSING.search(text)
        or _ONLY_DOTS.fullmatch(text)
        or (_LONE_DOTS.search(text) and re.search(r"\d", text) and not is_prose(text))
        or (among_words and (_HINTS_ROWS_MISSING.search(text) or _LEADING_DOTS.match(text)))
    ):
        raise rows_missing(line, text)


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


def only_lines(text: str, options: Options) -> str:
    """Return the text with the lines that the user left out made blank, so that none moves."""
    if not options.picks_lines:
        return text
    lines = text.removesuffix("\n").split("\n")
    kept = [""] * len(lines)
    for span in options.chosen_lines(len(lines)):
        kept[span.start - 1 : span.stop - 1] = lines[span.start - 1 : span.stop - 1]
    return "\n".join(kept) + "\n"


_COMMENT = re.compile(
    r"""
    (?<![^\s,{}]) (?: /\* (?s:.*?) (?: \*/ | (?P<open>\Z) ) | \(\*\s (?s:.*?) \*\) )
    | (?: \#(?!N/A|[A-Z/0]{3,5}[!?]) | // ).*    # a spreadsheet's #REF! is a missing value
    | (?: ^[ \t"]*+ | (?<=\s) ) % .*
    """,
    re.VERBOSE | re.MULTILINE,
)


def without_comments(text: str, findings: Findings) -> str:
    """Blank the comments of the shell, C, Verilog, GAP, Mathematica, MATLAB and LaTeX."""
    line, position = 1, 0

    def blank(comment: re.Match[str]) -> str:
        nonlocal line, position
        if comment["open"] is not None:
            raise InputError("A /* comment is never closed.")
        line += text.count("\n", position, comment.start())
        position, breaks = comment.start(), comment[0].count("\n")
        check_whole(line, comment[0], among_words=False)
        if not text[max(0, position - _LOOK_BACK) : position].rpartition("\n")[2].strip(' \t"'):
            findings.skip(line, "comment", breaks + 1)
        elif breaks:
            findings.skip(line + 1, "comment", breaks)
        return " "

    return rewrite(text, _COMMENT, blank) if any(mark in text for mark in "#/%*") else text


_OLD_INDEX_HEADINGS = re.compile(
    r'^(?:"?"?[,;\t])?(?:"?Unnamed: 0(?:\.\d+)?"?([,;\t]))++(?!.*Unnamed: )', re.MULTILINE
)


def without_old_indices(text: str, findings: Findings) -> str:
    """Keep only the first index column of a table that pandas has saved more than once.

    Each time that pandas loads and saves a table, the old index becomes a column "Unnamed: 0". But
    pandas names every blank heading in that way, so if there is also an "Unnamed: 1" or the like,
    the column may hold symbols, and the text is left as it is.
    """
    headings = _OLD_INDEX_HEADINGS.search(text, 0, SAMPLE)
    if not headings:
        return text
    delimiter = headings[1]
    index, old = rf'"?\d+"?{delimiter}', headings[0].count(delimiter) - 1
    rows = re.sub(rf"(?<=\n)({index})(?:{index}){{{old}}}", r"\1", text[headings.end() :])
    findings.assume("Took the columns that pandas calls 'Unnamed: 0' as an index.")
    return text[: headings.start()] + delimiter + rows


def _without_upper_line(matrix: re.Match[str]) -> str:
    """Drop the top row of a LaTeX matrix if it is 1, 2, 3, ..., as in two-line notation."""
    return "{pmatrix}" if counts_up(split(matrix[1])) else matrix[0]


def _r_vector(vector: re.Match[str]) -> str:
    """Join the lines of a vector that R has wrapped, each starting with an index such as [13]."""
    parts = re.split(r"\s*\[(\d+)\]", vector[0])
    sizes = [len(split(entries)) for entries in parts[2::2]]
    places = list(itertools.accumulate(sizes[:-1], initial=1))
    wrapped = sizes[0] > 1 and places == [float(place) for place in parts[1::2]]
    return "[1]" + "".join(parts[2::2]) if wrapped else vector[0]


def _gap_range(match: re.Match[str]) -> str:
    """Write out a GAP range, such as [1..5] or [1,3..9], as a list."""
    first, last = int(match[1]), int(match[3])
    step = int(match[2]) - first if match[2] else 1
    return str(list(range(first, last + (1 if step > 0 else -1), step or 1)))


_TOOL_SYNTAX: list[tuple[str, str, str | Callable[[re.Match[str]], str]]] = [
    # Each entry has a character that the text must contain (a quick first test), a pattern for what
    # some tool writes, and the replacement.
    ("=", r'=(?=")', ""),  # Excel's text cells
    ("(", r"\b(?:np|numpy)\.(?:u?int|float|str_)\d*\(([^()\[\]]*)\)", r"\1"),  # NumPy's scalars
    # The ring and the dimensions before the rows, as in Matrix(ZZ, 2, 3, [...]):
    ("(", r"(?i)\b(matrix|array)\((?: *(?:\d+|[A-Z]{2}|\d+ ?\.\. ?\d+) *,){1,3}(?= *\[)", r"\1("),
    (".", r"\[ *(\d{1,3})(?:, *(\d{1,3}))? *\.\. *(\d{1,3}) *\]", _gap_range),
    (".", r"(?<=[;\[]) *\.\.\.$", ""),  # MATLAB's continued lines
    ("*", r"\*\*(\w+)\*\*", r"\1"),  # Markdown's bold
    ("<", r"<(\w+(?:[ ,;&\t]+\w+){2,})>", r"[\1]"),  # tuples in angle brackets
    ("L", r"(?<=\d)L(?=[,)])", ""),  # R's integers
    ("[", r"^(?:\[\[\d+\]\])+ *$|^, , \w+ *$", ""),  # R's headings of list items and slices
    ("[", r"^ *\[1\] .*(?:\n *\[(?!1\])\d+\] .*)+", _r_vector),
    ("[", r"\[,(\d+)\]", r"V\1"),  # R's column headings
    ("[", r"^ *\[(\d+),\]", r"\1"),  # R's row numbers
    # The rest are LaTeX.
    ("\\", r"\\[vcld]?dots\b", "..."),
    ("\\", r"\\langle", "<"),
    ("\\", r"\\(?:begin|end)\{\w+\*?\}(?:\[\w+\])?(?:\{(?:[^{}\n]|\{[^{}\n]*\})*\})?", ROW_BREAK),
    ("\\", r"\\(?:hline|(?:top|mid|bottom)rule|cline\{[\d-]+\})", f"{ROW_BREAK}---{ROW_BREAK}"),
    ("\\", r"\\(?:text|math)[a-z]*\{([^{}]*)\}", r"\1"),
    ("\\", r"\\(?:left|right)(?![a-z]).(?=\s*\v)|(?<=\v)\s*\\right\S+", ""),  # around a matrix
    ("\\", r"\\\\(?:\[\w+\])?|\\cr\b", ROW_BREAK),
    ("\\", r"\\(?:left|right|q?quad|centering)\b|\\[\[\]()]", " "),
]

_UNREADABLE = [  # a character and a pattern as above, and why such a file is refused
    ("C", r"^ *Columns \d+ (?:through|to) \d+", "MATLAB has wrapped the table's columns"),
    ("x", r"matrix\(c\((?![^()]*\)[^()]*byrow ?= ?T)", "R fills this matrix by columns"),
]
_UPPER_LINE = re.compile(r"\{pmatrix\}(\s*1\s*&\s*2[\s\d&]*+)\\\\(?=[\s\d&]++[\\\s]*end)")
_DECIMAL_COMMAS = re.compile(r"""(?<![^\s;"])\d++,0++"?[ ;\t,]++"?\d++,0++(?![^\s;"])""")


def plainly(text: str, findings: Findings) -> str:
    """Return the text with the syntax of Excel, NumPy, GAP, MATLAB, R and LaTeX made plain.

    Raise `InputError` for a printout whose rows would be misread.
    """
    for mark, pattern, cause in _UNREADABLE:
        if mark in text and (found := re.search(pattern, text, re.MULTILINE)):
            line = line_at(text, found.start())
            raise InputError(f"Line {line}: {cause}. Save the table as CSV.")
    if len(_UPPER_LINE.findall(text, 0, SAMPLE)) > 1:
        findings.doubt("Read each matrix of two rows as one word in two-line notation.")
        text = rewrite(text, _UPPER_LINE, _without_upper_line)
    for mark, pattern, new in _TOOL_SYNTAX:
        # To save time, a long text is rewritten only if the pattern occurs near one of its ends.
        syntax = re.compile(pattern, re.MULTILINE)
        if mark in text and (syntax.search(text[:SAMPLE]) or syntax.search(text[-SAMPLE:])):
            text = rewrite(text, syntax, new)
    cells = _DECIMAL_COMMAS.findall(text[:SAMPLE])
    if any(pair.count(",") == 2 or '"' in pair for pair in cells):  # 3,0;1,0 or "3,0","1,0"
        text = re.sub(r"(?<=\d),0++(?!\d)", "", text)
    return text
