"""Making a draft code for an instance: its moves, its tuned numbers and its group of symmetries."""

from functools import cache
from typing import NamedTuple

import numpy as np

from patui.arrays import Words
from patui.codes.instance import Instance
from patui.codes.symmetry import Symmetry
from patui.kernels.ranks import most_rows, new_table
from patui.kernels.rng import Rng, new_rng
from patui.kernels.tally import Tally, new_tally
from patui.limits import max_words
from patui.metrics import CHEBYSHEV, HAMMING, KENDALL, ULAM, Isometry, Metric
from patui.pulse import reporting
from patui.search.engine_tools import with_room
from patui.search.repair.draft import (
    KENDALL_INSERTIONS,
    SWAPS,
    TALLY,
    ULAM_INSERTIONS,
    WEIGHTED_ORBITS,
    Draft,
    Tuning,
    add_orbit,
    place_all,
    repair,
)
from patui.search.repair.moves import new_scores

WORK_PER_EVALUATION = 250
"""Steps differ a thousandfold in cost, so an evaluation is a fixed amount of work instead."""

_COPIES = 4  # of the words that may exist at once, while a draft is rebuilt or saved
_WORDS_PER_CALL = 2048  # that are placed at a time, which for the longest takes some 30 ms


class _Method(NamedTuple):
    moves: int
    layout: Metric
    """The metric whose `RankTable` holds the words. Chebyshev's holds just their entries."""
    tuning: Tuning
    stall_work: int = 4_000_000_000
    """The least work, about 4 s, after which a symmetry may be dropped for gaining nothing."""


# More newcomers or wanderers gained nothing in trials of a few seconds. A long memory gave larger
# codes in the Ulam and Chebyshev distances, which take few values.
_METHODS: dict[Metric, _Method] = {
    HAMMING: _Method(SWAPS, CHEBYSHEV, Tuning(newcomers=20, wanderers=1, memory=50)),
    KENDALL: _Method(KENDALL_INSERTIONS, KENDALL, Tuning(newcomers=20, wanderers=1, memory=50)),
    ULAM: _Method(ULAM_INSERTIONS, ULAM, Tuning(newcomers=20, wanderers=1, memory=1000)),
    # Its symmetric codes still gain whole orbits after a minute without any gain.
    CHEBYSHEV: _Method(
        SWAPS, CHEBYSHEV, Tuning(newcomers=20, wanderers=3, memory=3000), 120_000_000_000
    ),
}


class Group(NamedTuple):
    """A small group of isometries. Element g maps a word w to `relabel[g][w[reorder[g]]]`."""

    relabel: Words
    reorder: Words
    generators: tuple[int, ...]
    """Which of the elements generate it."""

    @property
    def order(self) -> int:
        return len(self.relabel)

    def orbits(self, firsts: Words) -> Words:
        """Return every word of the orbits of these words."""
        images = self.relabel[np.arange(self.order)[:, None], firsts[:, self.reorder]]
        return images.reshape(-1, firsts.shape[1])

    def symmetry(self, firsts: Words) -> Symmetry:
        """Return the code that consists of the orbits of these words."""
        n, chosen = firsts.shape[1], list(self.generators)
        points = np.hstack(
            [self.reorder[chosen].argsort(axis=1), self.relabel[chosen].astype(int) + n]
        )
        return Symmetry(points.astype(np.int16), firsts, len(self.relabel))


def cyclic_group(metric: Metric, n: int, cycle: int) -> Group:
    """Return the group that turns as many cycles of this length as fit into n points.

    The points are the symbols where the metric allows that. In the Chebyshev distance they are the
    positions, and the group also turns the ranks upside down, as the best known codes' groups do.
    """
    on_symbols = Isometry.SYMBOLS in metric.isometries
    mirror = cycle > 1 and not on_symbols
    points = np.arange(n)
    turning = points < n - n % cycle
    turns = [
        np.where(turning, points - points % cycle + (points + k) % cycle, points)
        for k in range(cycle)
    ]
    mirrors = [points, points[::-1]][: 1 + mirror]
    turned = np.array(turns * len(mirrors), np.uint8)
    mirrored = np.array(mirrors, np.uint8).repeat(cycle, axis=0)
    generators = (1,) * (cycle > 1) + (cycle,) * mirror
    if on_symbols:
        return Group(turned, mirrored, generators)
    return Group(mirrored, turned, generators)


def stall_work(metric: Metric) -> int:
    return _METHODS[metric].stall_work


def most_words(metric: Metric, n: int) -> int:
    """Return how many words a draft can hold, so that it and its copies stay within 1 GB."""
    return min(max_words(n), most_rows(_METHODS[metric].layout, n)) // _COPIES


def new_draft(
    instance: Instance, group: Group, firsts: Words, room: int, tally: Tally, rng: Rng
) -> Draft:
    """Return a draft of the orbits of `firsts`, with room for `room` orbits and none suspected."""
    n, method, rows = instance.n, _METHODS[instance.metric], room * len(group.relabel)
    draft = Draft(
        method.moves,
        instance.equidistant,
        method.tuning,
        group.relabel,
        group.reorder,
        np.zeros((rows, n), np.uint8),
        new_table(method.layout, firsts[:0], rows),
        np.zeros((WEIGHTED_ORBITS, WEIGHTED_ORBITS), np.int16),
        np.zeros(room, np.bool_),
        new_scores(n),
        np.zeros((2, n), np.uint8),
        tally,
        rng,
    )
    work, tally["orbits"] = tally["work"], len(firsts)
    step = max(1, _WORDS_PER_CALL // group.order)
    for start in reporting(range(0, max(1, len(firsts)), step)):  # once at least, to compile
        place_all(draft, start, np.array(firsts[start : start + step]))
    tally["work"] = work  # a run must not depend on when its draft was rebuilt
    require(draft, instance.metric, instance.d)
    return draft


def enlarged(draft: Draft, metric: Metric, room: int) -> Draft:
    """Return the same draft with room for `room` orbits. Copying is far quicker than placing."""
    rows = room * len(draft.relabel)
    table = new_table(_METHODS[metric].layout, draft.words[:0], rows)
    table.tiles[: len(draft.table.tiles)] = draft.table.tiles
    suspects = np.pad(draft.suspects, (0, room - len(draft.suspects)))
    return draft._replace(words=with_room(draft.words, rows), table=table, suspects=suspects)


def require(draft: Draft, metric: Metric, d: int) -> None:
    """Set the distance that the words must keep.

    Two words are d apart in the Chebyshev distance if one position has entries d apart.
    """
    by_largest_gap = draft.moves == SWAPS and not metric.counts_places
    draft.tally["required"], draft.tally["gap"] = (1, d) if by_largest_gap else (d, 1)


@cache
def compile_kernels() -> None:
    """Run the kernels on a tiny instance, so that no search's time includes compiling them."""
    toy, nothing = Instance(2, 2), np.empty((0, 2), np.uint8)
    draft = new_draft(toy, cyclic_group(HAMMING, 2, 1), nothing, 1, new_tally(*TALLY), new_rng(0))
    add_orbit(draft)
    repair(draft, 0)
