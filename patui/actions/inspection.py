"""Finding out what a code is like: its distances, its group, and whether it is new to patui.

An `Inspection` is filled in step by step, the quick steps first, so that it can be shown while the
rest is worked out, or when the time has run out. What is not known is None.
"""

import json
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from patui.actions.codes import NamedCode
from patui.algebra.groups import StabiliserChain
from patui.algebra.words import symbol_counts
from patui.codes.code import stored_subgroup
from patui.codes.histogram import Histogram, distance_histogram, histogram_by_orbits
from patui.codes.instance import Instance
from patui.codes.isometries.automorphisms import Automorphisms, distinct_words
from patui.codes.isometries.equivalence import Verdict, compare, without_repeats
from patui.codes.orbits import OrbitCodebook
from patui.codes.room import has_room
from patui.deadline import OutOfTimeError, UndecidedError
from patui.errors import InputError, Setting
from patui.extras import MissingExtraError
from patui.formats.files import open_output
from patui.known.available import AvailableCode, best_available
from patui.known.bounds import bounds
from patui.metrics import Metric
from patui.pulse import pulse
from patui.quantities import counted, format_count, format_size
from patui.version import __version__

_ORBIT_SIZES_SHOWN = 8  # a line of text names only so many different sizes of orbit
_ORDER_DIGITS = 30  # a group's order is rounded only if it has more digits than this


