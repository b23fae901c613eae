"""How an option of a search is declared, and the options that searchers have in common.

The command line's flags, the app's form and the keywords of `patui.build` are all made from these
declarations.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from patui.errors import InputError, Setting
from patui.limits import MAX_SIZE
from patui.quantities import parse_count, parse_duration

MAX_SEED = 2**63 - 1  # the largest signed 64-bit integer


@dataclass(frozen=True)
class Option:
    """One setting. `name` is its Python keyword, and `flag` its form on the command line."""

    name: str
    help: str
    parse: Callable[[object], Any]
    """Turns typed text or a Python value into a JSON value, or raises `InputError`."""
    default: Any = None
    choices: Mapping[str, str] = field(default_factory=dict)
    """For an option with a fixed set of values: each value, and a line that explains it."""
    metavar: str = "N"
    is_list: bool = False
    """Whether its value is a list with commas."""

    @property
    def flag(self) -> str:
        return Setting(self.name).as_flag()


def choice(name: str, help: str, choices: Mapping[str, str], default: str) -> Option:
    """Return an option that takes one of a few named values."""

    def parse(value: object) -> str:
        if str(value) not in choices:
            raise InputError(f"{name} must be one of {', '.join(choices)}, not {str(value)!r}.")
        return str(value)

    return Option(name, help, parse, default, choices, "|".join(choices))


def count(name: str, help: str, low: int, high: int, default: int | None = None) -> Option:
    """Return an option that takes a whole number from `low` to `high`."""
    return Option(name, help, lambda value: parse_count(value, name, low, high), default)


BUDGET = Option(
    "budget",
    "Stop after this many evaluations: 10000000, 1e7 or 10M.",
    lambda value: parse_count(value, "budget"),
)
TIME = Option(
    "time", "Stop after this long: 30, 30s, 5m or 2h.", parse_duration, metavar="DURATION"
)
TARGET = count("target", "Stop once the code has this many words.", 1, MAX_SIZE)
SEED = count("seed", "The same seed gives the same code. Random if left out.", 0, MAX_SEED)
COMMON = (BUDGET, TIME, TARGET, SEED)

WORKERS = count("workers", "Threads to search on; all cores if left out.", 1, 256)
SCHEDULER = Option(
    "scheduler", "Search on the Dask cluster at this address.", str, metavar="ADDRESS"
)
PLACEMENT = (WORKERS, SCHEDULER)
"""Options that say where the work runs. They never change its result."""
