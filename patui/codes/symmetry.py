"""A code described by a group of isometries and one word from each of its orbits.

An isometry is one permutation of 2n points: the positions 0..n-1, then the symbols n..2n-1. It
keeps the two halves or swaps them. Read a word w as the n edges {p, n + w[p]}; the isometry maps
each end of each edge, which gives the image word. Swapping the halves inverts the word.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from patui.algebra.groups import StabiliserChain, cycles
from patui.algebra.words import first_occurrences, inverses, lengthen
from patui.arrays import Integers, Isometries, Words
from patui.metrics import Isometry

_BATCH_WORDS = 1 << 17


@dataclass(frozen=True, eq=False)
class Symmetry:
    """The code is the union of the representatives' orbits under the generated group."""

    generators: Isometries
    representatives: Words
    order: int

    @property
    def n(self) -> int:
        return int(self.representatives.shape[1])

    @property
    def isometries(self) -> Isometry:
        """The kinds of map that the generators use."""
        halves = self.generators.reshape(-1, 2, self.n) % self.n
        forwards = np.arange(self.n)
        flipped = (halves == forwards[::-1]).all(axis=2)
        shuffled = (halves != forwards).any(axis=2) & ~flipped
        used = {
            Isometry.POSITIONS: shuffled[:, 0].any(),
            Isometry.SYMBOLS: shuffled[:, 1].any(),
            Isometry.REVERSAL: flipped[:, 0].any(),
            Isometry.COMPLEMENT: flipped[:, 1].any(),
            Isometry.INVERSION: (self.generators[:, 0] >= self.n).any(),
        }
        return Isometry(sum(kind.value for kind in used if used[kind]))

    def expand(self, limit: int | None = None) -> Words:
        """The words of the code, always in the same order, or only the first `limit` of them."""
        group = StabiliserChain(2 * self.n, self.generators)
        transversals = group.transversals()
        step = max(1, _BATCH_WORDS // group.order)
        batches = [self.representatives[:0]]
        wanted = group.order * len(self.representatives) if limit is None else limit
        for start in range(0, len(self.representatives), step):
            if wanted <= 0:
                break
            batches.append(
                _orbits(self.representatives[start : start + step], transversals, wanted)
            )
            wanted -= len(batches[-1])
        return np.concatenate(batches)

    def lengthened(self, n: int) -> "Symmetry":
        """The symmetry of the code with new symbols added, in order, at the end of every word."""
        old = self.n
        generators = np.tile(np.arange(2 * n, dtype=np.int16), (len(self.generators), 1))
        generators[self.generators[:, 0] >= old] = np.roll(np.arange(2 * n), n)
        points = np.r_[:old, n : n + old]
        generators[:, points] = points[self.generators]
        return Symmetry(generators, lengthen(self.representatives, n), self.order)

    def describe(self) -> list[str]:
        """Each generator in cycle notation, with positions and symbols counted from 0."""
        return [_describe(generator, self.n) for generator in self.generators]

    def to_json(self) -> dict[str, Any]:
        return {
            "order": self.order,
            "generators": self.generators.tolist(),
            "representatives": self.representatives.tolist(),
        }

    @classmethod
    def from_json(cls, value: dict[str, Any]) -> "Symmetry":
        representatives = np.array(value["representatives"], np.uint8)
        points = 2 * representatives.shape[1]
        generators = np.array(value["generators"], np.int16).reshape(-1, points)
        return cls(generators, representatives, value["order"])


def _orbits(words: Words, transversals: list[Integers], limit: int) -> Words:
    """Orbits under ever larger subgroups. Repeats go at each step, so short orbits stay cheap."""
    for transversal in reversed(transversals):
        if len(words) >= limit:
            break
        words = np.concatenate([_images(isometry, words) for isometry in transversal])
        words = words[first_occurrences(words)]
    return words[:limit]


def _images(isometry: Integers, words: Words) -> Words:
    n = words.shape[1]
    positions, symbols = isometry[:n] % n, isometry[n:] % n
    moved = symbols.astype(np.uint8).take(words).take(np.argsort(positions), axis=1)
    return inverses(moved) if isometry[0] >= n else moved


def _describe(isometry: Integers, n: int) -> str:
    halves = {"positions": isometry[:n] % n, "symbols": isometry[n:] % n}
    steps = [
        name + " " + "".join(f"({' '.join(map(str, cycle))})" for cycle in found)
        for name, images in halves.items()
        if (found := cycles(images))
    ]
    if isometry[0] >= n:
        steps.append("then invert" if steps else "invert")
    return ", ".join(steps) or "identity"
