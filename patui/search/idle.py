"""The engine of a run that has a code and has not begun to search. It needs no compiling."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from patui.search.protocol import Panel, State

if TYPE_CHECKING:
    from patui.codes.code import Code


@dataclass(frozen=True)
class Idle:
    start: "Code"
    exhausted: bool = False
    evaluations: int = 0

    @property
    def best(self) -> int:
        return self.start.size

    @property
    def current(self) -> int:
        return self.best

    def advance(self, limit: int, seconds: float) -> None:
        """There is nothing to do."""

    def code(self) -> "Code":
        return self.start

    def panel(self) -> Panel:
        return Panel("Before any search", (("words at hand", f"{self.best:,}"),))

    def save(self) -> State:
        return {}

    def restore(self, state: State) -> None:
        """It saves nothing."""

    def rest(self) -> None:
        """Nothing runs."""
