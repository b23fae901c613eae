"""The one loop that drives a search, for the app, the commands, Python and studies.

A searcher supplies an engine, which holds the state of the search and can advance it a little.
`Run` advances the engine in short slices. Between two slices it checks the limits, verifies the
best code if that is due (see `verifying.py`), and publishes the progress for other threads to read.
Effort is counted in evaluations: one evaluation is one unit of the searcher's work, such as scoring
a candidate word.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from threading import Event
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from patui.codes.code import Code, verify_extension, vouch_for
from patui.errors import InputError, PatuiError, Setting, worded
from patui.known.bounds import Bounds, bounds, proven_upper
from patui.quantities import MAX_COUNT
from patui.search.given_group import check_preserved
from patui.search.kept import Kept
from patui.search.progress import Point, Progress, Status, with_point
from patui.search.protocol import CountsGains, Engine, Idle, MayHang, Proves, State
from patui.search.registry import SEARCHERS
from patui.search.settings import Settings
from patui.search.verifying import Grace, Rounds

SHORTEST_SLICE = 0.0005  # seconds; in a shorter slice the loop's own overhead would dominate
LONGEST_SLICE = 0.04  # seconds; short enough that a pause seems immediate
_SLICES_SO_FAR = 40  # a slice lasts 1/40 of the time so far, so a short run still has a curve
_FALLBACK_SECONDS = (
    1.0  # between copies of the state to fall back on, as a large one is slow to copy
)

_CARRIED = "carried_evaluations"
"""The key, in a saved state, of the evaluations that an earlier engine spent on the same run."""
_HOW_TO_SEARCH = "Returned without a search. To look for a larger code, give `time` or `budget`."


@dataclass(frozen=True)
class Snapshot:
    """The saved state of a run. Together with its settings, it is enough to continue the run."""

    state: State
    seconds: float
    history: tuple[Point, ...]

    @classmethod
    def of_effort(cls, evaluations: int, seconds: float, history: tuple[Point, ...]) -> "Snapshot":
        """Return a snapshot that starts a new engine, but keeps a run's counts and curve."""
        return cls({_CARRIED: np.array([evaluations], np.int64)}, seconds, history)


@dataclass(frozen=True)
class Result:
    """What `build` returns: a verified code, and how the search for it went.

    A result can be passed to any patui function that takes a code, and to `numpy.asarray`.

    Attributes
    ----------
    code : Code
        The largest code that was found.
    size : int
        Its number of words.
    origin : str
        The construction or the search that it came from.
    status : str
        Why the search stopped: the size is proven "optimal", or the "largest" that is possible with
        `keep`, the target is "reached", the budget or time is "finished", the code is "full", that
        is, too large to search on from, or `on_progress` has "paused" it.
    evaluations : int
        The effort spent, in the unit of `budget`.
    seconds : float
        The time spent searching and verifying, without starting the searcher.
    bounds : Bounds
        What is known about the size of the largest such code.
    settings : Settings
        Every option of the search, including the `seed` that repeats it.
    notes : tuple of str
        Remarks on how it ended, such as how to search further.
    history : tuple of (int, int)
        Rows of evaluations and the largest size by then, from the code that the search began with.
        For ea and random there is a row for each gain, at its exact evaluation. Other searchers may
        report a gain a little late, or several as one.

    Examples
    --------
    >>> result = patui.build(8, 6)
    >>> print(result.size, result.status, result.origin)
    336 optimal projective group PGL(2,7)
    """

    code: Code
    settings: Settings
    status: Status
    evaluations: int
    seconds: float
    notes: tuple[str, ...] = ()
    history: tuple[tuple[int, int], ...] = field(default=(), repr=False)

    @property
    def size(self) -> int:
        return self.code.size

    @property
    def origin(self) -> str:
        return self.code.origin

    @property
    def bounds(self) -> Bounds:
        return bounds(self.settings.instance)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return self.code.__array__(dtype, copy)


