"""The settings of a search: what the user asked for, checked and completed with defaults.

They name the instance, the searcher and its options, the seed, and the limits at which to stop. A
budget is a limit in evaluations, which are the searcher's units of work.
"""

import json
import secrets
import shlex
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import Any

from patui.codes.instance import Instance
from patui.errors import InputError, Sentence, Setting
from patui.limits import check_size, max_words
from patui.metrics import HAMMING, Metric, find_metric
from patui.quantities import MAX_COUNT, parse_flag
from patui.search.auto import AUTO
from patui.search.options import BUDGET, COMMON, PLACEMENT, SEED, TARGET, TIME
from patui.search.paper import EA, KEEPING_POLICY, POLICY
from patui.search.plugins.part import Part, plugin_arguments
from patui.search.protocol import Group, Problem, Searcher
from patui.search.registry import OPTIONS, SEARCHERS, find_searcher
from patui.search.shared.parts import BUILT_IN, Parts

DEFAULT_SECONDS = 60.0  # the time limit if neither the user nor the searcher sets a limit
_DRAWN_SEEDS = 10**9  # a seed that patui draws is below this, so that it is short enough to type
_PLUGIN_UNUSED = Sentence(
    *(Setting("plugin"), " only offers its functions. Choose one with "),
    *(Setting("fitness"), ", ", Setting("policy"), " or ", Setting("operators"), "."),
)
WORKERS_IGNORED = "The cluster decides how many workers run, so workers has no effect."


