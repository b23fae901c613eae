"""A code that grows and shrinks by single words."""

from typing import NamedTuple

from patui.arrays import Packed, Word, Words
from patui.kernels import kernel
from patui.kernels.bits import MAX_PACKED_LENGTH, pack
from patui.kernels.rng import Rng
from patui.kernels.tally import Tally
from patui.search.shared.crossovers import copy_word

TALLY = (
    "evaluations",
    "size",
    "kept",  # the size of the largest code that has lost a word since
    "fruitless",  # evaluations since the last new word or reset
    "resets",
)


class Builder(NamedTuple):
    """The code under construction. Its arrays have room for more words than it holds."""

    words: Words
    packed: Packed
    """The same words, if they are short enough to pack."""
    kept: Words
    tally: Tally
    patience: int
    """Fruitless evaluations before a reset."""
    rng: Rng


@kernel
def add_word(builder: Builder, word: Word) -> None:
    tally = builder.tally
    copy_word(word, builder.words[tally.size])
    if len(word) <= MAX_PACKED_LENGTH:
        builder.packed[tally.size] = pack(word)
    tally.size += 1
    tally.fruitless = 0


@kernel
def remove_word(builder: Builder, row: int) -> None:
    """The last word takes its place. A code that is the largest so far is kept first."""
    tally, words = builder.tally, builder.words
    if tally.size > tally.kept:
        for kept in range(tally.size):
            copy_word(words[kept], builder.kept[kept])
        tally.kept = tally.size
    tally.size -= 1
    copy_word(words[tally.size], words[row])
    builder.packed[row] = builder.packed[tally.size]
