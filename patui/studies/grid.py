"""The design of a study: which settings it runs, how often, and with which seeds.

An instance is a length n and a distance d, in some metric. A variant is a searcher with one value
for each of its options. A study runs every variant on every instance, and each such pair is one
cell of its grid. Each cell is repeated with different seeds.

"The paper" is Mariot et al. (arXiv 2111.13252), whose experiment gives the defaults.
"""

import hashlib
import json
import math
import secrets
import shlex
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from patui.codes.instance import Instance
from patui.errors import InputError, Setting
from patui.known.available import best_available
from patui.known.bounds import bounds
from patui.limits import max_words
from patui.metrics import Metric, find_metric
from patui.quantities import format_size
from patui.search.options import BUDGET, SEED, TARGET, TIME, count
from patui.search.paper import EA, PAPER_BUDGET
from patui.search.plugins.part import Part, plugin_arguments
from patui.search.registry import SEARCHERS, find_searcher
from patui.search.settings import Settings
from patui.search.shared import OPERATORS
from patui.search.shared.parts import Parts
from patui.studies.axes import (
    AXES,
    check_variants,
    combine,
    distinct,
    items_of,
    parse_axes,
    values_in,
)
from patui.studies.instances import parse_instances

MAX_RUNS = 100_000  # limits the results that a report holds in memory
_LARGEST_CODE = 10**300  # the statistics use floats, which overflow at about 1.8e308
_RANDOM_SEEDS = 10**9  # a seed that patui picks is below this, so that it is short to type
_SEED_BYTES = 4  # a run's seed has at most ten digits, which a spreadsheet keeps exactly

REPETITIONS = count("repetitions", "Runs of each setting.", 1, MAX_RUNS, default=30)


class Stage(NamedTuple):
    """The size of a grid at some time."""

    cells: int
    repetitions: int


