"""Deciding whether the symmetry search can build on a given code, or work with a given group.

The search must be able to hold the code as orbits of a group. This module imports no compiled code,
so the user can be warned before the search begins.
"""

from typing import NamedTuple

from patui.algebra.cosets import SymbolGroup
from patui.algebra.groups import GroupTooLargeError, StabiliserChain
from patui.arrays import Isometries
from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.errors import PatuiError
from patui.known.bounds import proven_upper
from patui.quantities import format_size
from patui.search.given_group import symmetry_with
from patui.search.orbit.bases import MAX_ORDER, NO_BASE, base_of, bases, uses_atlas
from patui.search.protocol import Problem

MAX_START_ORBITS = 50_000  # with more, every task that starts from the code would take seconds
MAX_GIVEN_ORDER = 1 << 20  # every task writes out the group, which then takes up to 200 MB


def obstacle(start: Code, instance: Instance) -> str | None:
    """Return the reason why the search cannot build on this code, or None if it can."""
    symmetry = start.symmetry
    orbits = len(symmetry.representatives) if symmetry else start.size
    if orbits > MAX_START_ORBITS:
        return f"it has {format_size(orbits)} orbits, and the most is {MAX_START_ORBITS:,}"
    if symmetry is None or base_of(symmetry, instance) != NO_BASE:
        return None
    if symmetry.order > MAX_ORDER or not (start.listable or uses_atlas(instance, NO_BASE)):
        return "its group or its words are too many to list"
    return None


class ListedPart(NamedTuple):
    """A given group as a base group, if it is built on one, and the generators beside that."""

    base: int
    generators: Isometries
    order: int
    """The order of the group that these generators make, whose elements are all written out."""


def listed_part(problem: Problem) -> ListedPart:
    """Return the part of the given group to write out. Raise `PatuiError` if it is too large."""
    instance, n = problem.instance, problem.instance.n
    symmetry = symmetry_with(problem.group)
    base, generators = base_of(symmetry, instance), symmetry.generators
    rest = generators[0 if base == NO_BASE else len(bases(instance)[base].generators) :]
    try:
        return ListedPart(base, rest, StabiliserChain(2 * n, rest, MAX_GIVEN_ORDER).order)
    except GroupTooLargeError:
        # Different relabellings give different words, so every orbit has at least as many.
        relabellings = generators[(generators[:, :n] == range(n)).all(axis=1), n:] - n
        if SymbolGroup(n, relabellings).order > proven_upper(instance):
            raise no_valid_orbit(instance) from None
        raise PatuiError(
            f"The group is too large to search under: it has more than {MAX_GIVEN_ORDER:,} "
            "elements. Give a subgroup."
        ) from None


def no_valid_orbit(instance: Instance) -> PatuiError:
    return PatuiError(
        f"The group has no valid orbit: in none are all the words at {instance.apart()}. "
        "So it preserves no such code. Give a subgroup, or another d."
    )
