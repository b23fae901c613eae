"""The table of the genetic algorithm's parts: its fitnesses, policies, crossovers and mutations.

The built-in parts are declared here, and a user's plug-ins join them in a `Parts` of their own. The
options `fitness`, `policy` and `operators` are made from a table, so they offer whatever it has.

"The paper" is Mariot et al., "On the Difficulty of Evolving Permutation Codes". Its four fitnesses
are written as a user would write them. `fitness.py` has a tuned form of each, which the search uses
instead; a fitness without one is compiled as a plug-in is. docs/methods.md describes the operators.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any, Self

from patui.errors import InputError, Setting
from patui.search.options import Option, choice
from patui.search.plugins.decorators import Kind, fitness
from patui.search.plugins.files import load_plugins
from patui.search.plugins.part import Part

if TYPE_CHECKING:
    from patui.arrays import Integers


@fitness
def fit1(word: "Integers", code: "Integers", distances: "Integers", d: int) -> Any:
    """Sum of the distances that are at least d."""
    return (distances * (distances >= d)).sum()


@fitness
def fit2(word: "Integers", code: "Integers", distances: "Integers", d: int) -> Any:
    """Sum of all distances, those under d discounted."""
    return (distances * 2.0 ** ((distances - d) * (distances < d))).sum()


@fitness
def fit3(word: "Integers", code: "Integers", distances: "Integers", d: int) -> Any:
    """The smallest distance. The paper's best."""
    return distances.min()


@fitness
def fit4(word: "Integers", code: "Integers", distances: "Integers", d: int) -> Any:
    """Fewest words closer than d."""
    return -(distances < d).sum()


TUNED = ("fit1", "fit2", "fit3", "fit4")
"""The fitnesses that `fitness.py` has a tuned form of."""

# The operators of ECF, the framework that the paper used. Seeded results depend on these two lists
# and on the two sets, so a new operator joins only `CROSSOVERS` or `MUTATIONS`, at the end.
_ECF_CROSSOVERS = (
    *("pmx", "upmx", "ox", "ox2", "opx", "pbx", "obx"),
    *("cyclic", "cyclic2", "ulx", "dpx", "cosa", "spx"),
)
_ECF_MUTATIONS = ("swap", "insert", "inversion")
OPERATOR_SETS = {
    "default": (*_ECF_CROSSOVERS, *_ECF_MUTATIONS),
    "all": (*_ECF_CROSSOVERS, *_ECF_MUTATIONS, "scramble"),
}

CROSSOVERS = _ECF_CROSSOVERS
MUTATIONS = (*_ECF_MUTATIONS, "scramble")

_BUILT_IN = (
    *map(Part.built_in, (fit1, fit2, fit3, fit4)),
    Part(Kind.POLICY, "plain", "Only ever add words, and keep trying."),
    Part(Kind.POLICY, "reset", "When stuck, drop a few words at random."),
    *(Part(Kind.CROSSOVER, name) for name in CROSSOVERS),
    *(Part(Kind.MUTATION, name) for name in MUTATIONS),
)

_KINDS = {
    "fitness": (Kind.FITNESS,),
    "policy": (Kind.POLICY,),
    "operators": (Kind.CROSSOVER, Kind.MUTATION),
}
"""The options whose values are names of parts, and the kinds of part that each takes."""


