"""Finding, opening and importing codes, and adding them to the catalogue.

A session is a code or a search that is saved in the user's database. The catalogue is the set of
large codes, found by earlier searches, that ships with patui.
"""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from patui.codes.code import Code
from patui.codes.instance import Instance
from patui.errors import InputError, PatuiError, Sentence, Setting
from patui.formats.files import Source
from patui.known import catalogue
from patui.known.available import best_available, best_construction
from patui.known.bounds import Bounds, bounds
from patui.known.named import construct, names_a_code
from patui.metrics import find_metric
from patui.quantities import counted, format_size
from patui.search.design.designer import assured_distance
from patui.sessions.lineage import repeating_command
from patui.sessions.location import database_path
from patui.sessions.names import unknown_name
from patui.sessions.session import Session
from patui.sessions.store import Store

if TYPE_CHECKING:
    from patui.formats.reader import Reading


@dataclass(frozen=True)
class NamedCode:
    """A code with the name that the user knows it by.

    It may belong to a `session`. A file's code has instead the `reading` that says how the file was
    understood, and which line each word came from. A formula's code has neither.
    """

    name: str
    code: Code
    session: Session | None = None
    reading: "Reading | None" = None
    notes: tuple[str, ...] = ()

    @classmethod
    def of_session(cls, store: Store, name: str) -> "NamedCode":
        session = store.get(name)
        return cls(session.name, store.code(name), session)

    @classmethod
    def of_file(cls, name: str, reading: "Reading") -> "NamedCode":
        return cls(name, reading.code, reading=reading, notes=reading.notes)

    @property
    def instance(self) -> Instance | None:
        """The n, d and metric that a session's code was saved for."""
        return self.session.instance if self.session else None

    def as_reading(self) -> "Reading":
        """Return the file's reading, or one of the code as if it were written a word to a line."""
        from patui.formats.reader import Reading

        lines = np.arange(self.code.size if self.code.listable else 1) + 1
        return self.reading or Reading(self.code, (), lines)

    def spacing(self) -> "Spacing | None":
        """Return how far apart patui can put as many words, if the code has a proven distance."""
        code = self.reading.distinct.code if self.reading else self.code
        d, _ = code.distance_range or (0, 0)
        return Spacing(code, d, assured_distance(code.n, code.size, code.metric)) if d else None

    def advice_to_invert(self) -> str | None:
        """Return a hint if the inverses of a file's words are farther apart than the words."""
        least = self.code.min_distance if self.reading and self.code.listable else None
        return self.reading.advice_to_invert(least + 1) if self.reading and least else None

    @property
    def doubts(self) -> tuple[str, ...]:
        """The guesses made in reading the file that would give another code if they were wrong."""
        return self.reading.doubts if self.reading else ()

    def closest_pair(self) -> str | None:
        """Say where two closest words are, as in "lines 2 and 4". This measures the code."""
        if not self.code.settled or (pair := self.code.closest_pair) is None:
            return None
        if self.reading:
            return self.reading.places(*pair)
        return "words {} and {}".format(*(format_size(row, 24) for row in sorted(pair)))

    def bounds(self) -> Bounds | None:
        """Return the bounds to compare the code with, or None if it has no proven distance.

        They are for the session's d if the code achieves it. Otherwise they are for the minimum
        distance of the code's distinct words.
        """
        code = self.reading.distinct.code if self.reading else self.code
        d, _ = code.distance_range or (0, 0)
        if not d:
            return None
        asked = self.instance or Instance(code.n, d, metric=code.metric)
        return bounds(replace(asked, d=min(d, asked.d)))


class Spacing(NamedTuple):
    """A code's distance `d`, beside the distance that a design of its size is sure to reach."""

    code: Code
    d: int
    reach: int

    def __str__(self) -> str:
        code, words = self.code, counted(self.code.size, "word")
        if self.reach > self.d:
            command = f"patui design {code.n} --size {code.size}"
            command = " ".join([command, *code.metric.arguments])
            return f"Farther is possible: `{command}` puts {words} {self.reach} apart."
        if self.reach == self.d:
            return f"patui has no code that puts {words} more than {self.d} apart."
        return f"The codes that patui has put {words} only {self.reach} apart."


