"""The conflict graph, whose adjacency matrix is computed one row at a time and cached.

A vertex is an orbit of words under a group, and two orbits clash if a word of one is too close to a
word of the other. An orbit's row has one bit for each orbit, which is set if the two clash. The
bits are held in chunks of 64, and eight chunks make a block, which fills one vector register. The
whole matrix may be too large to hold, so a row is computed only when it is needed.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.extending import overload

from patui.arrays import Integers, aligned
from patui.kernels import spliced
from patui.kernels.tally import Tally, new_tally
from patui.search.clique.atlas import Atlas, atlas_row
from patui.search.clique.orbits import Lengths
from patui.search.clique.slices import (
    BLOCK_CHUNKS,
    Slices,
    blocks_for,
    sliced_row,
)


class Graph(NamedTuple):
    """A conflict graph."""

    source: Any
    """The `Slices` or the `Atlas` that computes the rows."""
    lengths: Lengths
    """The weight of each orbit, which is its number of words or cosets."""
    rows: Integers
    """The cached rows, with shape (slots, chunks). Orbit k uses slot k % slots."""
    owners: Integers
    """For each slot, the orbit whose row it holds, or -1."""
    tally: Tally
    """The graph's counters.

    `count` is the number of orbits, and `chunks` the number of chunks in their rows. `work`
    is the cost so far, in the units of `Effort`. `dense` says whether the row that a search used
    last had bits in more than half its chunks.
    """


def new_graph(source: Slices | Atlas, lengths: Lengths, cache_bytes: int) -> Graph:
    """Return a graph with no row computed yet. Searchers use the functions of `conflicts`."""
    chunks = blocks_for(len(lengths)) * BLOCK_CHUNKS
    slots = min(len(lengths), cache_bytes // (8 * chunks))
    tally = new_tally("count", "chunks", "work", "dense")
    tally["count"], tally["chunks"] = len(lengths), chunks
    return Graph(source, lengths, aligned((slots, chunks)), np.full(slots, -1, np.int64), tally)


def _write_row(source: Any, orbit: int, row: Integers) -> int:
    """Write an orbit's row from either kind of source, and return the work done."""
    return (atlas_row if isinstance(source, Atlas) else sliced_row)(source, orbit, row)


@overload(_write_row, inline="always", strict=False)  # type: ignore[untyped-decorator]
def _write_row_compiled(source: Any, orbit: Any, row: Any) -> Any:
    """Return the compiled form of `_write_row`, which is chosen by the type of the source."""
    write = atlas_row if source.instance_class is Atlas else sliced_row
    return lambda source, orbit, row: write(source, orbit, row)


@spliced
def clashes_of(graph: Graph, orbit: int) -> Integers:
    """Return an orbit's row, in which its own bit is set. The next call may overwrite it."""
    slot = orbit % len(graph.owners)
    row: Integers = graph.rows[slot][: graph.tally.chunks]
    if graph.owners[slot] != orbit:
        graph.owners[slot] = orbit
        graph.tally.work += _write_row(graph.source, orbit, row)
    return row
