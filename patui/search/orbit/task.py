"""What passes between the coordinator and a worker. All of it is small."""

from dataclasses import dataclass
from functools import cached_property

from patui.search.clique.orbits import Orbits, Space
from patui.search.clique.points import Points, action_of
from patui.search.orbit.group import Group, regenerate
from patui.search.protocol import Problem


@dataclass(frozen=True)
class Brief:
    """A problem without its start code, which may be too large to send."""

    n: int
    d: int
    equidistant: bool
    seed: int

    @classmethod
    def of(cls, problem: Problem) -> "Brief":
        return cls(
            problem.instance.n, problem.instance.d, problem.instance.equidistant, problem.seed
        )

    def space(self, group: Group) -> Space:
        return Space(action_of(group.elements), self.n, self.d, self.equidistant)


@dataclass(frozen=True, eq=False)
class Packing:
    """A code as a group's generators and the orbits chosen."""

    generators: Points
    order: int
    orbits: Orbits

    @cached_property
    def size(self) -> int:
        return self.orbits.size

    def group(self) -> Group:
        return regenerate(self.generators, self.order)


@dataclass(frozen=True, eq=False)
class Task:
    brief: Brief
    number: int
    generators: Points
    start: Packing | None
    """A code of a larger group, to go on from."""
    rival: int
    """The best size so far, which decides how much of the allowance a group deserves."""
    allowance: int
    """In units of work."""


@dataclass(frozen=True, eq=False)
class Outcome:
    packing: Packing
    work: int
    evaluations: int
    """Orbits found and moves made."""