class Parts:
    """The built-in parts and some plug-ins, by name."""

    def __init__(self, plugins: Iterable[Part] = ()) -> None:
        self._parts = {part.name: part for part in _BUILT_IN}
        reserved = {*self._parts, *OPERATOR_SETS}
        # The order of the operators decides a seed's result, so it must not depend on the files'.
        for part in sorted(plugins, key=lambda part: part.name):
            if part.name.lower() in reserved:
                raise InputError(f"The {part} in {part.file} has a built-in name. Rename it.")
            if (other := self._parts.setdefault(part.name, part)) != part:
                raise InputError(
                    f"Two different plug-ins are named {part.name!r}, in {other.file} and "
                    f"{part.file}. Rename one."
                )

    @classmethod
    def loaded(cls, offers: object) -> Self:
        """Return the table with the plug-ins of a file, or of a list of files and parts."""
        plugins = []
        for offer in _as_list(offers):
            if not isinstance(offer, Part | str | PathLike):
                raise InputError(Setting("plugin"), f" takes Python files, not {offer!r}.")
            plugins += [offer] if isinstance(offer, Part) else load_plugins(offer)
        return cls(plugins)

    @classmethod
    def take_from(cls, given: dict[str, Any]) -> Self:
        """Return the table for the plug-ins among a user's options, and leave only their names.

        `plugin` is as for `loaded`. The options that name parts may have decorated functions.
        """
        plugins = list(cls.loaded(given.pop("plugin", ())).plugins)
        for option in _KINDS.keys() & given.keys():
            if any(map(callable, values := _as_list(given[option]))):
                plugins += [Part.plugin(value) for value in values if callable(value)]
                names = [value.__name__ if callable(value) else value for value in values]
                given[option] = ",".join(map(str, names))
        return cls(plugins)

    def __getitem__(self, name: str) -> Part:
        return self._parts[name]

    @property
    def plugins(self) -> tuple[Part, ...]:
        return tuple(part for part in self._parts.values() if part.source)

    def plugins_in(self, options: Mapping[str, object]) -> tuple[Part, ...]:
        """Return the plug-ins that these values of options name."""
        named = {name for option in _KINDS for name in _names(options.get(option, ""))}
        return tuple(part for part in self.plugins if part.name in named)

    def to_compile(self, options: Mapping[str, Any]) -> tuple[Part, ...]:
        """Return the chosen parts that have only a plain form: plug-ins, and an untuned fitness."""
        chosen = self[options["fitness"]]
        untuned = () if chosen.source or chosen.name in TUNED else (chosen,)
        return (*self.plugins_in(options), *untuned)

    def operators(self, value: str, kind: Kind) -> list[Part]:
        """Return the crossovers, or the mutations, that a value of `operators` selects.

        If it names none of that kind, the default ones are used.
        """
        names, parts = OPERATOR_SETS.get(value, value.split(",")), self._of_kind(kind)
        chosen = [part for part in parts if part.name in names]
        return chosen or [part for part in parts if part.name in OPERATOR_SETS["default"]]

    @property
    def options(self) -> dict[str, Option]:
        """The options that choose among these parts."""
        own = [part.name for part in self.plugins if part.kind in _KINDS["operators"]]
        such = ",".join(["pmx", *own] if own else ["pmx", "ox", "swap"])
        options = (
            self._choice("fitness", "How the EA scores a new word against the code.", "fit3"),
            self._choice("policy", "What to do when no new word turns up.", "reset"),
            Option(
                "operators",
                f"Crossovers and mutations to draw from: default, all, or names such as {such}.",
                self._parse_operators,
                default="default",
                metavar="NAMES",
                is_list=True,
            ),
        )
        return {option.name: option for option in options}

    def _of_kind(self, *kinds: Kind) -> list[Part]:
        return [part for part in self._parts.values() if part.kind in kinds]

    def _choice(self, name: str, help: str, default: str) -> Option:
        summaries = {part.name: part.summary for part in self._of_kind(*_KINDS[name])}
        option = choice(name, help, summaries, default)

        def parse(value: object) -> Any:
            self._check_kind(name, str(value))
            return option.parse(value)

        return replace(option, parse=parse)

    def _check_kind(self, option: str, name: str) -> None:
        """Raise if the name is that of a plug-in which belongs to another option."""
        for part in self.plugins:
            if part.name == name and part.kind not in _KINDS[option]:
                right = next(other for other, kinds in _KINDS.items() if part.kind in kinds)
                raise InputError(
                    f"{name!r} is a {part.kind}, so it goes with ",
                    *(Setting(right), ", not ", Setting(option), "."),
                )

    def _parse_operators(self, value: object) -> str:
        """Return "default", "all", or the given operators' names in a fixed order, with commas."""
        known = [part.name for part in self._of_kind(*_KINDS["operators"])]
        names = {name if name in self._parts else name.lower() for name in _names(value)}
        for name in sorted(names - {*known, *OPERATOR_SETS}) if names else [str(value)]:
            self._check_kind("operators", name)
            raise InputError(
                f"operators must be default, all or of {', '.join(known)}, not {name!r}."
            )
        chosen = {each for name in names for each in OPERATOR_SETS.get(name, [name])}
        if names == {"default"}:
            return "default"
        if "all" in names and chosen == set(OPERATOR_SETS["all"]):
            return "all"
        return ",".join(name for name in known if name in chosen)


def _as_list(value: object) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _names(value: object) -> list[str]:
    """Return the names in a list, or in text with commas or spaces between them."""
    return ",".join(map(str, _as_list(value))).replace(",", " ").split()


BUILT_IN = Parts()
