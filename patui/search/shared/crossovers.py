"""The permutation crossovers of the ECF framework, which the paper draws from uniformly.

Each fills `child` from the parents `a` and `b`. The loops avoid branches that depend on the
words, since a mispredicted branch costs about as much as a whole loop at these lengths. SPX
needs the fitness function, so each searcher finishes it.
"""

from typing import NamedTuple

import numpy as np

from patui.arrays import Word
from patui.kernels import inlined, spliced
from patui.kernels.rng import Rng, below, random_bits, shuffle, two_below
from patui.search.shared import CROSSOVERS

PMX, UPMX, OX, OX2, OPX, PBX, OBX, CYCLIC, CYCLIC2, ULX, DPX, COSA, SPX = range(len(CROSSOVERS))
SPX_EVALUATIONS = 3  # its two candidates, then the child

index = np.uint64  # an unsigned index spares numba its check for a negative one


class Scratch(NamedTuple):
    """Working space: arrays of n + 1 bytes whose contents do not outlive a call."""

    kept: Word
    """By position: whether the child's value there is settled."""
    taken: Word
    """By value: whether the child has it yet."""
    rest: Word
    """The values still to place."""
    where: Word
    """By value: its position in some word."""


def new_scratch(n: int) -> Scratch:
    return Scratch(*np.zeros((len(Scratch._fields), n + 1), np.uint8))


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
    """The start and the end, exclusive, of a random segment that is never empty."""
    first, second = below(rng, n), below(rng, n)
    return min(first, second), max(first, second) + 1


@inlined
def _toss_coins(rng: Rng, coins: Word, n: int) -> None:
    bits = np.uint64(0)
    for place in range(n):
        bits = random_bits(rng) if place % 64 == 0 else bits >> np.uint64(1)
        coins[place] = bits & np.uint64(1)


@inlined
def _keep_segment(kept: Word, n: int, start: int, end: int) -> None:
    for place in range(n):
        kept[place] = (start <= place) & (place < end)


@inlined
def _fill_in_order(a: Word, b: Word, child: Word, scratch: Scratch, start: int) -> None:
    """A where kept. The gaps take the other values in B's order, both read from `start`."""
    n = len(a)
    kept, taken, rest = scratch.kept, scratch.taken, scratch.rest
    for place in range(n):
        taken[a[place]] = kept[place]
    count = 0
    for step in range(start, start + n):
        value = b[index(step - n * (step >= n))]
        rest[index(count)] = value
        count += 1 - taken[value]
    count = 0
    for step in range(start, start + n):
        at = index(step - n * (step >= n))
        filler, keep = rest[index(count)], kept[at]
        child[at] = filler ^ ((filler ^ a[at]) * keep)
        count += 1 - keep


@inlined
def _fill_at_random(child: Word, scratch: Scratch, rng: Rng) -> None:
    """The positions not kept take the values not taken, in random order."""
    kept, taken, rest = scratch.kept, scratch.taken, scratch.rest
    count = 0
    for value in range(len(child)):
        rest[index(count)] = value
        count += 1 - taken[value]
    shuffle(rng, rest[:count])
    count = 0
    for place in range(len(child)):
        filler, keep = rest[index(count)], kept[place]
        child[place] = filler ^ ((filler ^ child[place]) * keep)
        count += 1 - keep


