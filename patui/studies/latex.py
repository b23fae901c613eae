r"""Writing a study's results as a LaTeX table, for `\input` in a document that loads booktabs.

It needs no other package, and the file is plain ASCII, so it compiles with pdflatex under any font
encoding. A table that is too long for a page is split into several.
"""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence

from patui.figures import code_point
from patui.studies import tables
from patui.studies.comparison import LEVEL
from patui.studies.summary import Summary

_LINES_PER_TABLE = 34  # with its caption, this many fit a page of the article class at 10 to 12 pt
_TABLES_IN_WAITING = 16  # older versions of LaTeX fail when more than 18 floats wait for a page
_NAME_LENGTH = 22  # a longer name wraps, so that the table is no wider than that class's text
_NAME_WIDTH = "10em"  # about the width of that many characters
_UNBROKEN = r"[A-Za-z0-9.]{1,16}[ +_]?|."  # a piece of such a name that stays on one line

_TITLES = {"A12": r"$\hat{A}_{12}$", "Holm p": "Holm $p$"}
_SYMBOLS = {
    **{character: rf"\{character}" for character in "#%&"},
    **{character: rf"\ensuremath{{\{character}}}" for character in "${}"},
    **{character: rf"\ensuremath{{{character}}}" for character in "<>|"},
    # At the start of a row, these would be read as an argument of the \\ before it.
    **{character: f"{{{character}}}" for character in "[]*"},
    "_": r"\_",
    "\\": r"\ensuremath{\backslash}",
    "^": r"\^{}",
    "~": r"\~{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "-": "-{}",
    "\N{EN DASH}": "--{}",
    "\N{EM DASH}": "---{}",
    "\N{RIGHT SINGLE QUOTATION MARK}": "'",
    **{
        letter: rf"{{\{command}}}"
        for letter, command in zip(
            "ßæÆœŒøØłŁ", ["ss", "ae", "AE", "oe", "OE", "o", "O", "l", "L"], strict=True
        )
    },
    **{
        letter: rf"\ensuremath{{\{name}}}"
        for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
        for word in [unicodedata.name(letter).split()[-1].replace("LAMDA", "LAMBDA")]
        for name in [word.capitalize() if letter.isupper() else word.lower()]
    },
}
_ACCENTS = {
    unicodedata.lookup(f"COMBINING {name}"): command
    for name, command in {
        "GRAVE ACCENT": "`",
        "ACUTE ACCENT": "'",
        "CIRCUMFLEX ACCENT": "^",
        "TILDE": "~",
        "MACRON": "=",
        "BREVE": "u",
        "DOT ABOVE": ".",
        "DIAERESIS": '"',
        "RING ABOVE": "r",
        "DOUBLE ACUTE ACCENT": "H",
        "CARON": "v",
        "DOT BELOW": "d",
        "CEDILLA": "c",
    }.items()
}
"""The command for each of Unicode's combining accents that LaTeX has in every font encoding."""

_Block = tuple[Summary, list[tuple[dict[str, str], bool]]]
"""An instance with some of its rows, each with whether it is the leader's."""


def escape(text: str) -> str:
    """Return LaTeX that prints this text. A character that it cannot set becomes its code point."""
    return "".join(map(_character, unicodedata.normalize("NFC", text)))


def _character(character: str) -> str:
    if character in _SYMBOLS or (character.isascii() and character.isprintable()):
        return _SYMBOLS.get(character, character)
    parts = unicodedata.normalize("NFD", character)
    letter, accent = parts[0], parts[1:]
    if letter.isascii() and letter.isalpha() and accent in _ACCENTS:
        return rf"\{_ACCENTS[accent]}{{{letter}}}"
    return escape(code_point(character))


def latex_table(name: str, limits: str, summaries: Sequence[Summary]) -> str:
    """Return the table of a study with this name. `limits` describes its runs, for the caption."""
    lines = [r"% Written by patui. It needs \usepackage{booktabs}."]
    label = "-".join(re.findall(r"[A-Za-z0-9]+", name)) or "study"
    for place, blocks in enumerate(_pages(summaries), start=1):
        columns = list(dict.fromkeys(key for _, rows in blocks for row, _ in rows for key in row))
        caption = (
            _caption(name, limits, columns) if place == 1 else f"Study {escape(name)}, continued."
        )
        lines += [r"\begin{table}[htbp]", r"\centering", rf"\caption{{{caption}}}"]
        lines += [rf"\label{{tab:{label}{f':{place}' if place > 1 else ''}}}", r"\smallskip"]
        lines += [r"\footnotesize", r"\setlength{\tabcolsep}{4pt}"]
        lines += [*_tabular(columns, blocks), r"\end{table}"]
        if place % _TABLES_IN_WAITING == 0:
            lines.append(r"\clearpage")
    return "\n".join(lines) + "\n"


