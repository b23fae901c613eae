"""`patui verify`, `import` and `export`: checking a code, saving it, and writing it to a file."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from patui.cli import flags
from patui.cli.common import open_named, open_store, write_named
from patui.cli.flags import examples
from patui.cli.output import print_facts, print_json, say
from patui.cli.repeats import one_value
from patui.cli.report import Facts, bound_facts, report_session
from patui.codes.instance import Instance
from patui.errors import PatuiError
from patui.known.bounds import Bounds
from patui.sessions.names import check_name, command_on

if TYPE_CHECKING:
    from patui.actions.codes import NamedCode
    from patui.formats.reader import Reading

# How many of the repeated words are named, so that a file full of them gives a short report.
_REPEATS_IN_TEXT = 3
_REPEATS_IN_JSON = 1000
# What to say of a code too large for an array, by whether it has repeats. None means not known.
_UNLISTED_DUPLICATES = {
    False: "none",
    True: "yes; the code is too large to list, so they are not counted",
    None: "not known; the code is too large to list, and its definition does not rule them out",
}


@click.command(
    epilog=examples(
        ("patui verify code.csv", "length, size and minimum distance"),
        ("patui verify code.txt --distance 6", "exit with 1 unless the distance is 6 or more"),
        ("patui verify ranks.txt --metric kendall --inverse", "the rows are rank vectors"),
        ("patui verify plan.xlsx --columns 2-6", "the words are in columns B to F"),
    )
)
@flags.code
@one_value("--distance", "-d", type=int, metavar="D", help="Fail if two words are closer.")
@flags.reader
@flags.db
@flags.json
def verify(code: str, distance: int | None, as_json: bool, **options: Any) -> None:
    """Measure the code in a file or a session.

    A file may hold rows, lists, cycles, a group, a workbook or a NumPy array; - is standard input.
    It gives the lines of any repeats and the closest pair, compares the size with the bounds, and
    says how far apart patui can put that many words.
    """
    named = open_named(code, **options)
    reading = named.as_reading()
    # The check comes first, since it may prove more than measuring alone does.
    failure = None if distance is None else _failure(named, distance)
    spacing = named.spacing()
    if as_json:
        passed = None if distance is None else failure is None
        reach = {"design_distance": spacing and spacing.reach}
        print_json(_to_json(reading, named.bounds(), passed) | reach)
    else:
        facts = _facts(reading, named.closest_pair(), named.bounds())
        print_facts([*facts, ("Spacing", str(spacing))] if spacing else facts)
    if failure:
        raise failure
    if distance is not None:
        say(f"Verified: every two words are at {reading.code.metric.noun} {distance} or more.")
    elif advice := named.advice_to_invert():
        say(advice)


def _failure(named: "NamedCode", distance: int) -> PatuiError | None:
    """Return the reason why the code does not have this distance, or None if it does."""
    Instance(named.code.n, distance, metric=named.code.metric)  # refuses an impossible d
    try:
        (named.reading or named.code).verify(distance)
    except PatuiError as failure:
        return failure
    return None


def _to_json(reading: "Reading", known: Bounds | None, passed: bool | None) -> dict[str, Any]:
    code, repeats = reading.code, reading.repeats
    pair = sorted(code.closest_pair or ()) if code.settled else []
    lines = [reading.line_of(row) for row in pair]
    counted_all = code.listable or code.codebook.has_repeats() is False
    duplicates = repeats[:_REPEATS_IN_JSON].tolist()
    if not counted_all and code.distance_range == (0, 0):
        duplicates = [lines]
    distinct_distance = reading.distinct.code.min_distance if code.settled and counted_all else None
    return {
        "n": code.n,
        "size": code.size,
        "metric": code.metric,
        "min_distance": code.min_distance if code.settled else None,
        "distance_range": code.distance_range,
        "inverse_min_distance": reading.inverse_distance,
        "equidistant": code.equidistant,
        "closest_pair": lines or None,
        "closest_rows": pair or None,
        "distinct": code.size - len(repeats) if counted_all else None,
        "distinct_min_distance": distinct_distance,
        "duplicates": duplicates,
        "passed": passed,
        "bounds": known.to_json() if known else None,
        "notes": reading.notes,
    }


def _facts(reading: "Reading", closest: str | None, known: Bounds | None) -> Facts:
    code = reading.code
    facts = [("Length", str(code.n)), ("Size", f"{code.size:,}")]
    if not code.metric.is_default:
        facts.append(("Metric", f"{code.metric.label}, on {code.metric.form}"))
    if not (between := code.distance_range):
        return [*facts, ("Minimum distance", "none, as there is only one word")]
    facts += [
        ("Minimum distance", str(between[0]) if closest else "from {} to {}".format(*between)),
        ("Equidistant", "yes" if code.equidistant else "no"),
        ("Closest pair", closest or "not known"),
        ("Duplicates", _duplicates(reading)),
    ]
    return facts + bound_facts(reading.distinct.code.size, known) if known else facts


def _duplicates(reading: "Reading") -> str:
    """Return a line of text on the words that are repeated."""
    repeats, distinct = reading.repeats, reading.distinct.code
    if not distinct.listable:
        return _UNLISTED_DUPLICATES[distinct.codebook.has_repeats()]
    if not len(repeats):
        return "none"
    listed = [f"line {line} repeats {first}" for first, line in repeats[:_REPEATS_IN_TEXT]]
    more = ", ..." if len(repeats) > len(listed) else ""
    apart = f", at distance {distinct.min_distance}" if len(distinct) > 1 else ""
    return (
        f"{len(repeats):,} ({', '.join(listed)}{more}), leaving {len(distinct):,} distinct{apart}"
    )


@click.command(
    "import",
    epilog=examples(
        ("patui import code.csv --name theirs", "save it at its minimum distance"),
        ("patui run 7 5 --from theirs", "then search for more words"),
        ("patui import squares.txt --mols", "the code of some orthogonal Latin squares"),
    ),
)
@flags.code
@one_value("--name", check=check_name, help="The session's name. Default: import-N-D.")
@one_value(
    "--distance", "-d", type=int, metavar="D", help="The session's d. Default: the code's own."
)
@click.option("--mols", is_flag=True, help="Convert orthogonal Latin squares, one below the other.")
@click.option("--distinct", is_flag=True, help="Leave out rows that repeat an earlier one.")
@flags.reader
@flags.db
@flags.json
def import_(
    code: str, name: str | None, distance: int | None, as_json: bool, **options: Any
) -> None:
    """Save a code as a session.

    CODE is read as `patui verify` reads it; - is standard input.
    """
    from patui.actions.codes import import_code

    named = open_named(code, **options)
    with open_store() as store:
        report_session(import_code(store, named.as_reading(), distance, name), as_json)
    if distance is None and (advice := named.advice_to_invert()):
        say(advice)


@click.command(
    epilog=examples(
        ("patui export ea-7-5 -o code.csv", "for a spreadsheet or NumPy"),
        ("patui export auto-8-6 --size 256 -o code.h", "a table for firmware"),
        ("patui export auto-8-6 --compact -o code.g", "a certificate that GAP checks"),
        ("patui export theirs.txt --format text --base 1", "from a file to standard output"),
    )
)
@flags.code
@flags.writer("Write only the first M words.")
@click.option(
    "--compact", is_flag=True, help="As JSON or GAP: write a group and one word of each orbit."
)
@flags.metric
@flags.db
def export(code: str, out: Path | None, metric: str | None, **options: Any) -> None:
    """Write the code of a session or a file in any format.

    A session's code is verified first. The file appears whole or not at all, and one that is there
    already is replaced only with --force. Without --out, the code goes to standard output.
    """
    from patui.actions.export import Larger

    named = open_named(code, metric=metric, session_first=True)
    write_named(named, out, **options)
    if named.session is None or options["size"]:
        return
    with open_store() as store:
        larger = Larger.than(named.session, store)
    if larger:
        ready = f"patui run {larger.session.instance.arguments()}"
        command = ready if larger.ready or not larger.own else command_on(larger.own.name, "export")
        say(f"{larger} `{command}` gives the largest.")