@dataclass(frozen=True)
class Settings:
    """The settings of one run. Make them with `create`, which checks them and compiles nothing."""

    n: int
    d: int
    searcher: str
    seed: int
    equidistant: bool = False
    budget: int | None = None
    """The limit on evaluations, counted over the whole run however often it is resumed."""
    time: float | None = None
    """The limit on seconds of search, counted likewise. 0 means to return a ready code at once."""
    target: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    """A value for each option that the searcher declares."""
    revision: int = 1
    """The revision of the searcher that last worked on the run. See `Searcher.revision`."""
    metric: Metric = HAMMING
    plugins: tuple[Part, ...] = ()
    """The user's own functions that the options name. Stored ones need `with_plugins` to run."""
    keep: bool = False
    """Whether the words of the start must stay, as the first rows and in their order."""
    group: Group = ()
    """The generators of a group that must preserve the code, if the user gave one."""
    open_ended: bool = field(default=False, compare=False)
    """Whether the user gave no budget, time or target. This is not stored."""
    notes: tuple[str, ...] = field(default=(), compare=False)
    """Sentences to show the user about options that have no effect. They are not stored."""

    @classmethod
    def create(cls, n: object, d: object, **given: object) -> "Settings":
        """Return checked settings from typed text or Python values. None means "not given".

        `plugin` and the options that name parts are as `Parts.take_from` describes, and `group` is
        as `with_group` does.
        """
        given = {name: value for name, value in given.items() if value is not None}
        keep, group = parse_flag(given.pop("keep", False), "keep"), given.pop("group", None)
        parts = Parts.take_from(given)
        instance = Instance.parse(
            n, d, given.pop("equidistant", False), given.pop("metric", HAMMING)
        )
        of_the_paper = any(option.name in given for option in EA.options)
        searcher = find_searcher(given.pop("searcher", (EA if of_the_paper else AUTO).name))
        budget, time, target, seed = (
            option.parse(given.pop(option.name)) if option.name in given else None
            for option in COMMON
        )
        open_ended = budget is None and time is None and target is None
        if budget is None and time is None:
            budget = searcher.default_budget
            time = DEFAULT_SECONDS if budget is None else None
        if seed is None:
            seed = secrets.randbelow(_DRAWN_SEEDS)
        plugins = parts.plugins_in(given)
        for part in () if searcher.takes_plugins else plugins:
            raise InputError(f"{searcher.name} cannot use the {part}: plug-ins are for {EA.name}.")
        if keep and POLICY in searcher.options:
            given.setdefault(POLICY.name, KEEPING_POLICY)
        options = _parse_options(searcher, given, parts)
        unused = (_PLUGIN_UNUSED,) if parts.plugins and not plugins else ()
        settings = cls(
            **vars(instance),
            searcher=searcher.name,
            seed=seed,
            budget=budget,
            time=time,
            target=target,
            options=options,
            revision=searcher.revision,
            plugins=plugins,
            keep=keep,
            open_ended=open_ended,
            notes=_notes(searcher, given, options) + unused,
        )
        return settings.with_group(group)

    def with_group(self, group: object) -> "Settings":
        """Return checked settings with a group in any form that `parse_group` takes, or None."""
        settings = self
        if group is not None:
            from patui.search.given_group import parse_group

            generators, doubts = parse_group(group, self.instance)
            settings = replace(self, group=generators, notes=self.notes + doubts)
        settings._check()
        return settings

    @property
    def instance(self) -> Instance:
        return Instance(self.n, self.d, self.equidistant, self.metric)

    @property
    def choices(self) -> tuple[str, ...]:
        """What was chosen for each option that has named values, such as ("fit3", "reset")."""
        named = (name for name, option in OPTIONS.items() if option.choices)
        return tuple(str(self.options[name]) for name in named if name in self.options)

    @property
    def skipped_search(self) -> bool:
        """Whether the run returns the code that it starts with, without searching."""
        return self.time == 0

    handed_over = skipped_search
    """The name of `skipped_search` in release 1.1, which is kept for compatibility."""

    @property
    def capacity(self) -> int:
        """The size at which a code is too large for the searcher to go on."""
        listed = self.keep or SEARCHERS[self.searcher].lists_words
        return max_words(self.n) if listed else MAX_COUNT

    def problem(self) -> Problem:
        """Return the input for an engine. The runner adds the start code and the upper bound."""
        goal = min(self.target or MAX_COUNT, self.capacity)
        more = self.plugins, self.keep, self.group
        return Problem(self.instance, self.seed, self.target, goal, self.options, None, *more)

    def _check(self) -> None:
        """Raise an error if the searcher cannot work with these settings."""
        searcher = SEARCHERS[self.searcher]
        if self.keep and self.group:
            raise InputError(Setting("keep"), " and ", Setting("group"), " do not go together.")
        if self.keep and not searcher.keeps_words:
            raise _not_for(searcher, "keep", lambda other: other.keeps_words)
        if self.group and not searcher.takes_group:
            raise _not_for(searcher, "group", lambda other: other.takes_group)
        if self.n > searcher.max_length and not self.group:
            raise InputError(
                f"{searcher.name} works up to n = {searcher.max_length}, not {self.n}. "
                "Choose another searcher, such as auto or tabu."
            )
        if self.metric not in searcher.metrics:
            raise InputError(
                f"{searcher.name} cannot search in the {self.metric} distance. Try auto or ea."
            )
        if self.equidistant and not searcher.equidistant:
            raise InputError(f"{searcher.name} cannot search for equidistant codes. Try tabu.")
        if self.target is not None and searcher.lists_words:
            check_size(self.n, self.target, "Lower ", Setting("target"), ", or use auto or orbit.")
        if self.target is None and searcher.needs_target:
            raise InputError(
                f"{searcher.name} needs ", Setting("target"), ": the number of words to evolve."
            )
        searcher.check(self.problem())

    def revised(self) -> "Settings":
        """Return these settings with the searcher's current revision. Refuse a newer one."""
        revision = find_searcher(self.searcher).revision
        if self.revision > revision:
            raise InputError(
                f"A newer patui ran this, with revision {self.revision} of {self.searcher}. "
                f"This one has revision {revision}, so upgrade it to go on."
            )
        return replace(self, revision=revision)

    def with_plugins(self, offered: Iterable[Part]) -> "Settings":
        """Return stored settings with their plug-ins' functions. Refuse any missing or changed."""
        offered = tuple(offered)
        return replace(self, plugins=tuple(part.loaded_from(offered) for part in self.plugins))

    def extended(
        self, evaluations: int, seconds: float, size: int = 0, **given: object
    ) -> "Settings":
        """Return the settings for resuming a run, given its effort so far and its code's size.

        A given `budget` is a new total, and a given `time` is added to the seconds so far. Giving
        only a budget removes the time limit. Giving only a time removes the budget if that is used
        up. `target`, `workers` and `scheduler` may also change. No limit is lowered below what the
        run has already done, so that the settings still reproduce its code. `plugin` must offer the
        run's plug-ins again.
        """
        given = {name: value for name, value in given.items() if value is not None}
        settings = self.with_plugins(Parts.take_from(given).plugins)
        if "budget" in given:
            budget = _not_below(BUDGET.parse(given.pop("budget")), evaluations, self.budget)
            settings = replace(settings, budget=budget, time=None)
        elif "time" in given and self.budget is not None and self.budget <= evaluations:
            settings = replace(settings, budget=None)
        if "time" in given:
            settings = replace(settings, time=seconds + TIME.parse(given.pop("time")))
        if "target" in given:
            if SEARCHERS[self.searcher].needs_target:
                raise InputError(f"The target of {self.searcher} is fixed. Start a new run.")
            target = _not_below(TARGET.parse(given.pop("target")), size, self.target)
            time = DEFAULT_SECONDS if settings.skipped_search else settings.time
            settings = replace(settings, target=target, time=time)
        if fixed := given.keys() - {option.name for option in PLACEMENT}:
            raise InputError(f"{min(fixed)} cannot change once a run has started.")
        placement = _parse_options(SEARCHERS[self.searcher], given)
        settings = replace(settings, options={**self.options, **{k: placement[k] for k in given}})
        settings._check()
        return settings

    def repeating(self, evaluations: int, size: int, at_goal: bool) -> "Settings":
        """Return settings that repeat a run with this effort and result on any machine.

        A time limit does not do that, so the evaluations that it allowed become the budget.
        `at_goal` says that the run ended at its target or the optimum. Its last word may then have
        been found in a part of an evaluation that was not counted, so it is given one more.
        """
        if not self.time:
            return self
        if evaluations == 0:  # a budget cannot be 0, so a target stops it at once instead
            return replace(self, target=self.target or size or None)
        return replace(self, budget=evaluations + at_goal, time=None)

    def to_json(self) -> dict[str, Any]:
        """Return the settings for storing, without the workers or cluster, which may change."""
        value = asdict(replace(self, plugins=())) | self.instance.to_json()
        del value["notes"], value["open_ended"], value["plugins"], value["keep"], value["group"]
        if self.keep:
            value["options"]["keep"] = True
        if self.group:
            value["options"]["group"] = [list(generator) for generator in self.group]
        if self.plugins:
            value["options"]["plugins"] = [part.to_json() for part in self.plugins]
        value["options"] |= {
            option.name: None for option in PLACEMENT if option.name in self.options
        }
        return value

    @classmethod
    def from_json(cls, value: Mapping[str, Any]) -> "Settings":
        """Return stored settings. An option that the searcher has gained takes its default."""
        declared = SEARCHERS[value["searcher"]].options if value["searcher"] in SEARCHERS else ()
        options = {option.name: option.default for option in declared} | value["options"]
        metric = find_metric(value.get("metric", HAMMING))
        plugins = tuple(map(Part.from_json, options.pop("plugins", ())))
        keep = bool(options.pop("keep", False))
        group = tuple(tuple(map(int, generator)) for generator in options.pop("group", ()))
        parsed = {"options": options, "metric": metric, "plugins": plugins}
        return cls(**{**value, **parsed}, keep=keep, group=group)

    def command(self) -> str:
        """Return the shell command that starts this run."""
        parts = ["patui", "run", self.n, self.d, "--searcher", self.searcher]
        parts += plugin_arguments(self.plugins)
        for option in SEARCHERS[self.searcher].options:
            if self.options[option.name] != option.default:
                parts += [option.flag, self.options[option.name]]
        if self.equidistant:
            parts.append("--equidistant")
        parts += self.metric.arguments
        if self.keep:
            parts.append("--keep")
        if self.group:  # written out, so that the command needs no file
            parts += ["--group", json.dumps(self.group, separators=(",", ":"))]
        time = f"{self.time:g}" if self.time else None
        limits = ((BUDGET, self.budget), (TIME, time), (TARGET, self.target), (SEED, self.seed))
        for option, value in limits:
            if value is not None:
                parts += [option.flag, value]
        return shlex.join(map(str, parts))