@inlined
def _partially_mapped(a: Word, b: Word, child: Word, scratch: Scratch, rng: Rng) -> None:
    """Swapping A's segment into B value by value follows PMX's chains without searching."""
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
    n = len(a)
    used, where = scratch.kept, scratch.where
    for place in range(n):
        child[place], used[place] = a[place], False
        where[b[place]] = place
    for _ in range(n // 3):
        at = index(below(rng, n))
        while used[at]:
            at = index(below(rng, n))
        other = where[child[at]]
        child[at], child[other] = child[other], child[at]
        used[at] = used[other] = True


@inlined
def _alternate_cycles(a: Word, b: Word, child: Word, scratch: Scratch, rng: Rng) -> None:
    seen, where = scratch.kept, scratch.where
    for place in range(len(a)):
        seen[place] = False
        where[a[place]] = place
    from_a = below(rng, 2)
    for lowest in range(len(a)):
        if not seen[lowest]:
            at = index(lowest)
            while not seen[at]:
                seen[at] = True
                child[at] = b[at] ^ ((b[at] ^ a[at]) * from_a)
                at = index(where[b[at]])
            from_a ^= 1


@inlined
def _one_cycle(a: Word, b: Word, child: Word, scratch: Scratch, rng: Rng) -> None:
    where = scratch.where
    for place in range(len(a)):
        child[place] = b[place]
        where[a[place]] = place
    at = index(below(rng, len(a)))
    while child[at] != a[at]:
        child[at] = a[at]
        at = index(where[b[at]])


@inlined
def _uniform_like(a: Word, b: Word, child: Word, scratch: Scratch, rng: Rng) -> None:
    kept, taken, coins = scratch.kept, scratch.taken, scratch.where
    _toss_coins(rng, coins, len(a))
    for value in range(len(a)):
        taken[value] = False
    for place in range(len(a)):
        first, second = a[place], b[place]
        use_second = taken[first] | (coins[place] & (1 - taken[second]))
        chosen = index(first ^ ((first ^ second) * use_second))
        child[place], kept[place] = chosen, 1 - taken[chosen]
        taken[chosen] = True


@inlined
def _keep_agreements(a: Word, b: Word, child: Word, scratch: Scratch) -> None:
    for place in range(len(a)):
        value = a[place]
        scratch.kept[place] = scratch.taken[value] = value == b[place]
        child[place] = value


@inlined
def _reverse_to_successor(a: Word, b: Word, child: Word, scratch: Scratch, rng: Rng) -> None:
    """COSA: give a random value of A the successor that it has in B."""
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
    """SPX's two candidates: the same two values exchanged in each parent."""
    one, other = two_below(rng, len(a))
    both = one ^ other
    for place in range(len(a)):
        from_a[place] = a[place] ^ both * ((a[place] == one) | (a[place] == other))
        from_b[place] = b[place] ^ both * ((b[place] == one) | (b[place] == other))


@spliced
def _order_based(kind: int, a: Word, b: Word, child: Word, scratch: Scratch, rng: Rng) -> None:
    """OX, OX2, OPX, PBX and OBX differ only in what they keep and where they start reading."""
    n = len(a)
    start = end = 0
    if kind in (PBX, OBX):
        _toss_coins(rng, scratch.kept, n)
        if kind == OBX:  # reordering some of B's values as in A is PBX with the roles exchanged
            a, b = b, a
    else:
        start, end = (0, 1 + below(rng, n - 1)) if kind == OPX else _segment(rng, n)
        _keep_segment(scratch.kept, n, start, end)
    _fill_in_order(a, b, child, scratch, end * (kind == OX))


@spliced
def crossover(kind: int, a: Word, b: Word, child: Word, scratch: Scratch, rng: Rng) -> None:
    """Apply the crossover at place `kind` of `CROSSOVERS`, which must not be SPX."""
    if kind == PMX:
        _partially_mapped(a, b, child, scratch, rng)
    elif kind == UPMX:
        _uniform_partially_mapped(a, b, child, scratch, rng)
    elif kind == CYCLIC:
        _alternate_cycles(a, b, child, scratch, rng)
    elif kind == CYCLIC2:
        _one_cycle(a, b, child, scratch, rng)
    elif kind == ULX:
        _uniform_like(a, b, child, scratch, rng)
        _fill_at_random(child, scratch, rng)
    elif kind == DPX:
        _keep_agreements(a, b, child, scratch)
        _fill_at_random(child, scratch, rng)
    elif kind == COSA:
        _reverse_to_successor(a, b, child, scratch, rng)
    else:
        _order_based(kind, a, b, child, scratch, rng)
