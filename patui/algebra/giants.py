"""Recognising the symmetric and alternating groups from their generators.

Group theorists call these two the giants. The Schreier-Sims method is too slow for them on many
points, but once one is recognised, its stabiliser chain can be written down directly.
"""

import numpy as np

from patui.algebra.draws import Dice
from patui.algebra.fields import is_prime
from patui.algebra.groups import cycles
from patui.arrays import Integers, Words

_FEWEST_POINTS = 13
"""On fewer points than this, the Schreier-Sims method is just as quick."""

_TRIES = 200
"""How many random elements are searched for a long cycle of prime length.

About one element in nine has such a cycle on 256 points, and the share is larger on fewer.
"""

_POOL_SIZE = 10
"""Roughly how many group elements the product replacement algorithm keeps and multiplies."""


def giant_transversals(generators: Words) -> list[Words] | None:
    """Return the group's transversals if it is found to be symmetric or alternating, or else None.

    The transversals are in the canonical form of `cosets.SymbolGroup`. Suppose that the generators
    move m points. By Jordan's theorem, the group contains every even permutation of those points if
    it is transitive on them, and has an element with a cycle of prime length between m/2 and m - 2.
    That element is sought at random, so a giant may be missed, but no other group is mistaken for
    one.
    """
    n = generators.shape[1]
    moved = np.flatnonzero((generators != np.arange(n)).any(axis=0))
    if len(moved) < _FEWEST_POINTS or not _is_transitive(generators, moved):
        return None
    if not _has_long_prime_cycle(generators, len(moved)):
        return None
    even = all(sum(len(cycle) - 1 for cycle in cycles(g)) % 2 == 0 for g in generators.tolist())
    return [_transversal(n, moved[:m], even) for m in range(len(moved), 1 + even, -1)]


def _is_transitive(generators: Words, moved: Integers) -> bool:
    orbit = moved[:1]
    while len(grown := np.union1d(orbit, generators[:, orbit])) > len(orbit):
        orbit = grown
    return len(orbit) == len(moved)


def _has_long_prime_cycle(generators: Words, m: int) -> bool:
    """Whether some random element has a cycle of prime length between m/2 and m - 2.

    The elements are drawn by the product replacement algorithm, with a fixed seed.
    """
    pool = [*generators] * max(2, _POOL_SIZE // len(generators))
    dice = Dice(0)
    for _ in range(_TRIES):
        first, step = 1 + dice.below(len(pool) - 1), 1 + dice.below(len(pool) - 1)
        pool[first] = pool[first][pool[(first + step) % len(pool)]]
        pool[0] = pool[0][pool[first]]
        longest = max(map(len, cycles(pool[0].tolist())), default=0)
        if m / 2 < longest < m - 2 and is_prime(longest):
            return True
    return False


def _transversal(n: int, points: Integers, even: bool) -> Words:
    """Return permutations that send the last of `points` to each of them, the highest first.

    The other points stay in order, except for one swap where `even` calls for it.
    """
    images = np.arange(len(points))[::-1]
    others = np.arange(len(points) - 1)
    moves = np.column_stack((others + (others >= images[:, None]), images))
    if even:
        moves[1::2, [0, 1]] = moves[1::2, [1, 0]]
    transversal = np.tile(np.arange(n, dtype=np.uint8), (len(points), 1))
    transversal[:, points] = points.astype(np.uint8)[moves]
    return transversal
