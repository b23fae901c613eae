"""Choosing the layout of a table: which cells of a row hold the word, and in which symbols.

A row is split into cells: perhaps some labels, such as an index, then one or more words, and then
perhaps a note, such as a score. Each of the first rows votes for every layout under which it is a
permutation, and the winner is used for the whole file.

An alphabet is called usual if it is the numbers from 0 or 1, or the letters from A on. Any other is
a set of names, and needs more evidence, since the words of a title are all different too.
"""

import functools
import itertools
import re
import string
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from patui.formats.parsing.alphabet import Alphabet, is_letter
from patui.formats.parsing.findings import Findings, Misfit, check_length, quoted
from patui.formats.parsing.options import Options
from patui.formats.parsing.rows import Row
from patui.formats.parsing.tokens import SAMPLE, is_rule, number, shape, split
from patui.limits import MAX_LENGTH

DELIMITERS = {"&": "ampersands", "|": "bars", "\t": "tabs", ";": "semicolons", ",": "commas"}

PHRASE = " "
"""The separator of rows whose labels have varying numbers of words, as in "Low dose 1 0 2"."""

_MOST_LABELS = 3  # as in "Word 7 = 2 0 1"
_MOST_NOTE_COLUMNS = 2  # how many columns after the word a header can mark as notes
_MOST_CELLS = 8 * MAX_LENGTH  # cells of a row that are examined, enough for several longest words
_SEPARATOR_SAMPLE = 999  # characters of a row that are searched for an unusual separator
_ROWS_TO_JUDGE_ENDS = 3  # in a shorter table, a symbol may well stay at one end by chance
_LABEL_IN_FIRST_CELL = re.compile(r"([^:=&|\t;,]++[:=]) ([^:=]++)")  # as in 23: Drug A,Drug B
_BETWEEN_CELLS = re.compile(r"(?<=[^\W_])[\W_]+(?=[^\W_])")


@dataclass(frozen=True)
class Layout:
    """How every row of a table is to be read."""

    alphabet: Alphabet
    labels: int = 0
    """How many cells come before the word."""
    joined: bool = False
    """Whether the symbols run together, as in 2031."""
    separator: str = ""
    """How to split a row. If empty, any space or usual separator splits it. One of `DELIMITERS`
    is the only separator, so cells may hold spaces. `PHRASE` makes one cell of the leading text.
    Other text is an extra separator, as in 2-0-3-1."""
    note_columns: int = 0
    """How many columns after the word have a heading of their own, and so may hold numbers."""

    def cells(self, text: str) -> list[str]:
        return _cells(text, self.separator)

    def symbols(self, cells: list[str]) -> list[str]:
        """Return the cells after the labels, with a joined word such as 2031 split into symbols."""
        rest = cells[self.labels :]
        return list(rest[0]) if self.joined and len(rest) == 1 else rest


def _cells(text: str, separator: str) -> list[str]:
    if separator == PHRASE:
        cells = split(text)
        count = _phrase_length(cells)
        return [" ".join(cells[:count]), *cells[count:]] if count else cells
    if separator in DELIMITERS:
        if label := _LABEL_IN_FIRST_CELL.fullmatch(text):
            text = separator.join(label.groups())
        return [cell for part in text.split(separator) if (cell := " ".join(split(part)))]
    return split(text.replace(separator, " ") if separator else text)


def _phrase_length(cells: list[str]) -> int:
    """Return how many cells come before the first number or, failing that, the first letter."""
    kinds = list(map(_kind, cells[:_MOST_CELLS]))
    return next((kinds.index(kind) for kind in ("number", "letter") if kind in kinds), 0)


def delimiter_of(rows: Sequence[Row]) -> str:
    """Return the delimiter that more than half of these rows contain, or "" if there is none."""
    counts = {mark: sum(mark in text for _, text in rows) for mark in DELIMITERS}
    delimiter = max(counts, key=counts.__getitem__)
    return delimiter if 2 * counts[delimiter] > len(rows) else ""


def looks_like_word(text: str) -> bool:
    """Whether a row holds a permutation of a usual alphabet, under some layout."""
    return any(layout.alphabet.is_usual for layout in _layouts(split(text[:SAMPLE]), "", None))


