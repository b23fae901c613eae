"""What `patui inspect` finds, worked out in the background for the Code tab."""

from collections.abc import AsyncIterator, Callable
from typing import TypeVar

from patui.actions.codes import NamedCode
from patui.actions.inspection import Inspection
from patui.codes.histogram import Histogram
from patui.deadline import OutOfTimeError, time_limit
from patui.tui.background import StopOrQuit, in_background
from patui.tui.widgets.facts import Fact

T = TypeVar("T")

_STEP_SECONDS = 60  # nobody asked for this work, so it may not hold a processor for long
_GENERATORS_SHOWN = 12  # a code of few long words may have hundreds
_TOO_SLOW = f"A step took over {_STEP_SECONDS} s. `patui inspect` can take longer."


async def within(seconds: float | None, job: Callable[[], T]) -> T:
    """Run a job in the background under a time limit. It is stopped if the caller is cancelled."""
    stop = StopOrQuit()

    def limited() -> T:
        with time_limit(seconds, stop):
            return job()

    try:
        return await in_background(limited)
    finally:
        stop.set()


class Structure:
    """The inspection of one code. If it is interrupted, it goes on from the step it had reached."""

    def __init__(self, named: NamedCode, histogram: Histogram) -> None:
        self.named, self._histogram = named, histogram
        self._found: Inspection | None = None
        self._steps: list[Callable[[], None]] = []

    async def progress(self) -> AsyncIterator[Inspection]:
        """Yield the inspection as it stands, and again after each further step."""
        if self._found is None:
            self._found = await in_background(lambda: Inspection(self.named, self._histogram))
            self._steps = self._found.steps()
        yield self._found
        while self._steps:
            try:
                await within(_STEP_SECONDS, self._steps[0])
            except OutOfTimeError:
                self._found.obstacle = _TOO_SLOW
            del self._steps[0]
            yield self._found

    def facts(self) -> list[Fact]:
        if not (found := self._found):
            return []
        unknown = "working…" if self._steps else "not known"
        labelled = found.structure_facts().items()
        facts: list[Fact] = [(label.lower(), value or unknown) for label, value in labelled]
        if found.obstacle:
            facts.append(("why not", found.obstacle))
        if lines := found.generator_lines():
            if len(lines) > _GENERATORS_SHOWN:
                lines[_GENERATORS_SHOWN:] = [f"and {len(lines) - _GENERATORS_SHOWN} more"]
            facts.append(("generators", "\n".join(lines)))
        return facts
