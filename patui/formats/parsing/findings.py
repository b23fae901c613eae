"""The record of what the reader assumed and skipped in a file, and its errors about the rows.

The reader has to guess how a file is laid out, so it reports each guess to the user as a note. A
doubt is a note that deserves a warning: if that guess is wrong, so is the code that was read.
"""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from patui.errors import InputError, Sentence, Setting
from patui.limits import MAX_CODE_BYTES, MAX_LENGTH, MAX_WORDS, max_words

_SPANS_LISTED = 8  # a note names this many ranges of skipped lines, and only counts the rest
_QUOTED_LENGTH = 40  # the most characters of the file that a message quotes
_AMONG_WORDS = "text between or after the words"


class Misfit(InputError):  # noqa: N818
    """The rows are not words when read in this way. `formats.advice` looks for a way that works."""


class Hint(NamedTuple):
    """An option that may leave out a doubtful word, and the condition under which to give it."""

    condition: str
    setting: Setting


def quoted(text: str) -> str:
    """Return a piece of the file for a message: shortened, in quotes, with controls escaped."""
    text = text.strip().replace("\v", " ")
    return repr(text if len(text) <= _QUOTED_LENGTH else f"{text[: _QUOTED_LENGTH - 3]}...")


def check_length(n: int, where: str) -> None:
    """Refuse a word length that is out of range. `where` begins the message, as in "Line 3"."""
    if n < 2:
        raise Misfit(f"{where} has no word: a word has at least 2 symbols, side by side.")
    if n > MAX_LENGTH:
        raise Misfit(f"{where} has {n:,} symbols, past the limit of n = {MAX_LENGTH}.")


def check_count(n: int, count: int) -> None:
    """Refuse a file with more words of length n than may be held in memory."""
    if count > max_words(n):
        raise InputError(
            f"It has more than {max_words(n):,} rows, past the limit of {MAX_WORDS // 10**6} "
            f"million words and {MAX_CODE_BYTES // 10**6} MB. Split it, or use its first rows."
        )


@dataclass
class _Skipped:
    """The numbers of skipped lines: the first few ranges, and a count of the other lines."""

    spans: list[range] = field(default_factory=list)
    unlisted: int = 0

    def add(self, line: int, count: int) -> None:
        if self.spans and line in (self.spans[-1].stop - 1, self.spans[-1].stop):
            self.spans[-1] = range(self.spans[-1].start, line + count)
        elif len(self.spans) < _SPANS_LISTED:
            self.spans.append(range(line, line + count))
        else:
            self.unlisted += count

    def __str__(self) -> str:
        listed = ", ".join(f"{s[0]}-{s[-1]}" if len(s) > 1 else f"{s[0]}" for s in self.spans)
        noun = "lines" if sum(map(len, self.spans)) > 1 else "line"
        return f"{noun} {listed}" + (f" and {self.unlisted:,} more" if self.unlisted else "")


class Findings:
    """Collects the notes for the user while one file is read."""

    def __init__(self) -> None:
        self.first_word_line = 0
        """The line of the first row that looks like a word."""
        self.hints: dict[str, Hint] = {}
        """What might settle each doubt. `formats.advice` tries it before the user is told."""
        self._assumed: dict[str, bool] = {}
        self._skipped: defaultdict[str, _Skipped] = defaultdict(_Skipped)

    def assume(self, sentence: str) -> None:
        """Note an assumption that needs no warning."""
        self._assumed[sentence] = False

    def doubt(self, sentence: str, hint: Hint | None = None) -> None:
        """Note an assumption that needs a warning, since the code is misread if it is wrong."""
        self._assumed[sentence] = True
        if hint:
            self.hints[sentence] = hint

    def extend(self, sentence: str, advice: str) -> None:
        """Add advice to the end of a note, which keeps its place among the others."""
        self._assumed = {
            Sentence(note, " ", advice) if note == sentence else note: unsure
            for note, unsure in self._assumed.items()
        }

    def skip(self, line: int, why: str, count: int = 1) -> None:
        """Note that `count` lines were skipped, starting at `line`."""
        self._skipped[why].add(line, count)

    def skip_title(self, line: int, among_words: bool = False) -> None:
        """Note a skipped line of text. After the first word it is a doubt: it may have been one."""
        self.skip(line, _AMONG_WORDS if among_words else "title or header")

    def notes(self) -> tuple[str, ...]:
        """Return every note, including the doubts."""
        return (*self._assumed, *self._skips(*self._skipped))

    def doubts(self) -> tuple[str, ...]:
        doubted = (sentence for sentence, unsure in self._assumed.items() if unsure)
        return (*doubted, *self._skips(_AMONG_WORDS))

    def nothing(self) -> Misfit:
        """Return the error for a file with no words."""
        cause = "It holds no words: no row is a permutation, such as 2,0,3,1."
        return Misfit(" ".join([cause, *self._skips("comment", "as asked")]))

    def _skips(self, *reasons: str) -> list[str]:
        return [f"Skipped {self._skipped[why]} ({why})." for why in reasons if why in self._skipped]
