"""The design of a study: which settings it runs, how often, and with which seeds.

An instance is a length n and a distance d, in some metric. A variant is a searcher with one value
for each of its options. A study runs every variant on every instance, and each such pair is one
cell of its grid. Each cell is repeated with different seeds.

"The paper" is Mariot et al. (arXiv 2111.13252), whose experiment gives the defaults.
"""

import hashlib
import json
import math
import re
import secrets
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, NamedTuple

from patui.codes.instance import Instance
from patui.errors import InputError, Setting
from patui.known.available import best_available
from patui.known.bounds import bounds
from patui.limits import max_words
from patui.metrics import HAMMING, Metric, find_metric
from patui.quantities import format_size
from patui.search.options import BUDGET, SEED, TARGET, TIME, count
from patui.search.paper import EA, PAPER_BUDGET, POLICY, RANDOM, STAGNATION
from patui.search.plugins.part import Part
from patui.search.protocol import Searcher
from patui.search.registry import SEARCHERS, find_searcher
from patui.search.settings import Settings
from patui.search.shared import FITNESS, MUTATION_RATE, OPERATORS, POPULATION, TOURNAMENT
from patui.search.shared.parts import Parts

MAX_VARIANTS = 100  # limits the statistical tests, since every pair of variants is compared
MAX_RUNS = 100_000  # limits the results that a report holds in memory
_LARGEST_CODE = 10**300  # the statistics use floats, which overflow at about 1.8e308
_RANDOM_SEEDS = 10**9  # a seed that patui picks is below this, so that it is short to type
_SEED_BYTES = 4  # a run's seed has at most ten digits, which a spreadsheet keeps exactly

AXES = (FITNESS, POLICY, POPULATION, MUTATION_RATE, TOURNAMENT, STAGNATION)
"""The searchers' options for which a study can compare a list of values."""

REPETITIONS = count("repetitions", "Runs of each setting.", 1, MAX_RUNS, default=30)

_PAPER_NAMES = {
    (EA.name, "plain"): "EA1",
    (EA.name, "reset"): "EA2",
    (RANDOM.name, "plain"): "RS1",
    (RANDOM.name, "reset"): "RS2",
}
_PREFIXES = {FITNESS.name: "", POPULATION.name: "pop ", MUTATION_RATE.name: "mut "}
_INSTANCE = re.compile(
    r"(?P<first>\d{1,6})(?:-(?P<last>\d{1,6}))?[,:](?:(?P<d>\d{1,6})|n(?:-(?P<gap>\d{1,6}))?)"
)
_EXAMPLES = "such as 7,5 or 6-10,n-2"


