"""The tuned numbers of the symmetry search.

`benchmarks/orbit.py` measures the time that the search takes to reach given sizes, and how that
changes when one of these numbers is set so as to switch a mechanism off. No number is tuned to an
instance. Work is in the units of `Effort`, which are roughly nanoseconds.
"""

from dataclasses import dataclass
from typing import NamedTuple

MAX_ORBITS = 8000  # the most in a code that the search continues from, which keeps saving quick


class Stage(NamedTuple):
    """One step in the search for the best orbits of a group. Each is longer than the last."""

    nearness: float
    """The stage is entered only with a code of at least this share of the best size so far."""
    share: float
    """The share of the task's work that it may use."""
    patience: int
    """It ends after this many moves without a gain, times the number of orbits."""


@dataclass(frozen=True)
class Parameters:
    # Which kind of group gets the next task. See `Scheduler`.
    sharpness: float = 6
    """The inverse temperature among scales. Groups that reach 89% of the best get half the time."""
    base_sharpness: float = 4
    """The same among base groups. It is lower, since a base group's best comes late and by luck."""
    exploration: float = 0.03
    """The weight that an arm keeps however badly it has done, so that none is ruled out."""
    first_cost: float = 400
    """The work for each orbit that an arm's tasks are expected to take, until one has run."""
    descent_share: float = 0.25
    """The share of the time that goes to improving the best codes, under subgroups of their groups.
    It is small because new groups gain more, but only a descent can build on a given code."""

    # How much work a task may do.
    first_allowance: int = 15_000_000
    """A task's work at the start. Small tasks let the search try many groups early."""
    allowance_growth: float = 0.003
    """A task may also use this share of all the work so far, so long runs search more deeply."""
    most_allowances: int = 16
    """How many allowances a task may get because its conflicts are costly to compute."""
    stages: tuple[Stage, ...] = (
        Stage(0.75, 0.15, 2),
        Stage(0.9, 1, 20),
        Stage(0.98, 1, 200),
    )
    """The stages of a task without a base group in the Hamming distance."""
    atlas_stages: tuple[Stage, ...] = (
        Stage(0.7, 0.25, 4),
        Stage(0.85, 1, 25),
        Stage(0.97, 1, 200),
    )
    """The stages of any other task. There a search may stay well below its final size for long."""

    # How a group is drawn. See `Sources`.
    unusual: float = 0.25
    """The chance of the less usual choice, such as an element that inverts the words."""
    twist_chance: float = 0.5
    """How often a group of relabellings is made to move the positions as well."""
    translation_chance: float = 0.8
    """At d = n - 1 past n = 16, how often a large enough group starts from translations. Other
    groups seldom contain them there, and shorter words are searched well without."""
    overshoot: float = 3
    """A group may be this many times larger than the order that was asked for."""
    misses: int = 4
    """After this many elements in a row that fail to enlarge a group, it is taken as it is."""
    largest_index: float = 10
    """A descent takes a subgroup that is up to this many times smaller."""
    size_slack: float = 1.5
    """A group up to this many times smaller than was asked for is accepted as readily."""
    redraws: int = 8
    """How many groups may be drawn in search of one that is new and about as large as wanted."""
    hopeless_share: float = 0.8
    """A task that samples its orbits ends once it cannot expect this share of the best size."""
    poor_share: float = 0.9
    """A group has done badly if it stays below this share of the best size so far."""
    poor_penalty: int = 8
    """Such a try counts as this many, which makes the group less likely to be tried again."""
    aversion: float = 1
    """A group that has been tried k times is 1 + k * aversion times less likely to be accepted."""

    # Which groups are kept for descents.
    elites: int = 32
    """How many of the best groups are kept for each base group."""

    # How large a code a task can search on from.
    most_fixed_words: int = 50_000
    """A larger code gets no rounds, since listing compares each word with all the kept words."""
    most_orbits: int = MAX_ORBITS
    """A task that numbers all the words or cosets ends at about so many orbits."""

    # How a code is improved when its group has too many orbits to list. See `OrbitPacker`.
    rounds: int = 16
    """A task's work is cut into this many rounds, each of which replaces some of the orbits."""
    few_orbits: int = 40
    """A code with fewer orbits than this is often given up, and rebuilt from one orbit."""
    first_drop: float = 0.3
    """The share of the orbits that the first round replaces."""
    drop_factors: tuple[float, float] = (1.1, 2 / 3)
    """That share grows by the first factor if all the replacements could be listed, and otherwise
    shrinks by the second."""
