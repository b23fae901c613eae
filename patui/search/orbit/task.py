"""What the symmetry search sends to a worker, and what comes back.

A code is a set of permutations, called words, of which any two are at least d apart. An isometry is
a map that keeps all distances: it relabels the symbols, permutes the positions or inverts words.
A task names one small group of isometries, and asks for the largest code that is a union of its
orbits. For long words a task may also name a base group, which is a large group that is itself a
code. The small group then acts on the base group's cosets, each of which counts as one word.

Work is counted and not timed, in units of about a nanosecond, so that results repeat exactly.
"""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

from patui.codes.instance import Instance
from patui.search.clique.orbits import Orbits
from patui.search.clique.points import Points
from patui.search.orbit.bases import NO_BASE
from patui.search.orbit.group import ListedGroup, regenerate
from patui.search.orbit.parameters import Parameters


class Source(IntEnum):
    """Where a task's group comes from. To grow a group is to add generators to it."""

    OVERGROUP = 0
    """Grown from a few elements of a larger, well-known group."""
    DESCENT = 1
    """A subgroup of a group that gave a large code. The task starts from that code."""


@dataclass(frozen=True, eq=False)
class Packing:
    """A code, as the generators and order of a group and some of its orbits.

    With a base group, they are orbits of that group's cosets. Otherwise they are orbits of words.
    """

    generators: Points
    """Each is a permutation of the positions and the symbols together."""
    order: int
    orbits: Orbits
    base: int = NO_BASE
    """The base group's index in `bases`."""
    base_order: int = 1

    @cached_property
    def size(self) -> int:
        """The number of words."""
        return self.orbits.size * self.base_order

    def group(self) -> ListedGroup:
        return regenerate(self.generators, self.order)


@dataclass(frozen=True, eq=False)
class Task:
    instance: Instance
    parameters: Parameters
    seed: int
    number: int
    """The task's position in the run, which with the seed fixes its random numbers."""
    empty: Packing
    """The group to work with, as a packing that has no orbits yet."""
    start: Packing | None
    """A code to go on from, whose group contains the task's."""
    to_beat: int
    """The best size so far. A task that stays far below it ends without using its allowance."""
    allowance: int
    """How much work the task may do."""


@dataclass(frozen=True, eq=False)
class Attempt:
    """The result of a task."""

    packing: Packing
    work: int
    evaluations: int
    """The number of orbits found, plus the moves of the tabu search that chose among them."""
