"""Cleaning up a file's text before it is read as a table.

Comments are blanked, and the syntax of tools such as R and LaTeX is rewritten as plain rows. For
example, R's `[2,] 3 1 2  # best` becomes `2 3 1 2`: an index, and then a word.

No rewriting moves a row to another line, so messages can give the line numbers of the file.
"""

import itertools
import re
from collections import Counter
from collections.abc import Callable

from patui.errors import InputError
from patui.formats.parsing.findings import Findings, quoted
from patui.formats.parsing.options import Options
from patui.formats.parsing.tokens import (
    ROW_BREAK,
    SAMPLE,
    check_comment,
    counts_up,
    line_at,
    rewrite,
    split,
)

_LOOK_BACK = 200  # characters before a comment that are searched for other text on its line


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
    | \#ifndef\ \w+_NO_DECODER\n (?s:.*?) (?: ^\#endif | \Z )    # the functions in an export
    | (?: \#(?!N/A|[A-Z/0]{3,5}[!?]) | // ).*    # a spreadsheet's #REF! is a missing value
    | (?: ^[ \t"]*+ | (?<=\s) ) % .*
    """,
    re.VERBOSE | re.MULTILINE,
)
# Brackets that open and close on one line, around a %. It is then no comment, but a remainder or a
# format, as in order[r % 3] or printf("row %d", r). One more pair of them may be nested inside.
_AROUND_PERCENT = re.compile(
    "|".join(
        rf"{a}(?:[^{a}{b}\n%]|{a}[^{a}{b}\n]*+{b})*+%(?:[^{a}{b}\n]|{a}[^{a}{b}\n]*+{b})*+{b}"
        for a, b in (map(re.escape, pair) for pair in ("()", "[]", "{}"))
    )
)


def without_comments(text: str, findings: Findings) -> str:
    """Blank the comments of the shell, C, Verilog, GAP, Mathematica, MATLAB and LaTeX."""
    if " %" in text or "\t%" in text:  # within a line, only a % after a space starts a comment
        text = _AROUND_PERCENT.sub(
            lambda found: "%".join(map(str.rstrip, found[0].split("%"))), text
        )
    line, position = 1, 0

    def blank(comment: re.Match[str]) -> str:
        nonlocal line, position
        if comment["open"] is not None:
            raise InputError("A /* comment is never closed.")
        line += text.count("\n", position, comment.start())
        position, breaks = comment.start(), comment[0].count("\n")
        check_comment(line, comment[0])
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


# A label, its sign, and straight after that the rest of a row that has no other such sign.
_TIGHT_LABEL = re.compile(r"^([^:=,;\t\n]{1,40}+[:=])(\w[^:=\n]*+)$", re.MULTILINE)


def with_labels_apart(text: str, findings: Findings) -> str:
    """Put a space between a label and the first symbol, as in 23:C>A>B, if the rows lack one.

    What follows the colon is a symbol if most rows have it, and its own row has it only once. So
    the labels 10:15 and run:2 stay whole. If all rows start alike, that is noted as a doubt.
    """
    sample = text.lstrip()[:SAMPLE]
    labels, rows = [], []
    for label, rest in _TIGHT_LABEL.findall(sample):
        cells = re.findall(r"\w+(?: \w+)*" if re.search("[,;\t]", rest) else r"\w+", rest)
        is_joined = len(cells) == 1 and (cells[0].isdecimal() or cells[0].isupper())
        if len(cells := list(cells[0]) if is_joined else cells) > 2:
            labels.append(label)
            rows.append(cells)
    holders = Counter(cell for row in rows for cell in set(row))
    firsts = [
        first for first, *rest in rows if 2 * holders[first] > len(rows) and first not in rest
    ]
    if 2 * len(firsts) <= len(rows):
        return text
    if len(set(firsts)) == 1 < len(rows):
        is_key = len(set(labels)) == 1 and labels[0][0].isalpha() and firsts[0] != min(rows[0])
        if is_key or firsts[0] == "00":  # n=5 or 10:00
            return text
        start = quoted(labels[0] + firsts[0])
        findings.doubt(f"Split {start} in two, though every row has {quoted(firsts[0])} there.")
    return _TIGHT_LABEL.sub(r"\1 \2", text)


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


_CONTINUED_ROW = re.compile(r"(?:(?<=\d),? *\.\.\. *\n[\d, \t]*\d)+")


def _continued_matrix(matrix: re.Match[str]) -> str:
    """Join the lines of each row of numbers that MATLAB's ... continues."""
    return rewrite(matrix[0], _CONTINUED_ROW, lambda row: re.sub(r"[.\n]", " ", row[0]))


def _gap_range(match: re.Match[str]) -> str:
    """Write out a GAP range, such as [1..5] or [1,3..9], as a list."""
    first, last = int(match[1]), int(match[3])
    step = int(match[2]) - first if match[2] else 1
    return str(list(range(first, last + (1 if step > 0 else -1), step or 1)))


_TOOL_SYNTAX: list[tuple[str, str, str | Callable[[re.Match[str]], str]]] = [
    # Each entry has a mark that the text must contain (a quick first test), a pattern for what
    # some tool writes, and the replacement.
    ("=", r'=(?=")', ""),  # Excel's text cells
    ("(", r"\b(?:np|numpy)\.(?:u?int|float|str_)\d*\(([^()\[\]]*)\)", r"\1"),  # NumPy's scalars
    # The ring and the dimensions before the rows, as in Matrix(ZZ, 2, 3, [...]):
    ("(", r"(?i)\b(matrix|array)\((?: *(?:\d+|[A-Z]{2}|\d+ ?\.\. ?\d+) *,){1,3}(?= *\[)", r"\1("),
    (".", r"\[ *(\d{1,3})(?:, *(\d{1,3}))? *\.\. *(\d{1,3}) *\]", _gap_range),
    ("...", r"(?<=[;\[=]) *\.\.\. *$", ""),  # MATLAB's continued lines: between rows,
    ("...", r"(?:^|[=(]\s*)\[[^\[\](){}]*+", _continued_matrix),  # and within a row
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

_UNREADABLE = [  # a mark and a pattern as above, and why such a file is refused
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
