"""`patui verify`, and the options with which commands read a file."""

from typing import TYPE_CHECKING, Any

import click

from patui.cli.common import Command, examples, json_option, print_facts, print_json, say
from patui.codes.instance import Instance

if TYPE_CHECKING:
    from patui.formats.reading import Reading
    from patui.known.bounds import Bounds

_REPEATS_IN_TEXT = 3
_REPEATS_IN_JSON = 1000


def table_options(command: Command) -> Command:
    """Adds the keywords that `read_code` shares with `read_received`."""
    options = (
        click.option("--skip", default=0, metavar="LINES", help="Ignore the first lines."),
        click.option("--columns", metavar="A-B", help="The columns that hold the word, from 1."),
        click.option("--transpose", is_flag=True, help="The words stand in columns."),
    )
    for option in reversed(options):
        command = option(command)
    return command


def reader_options(command: Command) -> Command:
    """Adds the keywords of `read_code`."""
    options = (
        click.option(
            "--notation",
            metavar="rows|cycles|triples",
            help="How words are written, if the file leaves it open.",
        ),
        click.option("--base", type=int, metavar="0|1", help="The first symbol in the file."),
        click.option(
            "--index/--no-index", default=None, help="Whether rows start with a number or label."
        ),
        click.option("--length", type=int, metavar="N", help="n, where cycles do not show it."),
        table_options,
    )
    for option in reversed(options):
        command = option(command)
    return command


def read_file(file: str, **options: Any) -> "Reading":
    """Read a code, and tell the user what was assumed."""
    from patui.formats.reader import read_code

    reading = read_code(file, **options)
    for note in reading.notes:
        say(note)
    return reading


@click.command(
    epilog=examples(
        ("patui verify code.csv", "length, size and minimum distance"),
        ("patui verify code.txt --distance 6", "exit with 1 unless the distance is 6 or more"),
        ("patui verify plan.xlsx --columns 2-6", "the words are in columns B to F"),
    )
)
@click.argument("file", type=click.Path(readable=False))
@click.option("--distance", "-d", type=int, metavar="D", help="Fail if two words are closer.")
@reader_options
@json_option
def verify(file: str, distance: int | None, as_json: bool, **options: Any) -> None:
    """Measure the code in a file.

    FILE may hold rows, lists, cycles, a group, a workbook or a NumPy array; - is standard input.
    Repeated words and the closest pair are named by line, and the size is set beside the bounds.
    """
    from patui.known.bounds import bounds

    reading = read_file(file, **options)
    code = reading.code
    if distance is not None:
        Instance(code.n, distance, metric=code.metric)  # refuses a d that no code has
    d = reading.distinct.code.min_distance
    known = bounds(Instance(code.n, d, metric=code.metric)) if d else None
    if as_json:
        print_json(_to_json(reading, known, distance))
    else:
        print_facts(_facts(reading, known))
    if distance is not None:
        reading.verify(distance)
        say(f"Verified: every two words are at distance {distance} or more.")


def _to_json(reading: "Reading", known: "Bounds | None", distance: int | None) -> dict[str, Any]:
    code, repeats = reading.code, reading.repeats
    pair = sorted(code.closest_pair or ())
    passed = (
        None if distance is None else code.min_distance is None or code.min_distance >= distance
    )
    return {
        "n": code.n,
        "size": len(code),
        "min_distance": code.min_distance,
        "equidistant": code.equidistant,
        "closest_pair": [reading.line_of(row) for row in pair] or None,
        "closest_rows": pair or None,
        "distinct": len(code) - len(repeats),
        "distinct_min_distance": reading.distinct.code.min_distance,
        "duplicates": repeats[:_REPEATS_IN_JSON].tolist(),
        "passed": passed,
        "bounds": known.to_json() if known else None,
        "notes": reading.notes,
    }


def _facts(reading: "Reading", known: "Bounds | None") -> list[tuple[str, str]]:
    from patui.cli.report import bound_facts

    code = reading.code
    facts = [("Length", str(code.n)), ("Size", f"{len(code):,}")]
    if code.closest_pair is None:
        return [*facts, ("Minimum distance", "none, as there is only one word")]
    facts += [
        ("Minimum distance", str(code.min_distance)),
        ("Equidistant", "yes" if code.equidistant else "no"),
        ("Closest pair", reading.places(*code.closest_pair)),
        ("Duplicates", _duplicates(reading)),
    ]
    return facts + bound_facts(len(reading.distinct.code), known) if known else facts


def _duplicates(reading: "Reading") -> str:
    repeats, distinct = reading.repeats, reading.distinct.code
    if not len(repeats):
        return "none"
    listed = [f"line {line} repeats {first}" for first, line in repeats[:_REPEATS_IN_TEXT]]
    more = ", ..." if len(repeats) > len(listed) else ""
    apart = f", at distance {distinct.min_distance}" if len(distinct) > 1 else ""
    return (
        f"{len(repeats):,} ({', '.join(listed)}{more}), leaving {len(distinct):,} distinct{apart}"
    )
