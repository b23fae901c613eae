"""Ready-made studies. Each has a fixed seed, so it gives everyone the same results.

They repeat the experiments of "the paper": Mariot et al. (arXiv 2111.13252).
"""

from collections.abc import Mapping
from dataclasses import dataclass

from patui.search.options import BUDGET, TIME
from patui.search.paper import PAPER_BUDGET, POLICY
from patui.search.shared import FITNESS
from patui.studies.axes import unused_options
from patui.studies.grid import Grid


@dataclass(frozen=True)
class Preset:
    """A named study, with a one-line summary to show the user."""

    name: str
    summary: str
    options: Mapping[str, str]
    """The arguments of `Grid.create`, as a user would type them."""

    def grid(self, **changes: object) -> Grid:
        """Return the preset's grid, with the given options in place of its own.

        A time limit replaces the preset's budget. Any of its options that none of the chosen
        searchers has is dropped.
        """
        changes = {name: value for name, value in changes.items() if value is not None}
        options: dict[str, object] = dict(self.options)
        if TIME.name in changes:
            del options[BUDGET.name]
        for name in unused_options((options | changes)["searcher"]):
            options.pop(name, None)
        return Grid.create(**options | changes)


_VARIANTS = {
    "searcher": "ea,random",
    "fitness": ",".join(FITNESS.choices),
    "policy": ",".join(POLICY.choices),
    "seed": "1",
}

PAPER = Preset(
    "paper",
    "The paper's experiment: 15 instances, EA1, EA2, RS1 and RS2, four fitness functions, "
    "30 runs of 10M evaluations.",
    {
        "instances": "6-10,n-2 6-10,n-1 6-10,n",
        **_VARIANTS,
        "repetitions": "30",
        "budget": str(PAPER_BUDGET),
    },
)
QUICK = Preset(
    "quick",
    "The paper's variants in about a minute: 6 instances, 10 runs of 1M evaluations.",
    {"instances": "6-8,n-2 6-8,n-1", **_VARIANTS, "repetitions": "10", "budget": "1M"},
)
# The paper tuned the population size and the mutation rate on (7,5), but gives only the values that
# it chose, 1000 and 0.3. The other values here are patui's own.
TUNING = Preset(
    "tuning",
    "The paper's tuning on (7,5), over our choice of population sizes and mutation rates.",
    {
        "instances": "7,5",
        "searcher": "ea",
        "population": "30,100,300,1000,3000",
        "mutation_rate": "0.1,0.3,0.5,0.9",
        "seed": "1",
        "repetitions": "30",
        "budget": str(PAPER_BUDGET),
    },
)

PRESETS = {preset.name: preset for preset in (PAPER, QUICK, TUNING)}
