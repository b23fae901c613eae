"""A draft code, in which some words may be too close, and the search that repairs it.

Two words that are too close are in conflict. Each step takes a word with a conflict, and makes its
best move unless that does harm. If no move gains, the weights of the word's conflicts rise, which
in time pushes the conflicts elsewhere. Meanwhile other words wander in ways that cause no conflict,
and so make room.

With a group of symmetries, the words move as whole orbits. Only the first word of an orbit is
searched on, and the others follow. Without one, each orbit is a single word.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Word, Words
from patui.kernels import inlined, kernel
from patui.kernels.bits import popcount, trailing_zeros
from patui.kernels.ranks import RankTable, measure, write_row
from patui.kernels.rng import Rng, below, random_word, two_below
from patui.kernels.simd import equal, largest, less, load16, load32, maximum, select, spread, store
from patui.kernels.tally import Tally
from patui.search.repair.moves import (
    FORBIDDEN,
    LANES,
    Scores,
    insert,
    score_kendall,
    score_swaps,
    score_ulam,
)
from patui.search.shared.crossovers import copy_word

SWAPS, KENDALL_INSERTIONS, ULAM_INSERTIONS = range(3)

WEIGHTED_ORBITS = 1024
"""Weights are kept for the pairs of so many orbits. In a larger code, several pairs share one."""

TALLY = (
    "orbits",  # how many are in the draft
    "required",  # the distance that a pair needs
    "gap",  # for swaps, the distance counts the positions whose entries differ by this much
    "cursor",  # the orbit that was looked at last
    "steps",
    "raises",  # how often weights have risen since they last shrank
    "work",  # in units of roughly a nanosecond
    "last_gain",  # the work at which the draft last had more words than ever, and no conflict
    "cycle",  # the length of the cycles of its symmetry
)

_TILE = 32  # words that a `RankTable` measures at once
_LARGEST_DISTANCE = 32_767  # that its 16-bit lanes can hold
_MOST_WEIGHT = 30_000  # so that a weight stays within 16 bits
_REFUSALS = 8  # moves in a row that may break the word's own orbit before the step gives up


class Tuning(NamedTuple):
    newcomers: int
    """How many random words are tried when one is added. The one with the least cost is taken."""
    wanderers: int
    """How many other words try a small random move after each step."""
    memory: int
    """All weights shrink by a quarter after this many raises for each orbit."""


class Draft(NamedTuple):
    moves: int
    """`SWAPS`, `KENDALL_INSERTIONS` or `ULAM_INSERTIONS`."""
    exact: bool
    """Whether a distance that is too large is a conflict too, as in an equidistant code."""
    tuning: Tuning
    relabel: Words
    """For each element of the group, the identity first: the image of each symbol."""
    reorder: Words
    """Likewise: the position from which each position takes its entry."""
    words: Words
    """Every word of every orbit, one orbit after another."""
    table: RankTable
    """The same words, laid out for measuring."""
    weights: NDArray[np.int16]
    """For each pair of orbits, its weight less 1."""
    suspects: NDArray[np.bool_]
    """For each orbit, whether it may have a conflict. Of a pair in conflict, one always does."""
    scores: Scores
    spare: Words
    """Working space for two words."""
    tally: Tally
    rng: Rng


@kernel
def place(draft: Draft, orbit: int, word: Word) -> None:
    """Make the word the first of this orbit, and write the rest of the orbit."""
    order = len(draft.relabel)
    for element in range(order):
        image = draft.words[orbit * order + element]
        for position in range(len(word)):
            image[position] = draft.relabel[element, word[draft.reorder[element, position]]]
        write_row(draft.table, orbit * order + element, image)
    draft.tally.work += order * (3 * len(word) + draft.table.tiles.shape[1])


@inlined
def _measure(draft: Draft, word: Word) -> None:
    """Set `table.distances` to the word's distance from each word of the draft."""
    table, rows = draft.table, draft.tally.orbits * len(draft.relabel)
    tiles, n = rows // _TILE + 1, len(word)
    if draft.moves != SWAPS:
        measure(word, table, rows, 0)
        chunks = (n + 15) // 16
        each = table.tiles.shape[1] // 2 if draft.moves == KENDALL_INSERTIONS else n * chunks**1.5
        draft.tally.work += int(tiles * (4 + each)) + 2 * n * chunks
        return
    gap = draft.tally.gap
    for first in range(0, rows, _TILE):
        counts = spread(n, load32(table.distances, 0))
        for position in range(n):
            entries = load32(table.tiles, first * n + position * _TILE)
            close = less(spread(word[position] - gap, counts), entries)
            close &= less(entries, spread(word[position] + gap, counts))
            counts = select(close, counts - spread(1, counts), counts)
        store(table.distances, first, counts)
    draft.tally.work += tiles * (4 + n)


