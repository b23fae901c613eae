"""The base groups whose cosets the search may work on. Choosing them compiles nothing."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise, permutations

import numpy as np

from patui.algebra import named
from patui.algebra.groups import StabiliserChain
from patui.algebra.words import lengthen, products
from patui.arrays import Isometries, Words
from patui.codes.instance import Instance
from patui.codes.symmetry import Symmetry
from patui.metrics import HAMMING

MAX_ORDER = 1 << 17  # of a group that is listed
MAX_LENGTH = 16  # a word fills one vector, and a coset's number one integer
_LEAST_LENGTH = 11  # below, a row through all the words costs no more than a row from a ball
_MAX_COSETS = 1 << 29  # the near set has a bit for each
_MAX_BALL = 1 << 25
_MAX_SPARE_POINTS = 4
_MAX_SHORTFALL = 100  # how many times smaller than the largest a base group may be


@dataclass(frozen=True, eq=False)
class Base:
    """A group of positions that is itself a code."""

    name: str
    generators: Words
    group: StabiliserChain
    twists: Words
    """Elements that normalise it, on the positions that it moves. The others are free."""

    @property
    def isometries(self) -> Isometries:
        """The generators as a code has them: acting on the symbols."""
        n = self.group.degree
        still = np.broadcast_to(np.arange(n), self.generators.shape)
        return np.hstack([still, self.generators.astype(int) + n]).astype(np.int16)


@cache
def bases(instance: Instance) -> tuple[Base, ...]:
    """Named groups and their normal subgroups, the largest first, wherever cosets can pay."""
    n = instance.n
    if instance.metric != HAMMING:  # the only way to move the positions is to reverse them
        straight = np.arange(n, dtype=np.uint8)
        return (
            Base(
                "", straight[None][:0], StabiliserChain(n, []), np.array([straight, straight[::-1]])
            ),
        )
    ball = instance.metric.ball_size(n, instance.d - 1)
    if instance.equidistant or not _LEAST_LENGTH <= n <= MAX_LENGTH or ball > _MAX_BALL:
        return ()
    found: dict[tuple[int, int], Base] = {}
    for degree in range(n, n - _MAX_SPARE_POINTS - 1, -1):
        for parent in named.primitive_groups(degree):
            for base in _normal_subgroups(parent, n):
                cosets = math.factorial(n) // base.group.order
                # If the ball fell at random, a second coset should be likely to escape it.
                hopeful = cosets <= _MAX_COSETS and ball <= cosets * (math.log(cosets) + 2)
                if hopeful and _is_nested(base.group) and _is_code(base, parent, instance.d):
                    found.setdefault((degree, base.group.order), base)
    largest = max((order for _, order in found), default=0)
    kept = (base for base in found.values() if base.group.order * _MAX_SHORTFALL >= largest)
    return tuple(sorted(kept, key=lambda base: -base.group.order))


def base_of(symmetry: Symmetry, instance: Instance) -> int | None:
    """The base group that a find was made over, whose generators its own begin with."""
    n = instance.n
    for place, base in enumerate(bases(instance)):
        own, rest = np.split(symmetry.generators, [len(base.generators)])
        fits = np.array_equal(own, base.isometries) and (rest[:, :n] < n).all()
        if fits and _normalised(base, rest[:, n:] - n):
            return place if StabiliserChain(2 * n, rest).order <= MAX_ORDER else None
    return None


def _normalised(base: Base, others: Isometries) -> bool:
    return all(x[g][np.argsort(x)] in base.group for x in others for g in base.generators)


def _normal_subgroups(parent: named.NamedGroup, n: int) -> Iterator[Base]:
    """The group itself, the linear part of a projective one, and its commutator subgroup."""
    chain = parent.chain()
    generators = named.generators_of(chain)
    subgroups = {parent.name: generators}
    subgroups[f"commutator subgroup of the {parent.name}"] = _derived(generators)
    if parent.name.endswith(f"PΓL(2,{parent.degree - 1})"):
        linear = named.projective_line(parent.degree - 1)
        subgroups[linear.name] = named.generators_of(linear.chain())
    for name, own in subgroups.items():
        group = StabiliserChain(n, lengthen(own, n))
        yield Base(name, lengthen(own, n), group, _twists(chain, group))


def _derived(generators: Words) -> Words:
    """Generators of the commutator subgroup: commutators, and their conjugates."""
    degree, chosen = generators.shape[1], list[Words]()
    waiting = [a[b][np.argsort(b[a])] for a, b in permutations(generators, 2)]
    while waiting:
        if (element := waiting.pop()) not in StabiliserChain(degree, chosen):
            chosen.append(element)
            waiting += [other[element][np.argsort(other)] for other in generators]
    return np.array(chosen, np.uint8).reshape(-1, degree)


def _twists(chain: list[Words], group: StabiliserChain) -> Words:
    """The identity, and the parent's involutions outside the group, from its last stabilisers."""
    tail = chain[-2:]
    elements = products(tail, math.prod(map(len, tail)))
    squares = np.take_along_axis(elements, elements, axis=1)
    involutions = elements[(squares == elements[0]).all(axis=1)]
    outer = [t for t in involutions if lengthen(t[None], group.degree)[0] not in group]
    return np.array([elements[0], *outer[:1]])


def _is_nested(group: StabiliserChain) -> bool:
    levels = zip(group.base(), group.transversals(), strict=True)
    orbits = [set(transversal[:, point].tolist()) for point, transversal in levels]
    return bool(orbits) and all(inner < outer for outer, inner in pairwise(orbits))


def _is_code(base: Base, parent: named.NamedGroup, d: int) -> bool:
    if parent.minimal_degree >= d or base.group.order == parent.order:
        return parent.minimal_degree >= d
    chain = [transversal.astype(np.uint8) for transversal in base.group.transversals()]
    moved = products(chain, base.group.order)[1:] != np.arange(base.group.degree)
    return bool(moved.sum(axis=1).min() >= d)
