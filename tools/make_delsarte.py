"""Solve Delsarte's linear programme for M(n,d): `python tools/make_delsarte.py`.

There is an unknown a(C) >= 0 for each conjugacy class C that moves at least d points. The programme
maximises 1 + sum a(C), subject to chi(1) + sum a(C) chi(C) >= 0 for each irreducible character chi.

Floats lose the last digits, so each solution is refined with exact residuals (Gleixner, Steffy and
Wolter, "Iterative refinement for linear programming") until the primal and the dual meet. This
writes the bounds, and the dual solutions that prove them, to patui/known/bounds/.
"""

import math
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import count
from pathlib import Path

import numpy as np
from scipy.optimize import linprog

from patui.metrics import HAMMING

FOLDER = Path(__file__).resolve().parents[1] / "patui" / "known" / "bounds"
MAX_LENGTH = 18
ONE = 1 << 256  # solutions are held in fixed point
GAP = Fraction(1, 10**12)  # between the primal and the dual, in words
MAX_ROUNDS = 20
ZOOM = 1 << 10  # how much finer each round looks than the last
FAR = 1e5  # a bound or a cost past this only upsets the solver

Partition = tuple[int, ...]


def partitions(n: int, largest: int) -> Iterator[Partition]:
    """In falling lexicographic order, so the trivial character is first and the identity last."""
    if n == 0:
        yield ()
    for first in range(min(n, largest), 0, -1):
        yield from ((first, *rest) for rest in partitions(n - first, first))


@cache
def character(beads: int, cycles: Partition) -> int:
    """The Murnaghan-Nakayama rule, on an abacus: removing a rim hook slides one bead down."""
    if not cycles:
        return 1
    total, length = 0, cycles[0]
    for place in range(beads.bit_length() - length):
        ends = (1 | 1 << length) << place
        if beads & ends == 1 << length << place:
            passed = (beads >> place & (1 << length) - 1).bit_count()
            total += (-1) ** passed * character(beads ^ ends, cycles[1:])
    return total


@cache
def character_table(n: int) -> np.ndarray:
    shapes = list(partitions(n, n))
    padded = ((*shape, *[0] * (n - len(shape))) for shape in shapes)
    abaci = [sum(1 << part + n - 1 - row for row, part in enumerate(shape)) for shape in padded]
    return np.array([[character(beads, cycles) for cycles in shapes] for beads in abaci], object)


def centraliser_order(cycles: Partition) -> int:
    return math.prod(length**k * math.factorial(k) for length, k in Counter(cycles).items())


class Programme:
    """In standard form: the unknowns, and then a slack for each character but the trivial one."""

    def __init__(self, n: int, d: int) -> None:
        classes = list(partitions(n, n))
        allowed = [index for index, cycles in enumerate(classes) if n - cycles.count(1) >= d]
        self.characters = character_table(n)[1:, allowed]
        self.degrees = character_table(n)[1:, -1]
        # Columns of about unit length make the table nearly orthogonal, which floats like.
        self.norms = np.array([math.isqrt(centraliser_order(classes[i])) for i in allowed], object)

    def solve(self) -> np.ndarray:
        """An optimal dual solution: a weight for each nontrivial character, in fixed point."""
        rows, columns = self.characters.shape
        matrix = np.hstack(((self.characters / self.norms).astype(float), -np.eye(rows)))
        unknowns, weights = np.zeros(columns, object), np.zeros(rows, object)
        primal_unit, dual_unit = ONE * math.isqrt(self.degrees.max()), ONE
        for _ in range(MAX_ROUNDS):
            slacks = self.characters @ unknowns + ONE * self.degrees
            costs = (-ONE - weights @ self.characters) // self.norms
            result = linprog(
                _floats(np.append(costs, weights), dual_unit),
                A_eq=matrix,
                b_eq=np.zeros(rows),
                bounds=[
                    (-room, None)
                    for room in _floats(np.append(unknowns * self.norms, slacks), primal_unit)
                ],
                options={"presolve": False},
            )
            if not result.success:
                raise SystemExit(result.message)
            unknowns += _fixed(result.x[:columns], primal_unit) // self.norms
            weights += _fixed(result.eqlin.marginals, dual_unit)
            proof = self.proof(weights, 1)
            if proof[0] > 0 and self.upper(proof) - self.lower(unknowns) < GAP:
                return weights
            primal_unit, dual_unit = primal_unit // ZOOM, dual_unit // ZOOM
        raise SystemExit("The primal and the dual did not meet.")

    def lower(self, unknowns: np.ndarray) -> Fraction:
        """The value of the unknowns, once they are shrunk until they are feasible."""
        unknowns = np.maximum(unknowns, 0)
        needed = max(map(Fraction, -self.characters @ unknowns, self.degrees))
        return 1 + Fraction(unknowns.sum()) / max(needed, ONE)

    def proof(self, weights: np.ndarray, unit: int) -> np.ndarray:
        """The weights in whole units, after the largest that the trivial character can have."""
        rounded = np.maximum((weights + unit // 2) // unit, 0)
        return np.insert(rounded, 0, -(rounded @ self.characters).max())

    def upper(self, proof: np.ndarray) -> Fraction:
        return 1 + Fraction(self.degrees @ proof[1:], proof[0])

    def shortest_proof(self) -> tuple[int, np.ndarray]:
        """The optimum rounded down, and a proof of it with as few digits as will do."""
        weights = self.solve()
        bound = math.floor(self.upper(self.proof(weights, 1)))
        proofs = (self.proof(weights, ONE >> bits) for bits in count())
        return bound, next(p for p in proofs if p[0] > 0 and self.upper(p) < bound + 1)


def _floats(values: np.ndarray, unit: int) -> np.ndarray:
    return np.minimum((values / unit).astype(float), FAR)


def _fixed(values: np.ndarray, unit: int) -> np.ndarray:
    return np.array([int(Fraction(value) * unit) for value in values], object)


def main() -> None:
    bounds, duals = ["n,d,value"], ["n,d,weights"]
    for n in range(5, MAX_LENGTH + 1):
        for d in range(4, n):
            bound, proof = Programme(n, d).shortest_proof()
            print(f"M({n},{d}) <= {bound:,}")
            if bound < HAMMING.anticode_bound(n, d):
                weights = " ".join(f"{row}:{weight}" for row, weight in enumerate(proof) if weight)
                bounds.append(f"{n},{d},{bound}")
                duals.append(f"{n},{d},{weights}")
    for name, lines in (("delsarte.csv", bounds), ("delsarte-duals.csv", duals)):
        (FOLDER / name).write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
