"""A code described by a group of isometries and one word from each of its orbits.

An isometry is one permutation of 2n points: the positions 0..n-1, then the symbols n..2n-1. It
keeps the two halves or swaps them. Read a word w as the n edges {p, n + w[p]}; the isometry maps
each end of each edge, which gives the image word. Swapping the halves inverts the word.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from patui.algebra.cosets import SymbolGroup
from patui.algebra.groups import StabiliserChain, cycles
from patui.algebra.words import are_permutations, first_occurrences, inverses, lengthen
from patui.arrays import Integers, Isometries, Words
from patui.errors import PatuiError
from patui.limits import MAX_LENGTH, max_words
from patui.metrics import Isometry
from patui.pulse import pulsing

_BATCH_WORDS = 1 << 17
"""Roughly how many words are made at a time when orbits are expanded, to limit the memory used."""


@dataclass(frozen=True, eq=False)
class Symmetry:
    """The code is the union of the representatives' orbits under the generated group."""

    generators: Isometries
    representatives: Words
    order: int

    @classmethod
    def relabelling(cls, generators: Words, representatives: Words, order: int) -> "Symmetry":
        """Return the symmetry of a union of cosets of a group that permutes only the symbols."""
        count, n = generators.shape
        positions = np.tile(np.arange(n, dtype=np.int16), (count, 1))
        return cls(np.hstack((positions, generators.astype(np.int16) + n)), representatives, order)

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
        """Return the words of the code, or only the first `limit`, always in the same order."""
        group = StabiliserChain(2 * self.n, self.generators)
        transversals = group.transversals()
        step = max(1, _BATCH_WORDS // group.order)
        words = np.asarray(self.representatives, np.uint8)
        batches = [words[:0]]
        wanted = group.order * len(self.representatives) if limit is None else limit
        for start in range(0, len(self.representatives), step):
            if wanted <= 0:
                break
            batches.append(_orbits(words[start : start + step], transversals, wanted))
            wanted -= len(batches[-1])
        return np.concatenate(batches)

    def split(self) -> "Split":
        """Compute the group from its generators, and separate the part that only relabels."""
        n, generators, words = self.n, self.generators.astype(np.int64), self.representatives
        inverting = generators[generators[:, 0] >= n][:1]
        if len(inverting):  # take Schreier generators of the subgroup that does not invert
            turn, back = inverting[0], np.argsort(inverting[0])
            halves = [(g[back], turn[g]) if g[0] >= n else (g, turn[g[back]]) for g in generators]
            generators = np.concatenate(halves)
            words = np.concatenate((words, apply_isometry(turn, words)))
        relabellings, moving = generators[:, n:] - n, []
        if (generators[:, :n] != np.arange(n)).any():
            # A stabiliser chain fixes its highest points first. Make those the positions, so that
            # its last levels are the subgroup that only relabels.
            swap = np.roll(np.arange(2 * n), n)
            chain = StabiliserChain(2 * n, swap[generators[:, swap]])
            levels = list(zip(chain.base(), chain.transversals(), strict=True))
            moving = [swap[level[:, swap]] for point, level in levels if point >= n]
            fixing = [level[:, :n] for point, level in levels if point < n]
            relabellings = np.concatenate([relabellings[:0], *fixing])
        group = SymbolGroup(n, relabellings)
        order = group.order * math.prod(map(len, moving)) * (1 + len(inverting))
        return Split(order, group, moving, generators[:, :n].astype(np.uint8), words)

    def lengthened(self, n: int) -> "Symmetry":
        """Return the symmetry of the code once new symbols are appended to give it length n."""
        old = self.n
        generators = np.tile(np.arange(2 * n, dtype=np.int16), (len(self.generators), 1))
        generators[self.generators[:, 0] >= old] = np.roll(np.arange(2 * n), n)
        points = np.r_[:old, n : n + old]
        generators[:, points] = points[self.generators]
        return Symmetry(generators, lengthen(self.representatives, n), self.order)

    def describe(self) -> list[str]:
        """Return each generator in cycle notation, with positions and symbols counted from 0."""
        return [describe_isometry(generator) for generator in self.generators]

    def to_json(self) -> dict[str, Any]:
        return {
            "order": self.order,
            "generators": self.generators.tolist(),
            "representatives": self.representatives.tolist(),
        }

    @classmethod
    def from_json(cls, value: dict[str, Any]) -> "Symmetry":
        """Read what `to_json` wrote. Raises `ValueError` if a word or a generator is not valid."""
        words, order = np.array(value["representatives"]), value["order"]
        if words.ndim != 2 or not 2 <= words.shape[1] <= MAX_LENGTH:
            raise ValueError("its representatives are not words of one length")
        n = words.shape[1]
        generators = np.array(value["generators"] or np.empty((0, 2 * n), int))
        if words.dtype.kind != "i" or not are_permutations(words).all():
            raise ValueError("a representative is not a permutation")
        if generators.shape[1:] != (2 * n,) or generators.dtype.kind != "i":
            raise ValueError(f"a generator does not have {2 * n} images")
        mixing = np.ptp(generators[:, :n] // n, axis=1)
        if not are_permutations(generators).all() or mixing.any():
            raise ValueError("a generator is not an isometry")
        if type(order) is not int:
            raise ValueError("its order is not a whole number")
        return cls(generators.astype(np.int16), words.astype(np.uint8), order)


class Split(NamedTuple):
    """A symmetry's group, divided into the subgroup that only relabels the symbols and the rest."""

    order: int
    """The order of the whole group, as computed from its generators."""
    relabellings: SymbolGroup
    moving: list[Integers]
    """The transversals of the stabiliser chain that move positions. None of them inverts words."""
    shuffles: Words
    """How each generator of the subgroup that does not invert permutes the positions."""
    words: Words
    """The representatives and, if the group inverts, an inverted image of each."""

    def leaders(self) -> Words:
        """Return the leader (the canonical word) of each coset of `relabellings` in the code."""
        lead, most = self.relabellings.leaders, max_words(self.relabellings.n)
        step = max(1, _BATCH_WORDS // math.prod(map(len, self.moving)))
        batches, count = [], 0
        for start in range(0, len(self.words), step):
            words = lead(self.words[start : start + step])
            batches.append(_orbits(words, self.moving, most + 1, lead))
            if (count := count + len(batches[-1])) > most:
                batches = [_distinct(np.concatenate(batches))]
                if (count := len(batches[0])) > most:
                    raise PatuiError(f"The code has more than {most:,} cosets, which is the limit.")
        return _distinct(np.concatenate(batches))


def _distinct(words: Words) -> Words:
    rows = first_occurrences(words)
    return words if len(rows) == len(words) else words.take(rows, axis=0)


def _orbits(
    words: Words,
    transversals: list[Integers],
    limit: int,
    reduce: Callable[[Words], Words] = lambda words: words,
) -> Words:
    """Return up to `limit` words of the orbits of these words, each passed through `reduce`.

    The orbits are grown under ever larger subgroups of the chain. Repeats are removed at each step,
    so a short orbit is cheap even if the group is large.
    """
    for transversal in reversed(transversals):
        if len(words) >= limit:
            break
        images = [
            words,
            *(apply_isometry(isometry, words) for isometry in pulsing(transversal[1:])),
        ]
        words = _distinct(reduce(np.concatenate(images)))
    return words[:limit]


def apply_isometry(isometry: Integers, words: Words) -> Words:
    """Return the image of each word under one isometry."""
    n = words.shape[1]
    positions, symbols = isometry[:n] % n, isometry[n:] % n
    moved = words
    if (symbols != np.arange(n)).any():
        relabelled = words.tobytes().translate(bytes(symbols.tolist()).ljust(256))
        moved = np.frombuffer(relabelled, np.uint8).reshape(-1, n)
    if (positions != np.arange(n)).any():
        moved = moved.take(np.argsort(positions), axis=1)
    return inverses(moved) if isometry[0] >= n else moved


def describe_isometry(isometry: Integers) -> str:
    """Return an isometry in cycle notation, with positions and symbols counted from 0."""
    n = len(isometry) // 2
    halves = {"positions": isometry[:n] % n, "symbols": isometry[n:] % n}
    steps = [
        name + " " + "".join(f"({' '.join(map(str, cycle))})" for cycle in found)
        for name, images in halves.items()
        if (found := cycles(images))
    ]
    if isometry[0] >= n:
        steps.append("then invert" if steps else "invert")
    return ", ".join(steps) or "identity"