@dataclass(frozen=True)
class Grid:
    """All the runs of a study. Make one with `create`, which checks it without compiling anything.

    Runs are numbered from 1, through all the cells for one repetition before the next, so an
    unfinished study is balanced. Runs that are added later are numbered on in the same way, which
    leaves the earlier numbers as they were.
    """

    cells: tuple[Settings, ...]
    """The settings of each variant on each instance, with a placeholder for the seed."""
    repetitions: int
    seed: int
    stages: tuple[Stage, ...] = ()
    """The size that the grid had each time before cells were added, which decides the numbering."""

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
        searchers = [find_searcher(name) for name in items_of(given.pop("searcher", EA.name))]
        combinations = combine(searchers, parse_axes(given, searchers, parts), parts)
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

    def with_plugins(self, offered: Sequence[Part], done: Container[int] = ()) -> "Grid":
        """Return a stored grid with the functions of the plug-ins in the runs that are not `done`.

        One of those that is missing or has changed is refused.
        """
        if not self.plugins:
            return self
        left = {self.cell_of(number) for number in range(1, len(self) + 1) if number not in done}
        needed = dict.fromkeys(part for place in sorted(left) for part in self.cells[place].plugins)
        loaded = [part.loaded_from(offered) for part in needed]
        cells = (c.with_plugins(loaded) if k in left else c for k, c in enumerate(self.cells))
        return replace(self, cells=tuple(cells))

    def __len__(self) -> int:
        return len(self.cells) * self.repetitions

    def cell_of(self, number: int) -> int:
        """Return the index in `cells` of the run with this number."""
        return self._locate(number)[0]

    def repetition_of(self, number: int) -> int:
        return self._locate(number)[1] + 1

    def _locate(self, number: int) -> tuple[int, int]:
        """Return the cell and the repetition of a run, both counted from 0."""
        before, now = Stage(0, 0), Stage(len(self.cells), self.repetitions)
        for stage in self.stages:
            if number <= stage.cells * stage.repetitions:
                now = stage
                break
            before = stage
        if number <= now.cells * before.repetitions:  # the added cells catch up with the others
            place = number - 1 - before.cells * before.repetitions
            repetition, added = divmod(place, now.cells - before.cells)
            return before.cells + added, repetition
        repetition, cell = divmod(number - 1, now.cells)
        return cell, repetition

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

    def extended(self, instances: object = None, **added: object) -> "Grid":
        """Return this grid with more instances, searchers and values, given as for `create`.

        It has the cells that `create` would give for the old and the new values together, and its
        runs keep their numbers and seeds. `repetitions` is a new total, which may not be smaller.
        """
        added = {name: value for name, value in added.items() if value is not None}
        offered = Parts.take_from(added).plugins
        repetitions = REPETITIONS.parse(added.pop("repetitions", self.repetitions))
        if repetitions < self.repetitions:
            raise InputError(f"repetitions can only grow: the study has {self.repetitions}.")
        grid = replace(self, repetitions=repetitions)
        if (instances or added) and (cells := grid._missing_cells(instances, added, offered)):
            stages = (*self.stages, Stage(len(self.cells), self.repetitions))
            grid = replace(grid, cells=(*self.cells, *cells), stages=stages)
        _check_runs(len(grid))
        return grid

    def _missing_cells(
        self, instances: object, added: dict[str, object], offered: Sequence[Part]
    ) -> list[Settings]:
        """Return the cells that the added instances and values call for, and the grid lacks."""
        lists = values_in(self.cells)
        names = [*lists.pop("searcher"), added.pop("searcher", "")]
        searchers = [find_searcher(name) for name in items_of(names)]
        parts = self._parts(offered)
        axes = parse_axes(added, searchers, parts)
        combinations = []
        for searcher in searchers:
            own = [cell for cell in self.cells if cell.searcher == searcher.name]
            old = values_in(own) if own else lists
            both = {name: [*old.get(name, ()), *axes.get(name, ())] for name in old | axes}
            combinations += combine([searcher], {k: distinct(v) for k, v in both.items()}, parts)
        check_variants(len(combinations))
        new = parse_instances(instances, self.metric) if instances else []
        parsed = distinct([*self.instances, *new])
        _check_runs(len(parsed) * len(combinations) * self.repetitions)
        # An instance keeps the target that it has, though a later release may know a larger code.
        targets = {(c.n, c.d, c.searcher): {"target": c.target} for c in self.cells}
        shared, present = self._shared(), set(map(_identity, self.cells))
        cells = (
            _cell(each, shared | targets.get((each.n, each.d, variant["searcher"]), {}) | variant)
            for each in parsed
            for variant in combinations
        )
        return [cell for cell in cells if _identity(cell) not in present]

    def _parts(self, offered: Sequence[Part]) -> Parts:
        """Return the table of its plug-ins and those offered. Refuse one that has changed."""
        others = {part.name: part for part in offered}
        own = [p.loaded_from([others.pop(p.name)]) if p.name in others else p for p in self.plugins]
        return Parts([*own, *others.values()])

    def command(self, instances: Iterable[Instance]) -> str:
        """Return the shell command that makes the same runs on these instances, as a new study."""
        words = ["patui", "study", "run", *(f"{each.n},{each.d}" for each in instances)]
        defaults = {option.name: [option.default] for option in AXES}
        for name, values in values_in(self.cells).items():
            if values != defaults.get(name):
                lists = values if name == OPERATORS.name else [",".join(map(str, values))]
                words += [word for each in lists for word in (Setting(name).as_flag(), each)]
        shared = self._shared() | {"repetitions": self.repetitions, "seed": self.seed}
        for name, value in shared.items():
            words += [Setting(name).as_flag()] if value is True else [f"--{name}", str(value)]
        return shlex.join([*words, *self.metric.arguments, *plugin_arguments(self.plugins)])

    @property
    def instances(self) -> list[Instance]:
        """The instances as a user names them, which leaves out whether they are equidistant."""
        return distinct(Instance(cell.n, cell.d, metric=cell.metric) for cell in self.cells)

    def lists(self) -> dict[str, list[Any]]:
        """Return the instances, the searchers and the options' values, as `create` takes them."""
        return {"instances": [f"{each.n},{each.d}" for each in self.instances]} | values_in(
            self.cells
        )

    def _shared(self) -> dict[str, Any]:
        """Return the options that were given for all the runs alike."""
        first = self.cells[0]
        shared = {"budget": first.budget, "time": first.time, "equidistant": first.equidistant}
        if len({cell.target for cell in self.cells}) == 1 and any(
            not SEARCHERS[cell.searcher].needs_target or cell.target != _usual_target(cell.instance)
            for cell in self.cells
        ):
            shared["target"] = first.target
        return {name: value for name, value in shared.items() if value}


def _identity(cell: Settings) -> tuple[object, ...]:
    """Return what tells one cell of a grid from the others."""
    return cell.n, cell.d, cell.searcher, *(cell.options.get(option.name) for option in AXES)


def _cell(instance: Instance, options: dict[str, Any]) -> Settings:
    """Return the checked settings of one variant on one instance.

    A searcher that needs a target size, and is given none, aims for the best known lower bound.
    """
    if SEARCHERS[options["searcher"]].needs_target:
        options.setdefault("target", _usual_target(instance))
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


def _usual_target(instance: Instance) -> int:
    return min(bounds(replace(instance, equidistant=False)).lower, max_words(instance.n))


def _check_runs(runs: int) -> None:
    if runs > MAX_RUNS:
        raise InputError(f"A study holds at most {MAX_RUNS:,} runs, not {runs:,}. Split it.")
