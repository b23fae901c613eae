"""Designs of derangements: words that leave no symbol in its own place.

Take a larger code, the pool, and any permutation w. Renaming each symbol w[i] as i keeps all
distances, and turns the words that differ from w in every place into derangements. For example,
the pool 012, 120, 201 with w = 120 becomes 201, 012, 120, of which two are derangements. About one
word in e differs everywhere from a random w, and a well chosen w does better.
"""

import numpy as np

from patui.algebra.draws import Dice
from patui.arrays import Integers, Words
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.errors import PatuiError
from patui.known.available import familiar
from patui.known.design import Design, assess, even_choice, lengthened, ready_distance
from patui.limits import max_words
from patui.metrics import Isometry, Metric
from patui.metrics.metric import factorial
from patui.pulse import pulse

_POOL_FACTOR, _POOL_EXTRA = 3, 16  # a little over e, and some more for small sizes, which vary more
_CHOICE_FACTOR = 4  # a ready code costs no search, so its pool is larger, for a more even spread
_SWAP_WORK = 20_000_000  # words looked at in search of a better w, which takes some 0.1 s
_MOST_SWAPS = 2000  # since for a small pool the loop's own cost is what counts


def pool_size(n: int, size: int) -> int:
    """Return how many words a pool should have for `size` of them to become derangements."""
    return min(factorial(n), _POOL_FACTOR * size + _POOL_EXTRA)


def look_up(n: int, size: int, metric: Metric) -> Design:
    """Return derangements from the most distant code that patui has ready and that has enough."""
    wanted, tried = pool_size(n, size), set()
    for d in range(ready_distance(n, size, metric), metric.least - 1, -1):
        ready = familiar(Instance(n, d, metric=metric), wanted)
        if ready.origin in tried:
            continue
        tried.add(ready.origin)
        count = min(ready.size, _CHOICE_FACTOR * wanted, max_words(n))
        words = ready.make(count).words[:, : ready.recipe.n if metric.counts_places else n]
        if chosen := from_pool(Code(lengthened(words, n), ready.origin, metric=metric), size, d):
            return chosen
    raise PatuiError(f"patui cannot find {size:,} derangements of length {n}. Ask for fewer.")


def from_pool(pool: Code, size: int, d: int) -> Design | None:
    """Return `size` derangements made from a code of distance d, or None if it has too few."""
    avoided = _most_avoided(pool.words, max(size, pool.size // _POOL_FACTOR))
    words = pool.words[(pool.words != avoided).all(axis=1)]
    if len(words) < size:
        return None
    if Isometry.SYMBOLS in pool.metric.isometries:
        words = renamed(words, avoided)
    else:  # moving position i to w[i] has the same effect
        words = words[:, np.argsort(avoided)]
    words = even_choice(words, size) if pool.metric.counts_places else words[:size]
    code = Code(words, f"derangements from {pool.origin}", metric=pool.metric)
    return assess(code, d, derangements=True)


def renamed(words: Words, avoided: Integers) -> Words:
    """Return the words with each symbol `avoided[i]` renamed as i."""
    return np.asarray(np.argsort(avoided).astype(np.uint8)[words])


def _most_avoided(pool: Words, enough: int) -> Integers:
    """Return a permutation from which `enough` words differ everywhere, or else as many as can.

    It starts as a word of the pool, since the others are far from that. Two of its symbols are then
    swapped whenever that loses no word.
    """
    columns, dice = np.ascontiguousarray(pool.T), Dice(0)
    avoided: Integers = pool[0].astype(np.int64)
    agreements = (pool == avoided).sum(axis=1, dtype=np.int16)
    free = np.count_nonzero(agreements == 0)
    for _ in range(min(_MOST_SWAPS, _SWAP_WORK // len(pool))):
        if free >= enough:
            break
        pulse()
        i, j = dice.below(len(avoided)), dice.below(len(avoided))
        changed = agreements + (columns[i] == avoided[j]) + (columns[j] == avoided[i])
        changed = changed - (columns[i] == avoided[i]) - (columns[j] == avoided[j])
        if (count := np.count_nonzero(changed == 0)) >= free:
            agreements, free, avoided[[i, j]] = changed, count, avoided[[j, i]]
    return avoided
