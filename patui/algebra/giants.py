"""The symmetric and alternating groups, which are too slow to find by the Schreier-Sims method."""

import numpy as np

from patui.algebra.fields import is_prime
from patui.algebra.groups import cycles
from patui.arrays import Integers, Words

_FEWEST_POINTS = 13  # on fewer, a stabiliser chain is as quick
_TRIES = 200  # about one element in nine will do on 256 points, and more on fewer


def giant_transversals(generators: Words) -> list[Words] | None:
    """The canonical transversals, if the group holds every even permutation of what it moves.

    By Jordan's theorem it does if it is transitive on those m points, and has an element with a
    cycle of prime length between m/2 and m - 2. Chance can only fail to find one, and give None.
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
    """Among random elements, drawn by product replacement."""
    pool = [*generators] * max(2, 10 // len(generators))
    for first, step in np.random.default_rng(0).integers(1, len(pool), size=(_TRIES, 2)):
        pool[first] = pool[first][pool[(first + step) % len(pool)]]
        pool[0] = pool[0][pool[first]]
        longest = max(map(len, cycles(pool[0].tolist())), default=0)
        if m / 2 < longest < m - 2 and is_prime(longest):
            return True
    return False


def _transversal(n: int, points: Integers, even: bool) -> Words:
    """Send the last point to each in turn, and keep the rest in order as far as parity allows."""
    images = np.arange(len(points))[::-1]
    others = np.arange(len(points) - 1)
    moves = np.column_stack((others + (others >= images[:, None]), images))
    if even:
        moves[1::2, [0, 1]] = moves[1::2, [1, 0]]
    transversal = np.tile(np.arange(n, dtype=np.uint8), (len(points), 1))
    transversal[:, points] = points.astype(np.uint8)[moves]
    return transversal
