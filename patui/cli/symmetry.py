"""`patui inspect` and `equivalent`: a code's structure, and whether two codes are really one."""

import itertools
import shutil
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from patui.cli import flags
from patui.cli.common import check_out, open_named, takes_stdout
from patui.cli.flags import examples
from patui.cli.output import print_facts, print_json, print_table, say
from patui.cli.repeats import list_of_values, one_value
from patui.deadline import OutOfTimeError, UndecidedError, time_limit
from patui.errors import InputError, PatuiError
from patui.extras import MissingExtraError
from patui.quantities import counted, format_size, parse_count, parse_duration
from patui.sessions.names import printable

if TYPE_CHECKING:
    from patui.actions.codes import NamedCode
    from patui.actions.inspection import Inspection

NOT_EQUIVALENT, UNDECIDED = 1, 3  # exit statuses
_UNKNOWN = "not known"
_LABEL_COLUMNS = 14  # the width of the labels beside several codes, with their gap
_NARROWEST_CELL = 22  # however many codes stand side by side, each gets this many columns

_time = one_value(
    "--time", type=parse_duration, metavar="DURATION", help="Give up after so long, as 30s or 5m."
)


@click.command(
    epilog=examples(
        ("patui inspect theirs.txt", "its distances, its group and more"),
        ("patui inspect theirs.txt mine --time 1m", "two codes side by side"),
        ("patui inspect mine --generators 1,3 -o group.json", "a subgroup, for run --group"),
    )
)
@click.argument(
    "codes", metavar="CODE...", nargs=-1, required=True, shell_complete=flags.saved_names_or_files
)
@_time
@flags.out_file("Write the group to this file, as JSON.")
@list_of_values(
    "--generators", metavar="I,J", help="Write only the subgroup that these generators give."
)
@flags.force
@flags.reader
@flags.db
@flags.json
def inspect(
    codes: tuple[str, ...],
    time: float | None,
    out: Path | None,
    generators: str | None,
    overwrite: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Describe a code, with its automorphism group.

    It gives the distances, spread and fixed points, and the whole group with its orbits. It says
    whether a word can be added, and whether the code is equivalent to the one that patui has ready.
    Several codes stand side by side. If the time runs out, it prints what it has and exits with 3.
    """
    from patui.actions.inspection import Inspection, write_group
    from patui.codes.overlap import shared_words

    if (out and len(codes) > 1) or (generators is not None and not out):
        raise click.UsageError("--generators needs --out FILE, and --out takes only one code.")
    numbers = None if generators is None else _parse_numbers(generators)
    check_out(out, overwrite, as_json)
    found: list[Inspection] = []
    shared: list[list[int | None]] = [[None] * len(codes) for _ in codes]
    try:
        with time_limit(time):
            found = [Inspection(named) for named in _open_all(codes, options)]
            for (i, first), (j, second) in itertools.combinations_with_replacement(
                enumerate(found), 2
            ):
                shared[i][j] = shared[j][i] = shared_words(first.code, second.code)
            for steps in zip(*(each.steps() for each in found), strict=True):
                for step in steps:
                    step()
    except OutOfTimeError:
        say("The time ran out before everything was known. Give more with --time.")
        raise click.exceptions.Exit(UNDECIDED) from None
    finally:  # what is known is worth having after Ctrl-C too
        if found and not takes_stdout(out):
            _report(found, shared, as_json)
    if out:
        group = found[0].subgroup(numbers)
        write_group(group, found[0].code.metric, out, overwrite)
        orbits = counted(len(group.orbits), "orbit")
        say(f"Wrote a group of order {format_size(group.order)}, with {orbits}, to {out}.")


def _parse_numbers(text: str) -> list[int]:
    return [parse_count(number, "A generator's number") for number in text.split(",")]


def _open_all(names: tuple[str, ...], options: dict[str, Any]) -> list["NamedCode"]:
    """Return the codes. One that is named twice is read once, since it may come from a pipe."""
    opened = {name: open_named(name, **options) for name in dict.fromkeys(names)}
    return [opened[name] for name in names]


def _report(found: list["Inspection"], shared: list[list[int | None]], as_json: bool) -> None:
    if as_json and len(found) == 1:
        print_json(found[0].to_json())
    elif as_json:
        print_json([a.to_json() | {"shared": row} for a, row in zip(found, shared, strict=True)])
    elif len(found) == 1:
        lines = enumerate(found[0].generator_lines())
        generators = [("" if index else "Generators", line) for index, line in lines]
        print_facts([*_facts(found[0]).items(), *generators])
    else:
        _print_side_by_side(found, shared)
    for each in found:
        if each.repeats:
            say(f"Left out {counted(each.repeats, 'repeated row')} of {printable(each.name)}.")
    say(*dict.fromkeys(each.obstacle for each in found if each.obstacle))


def _facts(found: "Inspection") -> dict[str, str]:
    code = found.code
    facts = {
        "Code": f"{counted(code.size, 'word')} of length {code.n}",
        "Metric": code.metric.label,
        **found.distance_facts(),
        **found.structure_facts(),
    }
    return {label: value or _UNKNOWN for label, value in facts.items()}


def _print_side_by_side(found: list["Inspection"], shared: list[list[int | None]]) -> None:
    names, columns = [printable(each.name) for each in found], [_facts(each) for each in found]
    for column, counts in zip(columns, shared, strict=True):
        column["Shared words"] = "; ".join(
            f"{_UNKNOWN if count is None else format_size(count)} with {name}"
            for other, name, count in zip(columns, names, counts, strict=True)
            if other is not column
        )
    room = (shutil.get_terminal_size().columns - _LABEL_COLUMNS) // len(found) - 2
    rows: list[tuple[str, ...]] = []
    for label in columns[0]:
        cells = (textwrap.wrap(column[label], max(room, _NARROWEST_CELL)) for column in columns)
        rows += itertools.zip_longest([label], *cells, fillvalue="")
    print_table(["", *names], rows)


@click.command(
    epilog=examples(
        ("patui equivalent theirs.txt mine", "exit with 0 for yes, and 1 for no"),
        ("patui equivalent a.csv b.csv --time 1m", "or with 3 if there is no answer by then"),
    )
)
@click.argument("a", shell_complete=flags.saved_names_or_files)
@click.argument("b", shell_complete=flags.saved_names_or_files)
@_time
@flags.reader
@flags.db
@flags.json
def equivalent(a: str, b: str, time: float | None, as_json: bool, **options: Any) -> None:
    """Tell whether an isometry maps code A onto code B.

    A yes comes with the map, which has been applied and checked. A no says what tells the codes
    apart, if something simple does. The exit status is 0 for yes, 1 for no and 3 for no answer.
    """
    from patui.actions.inspection import verdict_facts
    from patui.codes.isometries.equivalence import compare

    answer: dict[str, Any]
    try:
        with time_limit(time):
            verdict = compare(*(named.code for named in _open_all((a, b), options)))
    except (UndecidedError, MissingExtraError, MemoryError) as error:
        reason = str(error) or "There is not enough memory."
        answer = {"equivalent": None, "isometry": None, "reason": reason}
        facts, status = [("Equivalent", _UNKNOWN), ("Reason", reason)], UNDECIDED
    except (PatuiError, OSError) as error:  # its usual status of 1 would be taken for a no
        raise InputError(error) from error
    else:
        isometry = verdict.isometry
        answer = {
            "equivalent": isometry is not None,
            "isometry": isometry and isometry.points,
            "reason": verdict.difference,
        }
        facts, status = verdict_facts(verdict), 0 if isometry else NOT_EQUIVALENT
    if as_json:
        print_json(answer)
    else:
        print_facts(facts)
    raise click.exceptions.Exit(status)
