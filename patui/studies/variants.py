"""Short names for what a study compares, the paper's own where it has them."""

from collections import defaultdict
from typing import NamedTuple

from patui.search.paper import EA, POLICY, RANDOM
from patui.search.settings import Settings
from patui.search.shared import FITNESS, MUTATION_RATE, POPULATION
from patui.studies.grid import AXES, Grid

_PAPER_NAMES = {
    (EA.name, "plain"): "EA1",
    (EA.name, "reset"): "EA2",
    (RANDOM.name, "plain"): "RS1",
    (RANDOM.name, "reset"): "RS2",
}
_PREFIXES = {FITNESS.name: "", POPULATION.name: "pop ", MUTATION_RATE.name: "mut "}


class Variant(NamedTuple):
    method: str
    """The searcher with its policy: EA1, EA2, RS1, RS2, tabu and so on."""
    setting: str
    """The fitness function and whatever else the study varies, such as "fit3 pop 100"."""

    def __str__(self) -> str:
        return f"{self.method} {self.setting}".strip()


def variants(grid: Grid) -> list[Variant]:
    """The variant of each cell."""
    values = defaultdict(set)
    for cell in grid.cells:
        for name, value in cell.options.items():
            values[cell.searcher, name].add(value)
    varied = {name for (_, name), seen in values.items() if len(seen) > 1}
    shown = [o.name for o in AXES if o is FITNESS or (o.name in varied and o is not POLICY)]
    return [_variant(cell, shown) for cell in grid.cells]


def _variant(cell: Settings, shown: list[str]) -> Variant:
    method = _PAPER_NAMES.get((cell.searcher, cell.options.get(POLICY.name, "")), cell.searcher)
    parts = [
        f"{_PREFIXES.get(name, name + ' ')}{cell.options[name]}"
        for name in shown
        if name in cell.options
    ]
    return Variant(method, " ".join(parts))