def _not_below(limit: int, done: int, old: int | None) -> int:
    """Return the new limit or, if the run has passed it, the lower of `done` and the old limit."""
    return limit if limit >= done else min(done, old or done)


def _parse_options(
    searcher: Searcher, given: Mapping[str, object], parts: Parts = BUILT_IN
) -> dict[str, Any]:
    """Return a value for each of the searcher's options. Refuse options that it cannot use."""
    options = {option.name: option.default for option in searcher.options}
    known = OPTIONS | parts.options
    for name, value in given.items():
        if name not in known:
            raise InputError(f"There is no option named {name!r}.")
        parsed = known[name].parse(value)
        if name in options:
            options[name] = parsed
        elif name not in searcher.ignores:
            raise _not_for(searcher, name, partial(_declares, name))
    return options


def _declares(name: str, searcher: Searcher) -> bool:
    return any(option.name == name for option in searcher.options)


def _not_for(searcher: Searcher, name: str, uses: Callable[[Searcher], bool]) -> InputError:
    """Return the error for an option that this searcher cannot use, which names those that do."""
    *others, last = (other.name for other in SEARCHERS.values() if uses(other))
    users = f"{', '.join(others)} and {last}" if others else last
    return InputError(f"{searcher.name} cannot use ", Setting(name), f", which is for {users}.")


def _notes(
    searcher: Searcher, given: Mapping[str, object], options: Mapping[str, Any]
) -> tuple[str, ...]:
    """Return a sentence for each given option that will have no effect."""
    notes = [note for name, note in searcher.ignores.items() if name in given]
    if "stagnation" in given and options.get("policy") == "plain":
        notes.append("The plain policy never resets, so stagnation has no effect.")
    if "workers" in given and "scheduler" in given:
        notes.append(WORKERS_IGNORED)
    return tuple(notes)