@kernel
def _look_around(draft: Draft, orbit: int, word: Word, reach: int) -> tuple[int, int]:
    """Note in `scores` the words of other orbits that a move of up to `reach` could make conflicts.

    Return how many they are, and the word's cost. That is -1 if it conflicts with its own orbit.
    """
    _measure(draft, word)
    scores, distances, order = draft.scores, draft.table.distances, len(draft.relabel)
    required, rows, near, cost = draft.tally.required, draft.tally.orbits * order, 0, 0
    for first in range(0, rows, _TILE):
        tile = load32(distances, first)
        lanes = less(tile, spread(min(required + reach, _LARGEST_DISTANCE), tile)) | -draft.exact
        lanes &= (1 << min(rows - first, _TILE)) - 1
        while lanes:
            row, lanes = first + trailing_zeros(lanes), lanes & (lanes - 1)
            shortfall, other = required - distances[row], np.uint32(row) // np.uint32(order)
            fault = abs(shortfall) if draft.exact else max(shortfall, 0)
            if other == orbit:
                if fault and row != orbit * order:
                    return 0, -1
            elif near < len(scores.rows) // (1 if fault else 2):  # conflicts always find room
                weight = 1 + draft.weights[orbit % WEIGHTED_ORBITS, other % WEIGHTED_ORBITS]
                scores.rows[near], scores.shortfalls[near] = row, shortfall
                scores.weights[near] = weight
                near, cost = near + 1, cost + weight * fault
    draft.tally.work += 30 + 4 * near
    return near, cost


