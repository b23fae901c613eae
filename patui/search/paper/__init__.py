"""The searchers `ea` and `random`, which grow a code one word at a time as "the paper" does.

The paper is Mariot, Picek, Jakobovic, Djurasevic and Leporati, "On the Difficulty of Evolving
Permutation Codes", arXiv 2111.13252. These are its Algorithms 1 and 2, and docs/methods.md lists
the departures from the printed text. This file declares the searchers and their options.
"""

from patui.errors import InputError, Setting
from patui.metrics import METRICS
from patui.quantities import parse_count
from patui.search.options import Option
from patui.search.protocol import Engine, Problem, Searcher
from patui.search.shared import (
    FITNESS,
    MUTATION_RATE,
    OPERATORS,
    POPULATION,
    TOURNAMENT,
    check_tournament,
)
from patui.search.shared.parts import BUILT_IN, Parts

PAPER_BUDGET = 10**7  # the evaluations in one of the paper's runs
KEEPING_POLICY = "plain"  # the one policy that never removes a word


def _parse_stagnation(value: object) -> str | int:
    if value in ("default", "printed"):
        return str(value)
    if not str(value).strip()[:1].isdigit():
        raise InputError(f"stagnation must be default, printed or a number, not {str(value)!r}.")
    return parse_count(value, "stagnation")


POLICY = BUILT_IN.options["policy"]
STAGNATION = Option(
    "stagnation",
    "Evaluations without a gain before a reset: default is min(n!, 1e5), printed is the max.",
    _parse_stagnation,
    default="default",
    metavar="default|printed|N",
)


def _check_policy(problem: Problem) -> None:
    if problem.keep and (policy := problem.options[POLICY.name]) != KEEPING_POLICY:
        raise InputError(
            f"The {policy} policy removes words, so ",
            *(Setting("keep"), " needs ", Setting(POLICY.name, KEEPING_POLICY), "."),
        )


def _check_evolution(problem: Problem) -> None:
    check_tournament(problem)
    _check_policy(problem)


def _evolution(problem: Problem) -> Engine:
    if Parts(problem.plugins).to_compile(problem.options):
        from patui.search.paper.plugged import PluggedEvolution

        return PluggedEvolution(problem)
    from patui.search.paper.engine import Evolution

    return Evolution(problem)


def _random_search(problem: Problem) -> Engine:
    from patui.search.paper.engine import RandomSearch

    return RandomSearch(problem)


EA = Searcher(
    "ea",
    "The paper's genetic algorithm: evolves one word at a time.",
    _evolution,
    options=(FITNESS, POLICY, POPULATION, TOURNAMENT, MUTATION_RATE, OPERATORS, STAGNATION),
    default_budget=PAPER_BUDGET,
    metrics=tuple(METRICS.values()),
    takes_plugins=True,
    keeps_words=True,
    check=_check_evolution,
)
RANDOM = Searcher(
    "random",
    "The paper's baseline: takes the first valid draw, whatever the fitness.",
    _random_search,
    options=(POLICY, STAGNATION),
    ignores={"fitness": "Random search takes the first valid draw, so fitness has no effect."},
    default_budget=PAPER_BUDGET,
    metrics=tuple(METRICS.values()),
    keeps_words=True,
    check=_check_policy,
)
