"""The lists of values that a study compares, and their combinations.

An axis is an option of the searchers, such as the fitness function, for which a study takes a list.
A variant is a searcher with one value from each of the axes that it has.
"""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from patui.errors import InputError, Setting
from patui.search.paper import EA, POLICY, STAGNATION
from patui.search.protocol import Searcher
from patui.search.registry import SEARCHERS, find_searcher
from patui.search.settings import Settings
from patui.search.shared import FITNESS, MUTATION_RATE, OPERATORS, POPULATION, TOURNAMENT
from patui.search.shared.parts import Parts

MAX_VARIANTS = 100  # limits the statistical tests, since every pair of variants is compared

AXES = (FITNESS, POLICY, POPULATION, MUTATION_RATE, TOURNAMENT, STAGNATION, OPERATORS)
"""The searchers' options for which a study can compare a list of values."""
_OPERATOR_SET = r"[^;\s][^;]*"  # one value of operators is itself a list, so semicolons part them


def values_in(cells: Sequence[Settings]) -> dict[str, list[Any]]:
    """Return the searchers of these cells, and their values of each option in `AXES`."""
    lists = {"searcher": [cell.searcher for cell in cells]} | {
        option.name: [cell.options[option.name] for cell in cells if option.name in cell.options]
        for option in AXES
    }
    return {name: distinct(values) for name, values in lists.items() if values}


def distinct(values: Iterable[Any]) -> list[Any]:
    return list(dict.fromkeys(values))


def items_of(value: object, item: str = r"[^,\s]+") -> list[object]:
    """Return the distinct entries of a value or a list. Text is split into matches of `item`."""
    items: list[object] = []
    for part in value if isinstance(value, list | tuple) else [value]:
        items += re.findall(item, part) if isinstance(part, str) else [part]
    if not items:
        raise InputError("A list needs at least one value.")
    return distinct(items)


def _declares(searcher: Searcher, name: str) -> bool:
    return any(option.name == name for option in searcher.options)


def unused_options(searcher_names: object) -> list[str]:
    """Return the names of the options in `AXES` that none of these searchers has."""
    searchers = [find_searcher(name) for name in items_of(searcher_names)]
    return [o.name for o in AXES if not any(_declares(s, o.name) for s in searchers)]


def parse_axes(
    given: Mapping[str, object], searchers: list[Searcher], parts: Parts
) -> dict[str, list[Any]]:
    """Return the list of values for each given option, or raise if no searcher has that option."""
    known = {option.name: option for option in AXES}
    axes = {}
    for name, value in given.items():
        if name not in known:
            raise InputError(f"A study has no option named {name!r}.")
        option = known[name]
        if not any(_declares(searcher, name) for searcher in searchers):
            users = " and ".join(s.name for s in SEARCHERS.values() if _declares(s, name))
            raise InputError(
                "No searcher in this study uses ", Setting(name), f", which is for {users}."
            )
        values = items_of(value, _OPERATOR_SET) if option is OPERATORS else items_of(value)
        axes[name] = distinct(map(parts.options.get(name, option).parse, values))
    for part in () if any(s.takes_plugins for s in searchers) else parts.plugins_in(axes):
        raise InputError(f"No searcher in this study can use the {part}, which is for {EA.name}.")
    return axes


def combine(
    searchers: Iterable[Searcher], axes: Mapping[str, list[Any]], parts: Parts
) -> list[dict[str, Any]]:
    """Return the options of each variant: each searcher with every choice of the values it uses."""
    combinations: list[dict[str, Any]] = []
    for searcher in searchers:
        usable = {o.name: axes[o.name] for o in searcher.options if o.name in axes}
        for name in () if searcher.takes_plugins else usable:  # None stands for the default
            usable[name] = [v for v in usable[name] if not parts.plugins_in({name: v})] or [None]
        check_variants(len(combinations) + math.prod(map(len, usable.values())))
        for values in product(*usable.values()):
            chosen = {"searcher": searcher.name, **dict(zip(usable, values, strict=True))}
            combinations.append(chosen | {"plugin": parts.plugins_in(chosen)})
    return combinations


def check_variants(variants: int) -> None:
    if variants > MAX_VARIANTS:
        raise InputError(f"A study compares at most {MAX_VARIANTS} variants. Shorten its lists.")
