"""A group of isometries with all its elements written out."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from patui.arrays import Integers
from patui.kernels import inlined, kernel
from patui.kernels.bits import popcount
from patui.kernels.simd import equal, load32, lookup, store
from patui.search.clique.points import IDENTITY, POINTS, POSITIONS, SIDE, Points

MAX_ORDER = 1 << 17
_MIXER = 0x2545_F491_4F6C_DD1D  # any odd number with well-mixed bits


@dataclass(frozen=True, eq=False)
class Group:
    generators: Points
    elements: Points

    @property
    def order(self) -> int:
        return len(self.elements)

    @cached_property
    def types(self) -> Integers:
        """By element: a hash of its cycle types, which conjugate elements share."""
        types = np.empty(self.order, np.int64)
        hash_cycle_types(self.elements, types)
        return types

    @property
    def fingerprint(self) -> int:
        """Equal for conjugate groups, and seldom for others."""
        return int(self.types.sum())


TRIVIAL = Group(np.empty((0, POINTS), np.uint8), IDENTITY[None].copy())


def generate(generators: Points, d: int, max_order: int = MAX_ORDER) -> Group | None:
    """The group, or None if it is too large or moves every word by less than d."""
    elements = np.empty((max_order + 1, POINTS), np.uint8)
    elements[0] = IDENTITY
    table = np.zeros(2 << max_order.bit_length(), np.int64)
    order = _close(generators, elements, elements.view(np.int64), table, d)
    return Group(generators, elements[:order]) if order else None


def regenerate(generators: Points, order: int = MAX_ORDER) -> Group:
    """A group that `generate` has accepted before."""
    group = generate(generators, 0, order)
    assert group is not None
    return group


@inlined
def _mix(value: int) -> int:
    value *= _MIXER
    return value ^ value >> 29


@kernel
def _close(generators: Points, elements: Points, limbs: Integers, table: Integers, d: int) -> int:
    """Multiply out from the identity in row 0. `limbs` views the elements, for hashing them."""
    identity, order, done = load32(elements, 0), 1, 0
    while done < order:
        element = load32(elements, done * POINTS)
        done += 1
        for generator in range(len(generators)):
            product = lookup(load32(generators, generator * POINTS), element)
            moved = ~equal(product, identity) & (1 << POINTS) - 1
            if moved == 0:
                continue
            if (moved & POSITIONS == 0 or moved >> SIDE == 0) and popcount(moved) < d:
                return 0
            store(elements, order * POINTS, product)
            slot = 0
            for limb in limbs[order]:
                slot = _mix(slot + limb)
            slot = _mix(slot) >> 32 & len(table) - 1
            while (
                table[slot]
                and popcount(equal(load32(elements, table[slot] * POINTS), product)) < POINTS
            ):
                slot = slot + 1 & len(table) - 1
            if not table[slot]:
                table[slot] = order
                order += 1
                if order == len(elements):
                    return 0
    return order


@kernel
def hash_cycle_types(elements: Points, types: Integers) -> None:
    for row in range(len(elements)):
        seen = positions = symbols = 0
        for first in range(POINTS):
            point, length = first, 0
            while not seen >> point & 1:
                seen |= 1 << point
                point, length = elements[row, point], length + 1
            cycle = _mix(_mix(length))
            positions, symbols = (
                positions + cycle * (first < SIDE),
                symbols + cycle * (first >= SIDE),
            )
        types[row] = _mix(_mix(positions)) + _mix(_mix(symbols))


@kernel
def order_modulo(element: Points, elements: Points) -> int:
    """The first power of `element` that lies in the group with these elements."""
    base = power = load32(element, 0)
    exponent = 1
    while True:
        for row in range(len(elements)):
            if popcount(equal(power, load32(elements, row * POINTS))) == POINTS:
                return exponent
        power, exponent = lookup(base, power), exponent + 1


def power(element: Points, exponent: int) -> Points:
    result = IDENTITY
    for bit in f"{exponent:b}":
        result = result[result]
        if bit == "1":
            result = element[result]
    return result
