"""The growing code of Algorithm 1, its random resets, and random search as its simplest driver."""

import math
from typing import NamedTuple

from patui.arrays import Packed, Word, Words
from patui.kernels import kernel
from patui.kernels.bits import MAX_PACKED_LENGTH, pack, unpack
from patui.kernels.rng import Rng, below, random_packed, random_word
from patui.kernels.tally import Tally
from patui.search.paper.crossovers import copy_word
from patui.search.paper.fitness import Rule, fits, packed_fits

COOLING_EVALUATIONS = 10**6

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


@kernel
def reset(builder: Builder) -> None:
    """Remove 1..r random words, where r cools from a third of the code. One word always stays."""
    tally = builder.tally
    most = max(1, int(tally.size / 3 * math.exp(-tally.evaluations / COOLING_EVALUATIONS)))
    for _ in range(min(1 + below(builder.rng, most), tally.size - 1)):
        remove_word(builder, below(builder.rng, tally.size))
    tally.fruitless = 0
    tally.resets += 1


@kernel
def draw_words(builder: Builder, rule: Rule, word: Word, limit: int, goal: int) -> None:
    """Random search, until `limit` evaluations or `goal` words. `word` is working space."""
    tally = builder.tally
    while tally.evaluations < limit and tally.size < goal:
        tally.evaluations += 1
        tally.fruitless += 1
        if len(word) <= MAX_PACKED_LENGTH:
            packed = random_packed(builder.rng, len(word))
            valid = packed_fits(packed, builder.packed[: tally.size], rule.d, rule.equidistant)
            if valid:
                unpack(packed, word)
        else:
            random_word(builder.rng, word)
            valid = fits(word, builder.words[: tally.size], rule)
        if valid:
            add_word(builder, word)
        elif tally.fruitless >= builder.patience:
            reset(builder)