@inlined
def _score_moves(draft: Draft, word: Word, near: int, cost: int) -> int:
    """Fill `scores.gains`, and return the number of its rows."""
    scores, tally, n, tiles = draft.scores, draft.tally, len(word), near // LANES + 1
    if draft.moves == SWAPS:
        rows = score_swaps(scores, draft.words, near, word, cost, tally.gap, draft.exact, draft.rng)
        tally.work += near * n // 2 + rows * (n - rows // 2) * (2 + 3 * tiles)
    elif draft.moves == KENDALL_INSERTIONS:
        rows = score_kendall(scores, draft.words, near, word, cost, draft.rng)
        tally.work += near * n // 2 + rows * (30 + 2 * n * tiles)
    else:
        rows = score_ulam(scores, draft.words, near, word, cost)
        tally.work += (near + 1) * n * (10 + 2 * ((n + LANES - 1) // LANES))
    return rows


@inlined
def _best_move(draft: Draft, rows: int) -> tuple[int, int]:
    """Return the row and column of a largest gain, drawn evenly among equals."""
    gains = draft.scores.gains
    end, most = rows * gains.shape[1], load16(gains, 0)
    for at in range(LANES, end, LANES):
        most = maximum(most, load16(gains, at))
    best, ties, chosen, lanes = spread(largest(most), most), 0, 0, 0
    for at in range(0, end, LANES):
        found = equal(load16(gains, at), best)
        if found:
            ties += popcount(found)
            if below(draft.rng, ties) < popcount(found):
                chosen, lanes = at, found
    for _ in range(below(draft.rng, popcount(lanes))):
        lanes &= lanes - 1
    chosen += trailing_zeros(lanes)
    return chosen // gains.shape[1], chosen % gains.shape[1]


@inlined
def _apply(draft: Draft, word: Word, row: int, column: int) -> None:
    if draft.moves == ULAM_INSERTIONS:
        insert(word, column, row)
    elif draft.moves == KENDALL_INSERTIONS:
        insert(word, draft.scores.entries[row], column)
    else:
        entry = draft.scores.entries[row]
        word[entry], word[column] = word[column], word[entry]


@inlined
def _blame(draft: Draft, orbit: int, near: int, raise_weights: bool) -> None:
    """Suspect the orbits in conflict with this one, which `scores` holds."""
    draft.suspects[orbit] = near > 0
    for index in range(near):
        if draft.scores.shortfalls[index]:
            other = draft.scores.rows[index] // len(draft.relabel)
            draft.suspects[other] = True
            one, other = orbit % WEIGHTED_ORBITS, other % WEIGHTED_ORBITS
            weight = min(_MOST_WEIGHT, draft.weights[one, other] + raise_weights)
            draft.weights[one, other] = draft.weights[other, one] = weight
    draft.tally.raises += raise_weights
    orbits = min(draft.tally.orbits, WEIGHTED_ORBITS)
    if draft.tally.raises > draft.tuning.memory * orbits:
        draft.tally.raises = 0
        for one in range(orbits):
            for other in range(orbits):
                draft.weights[one, other] = draft.weights[one, other] * 3 // 4


@inlined
def _step(draft: Draft, orbit: int) -> None:
    """Move an orbit if it has a conflict, and has a move that does no harm."""
    word, old = draft.spare[0], draft.spare[1]
    copy_word(draft.words[orbit * len(draft.relabel)], old)
    reach = (2, len(word) - 1, 1)[draft.moves]  # how far one move can change a distance
    near, cost = _look_around(draft, orbit, old, reach)
    draft.suspects[orbit] = cost > 0
    if cost <= 0:
        return
    rows, gain, cost = _score_moves(draft, old, near, cost), 0, -1
    for _ in range(_REFUSALS):
        row, column = _best_move(draft, rows)
        gain, draft.scores.gains[row, column] = draft.scores.gains[row, column], FORBIDDEN
        if gain < 0:
            break
        copy_word(old, word)
        _apply(draft, word, row, column)
        place(draft, orbit, word)
        near, cost = _look_around(draft, orbit, word, 0)
        if cost >= 0:
            break
    if cost < 0:
        place(draft, orbit, old)
        gain, near = 0, _look_around(draft, orbit, old, 0)[0]
    _blame(draft, orbit, near, gain == 0)
    draft.tally.steps += 1
    for _ in range(draft.tuning.wanderers * (gain == 0)):
        _wander(draft, below(draft.rng, draft.tally.orbits))


@inlined
def _wander(draft: Draft, orbit: int) -> None:
    """Make one of the smallest moves at random, if that leaves the orbit with no conflict."""
    word, old = draft.spare[0], draft.spare[1]
    copy_word(draft.words[orbit * len(draft.relabel)], old)
    copy_word(old, word)
    one, other = two_below(draft.rng, len(word))
    if draft.moves != SWAPS:
        other = one + 1 if one + 1 < len(word) else one - 1
    elif draft.tally.gap > 1:  # exchange two neighbouring ranks
        rank = word[one] + 1 if word[one] + 1 < len(word) else word[one] - 1
        for position in range(len(word)):
            other = position if word[position] == rank else other
    word[one], word[other] = word[other], word[one]
    if _look_around(draft, orbit, word, 0)[1] == 0:
        place(draft, orbit, word)
        if len(draft.relabel) > 1 and _look_around(draft, orbit, word, 0)[1]:
            place(draft, orbit, old)  # the rest of its orbit has moved too, and come too close


@kernel
def repair(draft: Draft, until: int) -> bool:
    """Search until no conflict is left, and return True, or until the work reaches `until`."""
    tally = draft.tally
    while True:
        orbit = tally.cursor
        for _ in range(tally.orbits):
            orbit = orbit + 1 if orbit + 1 < tally.orbits else 0
            if draft.suspects[orbit]:
                break
        else:
            return True
        if tally.work >= until:
            return False
        tally.work += 100 + (orbit - tally.cursor) % tally.orbits // 2
        tally.cursor = orbit
        _step(draft, orbit)


@kernel
def add_orbit(draft: Draft) -> None:
    """Add the best of some random orbits, unless each of them has a conflict within itself."""
    word, best, orbit, least = draft.spare[0], draft.spare[1], draft.tally.orbits, -1
    draft.tally.orbits += 1
    for _ in range(draft.tuning.newcomers):
        random_word(draft.rng, word)
        place(draft, orbit, word)
        cost = _look_around(draft, orbit, word, 0)[1]
        if cost >= 0 and (least < 0 or cost < least):
            least = cost
            copy_word(word, best)
        if least == 0:
            break
    if least < 0:
        draft.tally.orbits -= 1
    else:
        place(draft, orbit, best)
        draft.suspects[orbit] = least > 0


@kernel
def place_all(draft: Draft, start: int, firsts: Words) -> None:
    """Place these words as the first words of the orbits from `start` on."""
    for offset in range(len(firsts)):
        place(draft, start + offset, firsts[offset])
