"""What passes between the coordinator and a worker. All of it is small."""

from dataclasses import dataclass
from functools import cached_property

from patui.codes.instance import Instance
from patui.search.clique.orbits import Orbits
from patui.search.clique.points import Points
from patui.search.orbit.group import ListedGroup, regenerate

NO_BASE = -1


@dataclass(frozen=True, eq=False)
class Packing:
    """A code as a group's generators and the orbits chosen: of words, or of cosets."""

    generators: Points
    order: int
    orbits: Orbits
    base: int = NO_BASE
    """Its place among the instance's base groups."""
    base_order: int = 1

    @cached_property
    def size(self) -> int:
        return self.orbits.size * self.base_order

    def group(self) -> ListedGroup:
        return regenerate(self.generators, self.order)


@dataclass(frozen=True, eq=False)
class Task:
    instance: Instance
    seed: int
    number: int
    empty: Packing
    """The groups to work with, and no orbit yet."""
    start: Packing | None
    """A code of a larger group, to go on from."""
    to_beat: int
    """The best size so far, which decides how much of the allowance a group deserves."""
    allowance: int
    """In units of work."""


@dataclass(frozen=True, eq=False)
class Attempt:
    """What came of a task."""

    packing: Packing
    work: int
    evaluations: int
    """Orbits found and moves made."""
