"""The engine of the `ea` searcher when it calls plug-ins, which may fail or never return."""

from threading import Event

import numpy as np

from patui.errors import StoppedError
from patui.search.paper.engine import Evolution
from patui.search.paper.hooks import Hooks
from patui.search.plugins.compiler import compiled
from patui.search.plugins.decorators import Kind
from patui.search.plugins.endless import finishes
from patui.search.plugins.faults import explained
from patui.search.plugins.frame import new_frame
from patui.search.protocol import Problem
from patui.search.shared.parts import Parts


class PluggedEvolution(Evolution):
    """Once this has raised an error it may be halfway through a step, and must not be saved."""

    _needs_wide_words = True

    def __init__(self, problem: Problem) -> None:
        self._parts = Parts(problem.plugins).to_compile(problem.options)
        self._compiled = [compiled(part) for part in self._parts]
        self._hooks: Hooks | None = None
        self._stop = Event()
        super().__init__(problem)

    def heed(self, stop: Event) -> None:
        self._stop = stop

    def _search(self, limit: int, goal: int) -> None:
        if self._hooks is None or self._hooks.frame.code is not self._builder.wide:
            self._hooks = self._new_hooks()
            self._evolve(self._hooks, 0, 0)  # compiles, which must not pass for a loop
        hooks, record = self._hooks, self._hooks.frame.record

        def give_up() -> None:
            self._compiled[record.called].given_up[0] = 1

        if not finishes(lambda: self._evolve(hooks, limit, goal), self._stop, give_up):
            what = "did not return when the search had to stop. Is one of its loops endless?"
            raise StoppedError(self._parts[record.called].mistake(what))
        if record.failed:
            raise explained(self._parts[record.called], hooks.frame)

    def _new_hooks(self) -> Hooks:
        places = {part.kind: place for place, part in enumerate(self._parts)}
        return Hooks(
            np.array([each.entry.address for each in self._compiled], np.int64),
            places.get(Kind.FITNESS, -1),
            places.get(Kind.POLICY, -1),
            new_frame(self._builder.wide, self._rule.d, self._rng),
            np.zeros(self._problem.instance.n, np.uint8),
        )
