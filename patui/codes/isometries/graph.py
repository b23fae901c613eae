"""The program that runs BLISS on the graph of a code. `bliss.py` starts it and puts its questions.

The graph has a vertex for each position and each symbol, and these are its first 2n. One hub is
joined to the positions and another to the symbols, so that the two sets can swap only as wholes.
Each cell is joined to its position and its symbol, and each word to its n cells. The isomorphisms
of such graphs are then the Hamming isometries between their codes.

A question is a line of JSON with a `task` and the `shapes` of some arrays of words, whose bytes
follow. The answer is a line of JSON.
"""

import json
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from patui.arrays import Words

_HEURISTIC = "fsm"  # BLISS splits the first smallest cell of those that are most joined to others


def _coloured_graph(words: Words) -> tuple[Any, list[int]]:
    import igraph

    size, n = words.shape
    points, cells = np.arange(2 * n), np.arange(n * n)
    first_hub, first_cell, first_word = 2 * n, 2 * n + 2, 2 * n + 2 + n * n
    ends = [
        (points, first_hub + points // n),
        (cells // n, first_cell + cells),
        (n + cells % n, first_cell + cells),
        ((first_cell + n * np.arange(n) + words).ravel(), first_word + np.arange(size).repeat(n)),
    ]
    edges = np.concatenate([np.column_stack(pair) for pair in ends])
    colours = np.repeat(np.arange(4), [2 * n, 2, n * n, size])
    return igraph.Graph(first_word + size, edges), colours.tolist()


def generators(words: Words) -> list[list[int]]:
    graph, colours = _coloured_graph(words)
    found = graph.automorphism_group(sh=_HEURISTIC, color=colours)
    return [images[: 2 * words.shape[1]] for images in found]


def order(words: Words) -> int:
    graph, colours = _coloured_graph(words)
    return int(graph.count_automorphisms(sh=_HEURISTIC, color=colours))


def isometry(first: Words, second: Words) -> list[int] | None:
    (graph, colours), (other, _) = _coloured_graph(first), _coloured_graph(second)
    alike, images, _ = graph.isomorphic_bliss(
        other, return_mapping_12=True, sh1=_HEURISTIC, color1=colours, color2=colours
    )
    return list(images[: 2 * first.shape[1]]) if alike else None


_TASKS: dict[str, Callable[..., object]] = {
    task.__name__: task for task in (generators, order, isometry)
}


@contextmanager
def _ending_with_parent() -> Iterator[None]:
    """Have Linux end this process with SIGIO if its input closes, as when the parent is killed.

    No thread could watch for that, since BLISS holds the interpreter's lock.
    """
    if sys.platform != "linux":
        yield
        return
    import fcntl
    import select

    fcntl.fcntl(0, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(0, fcntl.F_SETFL, os.O_ASYNC)
    if select.select([0], [], [], 0)[0]:  # it has closed already
        sys.exit()
    yield
    fcntl.fcntl(0, fcntl.F_SETFL, 0)


def _serve() -> None:
    sys.modules["matplotlib"] = None  # type: ignore[assignment] # igraph would take 1 s to load it
    questions = sys.stdin.buffer
    for line in questions:
        question = json.loads(line)
        codes = [
            np.frombuffer(questions.read(size * n), np.uint8).reshape(size, n)
            for size, n in question["shapes"]
        ]
        with _ending_with_parent():
            answer = _TASKS[question["task"]](*codes)
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    _serve()
