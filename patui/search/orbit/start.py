"""Which codes the search can build on. Finding out compiles nothing."""

from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.quantities import format_size
from patui.search.orbit.bases import MAX_ORDER, base_of

MAX_START_ORBITS = 50_000


def obstacle(start: Code, instance: Instance) -> str | None:
    """Why the search cannot build on this code, if it cannot."""
    symmetry = start.symmetry
    orbits = len(symmetry.representatives) if symmetry else start.size
    if orbits > MAX_START_ORBITS:
        return f"it has {format_size(orbits)} orbits, and the most is {MAX_START_ORBITS:,}"
    large = symmetry and (symmetry.order > MAX_ORDER or not start.listable)
    if symmetry and large and base_of(symmetry, instance) is None:
        return "its group or its words are too many to list"
    return None