class Inspection:
    """What is known so far about the distinct words of a code."""

    def __init__(self, named: NamedCode, histogram: Histogram | None = None) -> None:
        """A `histogram` of the code's rows that is at hand saves measuring them again."""
        self.name, self.code = named.name, without_repeats(named.code)
        self.repeats = named.code.size - self.code.size
        self.distance_range: tuple[int, int] | None = None
        self.histogram = None if self.repeats else histogram
        self.spread: tuple[int, int] | None = None
        """The fewest and the most times that a symbol stands at a position."""
        self.fixed_points: list[int] | None = None
        """How many words have each number of fixed points."""
        self.maximal: bool | None = None
        self.group: Automorphisms | None = None
        self.ready: AvailableCode | None = None
        """The code that patui has ready for this length and distance."""
        self.is_ready_code: bool | None = None
        """Whether the two are equivalent."""
        self.obstacle: str | None = None
        """Why the group or the equivalence cannot be worked out, if that is so."""

    def steps(self) -> list[Callable[[], None]]:
        """Return the steps to take, in order. Each pulses, and may be abandoned."""
        return [
            self._count_symbols,
            self._measure,
            self._look_for_room,
            self._find_group,
            self._count_pairs,
            self._compare_with_ready,
        ]

    @property
    def d(self) -> int | None:
        """The minimum distance, if it is known exactly."""
        low, high = self.distance_range or (0, None)
        return low if low == high else None

    @property
    def _instance(self) -> Instance | None:
        return Instance(self.code.n, self.d, metric=self.code.metric) if self.d else None

    def _count_symbols(self) -> None:
        code, book = self.code, self.code.codebook
        if code.listable:
            counts = symbol_counts(code.words)
            self.spread = int(counts.min()), int(counts.max())
            fixed = [(block == np.arange(code.n)).sum(axis=1) for _, block in book.blocks()]
            self.fixed_points = np.bincount(np.concatenate(fixed)).tolist()
        elif isinstance(book, OrbitCodebook) and code.n in map(len, book.group.transversals):
            self.spread = (code.size // code.n,) * 2  # a transitive group relabels the symbols

    def _measure(self) -> None:
        self.histogram = self.histogram or distance_histogram(self.code)
        self.distance_range = self.code.distance_range

    def _look_for_room(self) -> None:
        if instance := self._instance:
            self.ready = best_available(instance)
            if self.ready.size != self.code.size:
                self.is_ready_code = False
            pulse()
            optimal = self.code.size >= bounds(instance).upper
            room = False if optimal else has_room(self.code, instance)
            self.maximal = None if room is None else not room

    def _find_group(self) -> None:
        with self._noting_obstacles():
            self.group = self.code.automorphisms()

    def _count_pairs(self) -> None:
        """Replace a sample of the pairs by all of them, if a group makes that affordable."""
        if not (self.histogram and self.histogram.sampled and self.code.listable):
            return
        group, stored = self.group, stored_subgroup(self.code)
        if not group and stored:
            book = distinct_words(self.code.codebook)
            group = Automorphisms.on(book, stored.generators, stored.order)
        orbits = (group.representatives, group.orbits) if group else (self.code.words, None)
        self.histogram = histogram_by_orbits(self.code, *orbits) or self.histogram

    def _compare_with_ready(self) -> None:
        if self.ready and self.is_ready_code is None:
            with self._noting_obstacles():
                self.is_ready_code = compare(self.code, self.ready.make()).isometry is not None

    @contextmanager
    def _noting_obstacles(self) -> Iterator[None]:
        try:
            yield
        except OutOfTimeError:
            raise
        except (UndecidedError, MissingExtraError) as error:
            self.obstacle = self.obstacle or str(error)

    def to_json(self) -> dict[str, Any]:
        code, group, stored = self.code, self.group, stored_subgroup(self.code)
        return {
            "name": self.name,
            "n": code.n,
            "size": code.size,
            "metric": code.metric,
            "min_distance": self.d,
            "distance_range": self.distance_range,
            "maximal": self.maximal,
            "distances": self.histogram and _tally(self.histogram.counts),
            "distances_sampled": self.histogram and self.histogram.sampled,
            "spread": self.spread and dict(zip(("fewest", "most"), self.spread, strict=True)),
            "fixed_points": self.fixed_points and _tally(self.fixed_points),
            "automorphisms": group
            and {
                "order": group.order,
                "generators": group.generators.tolist(),
                "orbits": group.orbits,
            },
            "subgroup_order": stored and stored.order,
            "ready": self.ready
            and {
                "size": self.ready.size,
                "origin": self.ready.origin,
                "equivalent": self.is_ready_code,
            },
        }

    def distance_facts(self) -> dict[str, str | None]:
        """Return labelled phrases on the distances. None stands for what is not known."""
        if self.code.size < 2:
            return {"Distance": "none, with one word", "Pairs": "none"}
        span, found, pairs = self.distance_range, self.histogram, None
        if found:
            sample = f"of {format_count(found.pairs)} sampled: " if found.sampled else ""
            pairs = sample + _listed(found.counts, "at")
        distance = span and ("from {} to {}".format(*span) if self.d is None else str(self.d))
        return {"Distance": distance, "Pairs": pairs}

    def structure_facts(self) -> dict[str, str | None]:
        """Return labelled phrases on all but the distances and the generators."""
        group, stored = self.group, stored_subgroup(self.code)
        room = {True: "yes: no word can be added", False: "no: a word can be added", None: None}
        facts = {
            "Spread": self.spread and _spread(*self.spread),
            "Fixed points": self.fixed_points and _listed(self.fixed_points, "with"),
            "Maximal": room[self.maximal],
            "Group": group and f"order {format_size(group.order, _ORDER_DIGITS)}",
            "Orbits": group and _orbit_sizes(group.orbits),
            "Subgroup": f"order {format_size(stored.order, _ORDER_DIGITS)}, stored with the code"
            if stored
            else "none stored",
            "Ready code": self._beside_ready(),
        }
        return {label: value or None for label, value in facts.items()}

    def generator_lines(self) -> list[str]:
        """Return the generators in cycle notation, with the numbers that `subgroup` takes."""
        described = self.group.describe() if self.group else []
        return [f"{number}: {text}" for number, text in enumerate(described, 1)]

    def _beside_ready(self) -> str | None:
        if not (ready := self.ready):
            return None
        if ready.size != self.code.size:
            return f"not equivalent: patui's has {counted(ready.size, 'word')} ({ready.origin})"
        verdicts = {True: "equivalent to", False: "not equivalent to", None: "as large as"}
        return f"{verdicts[self.is_ready_code]} patui's ({ready.origin})"

    def subgroup(self, numbers: Sequence[int] | None) -> Automorphisms:
        """Return the subgroup that the generators with these numbers generate, or with None all."""
        if not (group := self.group):
            raise UndecidedError("There are no generators to write, as the group is not known.")
        if numbers is None:
            return group
        if max(numbers) > len(group.generators):
            count = counted(len(group.generators), "generator")
            raise InputError(Setting("generators"), f" names {max(numbers)}, of only {count}.")
        generators = group.generators[[number - 1 for number in dict.fromkeys(numbers)]]
        order = StabiliserChain(2 * self.code.n, generators).order
        return Automorphisms.on(distinct_words(self.code.codebook), generators, order)


def write_group(group: Automorphisms, metric: Metric, out: Path, overwrite: bool) -> None:
    """Write a group as an export does, so that the file gives both the group and the code."""
    stated: dict[str, Any] = {"patui": __version__, "n": group.n, "metric": metric}
    stated |= {"group": group.to_json(), "compact": True}
    with open_output(out, overwrite) as file:
        file.write(f"{json.dumps(stated)}\n".encode())


def verdict_facts(verdict: Verdict) -> list[tuple[str, str]]:
    """Return the answer to whether two codes are equivalent, as labels and values."""
    if verdict.isometry is None:
        return [("Equivalent", "no"), ("Reason", str(verdict.difference))]
    checked = "yes: this map was checked to take the first code onto the second"
    return [("Equivalent", checked), ("Isometry", str(verdict.isometry))]


def _tally(counts: Sequence[int]) -> dict[int, int]:
    return {value: count for value, count in enumerate(counts) if count}


def _listed(counts: Sequence[int], link: str) -> str:
    return ", ".join(f"{count:,} {link} {value}" for value, count in _tally(counts).items())


def _spread(fewest: int, most: int) -> str:
    span = "" if fewest == most else f"{format_size(fewest)} to "
    return f"each symbol {span}{counted(most, 'time')} at each position"


def _orbit_sizes(sizes: list[int]) -> str:
    kinds = [f"{count:,} of size {size:,}" for size, count in Counter(sizes).items()]
    if len(kinds) > _ORBIT_SIZES_SHOWN:
        kinds[_ORBIT_SIZES_SHOWN:] = [f"and smaller ones, {len(sizes):,} in all"]
    return ", ".join(kinds)