class Run:
    """A search under way. One thread drives it, and any thread may read `progress`.

    Starting an engine compiles its kernels if they are not cached, which takes some seconds. So a
    run that begins with a code holds it in an `Idle` engine, and starts the real one only if there
    is something to search for. To continue from a `snapshot`, give the same `start` as the run that
    made the snapshot had. If its `code()` is given too, as `verified`, neither is verified again.
    """

    def __init__(
        self,
        settings: Settings,
        start: Code | None = None,
        snapshot: Snapshot | None = None,
        verified: Code | None = None,
    ) -> None:
        if verified is not None:
            vouch_for(verified, settings.d)
        elif start is not None:
            start = start.measured_in(settings.metric)
            _check_start(start, settings)
        elif settings.keep:
            raise InputError(
                Setting("keep"), " needs a code to extend: give ", Setting("start"), "."
            )
        self.settings = settings
        self.given = start
        """The code to start from, as it was given. The searcher may choose another `start`."""
        self._searcher = SEARCHERS[settings.searcher]
        self._optimum = proven_upper(settings.instance)
        problem = settings.problem()
        self._problem = replace(problem, goal=min(self._optimum, problem.goal), start=start)
        if snapshot is None and self._searcher.opening and not problem.confined:
            code, settled = self._searcher.opening(self._problem)
            self._problem = replace(self._problem, start=code)
            if settled and settings.open_ended:
                self.settings = replace(settings, time=0.0)
        self._restore(snapshot or Snapshot({}, 0.0, ()))
        self._verified = verified or self._verify(self.start)
        self._rounds = Rounds(self._seconds)
        self._keep_fallback()
        self._publish(Status.PAUSED)

    @property
    def start(self) -> Code | None:
        """The code that the search builds on: the one given, or the searcher's own choice."""
        return self._problem.start

    @property
    def notes(self) -> tuple[str, ...]:
        """Warnings to show the user before the search begins."""
        waiting = isinstance(self._engine, Idle) and self._ending() is None
        waiting = waiting and not self._problem.confined  # such a search never sets its start aside
        caveat = waiting and self._searcher.caveat(self._engine.code(), self._problem)
        return (*self.settings.notes, *([caveat] if caveat else ()))

    def _restore(self, snapshot: Snapshot) -> None:
        self._seconds, self._history = snapshot.seconds, snapshot.history
        state = dict(snapshot.state)
        self._carried = int(state.pop(_CARRIED, [0])[0])
        if self.start is not None and not state:
            self._engine: Engine = Idle(self.start)
            return
        self._engine = self._searcher.engine(self._problem)
        try:
            if state:
                self._engine.restore(state)
        except (KeyError, IndexError, TypeError, ValueError) as error:
            raise PatuiError(f"The saved search state is damaged ({error}).") from error

    def prepare(self, stop: Event | None = None) -> None:
        """Start the engine, if there is something to search for. This may compile."""
        stop = stop or Event()
        if isinstance(self._engine, Idle) and self._ending() is None and not stop.is_set():
            with Grace(stop.is_set, time.perf_counter).or_abandoned():
                self._engine = self._searcher.engine(self._problem)
            self._publish(Status.PAUSED)

    def run(
        self, stop: Event | None = None, after_slice: Callable[[], None] = lambda: None
    ) -> Status:
        """Search until the run is over or `stop` is set, which leaves it paused.

        The time limit counts everything in the loop, verifying and `after_slice` included.
        """
        stop = stop or Event()
        self.prepare(stop)
        if isinstance(self._engine, MayHang):
            self._engine.heed(stop)
        zero = time.perf_counter() - self._seconds

        def clock() -> float:
            return time.perf_counter() - zero

        grace = Grace(lambda: stop.is_set() or clock() >= self._deadline, clock)
        try:
            while self._ending() is None and not stop.is_set():
                self._advance()
                if self._rounds.is_due(
                    clock(), self._engine.best, self._verified.size, self._deadline
                ):
                    self._catch_up(grace, clock)
                self._seconds = clock()
                if self._is_verified and self._seconds >= self._fallback_due:
                    self._keep_fallback()
                self._publish(Status.RUNNING)
                after_slice()
            self._engine.rest()
            if not self._is_verified:
                self._catch_up(grace, clock)
                self._seconds = clock()
            if not self._is_verified and self._seconds >= self._deadline:
                self._engine, self._history = self._fallback
        finally:
            self._engine.rest()
            self._publish(Status.PAUSED)
        return self.progress.status

    def code(self) -> Code:
        """Return the best code that has passed a check which shares no code with the search.

        The engine may hold a larger one while it runs, or if a stop has cut the check short.
        """
        return self._verified

    def snapshot(self) -> Snapshot:
        effort = Snapshot.of_effort(self._carried, self._seconds, self._history)
        return replace(effort, state=self._engine.save() | (effort.state if self._carried else {}))

    def result(self) -> Result:
        now = self.progress
        notes = (*[_HOW_TO_SEARCH] * now.skipped_search, *now.shortfall)
        if self.given is not None:
            kept = Kept.of(self.given, self.code())
            advice = (worded(each, Setting.as_keyword) for each in kept.advice(self.settings))
            notes += (*advice, str(kept))
        effort = now.evaluations, now.seconds
        return Result(self.code(), self.settings, now.status, *effort, notes, self._gains())

    def _gains(self) -> tuple[tuple[int, int], ...]:
        """Return a row of evaluations and size for each size that the best code was seen to have.

        The history shows a gain at the end of its slice, and the engine may know it exactly.
        """
        reached = {point.best: point.evaluations for point in reversed(self._history)}
        reached.setdefault(self.progress.best, self.progress.evaluations)
        if isinstance(self._engine, CountsGains):
            reached |= {size: self._carried + at for size, at in self._engine.gains().items()}
        return tuple(
            (reached[size], size) for size in sorted(reached) if size <= self.progress.best
        )

    @property
    def _deadline(self) -> float:
        return math.inf if self.settings.time is None else self.settings.time

    @property
    def _is_verified(self) -> bool:
        return self._verified.size >= self._engine.best

    def _verify(self, base: Code | None) -> Code:
        """Return the engine's best code, verified. A `base` that it mostly repeats saves time."""
        code, start = self._engine.code(), self.start
        if self.settings.keep and start is not None and code.head(start.size) != start:
            raise PatuiError("The search has not kept the words of its start.")
        if base is not None:
            verify_extension(code, base, self.settings.d)
        code.verify(self.settings.d, equidistant=self.settings.equidistant)
        return code

    def _catch_up(self, grace: Grace, clock: Callable[[], float]) -> None:
        """Verify the engine's best code, unless the grace runs out first."""
        began = clock()
        with grace.or_abandoned():
            self._verified = self._verify(self._verified)
            self._keep_fallback()
        self._rounds.record(began, clock())

    def _keep_fallback(self) -> None:
        """Copy the run as it is, to return to if the time runs out on verifying a later code.

        The evaluations are then those that gave the verified code, so as a budget they repeat it.
        """
        engine = self._engine
        state = {} if self.settings.time is None else engine.save()
        stand_in = Idle(self._verified, False, engine.evaluations, state, engine.panel())
        self._fallback = stand_in, self._history
        self._fallback_due = self._seconds + _FALLBACK_SECONDS

    def _advance(self) -> None:
        seconds = min(LONGEST_SLICE, max(SHORTEST_SLICE, self._seconds / _SLICES_SO_FAR))
        self._engine.advance((self.settings.budget or MAX_COUNT) - self._carried, seconds)

    def _evaluations(self) -> int:
        return self._carried + self._engine.evaluations

    def _ending(self) -> Status | None:
        """Return the reason why the search is over, or None if it can go on."""
        settings, engine = self.settings, self._engine
        if engine.best >= self._optimum:
            return Status.OPTIMAL
        if settings.target is not None and engine.best >= settings.target:
            return Status.REACHED
        if settings.keep and isinstance(engine, Proves) and engine.proven:
            return Status.LARGEST
        if engine.exhausted or engine.best >= settings.capacity:
            return Status.FULL
        spent = settings.budget is not None and self._evaluations() >= settings.budget
        return Status.FINISHED if spent or self._seconds >= self._deadline else None

    def _publish(self, unless_over: Status) -> None:
        """Renew `progress`. Its status is `unless_over` until the search is over and verified."""
        engine = self._engine
        point = Point(self._evaluations(), self._seconds, engine.current, engine.best)
        if not self._history or self._history[-1].evaluations != point.evaluations:
            self._history = with_point(self._history, point)
        status = (self._is_verified and self._ending()) or unless_over
        if status is not Status.RUNNING:
            size = self._verified.size
            point = point._replace(current=min(point.current, size), best=size)
        self.progress = Progress(self.settings, status, *point, self._history, engine.panel())


def compile_ahead(name: str, metric: str) -> None:
    """Start a searcher's engine on a small instance, which leaves its kernels in the cache."""
    searcher = SEARCHERS[name]
    problem = Settings.create(7, 5, searcher=name, metric=metric, target=2, seed=0).problem()
    start = Code([range(7)], metric=metric) if searcher.opening else None
    searcher.engine(replace(problem, start=start))


def _check_start(start: Code, settings: Settings) -> None:
    if not start.size:
        raise InputError("The code to start from has no words.")
    if start.n != settings.n:
        raise InputError(f"The code to start from has length {start.n}, not n = {settings.n}.")
    try:
        start.verify(settings.d, equidistant=settings.equidistant)
    except PatuiError as error:
        raise InputError("Cannot start from that code. ", error) from error
    if settings.group:
        check_preserved(start, settings.group)