def _caption(name: str, limits: str, columns: Sequence[str]) -> str:
    caption = (
        f"Code sizes in study {escape(name)}: {escape(limits)}. The leader, with the largest "
        f"median, is in bold. {tables.SUMMARY_KEY}"
    )
    if tables.TEST_COLUMNS[0] in columns:
        key = tables.TEST_KEY.replace(f"p < {LEVEL}", f"$p < {LEVEL}$")
        caption += " " + key.replace("A12", _TITLES["A12"]).replace("Holm p", _TITLES["Holm p"])
    return caption


def _pages(summaries: Sequence[Summary]) -> Iterator[list[_Block]]:
    """Yield the rows of each table. An instance is divided only if it is longer than a table."""
    page: list[_Block] = []
    for summary in summaries:
        cells = tables.summary_rows(summary, tables.tests_and_key(summary)[0])
        rows = [(row, s is summary.leader) for row, s in zip(cells, summary.samples, strict=True)]
        if page and _height([*page, (summary, rows)]) > _LINES_PER_TABLE:
            yield page
            page = []
        page.append((summary, []))
        for row in rows:
            if page[-1][1] and _height(page) >= _LINES_PER_TABLE:
                yield page
                page = [(summary, [])]
            page[-1][1].append(row)
    yield page


def _height(blocks: Sequence[_Block]) -> int:
    """Return about how many lines these take, with two for each heading and its rule."""
    wrapped = (_lines(row["Variant"]) for _, rows in blocks for row, _ in rows)
    return 2 * len(blocks) + sum(wrapped)


def _lines(name: str) -> int:
    """Return about how many lines a variant's name takes."""
    printed = (code_point(each) if "U+" in escape(each) else each for each in name)
    return math.ceil(sum(map(len, printed)) / _NAME_LENGTH)


def _tabular(columns: Sequence[str], blocks: Sequence[_Block]) -> Iterator[str]:
    yield rf"\begin{{tabular}}{{@{{}}l{'r' * (len(columns) - 1)}@{{}}}}"
    yield r"\toprule"
    yield " & ".join(_TITLES.get(column, column) for column in columns) + r" \\"
    for summary, rows in blocks:
        heading = _numbers(tables.heading(summary).replace("  ", ": "))
        yield r"\midrule"
        yield rf"\multicolumn{{{len(columns)}}}{{@{{}}l}}{{\itshape {heading}}} \\"
        for row, leads in rows:
            yield (
                " & ".join(_cell(column, row.get(column, ""), leads) for column in columns) + r" \\"
            )
    yield r"\bottomrule"
    yield r"\end{tabular}"


def _cell(column: str, text: str, leads: bool) -> str:
    if column == "Variant":
        return _name(text, leads)
    cell = _numbers(text.rstrip("* "))
    if column == "Holm p":  # every cell has room for the star, so that the digits line up
        return cell + ("$^*$" if text.endswith("*") else r"\phantom{$^*$}")
    return rf"\textbf{{{cell}}}" if leads and column == "Median" else cell


def _name(name: str, leads: bool) -> str:
    """Return a variant's name. A long one wraps, at a space, a plus or an underscore if it can."""
    long = _lines(name) > 1
    pieces = re.findall(_UNBROKEN, name) if long else [name]
    text = r"\allowbreak{}".join(map(escape, pieces))
    text = rf"\textbf{{{text}}}" if leads else text
    return (
        rf"\parbox[t]{{{_NAME_WIDTH}}}{{\raggedright\hangindent=1em {text}\strut}}"
        if long
        else text
    )


def _numbers(text: str) -> str:
    """Return text whose numbers in the form 2.5e-07 are set as powers of ten."""
    return re.sub(r"([\d.]+)e\+?(?:(-)\{\})?0*(\d+)", r"$\1 \\cdot 10^{\2\3}$", escape(text))