def find_code(
    name: str,
    db: Path | None,
    *,
    stdin: bool = False,
    session_first: bool = False,
    **options: Any,
) -> NamedCode:
    """Return the code that a name stands for: a file, a session or a formula, in that order.

    A formula is a name such as "residue:12,3". With `stdin`, "-" means standard input. With
    `session_first`, a session comes before a file of the same name. The `options` are those of
    `open_file`. Only `metric` and `inverse` apply to a code that is not in a file.
    """
    path = None if "\0" in name else os.path.expanduser(name)  # noqa: PTH111 (Path's can raise)
    exists = path is not None and (stdin if name == "-" else os.access(path, os.F_OK))
    is_file = exists and not Path(str(path)).is_dir()
    names: list[str] = []
    if (session_first or not is_file) and os.access(database_path(db), os.F_OK):
        with Store(db) as store:
            if name.strip() in store:
                return _as_asked(NamedCode.of_session(store, name), **options)
            names = store.names()
    if not is_file and names_a_code(name):
        code = construct(name)
        if find_metric(options.get("metric") or code.metric) != code.metric:
            raise InputError(f"{name} is a code for the {code.metric.label} distance alone.")
        return _as_asked(NamedCode(name, code), **options)
    if exists:  # the reader explains what is wrong with a folder
        return NamedCode.of_file(name, open_file(str(path), **options))
    raise unknown_name("file and no session", name, names, "")


def _as_asked(
    named: NamedCode, metric: str | None = None, inverse: bool = False, **for_files: Any
) -> NamedCode:
    """Return a code that is not in a file, measured in another metric or inverted if asked."""
    for option, value in for_files.items():
        if value or (value is not None and option in ("base", "index")):  # these may be 0 or False
            raise InputError(
                Setting(option), f" is for reading a file, and {named.name!r} is none."
            )
    code = named.code.measured_in(metric or named.code.metric)
    code = code.inverse() if inverse else code
    return named if code is named.code else NamedCode(named.name, code)


def open_file(
    source: Source, *, mols: bool = False, distinct: bool = False, **options: Any
) -> "Reading":
    """Read a code from a file. The options are those of `read_code`.

    With `mols`, the file holds orthogonal Latin squares, which are converted to a code. With
    `distinct`, repeated words are left out.
    """
    from patui.formats.reader import read_code

    if mols and distinct:
        raise InputError(
            Setting("distinct"), " does not go with ", Setting("mols"), ", which needs every row."
        )
    reading = read_code(source, **options)
    if distinct and not reading.code.listable and reading.code.codebook.has_repeats():
        raise PatuiError("The code repeats words, but it is too large to list without them.")
    if distinct and len(repeats := reading.repeats):
        note = f"Left out the repeats, {len(repeats):,} in all; the first is line {repeats[0, 1]}."
        return replace(reading.distinct, notes=(*reading.notes, note))
    return reading.as_mols() if mols else reading


def import_code(store: Store, reading: "Reading", d: int | None, name: str | None) -> Session:
    """Verify a file's code and save it as a session, at its own distance unless d is given."""
    if len(repeats := reading.repeats):
        first, line = repeats[0]
        raise PatuiError(
            f"Line {line} repeats line {first}, and a code holds each word once. ",
            Setting("distinct"),
            f" leaves out the repeats, {len(repeats):,} in all.",
        )
    if d is None:
        d = _proven_distance(reading)
    reading.verify(d)
    return store.add_code(reading.code, d, name)


def _proven_distance(reading: "Reading") -> int:
    """Return the largest distance that a file's code is proven to have, or raise if that is 0."""
    code = reading.code
    at_least, at_most = code.distance_range or (code.metric.diameter(code.n),) * 2
    if at_least:
        return at_least
    if not at_most:
        raise PatuiError("The file's definition repeats a word, and a code holds each word once.")
    fault = f"The code is too large to list, and patui can prove no {code.metric.noun} for it."
    with suppress(PatuiError):
        if (inverted := code.inverse().distance_range) and inverted[0]:
            fault = Sentence(
                f"{fault} The inverses of its words are at distance {inverted[0]} or more: to "
                f"import those, {'leave out' if reading.inverted else 'give'} ",
                Setting("inverse", True),
                ".",
            )
    raise PatuiError(fault)


def add_to_catalogue(store: Store, name: str, folder: Path | None) -> catalogue.Entry:
    """Add a session's code to the catalogue, if it is larger than the code that patui has.

    With a `folder`, that folder is the catalogue, and patui's own entries are not compared.
    """
    session, code = store.get(name), store.code(name)
    instance, command = session.instance, repeating_command(store, session)
    available = (best_construction if folder else best_available)(instance)
    if code.size <= available.size:
        raise PatuiError(
            f"Not added: its {code.size:,} words are no more than the "
            f"{format_size(available.size)} that patui has ({available.origin})."
        )
    revision = session.settings.revision if session.settings else 1
    if not catalogue.add(code, instance, command, folder, revision):
        raise PatuiError(f"Not added: the entry for {instance} has {code.size:,} words or more.")
    return next(entry for entry in catalogue.entries(folder) if entry.instance == instance)
