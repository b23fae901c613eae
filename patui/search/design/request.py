"""What a user asks of `design`, and how its progress is followed."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from threading import Event
from time import perf_counter

from patui.errors import InputError, PatuiError, Sentence, Setting
from patui.limits import MAX_LENGTH, check_length, check_size, parse_size
from patui.metrics import HAMMING, Metric, find_metric
from patui.metrics.metric import factorial
from patui.pulse import listening
from patui.quantities import parse_count, parse_flag
from patui.search.options import SEED, TIME
from patui.search.verifying import Grace

MOST_WORDS = 65_536
"""The most that are searched on or compared in pairs, which takes time that grows as the square."""


def split_sizes(text: str, n: int) -> list[str]:
    """Return the sizes in a list such as "16,32,64".

    A text such as "1,000" or "128,256" is one size with a thousands separator, provided that there
    are so many words of length n.
    """
    with suppress(InputError):
        if parse_size(text) <= factorial(min(n, MAX_LENGTH)) or ",0" in text:
            return [text]
    return text.split(",")


def parse_budget(value: object) -> int:
    """Return a design's budget, which unlike that of a run may be 0."""
    return parse_count(value, "budget", low=0)


@dataclass(frozen=True)
class Request:
    n: int
    size: int
    metric: Metric = HAMMING
    time: float | None = None
    """Seconds to search for a larger distance."""
    budget: int | None = None
    """Evaluations to search for a larger distance. With 0 nothing is searched for."""
    seed: int | None = None
    neighbours: bool = False
    derangements: bool = False
    """Whether no word may leave a symbol in its own place."""

    def __post_init__(self) -> None:
        if self.seed is not None or self.neighbours:
            both = Sentence(Setting("seed"), " and ", Setting("neighbours"))
            check_size(self.n, self.size, both, " need a code within that limit.")
        if self.seed is not None and self.size > MOST_WORDS and not self.metric.counts_places:
            raise InputError(
                Setting("seed"),
                f" takes at most {MOST_WORDS:,} words in the {self.metric.noun}, since a shuffled "
                "code has to be verified pair by pair.",
            )
        if self.neighbours and not self.metric.counts_places:
            raise InputError(
                Setting("neighbours"),
                f" reorders the positions, which would change the {self.metric.noun}.",
            )
        if self.derangements:
            self._check_derangements()

    def _check_derangements(self) -> None:
        every = sum((-1) ** k * math.perm(self.n, self.n - k) for k in range(self.n + 1))
        if self.size > every:
            kind = "is only 1 derangement" if every == 1 else f"are only {every:,} derangements"
            raise PatuiError(f"There {kind} of length {self.n}, not {self.size:,}.")
        if self.size > MOST_WORDS:
            raise InputError(
                Setting("derangements"),
                f" takes at most {MOST_WORDS:,} words, since they are verified pair by pair.",
            )
        if self.seed is not None and not self.metric.counts_places:
            raise InputError(
                Setting("seed"),
                " does not go with ",
                Setting("derangements"),
                f" here: a shuffle that keeps the {self.metric.noun} leaves symbols in place.",
            )

    @classmethod
    def parse(
        cls,
        n: object,
        size: object,
        metric: str | None = None,
        time: object = None,
        budget: object = None,
        seed: object = None,
        neighbours: object = False,
        derangements: object = False,
    ) -> "Request":
        """Check settings that are given as typed text or as values. None stands for "not given"."""
        check_length(length := parse_count(n, "n"))
        return cls(
            length,
            parse_size(size),
            find_metric(metric),
            None if time is None else TIME.parse(time),
            None if budget is None else parse_budget(budget),
            None if seed is None else SEED.parse(seed),
            parse_flag(neighbours, "neighbours"),
            parse_flag(derangements, "derangements"),
        )


@dataclass(frozen=True)
class Watcher:
    stop: Event = field(default_factory=Event)
    """Once it is set, the search for a larger distance ends, and keeps its best verified result."""
    show: Callable[[float, str], None] = lambda fraction, activity: None
    """Called often with how far the current search has come, and with what it is doing."""

    @contextmanager
    def following(self, activity: str) -> Iterator[None]:
        """Show the block's progress. It raises `Stopped` if it goes on for long after a stop."""

        def show(done: float | None) -> None:
            if done is not None:
                self.show(done, activity)

        self.show(0, activity)
        with listening(show), listening(Grace(self.stop.is_set, perf_counter).check):
            yield