@dataclass(frozen=True)
class Grid:
    """All the runs of a study. Make one with `create`, which checks it without compiling anything.

    Runs are numbered from 1, through all the cells for one repetition before the next. So an
    unfinished study is balanced, and adding repetitions leaves the earlier numbers as they were.
    """

    cells: tuple[Settings, ...]
    """The settings of each variant on each instance, with a placeholder for the seed."""
    repetitions: int
    seed: int

    @classmethod
    def create(cls, instances: object, **given: object) -> "Grid":
        """Return the grid of every combination of the instances, searchers and option values.

        Each may be given as text that a user typed or as Python values, and None means "not given".
        A searcher is combined only with the options that it has, so random search runs once however
        many fitness functions there are. A plug-in goes only with a searcher that takes it.
        """
        given = {name: value for name, value in given.items() if value is not None}
        parts = Parts.take_from(given)
        repetitions = REPETITIONS.parse(given.pop("repetitions", REPETITIONS.default))
        seed = (
            SEED.parse(given.pop("seed")) if "seed" in given else secrets.randbelow(_RANDOM_SEEDS)
        )
        metric = find_metric(given.pop("metric", None))
        shared = {
            name: given.pop(name)
            for name in (BUDGET.name, TIME.name, TARGET.name, "equidistant")
            if name in given
        }
        if not shared.keys() & {BUDGET.name, TIME.name}:
            shared[BUDGET.name] = PAPER_BUDGET
        searchers = [find_searcher(name) for name in _items(given.pop("searcher", EA.name))]
        combinations = _combinations(searchers, _parse_axes(given, searchers, parts), parts)
        parsed = parse_instances(instances, metric)
        _check_runs(len(parsed) * len(combinations) * repetitions)
        cells = (_cell(each, {**shared, **variant}) for each in parsed for variant in combinations)
        return cls(tuple(cells), repetitions, seed)

    @property
    def metric(self) -> Metric:
        """The metric, which all the runs share."""
        return self.cells[0].metric

    @property
    def plugins(self) -> tuple[Part, ...]:
        return tuple(dict.fromkeys(part for cell in self.cells for part in cell.plugins))

    def with_plugins(self, offered: Sequence[Part]) -> "Grid":
        """Return a stored grid with its plug-ins' functions. Refuse any missing or changed."""
        loaded = [part.loaded_from(offered) for part in self.plugins]
        return replace(self, cells=tuple(cell.with_plugins(loaded) for cell in self.cells))

    def __len__(self) -> int:
        return len(self.cells) * self.repetitions

    def cell_of(self, number: int) -> int:
        """Return the index in `cells` of the run with this number."""
        return (number - 1) % len(self.cells)

    def repetition_of(self, number: int) -> int:
        return (number - 1) // len(self.cells) + 1

    def settings(self, number: int) -> Settings:
        """Return the settings of the run with this number.

        Its seed depends on the study's seed, the repetition, n, d, the searcher and its options. It
        does not depend on the budget or the rest of the grid, so two studies with the same seed
        make the same search wherever they overlap.
        """
        cell = self.cells[self.cell_of(number)]
        chosen = {
            option.name: cell.options[option.name]
            for option in SEARCHERS[cell.searcher].options
            if cell.options[option.name] != option.default
        }
        key = (self.seed, self.repetition_of(number), cell.n, cell.d, cell.searcher, chosen)
        digest = hashlib.sha256(json.dumps(key, sort_keys=True).encode()).digest()
        seed = int.from_bytes(digest[:_SEED_BYTES])
        return replace(cell.revised(), seed=seed)

    def with_repetitions(self, value: object) -> "Grid":
        """Return this grid with `value` repetitions, which may not be fewer than it has."""
        grid = replace(self, repetitions=REPETITIONS.parse(value))
        if grid.repetitions < self.repetitions:
            raise InputError(f"repetitions can only grow: the study has {self.repetitions}.")
        _check_runs(len(grid))
        return grid


def _items(value: object) -> list[object]:
    """Return the distinct entries of a value or a list, splitting text at commas and spaces."""
    items: list[object] = []
    for part in value if isinstance(value, list | tuple) else [value]:
        items += re.findall(r"[^,\s]+", part) if isinstance(part, str) else [part]
    if not items:
        raise InputError("A list needs at least one value.")
    return list(dict.fromkeys(items))


def _declares(searcher: Searcher, name: str) -> bool:
    return any(option.name == name for option in searcher.options)


def unused_options(searcher_names: object) -> list[str]:
    """Return the names of the options in `AXES` that none of these searchers has."""
    searchers = [find_searcher(name) for name in _items(searcher_names)]
    return [o.name for o in AXES if not any(_declares(s, o.name) for s in searchers)]


def _parse_axes(
    given: Mapping[str, object], searchers: list[Searcher], parts: Parts
) -> dict[str, list[Any]]:
    """Return the list of values for each given option, or raise if no searcher has that option."""
    known = {option.name: option for option in (*AXES, OPERATORS)}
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
        values = _items(value) if option in AXES else [value]
        axes[name] = list(dict.fromkeys(map(parts.options.get(name, option).parse, values)))
    for part in () if any(s.takes_plugins for s in searchers) else parts.plugins_in(axes):
        raise InputError(f"No searcher in this study can use the {part}, which is for {EA.name}.")
    return axes


