"""Compiled decoding: count each codeword's agreements with what arrived, and pick the best.

`columns` is the code transposed, shape (n, size), so that the inner loops run over codewords.
`scores`, shape (size,), is scratch space. `rows` takes the result: a row of the code, or -1.
"""

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Columns, Integers, Words
from patui.kernels import inlined, kernel
from patui.kernels.ranks import RankTable, measure

Scores = NDArray[np.int16]


@kernel
def match_symbols(
    columns: Columns, received: NDArray[np.int16], scores: Scores, rows: Integers
) -> None:
    """`received` has shape (count, n). A negative symbol is erased and agrees with nothing."""
    for index in range(len(received)):
        _clear(scores)
        for position in range(len(columns)):
            column, symbol = columns[position], received[index, position]
            for row in range(len(scores)):
                scores[row] += column[row] == symbol
        rows[index] = _sole_best(scores)


@kernel
def match_tones(columns: Columns, heard: NDArray[np.bool_], scores: Scores, rows: Integers) -> None:
    """`heard` has shape (count, tone, time slot)."""
    for index in range(len(heard)):
        _clear(scores)
        for slot in range(len(columns)):
            column, tones = columns[slot], heard[index, :, slot]
            for row in range(len(scores)):
                scores[row] += tones[column[row]]
        rows[index] = _sole_best(scores)


@kernel
def match_ranks(
    table: RankTable,
    first: int,
    size: int,
    words: Words,
    lengths: Integers,
    least: Integers,
    rows: Integers,
) -> None:
    """The table holds `size` rows from `first` on. `least` has the distances to the rows before."""
    scores = table.distances[:size]
    for index in range(len(words)):
        measure(words[index][: lengths[index]], table, size, 0)
        best = least[index] + 1
        for row in range(size):
            best, scores[row] = min(best, scores[row]), -scores[row]
        if best <= least[index]:
            row = _sole_best(scores)
            rows[index] = first + row if row >= 0 and best < least[index] else -1
            least[index] = best


@inlined
def _clear(scores: Scores) -> None:
    for row in range(len(scores)):
        scores[row] = 0


@inlined
def _sole_best(scores: Scores) -> int:
    """The row with the highest score, or -1 if several share it. Both passes vectorise."""
    best = scores[0]
    for row in range(len(scores)):
        best = max(best, scores[row])
    count = total = 0
    for row in range(len(scores)):
        count += scores[row] == best
        total += row * (scores[row] == best)
    return total if count == 1 else -1
