"""Crossovers, each of which makes a child permutation from two parents.

They are those of the Evolutionary Computation Framework (ECF), which Mariot et al. used in "On the
Difficulty of Evolving Permutation Codes". docs/methods.md has a table of them.

Each fills `child` from the parents `a` and `b`, called A and B below. The loops avoid branches that
depend on the words, since a mispredicted branch costs about as much as a whole loop at these
lengths. So `x ^ ((x ^ y) * flag)` stands for `y if flag else x`. The crossover SPX picks the fitter
of two candidates, and that last step is left to the searcher, which has the fitness.
"""

from typing import NamedTuple

import numpy as np

from patui.arrays import Word
from patui.kernels import inlined
from patui.kernels.rng import Rng, below, random_bits, shuffle, two_below
from patui.kernels.sets import (
    WORD_BITS,
    SmallSet,
    Width,
    adding,
    first_missing,
    has,
    interval,
    width_for,
)
from patui.search.shared.parts import CROSSOVERS

PMX, UPMX, OX, OX2, OPX, PBX, OBX, CYCLIC, CYCLIC2, ULX, DPX, COSA, SPX = range(len(CROSSOVERS))
SPX_EVALUATIONS = 3  # SPX scores its two candidates, and then the child is scored

index = np.uint64  # an unsigned index spares numba its check for a negative one


class Scratch(NamedTuple):
    """Working space: arrays of n + 1 bytes whose contents do not outlive a call."""

    rest: Word
    """The values still to place."""
    where: Word
    """For each value, its position in one of the words."""
    width: Width
    """The width of a set of positions or of values."""


def new_scratch(n: int) -> Scratch:
    return Scratch(np.zeros(n + 1, np.uint8), np.zeros(n + 1, np.uint8), width_for(n))


@inlined
def copy_word(source: Word, target: Word) -> None:
    for place in range(len(source)):
        target[place] = source[place]


@inlined
def _invert(word: Word, where: Word) -> None:
    for place in range(len(word)):
        where[word[place]] = place


@inlined
def _segment(rng: Rng, n: int) -> tuple[int, int]:
    """Return the start and the exclusive end of a random segment that is never empty."""
    first, second = below(rng, n), below(rng, n)
    return (first, second + 1) if first < second else (second, first + 1)


@inlined
def _random_set(rng: Rng, width: Width, n: int) -> SmallSet:
    """Return a set that has each number below n with probability 1/2, and perhaps larger ones."""
    chosen = interval(width, 0, 0)
    for start in range(0, n, WORD_BITS):
        chosen = adding(chosen, start, random_bits(rng))
    return chosen


@inlined
def _fill_at_random(child: Word, kept: SmallSet, taken: SmallSet, rest: Word, rng: Rng) -> None:
    """Fill the positions that are not kept with the values that are not taken, in random order."""
    count = 0
    while first_missing(taken) < len(child):
        rest[index(count)] = first_missing(taken)
        taken = adding(taken, first_missing(taken), 1)
        count += 1
    shuffle(rng, rest[:count])
    for gap in range(count):
        place = first_missing(kept)
        child[index(place)] = rest[index(gap)]
        kept = adding(kept, place, 1)


@inlined
def _partially_mapped(a: Word, b: Word, child: Word, scratch: Scratch, rng: Rng) -> None:
    """PMX: take a segment from A and the rest from B, with repeats mapped through the segment.

    Swapping the segment's values into a copy of B, one by one, gives that result without a search.
    """
    where = scratch.where
    for place in range(len(b)):
        child[place] = b[place]
        where[b[place]] = place
    start, end = _segment(rng, len(a))
    for at in range(index(start), index(end)):
        wanted, displaced = a[at], child[at]
        child[where[wanted]] = displaced
        child[at] = wanted
        where[displaced] = where[wanted]


