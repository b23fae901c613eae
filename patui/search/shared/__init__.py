"""The parts that the searchers `ea`, `random`, `tabu` and `whole` share.

This file declares the options of the evolutionary algorithm (EA), and imports no compiled code.
"The paper" is Mariot et al., "On the Difficulty of Evolving Permutation Codes". docs/methods.md
describes each crossover and mutation.
"""

from collections.abc import Iterable

from patui.errors import InputError
from patui.quantities import parse_fraction
from patui.search.options import Option, choice, count
from patui.search.protocol import Problem

CROSSOVERS = (
    *("pmx", "upmx", "ox", "ox2", "opx", "pbx", "obx"),
    *("cyclic", "cyclic2", "ulx", "dpx", "cosa", "spx"),
)
MUTATIONS = ("swap", "insert", "inversion", "scramble")
_DEFAULT_MUTATIONS = MUTATIONS[:3]  # ECF, the framework that the paper used, has no scramble


def _parse_operators(value: object) -> str:
    """Return "default", "all", or the given names of operators in a fixed order, with commas."""
    text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
    names = set(text.lower().replace(",", " ").split())
    known = (*CROSSOVERS, *MUTATIONS)
    if unknown := sorted(names - {*known, "default", "all"}) or not names:
        given = unknown[0] if isinstance(unknown, list) else text
        raise InputError(f"operators must be default, all or of {', '.join(known)}, not {given!r}.")
    if "all" in names:
        return "all"
    if names == {"default"}:
        return "default"
    if "default" in names:
        names |= {*CROSSOVERS, *_DEFAULT_MUTATIONS}
    return ",".join(name for name in known if name in names)


def chosen_operators(operators: str) -> tuple[list[int], list[int]]:
    """Return the indices in `CROSSOVERS` and in `MUTATIONS` that the `operators` option selects.

    If it names no crossover, or no mutation, the default ones of that kind are used.
    """
    names = (*CROSSOVERS, *MUTATIONS) if operators == "all" else operators.split(",")

    def places(kind: tuple[str, ...], default: Iterable[str]) -> list[int]:
        return [kind.index(name) for name in [name for name in kind if name in names] or default]

    return places(CROSSOVERS, CROSSOVERS), places(MUTATIONS, _DEFAULT_MUTATIONS)


FITNESS = choice(
    "fitness",
    "How the EA scores a new word against the code.",
    {
        "fit1": "Sum of the distances that are at least d.",
        "fit2": "Sum of all distances, those under d discounted.",
        "fit3": "The smallest distance. The paper's best.",
        "fit4": "Fewest words closer than d.",
    },
    default="fit3",
)
POPULATION = count("population", "Individuals in the EA's population.", 3, 100_000, default=1000)
TOURNAMENT = count("tournament", "Individuals drawn for each tournament.", 3, 100, default=3)
MUTATION_RATE = Option(
    "mutation_rate",
    "The chance that a child is mutated.",
    lambda value: parse_fraction(value, "mutation rate"),
    default=0.3,
    metavar="RATE",
)
OPERATORS = Option(
    "operators",
    "Crossovers and mutations to draw from: default, all, or names such as pmx,ox,swap.",
    _parse_operators,
    default="default",
    metavar="NAMES",
    is_list=True,
)


def check_tournament(problem: Problem) -> None:
    """Raise `InputError` if a tournament would need more individuals than the population has."""
    options = problem.options
    if options["tournament"] > options["population"]:
        raise InputError(
            f"A tournament of {options['tournament']} needs a population at least that large, "
            f"not {options['population']}."
        )
