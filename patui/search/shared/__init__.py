"""The parts that the searchers `ea`, `random`, `tabu` and `whole` share.

This file declares the options of the evolutionary algorithm (EA), and imports no compiled code.
`parts.py` has the fitnesses, policies, crossovers and mutations among which they choose.
"""

from patui.errors import InputError
from patui.quantities import parse_fraction
from patui.search.options import Option, count
from patui.search.protocol import Problem
from patui.search.shared.parts import BUILT_IN

FITNESS = BUILT_IN.options["fitness"]
OPERATORS = BUILT_IN.options["operators"]
POPULATION = count("population", "Individuals in the EA's population.", 3, 100_000, default=1000)
TOURNAMENT = count("tournament", "Individuals drawn for each tournament.", 3, 100, default=3)
MUTATION_RATE = Option(
    "mutation_rate",
    "The chance that a child is mutated.",
    lambda value: parse_fraction(value, "mutation rate"),
    default=0.3,
    metavar="RATE",
)


def check_tournament(problem: Problem) -> None:
    """Raise `InputError` if a tournament would need more individuals than the population has."""
    options = problem.options
    if options["tournament"] > options["population"]:
        raise InputError(
            f"A tournament of {options['tournament']} needs a population at least that large, "
            f"not {options['population']}."
        )