def _combinations(
    searchers: Iterable[Searcher], axes: Mapping[str, list[Any]], parts: Parts
) -> list[dict[str, Any]]:
    """Return the options of each variant: each searcher with every choice of the values it uses."""
    combinations: list[dict[str, Any]] = []
    for searcher in searchers:
        usable = {o.name: axes[o.name] for o in searcher.options if o.name in axes}
        for name in () if searcher.takes_plugins else usable:  # None stands for the default
            usable[name] = [v for v in usable[name] if not parts.plugins_in({name: v})] or [None]
        if len(combinations) + math.prod(map(len, usable.values())) > MAX_VARIANTS:
            raise InputError(
                f"A study compares at most {MAX_VARIANTS} variants. Shorten its lists."
            )
        for values in product(*usable.values()):
            chosen = {"searcher": searcher.name, **dict(zip(usable, values, strict=True))}
            combinations.append(chosen | {"plugin": parts.plugins_in(chosen)})
    return combinations


def _cell(instance: Instance, options: dict[str, Any]) -> Settings:
    """Return the checked settings of one variant on one instance.

    A searcher that needs a target size, and is given none, aims for the best known lower bound.
    """
    if SEARCHERS[options["searcher"]].needs_target:
        options.setdefault("target", min(bounds(instance).lower, max_words(instance.n)))
    cell = Settings.create(**instance.to_json() | options, seed=0)
    # A searcher with an `opening` picks its own code to start from, which may be enormous.
    unbounded = SEARCHERS[cell.searcher].opening and (cell.target or math.inf) > _LARGEST_CODE
    if unbounded and best_available(cell.instance).size > _LARGEST_CODE:
        raise InputError(
            f"At {cell.instance}, {cell.searcher} returns more than {format_size(_LARGEST_CODE)} "
            "words, which is too many for a study's statistics. Give ",
            Setting("target"),
            ".",
        )
    return cell


def _check_runs(runs: int) -> None:
    if runs > MAX_RUNS:
        raise InputError(f"A study holds at most {MAX_RUNS:,} runs, not {runs:,}. Split it.")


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


def variants(grid: Grid) -> list[Variant]:
    """Return each cell's variant, named with its fitness function and the options that vary."""
    values = defaultdict(set)
    for cell in grid.cells:
        for name, value in cell.options.items():
            values[cell.searcher, name].add(value)
    varied = {name for (_, name), seen in values.items() if len(seen) > 1}
    shown = [o.name for o in AXES if o is FITNESS or (o.name in varied and o is not POLICY)]
    return [_variant(cell, shown) for cell in grid.cells]


def _variant(cell: Settings, shown: list[str]) -> Variant:
    policy = cell.options.get(POLICY.name, "")
    method = _PAPER_NAMES.get((cell.searcher, policy), f"{cell.searcher} {policy}".strip())
    parts = [
        f"{_PREFIXES.get(name, name + ' ')}{cell.options[name]}"
        for name in shown
        if name in cell.options
    ]
    return Variant(method, " ".join(parts))


def parse_instances(value: object, metric: Metric = HAMMING) -> list[Instance]:
    """Return the distinct instances, sorted, from a list or text like `7,5 8,6` or `6-10,n-2`."""
    text = " ".join(map(str, value)) if isinstance(value, list | tuple) else str(value or "")
    text = re.sub(r"\)\s*,|[();]", " ", text.lower())
    entries = re.sub(r"\s*([,:-])\s*", r"\1", text).split()
    if not entries:
        raise InputError(f"A study needs at least one instance N,D, {_EXAMPLES}.")
    return sorted({each for entry in entries for each in _expand(entry, metric)})


def _expand(entry: str, metric: Metric) -> list[Instance]:
    """Return the instances of one entry, such as (6,4), (7,5) and (8,6) for `6-8,n-2`."""
    match = _INSTANCE.fullmatch(entry)
    if match is None:
        raise InputError(f"An instance is N,D, {_EXAMPLES}, not {entry!r}.")
    lengths = range(int(match["first"]), int(match["last"] or match["first"]) + 1)
    if not lengths:
        raise InputError(f"The range of n in {entry!r} runs backwards.")
    gap = int(match["gap"] or 0)
    return [Instance(n, int(match["d"] or n - gap), metric=metric) for n in lengths]
