"""Describing a saved session for the user: its code, its search, and the bounds on its size.

A description is a list of facts, each a label and a value, which are printed in two columns.
"""

from collections.abc import Iterable, Sequence
from datetime import datetime

import numpy as np

from patui.actions.bounds import cited
from patui.cli.output import print_facts, print_json
from patui.codes.symmetry import Symmetry, describe_isometry
from patui.known.bounds import Bounds
from patui.known.comparison import KnownSizes, known_sizes
from patui.metrics import Metric
from patui.quantities import counted, format_count, format_duration, format_size
from patui.search.kept import Kept
from patui.search.settings import Settings
from patui.sessions.names import printable
from patui.sessions.session import Session

Facts = list[tuple[str, str]]

MAX_REPRESENTATIVES = 100  # the most orbits that `show` prints a word of, except in JSON


def report_session(
    session: Session, as_json: bool, kept: Kept | None = None, **more_json: object
) -> None:
    """Print the result of a command that made or continued a session."""
    if as_json:
        print_json(session.to_json() | kept_json(kept) | more_json)
    else:
        print_facts(_main_facts(session, kept))


def kept_json(kept: Kept | None) -> dict[str, int | None]:
    return {"start_size": kept and kept.given, "start_kept": kept and kept.words}


def detailed_facts(session: Session, kept: Kept | None) -> Facts:
    """Return the facts that `patui show` prints."""
    settings = _settings(session.settings) if session.settings else ""
    plugins = session.settings.plugins if session.settings else ()
    group = session.settings.group if session.settings else ()
    return [
        *_main_facts(session, kept),
        *([("Settings", settings)] if settings else []),
        *under("Given group", [describe_isometry(np.array(generator)) for generator in group]),
        ("Command", session.command()),
        *([("", session.command_caveat)] if session.command_caveat else []),
        ("Created", local_time(session.created)),
        ("Updated", local_time(session.updated)),
        *(fact for part in plugins for fact in under("Plug-in", _lines(part.source))),
    ]


def _lines(source: str) -> list[str]:
    return [printable(line) for line in source.expandtabs().splitlines()]


def bound_facts(size: int, known: Bounds) -> Facts:
    """Return the bounds with their sources, and how a code of this size compares."""
    sizes = known_sizes(known.instance)
    return [*cited_bounds(sizes), ("Comparison", sizes.compared(size))]


def cited_bounds(sizes: KnownSizes) -> Facts:
    """Return the lower and upper bounds, and any other published size, with their sources."""
    facts = [("Lower bound", cited(sizes.lower)), ("Upper bound", cited(sizes.upper))]
    if sizes.published and sizes.published != sizes.lower:
        facts.append(("Published", cited(sizes.published)))
    return facts


def symmetry_facts(symmetry: Symmetry) -> Facts:
    """Return the group that a code is stored with, its generators and a word of each orbit."""
    orbits = len(symmetry.representatives)
    words = [" ".join(map(str, w)) for w in symmetry.representatives[:MAX_REPRESENTATIVES]]
    if orbits > len(words):
        words.append(f"and {orbits - len(words):,} more, which --json lists")
    return [
        ("Subgroup", f"order {format_size(symmetry.order)}, with {counted(orbits, 'orbit')}"),
        *under("Generators", symmetry.describe()),
        *under("Representatives", words),
    ]


def local_time(moment: datetime, brief: bool = False) -> str:
    return moment.astimezone().strftime("%m-%d %H:%M" if brief else "%Y-%m-%d %H:%M:%S")


def _main_facts(session: Session, kept: Kept | None) -> Facts:
    instance, words = session.instance, counted(session.size, "word")
    facts = [
        ("Session", session.name),
        ("Code", f"{words} of length {instance.n}, at {instance.apart()}"),
        ("Origin", session.origin or "none yet"),
    ]
    if kept:
        facts.append(("Start", str(kept)))
    if session.effort:
        facts.append(("Search", f"{session.searcher}, seed {session.seed}: {session.effort}"))
    if session.settings:
        facts.append(("Status", session.status_meaning))
    if session.searcher == "design":  # its size was chosen, so larger codes are beside the point
        return facts
    return [*facts, *bound_facts(session.size, session.bounds)]


def _settings(settings: Settings) -> str:
    """Return a search's options and limits as one line of text."""
    limits = {
        "budget": settings.budget and format_count(settings.budget),
        "time": format_duration(settings.time) if settings.time else None,
        "target": settings.target,
        "keep": "yes" if settings.keep else None,
    }
    values = {**settings.options, **limits}.items()
    return ", ".join(f"{name.replace('_', ' ')} {v}" for name, v in values if v is not None)


def under(label: str, lines: list[str]) -> Facts:
    """Return the lines as facts of which only the first has the label."""
    return [("" if index else label, line) for index, line in enumerate(lines)]


def with_metrics(
    header: Sequence[str], rows: Iterable[Sequence[str]], metrics: list[Metric], place: int
) -> tuple[Sequence[str], list[Sequence[str]]]:
    """Return the header and rows with a column of metrics at `place`, unless all are Hamming."""
    if all(metric.is_default for metric in metrics):
        return header, list(rows)
    cells = zip([header, *rows], ["metric", *metrics], strict=True)
    wider: list[Sequence[str]] = [[*row[:place], str(cell), *row[place:]] for row, cell in cells]
    return wider[0], wider[1:]
