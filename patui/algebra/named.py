"""The permutation groups that have names. Constructions and the symmetry search both draw on them.

Each is given by the transversals of its stabiliser chain, from the last point down. Their order
fixes the order of a code's rows, by which encoded messages are read, so it must never change.

Over GF(q), the element x is the point q - 1 - x and infinity is q, so that the chain runs through
infinity, 0 and 1.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from patui.algebra.cosets import SymbolGroup
from patui.algebra.fields import GaloisField, factorise
from patui.algebra.groups import StabiliserChain
from patui.algebra.words import lengthen
from patui.arrays import Integers, Words


@dataclass(frozen=True)
class NamedGroup:
    """Its figures are known without making any of its elements."""

    name: str
    degree: int
    order: int
    minimal_degree: int
    """The fewest points that an element moves: the group's Hamming distance."""
    transitivity: int
    chain: Callable[[], list[Words]]
    """Where the group has a regular subgroup, that is the first transversal: a Latin square."""


def cyclic(n: int) -> NamedGroup:
    return NamedGroup(f"cyclic Latin square of order {n}", n, n, n, 1, lambda: [_shifts(n)])


def symmetric(n: int) -> NamedGroup:
    def chain() -> list[Words]:
        return [lengthen(_shifts(m), n) for m in range(n, 1, -1)]

    return NamedGroup(f"symmetric group S{n}", n, math.factorial(n), 2, n - 1, chain)


