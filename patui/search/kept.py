"""How much of the code that a search was given is still in its result.

A searcher may remove words to make room for more, or set the whole code aside for a larger one. So
every run from a code says how many of its words were kept.
"""

from typing import NamedTuple

from patui.codes.code import Code
from patui.codes.overlap import shared_words
from patui.errors import Sentence, Setting
from patui.quantities import format_size
from patui.search.settings import Settings


class Kept(NamedTuple):
    words: int | None
    """How many of the given words the result holds, or None if they are too many to look up."""
    given: int

    @classmethod
    def of(cls, given: Code, result: Code) -> "Kept":
        return cls(shared_words(given, result), given.size)

    def advice(self, settings: Settings | None) -> tuple[Sentence, ...]:
        """Return a sentence on how to keep every word if the search lost some, and else none."""
        if self.words in (None, self.given) or (settings and settings.group):
            return ()
        return (Sentence("To keep every word of the start, give ", Setting("keep", True), "."),)

    def __str__(self) -> str:
        given = format_size(self.given)
        if self.words is None:
            return f"The {given} words of the start are too many to look up in the result."
        return f"The search kept {format_size(self.words)} of {given} words of the start."
