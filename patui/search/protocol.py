"""The interface between a search algorithm and the rest of patui.

A `Searcher` declares an algorithm: its name, its options and the instances that it accepts. Given a
`Problem`, it makes an `Engine`, which holds the state of one search. Effort is counted in
evaluations. Each searcher defines its own, such as one candidate word scored or one move made.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from threading import Event
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, runtime_checkable

from patui.codes.instance import Instance
from patui.limits import MAX_LENGTH
from patui.metrics import HAMMING, Metric
from patui.quantities import format_size
from patui.search.options import Option
from patui.search.plugins.part import Part

if TYPE_CHECKING:  # NumPy would delay the app's first paint
    from numpy.typing import NDArray

    from patui.codes.code import Code

State = dict[str, "NDArray[Any]"]
"""The whole state of a search, with its random generator, as named arrays of plain numbers."""

Group = tuple[tuple[int, ...], ...]
"""Generators of a group of isometries, each on 2n points as in `codes/symmetry.py`."""


@dataclass(frozen=True)
class Problem:
    """The input of an engine. The budget is left out, so that it cannot influence the search."""

    instance: Instance
    seed: int
    target: int | None
    """The size that the user asked for, if any."""
    goal: int
    """The size at which to stop: the target, a proven bound or the size limit."""
    options: Mapping[str, Any]
    start: "Code | None" = None
    """A code to build on."""
    plugins: tuple[Part, ...] = ()
    """The user's own functions that the options name."""
    keep: bool = False
    """Whether the words of `start` must stay, as the first rows and in their order."""
    group: Group = ()
    """A group that must preserve the code, if the user gave one."""

    @property
    def confined(self) -> bool:
        """Whether only some codes of the instance will do, so that no other may stand in."""
        return self.keep or bool(self.group)


@dataclass(frozen=True)
class Panel:
    """Details of a running search, in a form that the app can draw for any searcher."""

    title: str = ""
    facts: tuple[tuple[str, str], ...] = ()
    """Label and value, such as ("resets", "12")."""
    bars: tuple[tuple[str, int], ...] = ()
    """Label and length of each bar of a small chart, such as the population's fitness."""
    caption: str = ""
    """What the bars count, and what their labels mean."""


class Engine(Protocol):
    """A search as a value that can be advanced a little, saved and restored.

    The state after a number of evaluations depends on the problem alone, never on how the work
    was cut into calls of `advance`.
    """

    @property
    def evaluations(self) -> int: ...

    @property
    def current(self) -> int:
        """The size of the current code, which may be smaller than the best so far."""

    @property
    def best(self) -> int:
        """The size of the largest code so far."""

    @property
    def exhausted(self) -> bool:
        """Whether the code has become too large for this engine to continue."""

    def advance(self, limit: int, seconds: float) -> None:
        """Search for about `seconds`, or until `limit` evaluations in all, or the goal."""

    def code(self) -> "Code":
        """Return the largest code so far, with its origin."""

    def panel(self) -> Panel: ...

    def save(self) -> State:
        """Return a copy of the whole state."""

    def restore(self, state: State) -> None:
        """Load a state that an engine saved for the same problem."""

    def rest(self) -> None:
        """Stop any work in the background. The next `advance` restarts it."""


@runtime_checkable
class CountsGains(Protocol):
    """An engine that knows at which evaluation its largest code gained each word."""

    def gains(self) -> dict[int, int]:
        """Return the evaluation at which each size was first reached, since the last `restore`."""


@runtime_checkable
class Proves(Protocol):
    """An engine that may find out that its code cannot be beaten while it keeps its start."""

    @property
    def proven(self) -> bool: ...


@runtime_checkable
class MayHang(Protocol):
    """An engine that calls a user's functions, so that a slice might never end."""

    def heed(self, stop: Event) -> None:
        """Make `advance` raise `StoppedError` if it goes on for long after `stop` is set."""


@dataclass(frozen=True)
class Idle:
    """A stand-in engine for a run that has a code but is not searching. It compiles nothing.

    It stands either for an engine that has not started, or for one as it was at an earlier moment.
    """

    start: "Code"
    exhausted: bool = False
    evaluations: int = 0
    state: State = field(default_factory=dict)
    details: Panel | None = None

    @property
    def best(self) -> int:
        return self.start.size

    @property
    def current(self) -> int:
        return self.best

    def advance(self, limit: int, seconds: float) -> None:
        """Do nothing, since this engine does not search."""

    def code(self) -> "Code":
        return self.start

    def panel(self) -> Panel:
        ready = (("words ready", format_size(self.best)),)
        return self.details or Panel("Before any search", ready)

    def save(self) -> State:
        return dict(self.state)

    def restore(self, state: State) -> None:
        """Do nothing, since the state of this engine never changes."""

    def rest(self) -> None:
        """Do nothing, since this engine has no work in the background."""


class Opening(NamedTuple):
    """The code that a searcher has before it searches."""

    code: "Code"
    settled: bool
    """Whether a short search is unlikely to beat it."""


@dataclass(frozen=True)
class Searcher:
    """The description of a search algorithm, from which the app and the commands offer it."""

    name: str
    summary: str
    engine: Callable[[Problem], Engine]
    """Imports, compiles and starts the engine."""
    revision: int = 1
    """Raised whenever a change makes a seed give another code, or alters the saved state."""
    past_releases: tuple[str, ...] = ()
    """For each earlier revision, from 1 on, the last release of patui that had it."""
    options: tuple[Option, ...] = ()
    ignores: Mapping[str, str] = field(default_factory=dict)
    """The options that it accepts but does not use, each with a note to tell the user so."""
    default_budget: int | None = None
    """The budget if the user gives neither a budget nor a time. None means the default time."""
    max_length: int = MAX_LENGTH
    metrics: tuple[Metric, ...] = (HAMMING,)
    equidistant: bool = True
    """Whether it can search for codes in which all distances are exactly d."""
    needs_target: bool = False
    takes_plugins: bool = False
    keeps_words: bool = False
    """Whether it obeys `Problem.keep`."""
    takes_group: bool = False
    """Whether it obeys `Problem.group`."""
    lists_words: bool = True
    """Whether it holds its code as an array of all the words, which limits the code's size."""
    check: Callable[[Problem], None] = lambda problem: None
    """Raises `PatuiError` if the settings, each valid alone, do not go together."""
    opening: Callable[[Problem], Opening] | None = None
    """Returns the code to start from, if the searcher chooses that itself."""
    caveat: Callable[["Code", Problem], str | None] = lambda start, problem: None
    """Returns a warning for the user if the engine cannot build on this code, or else None."""

    def release_with(self, revision: int) -> str | None:
        """Return the release that has an earlier revision, or None for any other revision."""
        return self.past_releases[revision - 1] if 0 < revision <= len(self.past_releases) else None
