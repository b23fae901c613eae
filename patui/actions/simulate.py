"""Comparing codes by simulation, and writing their error rates as a figure or as CSV."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from threading import Event
from typing import Any, NamedTuple

from patui.actions.codes import find_code
from patui.channel.conditions import Conditions, Subject
from patui.channel.curves import Comparison, Curve
from patui.channel.figure import draw
from patui.channel.fsk import Uncoded
from patui.channel.simulation import check_subject, sweep
from patui.errors import InputError
from patui.figures import is_figure, rendered
from patui.formats.files import open_output
from patui.formats.writer import tidy_csv
from patui.sessions.names import printable


class Entrant(NamedTuple):
    """Something to simulate, with its name and the notes from reading it."""

    name: str
    subject: Subject
    notes: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()


def find_entrant(name: str, db: Path | None, **options: Any) -> Entrant:
    """Return the code that `find_code` finds with these options, or else plain FSK: uncoded:N."""
    is_baseline = name.startswith(Uncoded.PREFIX)
    with suppress(*[InputError] * is_baseline):
        found = find_code(name, db, **options)
        return Entrant(name, found.code, found.notes, found.doubts)
    return Entrant(name, Uncoded.parse(name))


def compare(
    entrants: Sequence[Entrant],
    conditions: Conditions,
    stop: Event | None = None,
    progress: Callable[[float, str], None] = lambda fraction, text: None,
) -> Iterator[Comparison]:
    """Simulate the entrants in turn, and yield all the curves so far after each point."""
    for entrant in entrants:
        check_subject(entrant.subject, conditions)
    curves = {
        (index, receiver): Curve(printable(entrant.name), entrant.subject, receiver, ())
        for index, entrant in enumerate(entrants)
        for receiver in conditions.receivers_for(entrant.subject)
    }
    for index, entrant in enumerate(entrants):

        def advance(fraction: float, done: int = index) -> None:
            progress((done + fraction) / len(entrants), f"code {done + 1} of {len(entrants)}")

        for rate in sweep(entrant.subject, conditions, stop, advance):
            curve = curves[index, rate.receiver]
            curves[index, rate.receiver] = replace(curve, rates=(*curve.rates, rate))
            yield Comparison(conditions, list(curves.values()))


def write_rates(comparison: Comparison, out: Path, overwrite: bool) -> str:
    """Write a figure if the extension asks for one, and else CSV. Return what was written."""
    if is_figure(out):
        what, contents = "the figure", rendered(draw(comparison), out)
    else:
        records = comparison.records()
        what, contents = "the rates as CSV", tidy_csv(records[0], map(dict.values, records))
    with open_output(out, overwrite) as file:
        file.write(contents)
    return what