def alternating(n: int) -> NamedGroup:
    def chain() -> list[Words]:
        return [lengthen(_even_shifts(m), n) for m in range(n, 2, -1)]

    return NamedGroup(f"alternating group A{n}", n, math.factorial(n) // 2, 3, n - 2, chain)


def affine_line(q: int) -> NamedGroup:
    def chain() -> list[Words]:
        field = GaloisField(q)
        return [field_words(q, field.add), field_words(q, field.multiply[1:])]

    return NamedGroup(f"affine group AGL(1,{q})", q, q * (q - 1), q - 1, 2, chain)


def projective_line(q: int) -> NamedGroup:
    def chain() -> list[Words]:
        affine = [lengthen(words, q + 1) for words in affine_line(q).chain()]
        return [field_words(q, _singer_cycle(GaloisField(q))), *affine]

    return NamedGroup(f"projective group PGL(2,{q})", q + 1, q**3 - q, q - 1, 3, chain)


def semilinear(q: int, projective: bool) -> NamedGroup:
    """A map that involves a field automorphism fixes at most a line over the largest subfield."""
    linear = projective_line(q) if projective else affine_line(q)
    ((p, k),) = factorise(q).items()
    if k == 1:
        return linear

    def chain() -> list[Words]:
        automorphisms = field_words(q, (GaloisField(q).power(p**step) for step in range(k)))
        return [*linear.chain(), lengthen(automorphisms, linear.degree)]

    return replace(
        linear,
        name=f"semilinear group {'PΓL(2' if projective else 'AΓL(1'},{q})",
        order=linear.order * k,
        minimal_degree=q - p ** (k // min(factorise(k))),
        chain=chain,
    )


def affine_space(p: int, k: int) -> NamedGroup:
    """AGL(k,p), for a prime p and k > 1."""
    shift, shear, scale = (np.eye(k, dtype=int) for _ in range(3))
    shear[0, 1], scale[0, 0] = 1, GaloisField(p).primitive
    chain = partial(_affine_chain, p, [np.roll(shift, 1, axis=1), shear, scale])
    q, name = p**k, f"affine group AGL({k},{p})"
    order = q * math.prod(q - p**step for step in range(k))
    return NamedGroup(name, q, order, q - q // p, 3 if p == 2 else 2, chain)


def _affine_chain(p: int, matrices: list[Integers]) -> list[Words]:
    """Of the translations, and then the matrices, which act on row vectors."""
    k = len(matrices[0])
    places = p ** np.arange(k)
    vectors = np.arange(p**k)[:, None] // places % p
    images = [*(vectors + unit for unit in np.eye(k, dtype=int)), *(vectors @ m for m in matrices)]
    return _generated([image % p @ places for image in images])


def _generated(generators: list[Integers]) -> list[Words]:
    return [
        level.astype(np.uint8)
        for level in StabiliserChain(len(generators[0]), generators).transversals()
    ]


def _mathieu(n: int, order: int, minimal_degree: int, *generators: str) -> NamedGroup:
    def chain() -> list[Words]:
        images = np.tile(np.arange(n), (len(generators), 1))
        for row, text in zip(images, generators, strict=True):
            for written in re.findall(r"[\d ]+", text):
                cycle = [int(point) for point in written.split()]
                row[cycle] = np.roll(cycle, -1)
        return _generated(list(images))

    return NamedGroup(f"Mathieu group M{n}", n, order, minimal_degree, 5 - n % 2, chain)


_FIVE_CYCLES = "(1 18 4 2 6)(5 21 20 10 7)(8 16 13 9 12)(11 19 22 14 17)"
MATHIEU = (
    _mathieu(11, 7920, 8, "(0 1 2 3 4 5 6 7 8 9 10)", "(2 6 10 7)(3 9 4 5)"),
    _mathieu(
        *(12, 95_040, 8),
        "(0 4)(1 2)(3 5)(6 8)(7 10)(9 11)",
        "(0 6 5)(1 8 10)(2 9 3)(4 11 7)",
        "(0 6 7 4)(1 3 5 11)",
    ),
    _mathieu(23, 10_200_960, 16, f"({' '.join(map(str, range(23)))})", _FIVE_CYCLES),
    _mathieu(
        *(24, 244_823_040, 16),
        "(0 20 2 8 14 19 16 18 11 23 5 21)(1 10 9 7 6 15 4 22 13 3 17 12)",
        "(0 12)(1 21)(2 3)(4 19)(5 10)(6 18)(7 11)(8 13)(9 23)(14 22)(15 16)(17 20)",
        _FIVE_CYCLES,
    ),
)

# Two matrices over GF(2) that generate A7, each row a number of four bits.
_A7 = np.array([[14, 4, 9, 5], [4, 12, 2, 9]])[:, :, None] >> np.arange(4) & 1
AFFINE_A7 = NamedGroup(
    "affine group 2^4:A7", 16, 40_320, 12, 3, partial(_affine_chain, 2, list(_A7))
)


def primitive_groups(degree: int) -> Iterator[NamedGroup]:
    """The largest of these groups on so many points, short of the alternating one."""
    if len(factors := factorise(degree)) == 1:
        ((p, k),) = factors.items()
        yield semilinear(degree, projective=False)
        if k > 1:
            yield affine_space(p, k)
    if len(factorise(degree - 1)) == 1:
        yield semilinear(degree - 1, projective=True)
    yield from (group for group in (*MATHIEU, AFFINE_A7) if group.degree == degree)


def generators_of(chain: list[Words]) -> Words:
    """A few elements that generate the whole group, the same every time."""
    random = np.random.default_rng(0)
    chosen: list[Words] = []
    group = SymbolGroup(chain[0].shape[1], chosen)
    while group.order < math.prod(map(len, chain)):
        element = chain[0][0]
        for transversal in chain:
            element = element[transversal[random.integers(len(transversal))]]
        if element not in group:
            chosen.append(element)
            group = SymbolGroup(group.n, chosen)
    return np.array(chosen)


def field_words(q: int, maps: Iterable[Integers]) -> Words:
    """Maps on GF(q) or on its projective line, as permutations of the points."""
    values = np.array(list(maps))
    points = np.append(np.arange(q)[::-1], q)[: values.shape[1]]  # its own inverse
    return np.ascontiguousarray(points[values[:, points]], np.uint8)


def _singer_cycle(field: GaloisField) -> Iterator[Integers]:
    """The q + 1 ways in which multiplying in GF(q^2) moves the projective line over GF(q)."""
    minus_norm = field.times(-1, field.irreducible_constants(1)[0])
    yield np.arange(field.q + 1)
    for v in range(field.q):
        yield field.ratio([field.add[1, v], 1], [minus_norm, v])


def _shifts(n: int) -> Words:
    return ((np.arange(n)[:, None] + np.arange(n)) % n).astype(np.uint8)


def _even_shifts(n: int) -> Words:
    """A Latin square of even permutations: the shifts, with two symbols swapped in odd ones."""
    square = _shifts(n)
    if n % 2 == 0:
        square[1::2, [0, 2]] = square[1::2, [2, 0]]
    return square
