"""Choose and lengthen words so that every symbol is about equally often at every position."""

import numpy as np

from patui.algebra.words import symbol_counts
from patui.arrays import Integers, Words

_WORKING_SYMBOLS = 200_000  # of the words that may leave, and as many of those that may enter
_MAX_ROUNDS = 400
_SHORTLIST = 48


def is_even(words: Words) -> bool:
    return bool(np.ptp(symbol_counts(words)) <= 1)


def unevenness(counts: Integers) -> int:
    """The sum of squared counts, which is least when they are as equal as they can be."""
    return int((counts * counts).sum())


def even_choice(pool: Words, size: int) -> Words:
    """`size` of the words, in their order: a random choice, improved by exchanges."""
    working = _WORKING_SYMBOLS // pool.shape[1]
    rows = np.random.default_rng(0).permutation(len(pool))
    inside, outside = rows[max(0, size - working) : size], rows[size : size + working]
    counts = symbol_counts(pool[rows[:size]])
    batch = max(1, min(len(inside), len(outside)) // 16)
    for _ in range(_MAX_ROUNDS if len(outside) else 0):
        leaving, entering = _exchange(counts, pool[inside], pool[outside], batch)
        change = symbol_counts(pool[outside[entering]]) - symbol_counts(pool[inside[leaving]])
        if unevenness(counts + change) < unevenness(counts):
            counts += change
            inside[leaving], outside[entering] = outside[entering], inside[leaving]
        elif batch == 1:
            break
        else:
            batch //= 2
    return pool[np.sort(rows[:size])]


def _exchange(
    counts: Integers, inside: Words, outside: Words, batch: int
) -> tuple[Integers, Integers]:
    """The words inside with the commonest symbols, and those outside with the rarest."""
    positions = np.arange(len(counts))
    crowded, rare = counts[positions, inside].sum(axis=1), counts[positions, outside].sum(axis=1)
    leaving, entering = np.argsort(-crowded, kind="stable"), np.argsort(rare, kind="stable")
    if batch > 1:
        return leaving[:batch], entering[:batch]
    # A single exchange also gains from what the two words have in common.
    leaving, entering = leaving[:_SHORTLIST], entering[:_SHORTLIST]
    distances = (inside[leaving, None] != outside[entering]).sum(axis=2)
    costs = distances + rare[entering] - crowded[leaving, None]
    out, into = divmod(int(costs.argmin()), len(entering))
    return leaving[[out]], entering[[into]]


def lengthen_evenly(words: Words, n: int, run: int) -> Words:
    """Lengthen to n, putting each new symbol where it is most wanted.

    The symbol that it displaces goes to the end. That never brings two words closer, whatever the
    place. Each `run` of words shares a place, so a group whose cosets are runs stays a symmetry.
    """
    size, old = words.shape
    longer = np.empty((size, n), np.uint8)
    longer[:, :old] = words
    for new in range(old, n):
        longer[:, new] = new
        counts = symbol_counts(longer[:, : new + 1])
        for start in range(0, size, run):
            _place(longer[start : start + run, : new + 1], counts)
    return longer


def _place(block: Words, counts: Integers) -> None:
    """Swap the block's last column, the new symbol, with the one that evens `counts` most."""
    new = block.shape[1] - 1
    positions = np.arange(new + 1)
    counts[new, new] -= len(block)
    # Per word, half the change in the sum of squares, leaving out what every choice has in common.
    costs = counts[:, new] + (counts[new, block] - counts[positions, block]).mean(axis=0) + 1
    costs[new] = counts[new, new]
    place = int(costs.argmin())
    counts[place, new] += len(block)
    if place < new:
        displaced = np.bincount(block[:, place], minlength=new + 1)
        counts[place] -= displaced
        counts[new] += displaced
        block[:, new], block[:, place] = block[:, place], new