def choose_layout(
    rows: list[Row], options: Options, findings: Findings, n: int | None = None
) -> Layout | None:
    """Return the layout that best fits the rows, or None if none does. Give `n` if it is known."""
    voters = _voters(rows, options, n)
    most = max(map(len, voters.values()), default=0)

    def merit(layout: Layout) -> tuple[int, ...]:
        """Return a key that is larger for the more credible of two layouts with enough votes."""
        alphabet = layout.alphabet
        mixed = len(set(map(_kind, alphabet.names))) > 1
        if mixed and _fixed_end(layout, voters[layout]):
            return ()  # the cell that never moves is a label or a note, and not a symbol
        return (
            mixed or not alphabet.names,
            alphabet.is_usual or bool(layout.separator),  # whole cells, not the parts of a phrase
            alphabet.n,
            len(voters[layout]),
            # A spare number is better taken as an index, which can be checked, than as a note.
            0 if layout.joined else layout.labels,
        )

    # A damaged row votes for a part of its word, so the whole word needs only half the votes.
    enough = min(most, max(2, most / 2))
    best = max((one for one in voters if len(voters[one]) >= enough), key=merit, default=None)
    if best is None:
        return None
    first_line = findings.first_word_line = voters[best][0][0]
    check_length(best.alphabet.n, f"Line {first_line}")
    first_row = best.cells(voters[best][0][1])
    header = [best.cells(text) for line, text in rows if line < first_line and not is_rule(text)]
    table_rows = sum(not is_rule(text) for _, text in rows) - min(1, len(header))
    if options.columns or n:
        return best
    # A last column whose heading is unlike the others holds notes, even if they pass for symbols.
    rivals = (one for one in voters if voters[one] == voters[best] and one.labels == best.labels)
    for layout in (best, *rivals) if header else ():
        note_columns = _count_note_columns(layout, header[-1], first_row)
        if note_columns and layout.separator == best.separator:
            best = replace(layout, note_columns=note_columns)
            _check_ends(best, voters[layout], table_rows)
            return best
    _check_ends(best, voters[best], table_rows)
    return best


def _voters(rows: list[Row], options: Options, n: int | None) -> dict[Layout, list[Row]]:
    """Return the rows that fit each credible layout. Rows that repeat one another count once."""
    ballots: defaultdict[Layout, dict[tuple[str, ...], Row]] = defaultdict(dict)
    for separator in separators(rows):
        for line, text in rows:
            cells = _cells(text[:SAMPLE], separator)
            for layout in _layouts(cells, separator, options.labelled):
                alphabet = layout.alphabet
                ballot = cells if alphabet.is_usual else layout.symbols(cells)[: alphabet.n]
                if alphabet.is_usual and layout.labels and number(cells[0]) is not None:
                    # An index changes from row to row, so rows with the same number count once.
                    ballot = cells[: layout.labels]
                right_base = alphabet.names or options.base in (None, alphabet.base)
                if right_base and n in (None, alphabet.n):
                    ballots[layout].setdefault(tuple(ballot), (line, text))
        if any(one.alphabet.is_usual and len(ballots[one]) == len(rows) for one in ballots):
            break
    voters = {layout: list(cast.values()) for layout, cast in ballots.items()}
    return {
        layout: fitting
        for layout, fitting in voters.items()
        if len(fitting) > 1 or _one_row_suffices(layout, fitting[0][1], options)
    }


def separators(rows: Sequence[Row]) -> Iterator[str]:
    """Yield the values of `Layout.separator` that are worth trying on these rows.

    An unusual separator is tried if it fills more than three fifths of the gaps between cells, and
    `PHRASE` if the rows of the commonest length all have labels, but not of one length.
    """
    yield ""
    gaps = Counter(
        gap.strip() for _, text in rows for gap in _BETWEEN_CELLS.findall(text[:_SEPARATOR_SAMPLE])
    )
    for gap, count in gaps.most_common(1):
        if split(gap) == [gap] and 5 * count > 3 * gaps.total():
            yield gap
    if delimiter := delimiter_of(rows):
        yield delimiter
    cut = (split(text[:SAMPLE]) for _, text in rows)
    lengths = [(count := _phrase_length(cells), len(cells) - count) for cells in cut]
    for width, _ in Counter(width for _, width in lengths).most_common(1):
        phrases = {count for count, other in lengths if other == width}
        if len(phrases) > 1 and 0 not in phrases:
            yield PHRASE


def _layouts(cells: list[str], separator: str, index: bool | None) -> Iterator[Layout]:
    """Yield the layouts under which a row is a word, starting with the fewest labels.

    It stops at one with a usual alphabet that clearly accounts for the whole row. `index` says
    whether the row has a label, or is None if that is unknown.
    """
    for labels in range(1 if index else 0, 1 if index is False else _MOST_LABELS + 1):
        rest = cells[labels : labels + _MOST_CELLS]
        if not rest or (labels > 1 and all(number(cell) is not None for cell in cells[:labels])):
            return
        candidates = [(word, False) for word in _prefixes(rest)]
        strings = len(rest) > 1 and len(rest[0]) > 2 and sorted(rest[0]) == sorted(rest[1])
        alone = strings or len(rest) == 1
        if alone or (len(rest[0]) > 2 and _kind(rest[1]) == "name"):
            candidates.insert(0, (list(rest[0]), True))
        for word, joined in candidates:
            alphabet = Alphabet.of_word(word)
            if alphabet and (alphabet.is_usual or not joined or (alone and rest[0].isalnum())):
                yield Layout(alphabet, labels, joined, separator)
                left = rest[1 if joined else len(word) :]
                if alphabet.is_usual and (not left or (len(word) > 2 and number(left[0]) is None)):
                    return