@inlined
def _uniform_partially_mapped(a: Word, b: Word, child: Word, scratch: Scratch, rng: Rng) -> None:
    """UPMX: copy A, and make n/3 swaps that each put a value where B has it."""
    n = len(a)
    used, where = interval(scratch.width, 0, 0), scratch.where
    for place in range(n):
        child[place] = a[place]
        where[b[place]] = place
    for _ in range(n // 3):
        at = index(below(rng, n))
        while has(used, at):
            at = index(below(rng, n))
        other = where[child[at]]
        child[at], child[other] = child[other], child[at]
        used = adding(adding(used, at, 1), other, 1)


@inlined
def _alternate_cycles(a: Word, b: Word, child: Word, scratch: Scratch, rng: Rng) -> None:
    """Cyclic crossover: take the cycles of positions from each parent in turn."""
    _invert(a, scratch.where)
    seen, from_a, at = interval(scratch.width, 0, 0), below(rng, 2), 0
    for _ in range(len(a)):
        ours, theirs = a[index(at)], b[index(at)]
        child[index(at)] = theirs ^ ((theirs ^ ours) * from_a)
        seen, following = adding(seen, at, 1), np.int64(scratch.where[theirs])
        closed = has(seen, following)
        at = following ^ ((following ^ first_missing(seen)) * closed)
        from_a ^= closed


@inlined
def _one_cycle(a: Word, b: Word, child: Word, scratch: Scratch, rng: Rng) -> None:
    """Cyclic2: take one random cycle of positions from A, and the rest from B."""
    where = scratch.where
    for place in range(len(a)):
        child[place] = b[place]
        where[a[place]] = place
    at = index(below(rng, len(a)))
    while child[at] != a[at]:
        child[at] = a[at]
        at = index(where[b[at]])


@inlined
def _with_gaps(kind: int, a: Word, b: Word, child: Word, scratch: Scratch, rng: Rng) -> None:
    """Apply ULX or DPX, which settle some positions and then fill the gaps at random.

    ULX goes from the left, and takes either parent's value if it is unused. DPX keeps the positions
    at which the parents agree.
    """
    kept = taken = interval(scratch.width, 0, 0)
    if kind == ULX:
        coins = _random_set(rng, scratch.width, len(a))
        for place in range(len(a)):
            first, second = a[place], b[place]
            use_second = has(taken, first) | (has(coins, place) & ~has(taken, second))
            child[place] = chosen = first ^ ((first ^ second) * use_second)
            kept, taken = adding(kept, place, 1 - has(taken, chosen)), adding(taken, chosen, 1)
    else:
        for place in range(len(a)):
            child[place] = value = a[place]
            agree = value == b[place]
            kept, taken = adding(kept, place, agree), adding(taken, value, agree)
    _fill_at_random(child, kept, taken, scratch.rest, rng)


@inlined
def _reverse_to_successor(a: Word, b: Word, child: Word, scratch: Scratch, rng: Rng) -> None:
    """COSA: reverse a stretch of A so that a random value gets the successor that it has in B."""
    n = len(a)
    _invert(b, scratch.where)
    anchor = below(rng, n)
    after = scratch.where[a[index(anchor)]] + 1
    successor = b[index(after * (after < n))]
    _invert(a, scratch.where)
    last = scratch.where[successor] + n * (scratch.where[successor] < anchor)
    for step in range(anchor + 1, anchor + 1 + n):
        source = anchor + 1 + last - step if step <= last else step
        child[index(step - n * (step >= n))] = a[index(source - n * (source >= n))]


@inlined
def exchange_values(a: Word, b: Word, from_a: Word, from_b: Word, rng: Rng) -> None:
    """Write SPX's two candidates, which are the parents with the same two values exchanged."""
    one, other = two_below(rng, len(a))
    both = one ^ other
    for place in range(len(a)):
        from_a[place] = a[place] ^ both * ((a[place] == one) | (a[place] == other))
        from_b[place] = b[place] ^ both * ((b[place] == one) | (b[place] == other))


@inlined
def _turned(step: int, first: int | None, n: int) -> np.uint64:
    """Return the position that is `step` places on from `first`, going round a word of length n."""
    if first is None:
        return index(step)
    return index(first + step - n * (first + step >= n))


@inlined
def _fill_in_order(
    a: Word, b: Word, child: Word, kept: SmallSet, first: int | None, scratch: Scratch
) -> None:
    """Copy A at the kept positions, and fill the others with the remaining values in B's order.

    Both the positions and B are read cyclically from `first`. None, for 0, compiles to less work.
    """
    n, taken, rest = len(a), interval(scratch.width, 0, 0), scratch.rest
    for place in range(n):
        taken = adding(taken, a[place], has(kept, place))
    count = 0
    for step in range(n):
        rest[index(count)] = value = b[_turned(step, first, n)]
        count += 1 - has(taken, value)
    count = 0
    for step in range(n):
        at = _turned(step, first, n)
        filler, keep = rest[index(count)], has(kept, at)
        child[at] = filler ^ ((filler ^ a[at]) * keep)
        count += 1 - keep


@inlined
def _order_based(kind: int, a: Word, b: Word, child: Word, scratch: Scratch, rng: Rng) -> None:
    """Apply OX, OX2, OPX, PBX or OBX, which differ in what they keep and where they start.

    OX starts from the end of its segment, and the others from the left.
    """
    n, end = len(a), 0
    if kind in (PBX, OBX):
        kept = _random_set(rng, scratch.width, n)
        if kind == OBX:  # reordering some of B's values as in A is PBX with the roles exchanged
            a, b = b, a
    else:
        start, end = (0, 1 + below(rng, n - 1)) if kind == OPX else _segment(rng, n)
        kept = interval(scratch.width, start, end)
    if kind == OX:
        _fill_in_order(a, b, child, kept, end, scratch)
    else:
        _fill_in_order(a, b, child, kept, None, scratch)


@inlined
def crossover(kind: int, a: Word, b: Word, child: Word, scratch: Scratch, rng: Rng) -> None:
    """Apply the crossover with index `kind` in `CROSSOVERS`, which must not be SPX."""
    if kind == PMX:
        _partially_mapped(a, b, child, scratch, rng)
    elif kind == UPMX:
        _uniform_partially_mapped(a, b, child, scratch, rng)
    elif kind == CYCLIC:
        _alternate_cycles(a, b, child, scratch, rng)
    elif kind == CYCLIC2:
        _one_cycle(a, b, child, scratch, rng)
    elif kind in (ULX, DPX):
        _with_gaps(kind, a, b, child, scratch, rng)
    elif kind == COSA:
        _reverse_to_successor(a, b, child, scratch, rng)
    else:
        _order_based(kind, a, b, child, scratch, rng)
