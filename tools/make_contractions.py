"""Choose the parts of PGL(2,q) to contract: `python tools/make_contractions.py`.

The words a + 1/(x + b) are the points (a, b) of a plane, and two clash if the differences of their
coordinates multiply to -1. This finds a largest set of hyperbolas a b = c on which no two points
clash, by an exhaustive search. As many of them as are quick to verify go to
patui/known/constructions/contractions.csv.
"""

import math
from pathlib import Path

import numpy as np

from patui.algebra.fields import GaloisField, factorise

TABLE = Path(__file__).resolve().parents[1] / "patui/known/constructions/contractions.csv"
MAX_SYMBOL_PAIRS = 1.6e10  # to verify a code by its cosets: about two seconds
MAX_ORDER = 200  # past this, even the fewest hyperbolas take several times as long


def compatible_hyperbolas(field: GaloisField) -> dict[int, set[int]]:
    """For each hyperbola without a clash of its own, the others that it has none with."""
    minus_one, inverse = field.times(-1, 1), field.power(-1)
    minus = field.multiply[minus_one]
    heights = field.multiply[:, inverse[1:]]  # of each hyperbola, at b = 1, 2, ...
    graph = {}
    for c in range(1, field.q):  # its point (c, 1) stands for all
        products = field.multiply[field.add[heights, minus[c]], field.add[1:, minus_one]]
        apart = set(np.flatnonzero((products != minus_one).all(axis=1)).tolist())
        if c in apart:
            graph[c] = apart - {c}
    return graph


def largest_clique(graph: dict[int, set[int]], candidates: set[int], beat: int = 0) -> list[int]:
    """It is empty unless it has more than `beat` vertices."""
    best: list[int] = []
    remaining = sorted(candidates)
    while len(remaining) > max(beat, len(best)):
        vertex, needed = remaining.pop(), max(beat, len(best))
        clique = [*largest_clique(graph, graph[vertex].intersection(remaining), needed - 1), vertex]
        if len(clique) > needed:
            best = clique
    return best


def main() -> None:
    lines = ["q,products"]
    for q in range(19, MAX_ORDER + 1, 3):
        # If q - 2 is a prime power too, its whole PGL is larger and as distant.
        if len(factorise(q)) == 1 < len(factorise(q - 2)):
            graph = compatible_hyperbolas(GaloisField(q))
            products = largest_clique(graph, set(graph))
            while math.comb((len(products) + 1) * q, 2) * q * q > MAX_SYMBOL_PAIRS:
                products.pop()
            lines.append(f"{q},{bytes(products).hex()}")
    TABLE.write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
