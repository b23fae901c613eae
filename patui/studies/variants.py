"""The names of a study's variants. A variant is a searcher with one value for each of its options.

A name has the searcher, its fitness function, and whichever other options the study varies, as in
"EA2 fit3 pop 100". So it gains a part when a second value of some option is added to the study.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from patui.search.paper import EA, POLICY, RANDOM
from patui.search.settings import Settings
from patui.search.shared import FITNESS, MUTATION_RATE, OPERATORS, POPULATION
from patui.search.shared.parts import OPERATOR_SETS
from patui.studies.axes import AXES

_PAPER_NAMES = {
    (EA.name, "plain"): "EA1",
    (EA.name, "reset"): "EA2",
    (RANDOM.name, "plain"): "RS1",
    (RANDOM.name, "reset"): "RS2",
}
_PREFIXES = {
    FITNESS.name: "",
    POPULATION.name: "pop ",
    MUTATION_RATE.name: "mut ",
    OPERATORS.name: "ops ",
}


class Variant(NamedTuple):
    """The short name of a variant, which is the paper's own name where it has one."""

    method: str
    """The searcher, such as tabu. The paper's evolutionary algorithm and random search are EA1 and
    RS1 with the plain policy, and EA2 and RS2 with the reset policy."""
    setting: str
    """The fitness function and whatever else the study varies, such as "fit3 pop 100"."""

    def __str__(self) -> str:
        return f"{self.method} {self.setting}".strip()

    @property
    def in_full(self) -> str:
        """The name with patui's searcher and policy in place of the paper's abbreviation."""
        spelt = {name: " ".join(pair) for pair, name in _PAPER_NAMES.items()}
        return str(self._replace(method=spelt.get(self.method, self.method)))


def variants(cells: Sequence[Settings]) -> list[Variant]:
    """Return each cell's variant, named with its fitness function and the options that vary."""
    varied = _varied(cells)
    shown = [o.name for o in AXES if o is FITNESS or (o.name in varied and o is not POLICY)]
    return [_variant(cell, shown) for cell in cells]


def unnamed_settings(cells: Sequence[Settings]) -> list[str]:
    """Return the settings that no name shows though they are not the default, as "population 10".

    Without them, a reader would take EA2 for the paper's own.
    """
    named = {FITNESS.name, POLICY.name, *_varied(cells)}
    settings = (
        f"{option.name.replace('_', ' ')} {_value(option.name, cell.options[option.name])}"
        for option in AXES
        for cell in cells
        if option.name not in named
        and cell.options.get(option.name, option.default) != option.default
    )
    return list(dict.fromkeys(settings))


def _varied(cells: Sequence[Settings]) -> set[str]:
    """Return the names of the options of which some searcher has several values."""
    values = defaultdict(set)
    for cell in cells:
        for name, value in cell.options.items():
            values[cell.searcher, name].add(value)
    return {name for (_, name), seen in values.items() if len(seen) > 1}


def _variant(cell: Settings, shown: list[str]) -> Variant:
    policy = cell.options.get(POLICY.name, "")
    method = _PAPER_NAMES.get((cell.searcher, policy), f"{cell.searcher} {policy}".strip())
    parts = [
        f"{_PREFIXES.get(name, name + ' ')}{_value(name, cell.options[name])}"
        for name in shown
        if name in cell.options
    ]
    return Variant(method, " ".join(parts))


def _value(name: str, value: object) -> str:
    """Return an option's value as one word. A set of operators is like pmx+swap or default+mine."""
    if name != OPERATORS.name:
        return str(value)
    names, default = str(value).split(","), OPERATOR_SETS["default"]
    if set(names) > set(default):
        names = ["default", *(each for each in names if each not in default)]
    return "+".join(names)