def _prefixes(cells: list[str]) -> Iterator[list[str]]:
    """Yield the prefixes of a row that may be its word, if the other cells are a note.

    They are the whole row, the cells before the first repeat or the first cell of another kind, and
    all but the last one or two.
    """
    kinds = list(map(_kind, cells))
    distinct, alike = len(set(cells)), len(list(next(itertools.groupby(kinds))[1]))
    lengths = [len(cells), alike, len(set(cells[:alike])), distinct, len(cells) - 1, len(cells) - 2]
    for length in dict.fromkeys(lengths):
        if length > 2 or (length == 2 and length in lengths[:2]):
            yield cells[:length]


@functools.lru_cache(maxsize=4096)
def _kind(cell: str) -> str:
    return "letter" if is_letter(cell) else "name" if number(cell) is None else "number"


def _one_row_suffices(layout: Layout, text: str, options: Options) -> bool:
    """Whether a layout is credible though only this one row fits it.

    The alphabet must be usual, and no cell may be unexplained. A row with spare cells could be a
    longer word with a mistake in it.
    """
    if not layout.alphabet.is_usual:
        return False
    whole = layout.joined or len(layout.symbols(layout.cells(text))) % layout.alphabet.n == 0
    labelled = options.labelled or layout.cells(text)[max(0, layout.labels - 1)][-1] in ":=]"
    return whole and (not layout.labels or bool(labelled))


def _fixed_end(layout: Layout, rows: list[Row]) -> str:
    """Return the symbol with which all these words start, or all end, or "" if there is none."""
    words = [layout.symbols(layout.cells(text))[: layout.alphabet.n] for _, text in rows]
    return next((words[0][end] for end in (0, -1) if len({word[end] for word in words}) == 1), "")


def _check_ends(layout: Layout, rows: list[Row], table_rows: int) -> None:
    """Refuse a table of names if one of them is always first or always last.

    That name could be a symbol, but could equally be a label or a note.
    """
    values = [value for name in layout.alphabet.names if (value := number(name)) is not None]
    steps = {b - a for a, b in itertools.pairwise(values)}
    evenly_spaced = len(steps) == 1 and len(values) == layout.alphabet.n
    if layout.alphabet.is_usual or layout.joined or evenly_spaced:
        return
    if (
        table_rows < _ROWS_TO_JUDGE_ENDS
        and not layout.labels
        and len(set(map(_kind, layout.alphabet.names))) == 1
    ):
        return
    if fixed := _fixed_end(layout, rows):
        raise Misfit(
            f"It is ambiguous: {quoted(fixed)} never moves from one end of the words, so it may be "
            "a symbol or a note."
        )


def _count_note_columns(layout: Layout, header: list[str], row: list[str]) -> int:
    """Return how many columns follow the word, if their headings differ from its own, or else 0.

    For example, the header p1,p2,p3,score marks one column as a note.
    """
    extra = len(row) - layout.labels - (1 if layout.joined else layout.alphabet.n)
    shapes = list(map(shape, header))
    if not 0 < extra < min(_MOST_NOTE_COLUMNS + 1, len(header) - 1):
        return 0
    if layout.labels and len(header) == len(row) and number(header[0]) is not None:
        return 0  # it starts with an index, so it is a damaged row and not a header
    own = shapes[-extra - 1]
    unlike = own not in shapes[-extra:] and (layout.joined or shapes[-extra - 2] == own)
    return extra if unlike else 0


def nearest_layout(rows: list[Row], options: Options) -> Layout | None:
    """Guess the intended layout of a table in which no row is a word, or return None.

    The guess comes from the first row that is mostly numbers or letters. It lets the error message
    say what is wrong with that row.
    """
    labels = int(bool(options.labelled))
    for line, text in rows:
        rest = split(text)[labels:]
        joined = len(rest) == 1 and rest[0].isdecimal()
        cells = rest[0] if joined else rest
        values = [number(cell) for cell in cells]
        if 2 * values.count(None) < len(cells):
            check_length(len(cells), f"Line {line}")
            base = int(0 not in values) if options.base is None else options.base
            return Layout(Alphabet(len(cells), base), labels, joined)
        if 1 < len(cells) < min(2 * sum(map(is_letter, cells)), len(string.ascii_lowercase) + 1):
            letters = string.ascii_uppercase if cells[0].isupper() else string.ascii_lowercase
            return Layout(Alphabet(len(cells), names=tuple(letters[: len(cells)])), labels)
    return None
