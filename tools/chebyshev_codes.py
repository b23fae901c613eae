"""Find a Chebyshev code by mending its words, and add it to the catalogue if it is the largest.

    python tools/chebyshev_codes.py 12 6 --cycles 11 --steps 300000 --seed 1

Where d is near n / 2, hardly any word fits a good code as it is, so `orbit`, which takes words
whole, falls short. This search lets a new orbit clash, and swaps ranks within words until no pair
does. A pair that keeps clashing weighs more each time. The group turns the places in cycles and
turns the ranks upside down. Seeds differ widely, so try many.
"""

import argparse
import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numba import njit

from patui.arrays import Integers
from patui.codes.instance import Instance
from patui.codes.symmetry import Symmetry
from patui.kernels.bits import trailing_zeros
from patui.known import catalogue
from patui.known.available import best_available
from patui.metrics import CHEBYSHEV

MAX_WORDS = 1 << 14
NEWCOMERS = 200  # random words tried for each new orbit
ENDLESS = 1 << 60


class Draft(NamedTuple):
    d: int
    turns: Integers
    flips: Integers
    """Element g of the group takes a word w to flips[g][w[turns[g]]]."""
    leaders: Integers
    """A word of each orbit. The orbits' words are numbered one orbit after another."""
    owners: Integers
    """By word: its orbit."""
    near: Integers
    """By place and rank: a bit for each word that is within d - 1 of that rank there."""
    close: Integers
    """Room for one such set of bits."""
    weights: Integers
    """Of a clash, by pair of orbits."""


@njit(_nrt=False)
def toggle(draft: Draft, orbit: int) -> None:
    order, n = draft.turns.shape
    for g in range(order):
        bit = orbit * order + g
        for place in range(n):
            own = draft.flips[g, draft.leaders[orbit, draft.turns[g, place]]]
            for rank in range(max(0, own - draft.d + 1), min(n, own + draft.d)):
                draft.near[place, rank, bit >> 6] ^= 1 << (bit & 63)


@njit(_nrt=False, inline="always")
def penalty(draft: Draft, count: int, orbit: int, word: Integers, limit: int, blame: bool) -> int:
    """The weight of the word's clashes, or enough of it to pass the limit. Blame adds to each."""
    order, n = draft.turns.shape
    blocks, close, total = (count * order + 63) >> 6, draft.close, 0
    for block in range(blocks):
        close[block] = -1
    for place in range(n):
        bits = draft.near[place, word[place]]
        for block in range(blocks):
            close[block] &= bits[block]
    for block in range(blocks):
        left = close[block]
        while left and total <= limit:
            other = draft.owners[64 * block + trailing_zeros(left)]
            left &= left - 1
            if other != orbit:
                total += draft.weights[orbit, other]
                if blame:
                    draft.weights[orbit, other] += 1
                    draft.weights[other, orbit] += 1
    for g in range(1, order if total <= limit else 0):
        place, turn, flip = 0, draft.turns[g], draft.flips[g]
        while place < n and abs(word[place] - flip[word[turn[place]]]) < draft.d:
            place += 1
        if place == n:
            total += draft.weights[orbit, orbit]
            draft.weights[orbit, orbit] += blame
    return total


@njit(_nrt=False)
def improve(draft: Draft, count: int, orbit: int, word: Integers) -> tuple[int, int]:
    """Make the best swap that does no harm, and give the penalty before and after."""
    before = least = penalty(draft, count, orbit, word, ENDLESS, False)
    ties = first = second = 0
    for i in range(len(word) if before else 0):
        for j in range(i):
            word[i], word[j] = word[j], word[i]
            cost = penalty(draft, count, orbit, word, least, False)
            word[i], word[j] = word[j], word[i]
            if cost <= least:
                ties, least = ties + 1 if cost == least else 1, cost
                if np.random.randint(ties) == 0:
                    first, second = i, j
    word[first], word[second] = word[second], word[first]
    return before, least


@njit
def add_orbit(draft: Draft, orbit: int) -> None:
    """The best of some random words, each improved while that helps."""
    least = ENDLESS
    for _ in range(NEWCOMERS):
        word, before, after = np.random.permutation(draft.turns.shape[1]), 1, 0
        while after < before:
            before, after = improve(draft, orbit + 1, orbit, word)
        if after < least:
            least, draft.leaders[orbit] = after, word
        if least == 0:
            break
    toggle(draft, orbit)


@njit
def grow(draft: Draft, steps: int, seed: int) -> Integers:
    """The leaders of the last draft with no clash."""
    np.random.seed(seed)
    best, count, calm, orbit = draft.leaders[:0].copy(), 0, 0, 0
    while steps and count < len(draft.leaders):
        if calm >= count:
            best = draft.leaders[:count].copy()
            add_orbit(draft, count)
            count, calm = count + 1, 0
        orbit = (orbit + 1) % count
        word = draft.leaders[orbit].copy()
        before, after = improve(draft, count, orbit, word)
        calm = 0 if before else calm + 1
        if before:
            steps -= 1
            toggle(draft, orbit)
            draft.leaders[orbit] = word
            toggle(draft, orbit)
            if after == before:
                penalty(draft, count, orbit, word, ENDLESS, True)
    return best


def search(n: int, d: int, cycles: list[int], steps: int, seed: int) -> Symmetry:
    turn, straight = np.arange(n), np.arange(n)
    for end, length in zip(np.cumsum(cycles), cycles, strict=True):
        turn[end - length : end] = np.roll(turn[end - length : end], 1)
    powers = [straight]
    for _ in range(math.lcm(*cycles) - 1):
        powers.append(powers[-1][turn])
    order = 2 * len(powers)
    most, blocks = MAX_WORDS // order, MAX_WORDS // 64
    draft = Draft(
        d=d,
        turns=np.tile(powers, (2, 1)),
        flips=np.repeat([straight, straight[::-1]], len(powers), axis=0),
        leaders=np.zeros((most, n), np.int64),
        owners=np.arange(MAX_WORDS) // order,
        near=np.zeros((n, n, blocks), np.int64),
        close=np.zeros(blocks, np.int64),
        weights=np.ones((most, most), np.int64),
    )
    generators = np.array([[*turn, *(n + straight)], [*straight, *(n + straight[::-1])]], np.int16)
    return Symmetry(generators, grow(draft, steps, seed).astype(np.uint8), order)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("n", type=int)
    parser.add_argument("d", type=int)
    parser.add_argument("--cycles", type=int, nargs="+", required=True, metavar="LENGTH")
    parser.add_argument("--steps", type=int, default=300_000, help="how many swaps to make")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--folder", type=Path, help="for the entry, in place of the package's")
    given = parser.parse_args()
    n, d, cycles = given.n, given.d, given.cycles
    if sum(cycles) > n:
        parser.error(f"the cycles need {sum(cycles)} places, and there are {n}")
    found = search(n, d, cycles, given.steps, given.seed)
    size, instance = found.order * len(found.representatives), Instance(n, d, metric=CHEBYSHEV)
    command = f"python tools/chebyshev_codes.py {n} {d} --cycles {' '.join(map(str, cycles))}"
    command += f" --steps {given.steps} --seed {given.seed}"
    larger = size > best_available(instance).size
    added = larger and catalogue.add(found, instance, command, given.folder)
    print(f"({n},{d}): {size:,} words, {'added' if added else 'not added'}.")


if __name__ == "__main__":
    main()
