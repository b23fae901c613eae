"""`patui bounds`: what is known about the largest code, for one instance or as a table."""

import math
import shutil

import click

from patui.actions.bounds import formula_bounds
from patui.cli import flags
from patui.cli.flags import examples
from patui.cli.output import print_facts, print_json, print_table
from patui.cli.report import cited_bounds, under
from patui.codes.instance import Instance
from patui.known.bounds import Bounds, ball_caveat
from patui.known.bounds import bounds as bounds_of
from patui.known.standing import standing
from patui.limits import MAX_LENGTH, check_length
from patui.metrics import find_metric
from patui.quantities import format_power, format_size

_EVIDENCE = {
    "theorem": "a formula or a construction",
    "verified": "a code in patui's catalogue",
    "read": "seen in the cited paper",
    "quoted": "seen in a third party's citation",
    "unchecked": "recalled, with no source",
}
_MARKS = {"theorem": "t", "read": "r", "quoted": "q", "unchecked": "u"}
_LEGEND = """
Each number is the size that patui hands over at once.
  *  proven optimal        +  above the value listed here
Below it, a larger size that patui does not have, with its evidence:
  t  theorem    r  read in its source    q  quoted    u  recalled, unchecked
`patui bounds N D` gives the upper bounds and the sources."""
_CELL_DIGITS = 8


@click.command(
    epilog=examples(
        ("patui bounds", "the table"),
        ("patui bounds 16", "every distance at length 16"),
        ("patui bounds 10 9", "one instance, with sources"),
    )
)
@click.argument("n", type=int, required=False)
@click.argument("d", type=int, required=False)
@flags.metric
@click.option("--equidistant", is_flag=True, help="For codes with every pair at exactly D.")
@click.option(
    "--max-n",
    type=click.IntRange(4, MAX_LENGTH),
    metavar="N",
    help="The table's longest length. Default: 12.",
)
@flags.json
def bounds(
    n: int | None,
    d: int | None,
    metric: str | None,
    equidistant: bool,
    max_n: int | None,
    as_json: bool,
) -> None:
    """Show how large a code of length N and distance D can be.

    With N alone, for every distance; with neither, as a table.
    """
    measure = find_metric(metric)
    if n is None:
        least = measure.least + 2  # below that, formulas give the optimum
        lengths = range(4, (max_n or 12) + 1)
        cells = [(n, d) for n in lengths for d in range(least, measure.diameter(n) + 1)]
    elif max_n is not None:
        raise click.UsageError("--max-n is for the table: give it without N and D.")
    else:
        check_length(n)
        every = range(measure.least, measure.diameter(n) + 1)
        cells = [(n, each) for each in (every if d is None else [d])]
    found = [bounds_of(Instance(*cell, equidistant, measure)) for cell in cells]
    if as_json:
        print_json([known.to_json() for known in found] if d is None else found[0].to_json())
    elif d is not None:
        _print_instance(found[0])
    elif n is not None:
        _print_length(found)
    else:
        _print_grid(found)


def _print_instance(known: Bounds) -> None:
    sizes = f"{format_size(known.lower)} to {format_size(known.upper)} words"
    if known.exact:
        sizes = f"{format_size(known.lower)}, proven optimal"
    facts = [
        ("Code", f"length {known.n}, {known.instance.apart()}"),
        ("Largest size", sizes),
        *cited_bounds(known),
        ("patui hands over", f"{format_size(known.available)}: {known.available_source}"),
    ]
    radii = {"Gilbert-Varshamov": known.d - 1, "sphere packing": (known.d - 1) // 2}
    for name, size in formula_bounds(known).items():
        side = "at least" if name == "Gilbert-Varshamov" else "at most"
        caveat = ball_caveat(known.instance, radii.get(name, 0))
        facts.append((name[0].upper() + name[1:], f"{side} {format_size(size)}{caveat}"))
    facts.append(("Search space", f"{known.search_space} sets of {format_size(known.lower)} words"))
    marks = {known.lower_evidence, known.upper_evidence, known.literature_evidence}
    meanings = [f"[{mark}] {meaning}" for mark, meaning in _EVIDENCE.items() if mark in marks]
    print_facts(facts + under("Evidence", meanings))


def _print_length(found: list[Bounds]) -> None:
    rows = [
        [
            str(known.d),
            format_size(known.available),
            *(format_size(known.lower), known.lower_evidence),
            *(format_size(known.upper), known.upper_evidence + " *" * known.exact),
        ]
        for known in found
    ]
    header = ("d", "patui", "lower", "evidence", "upper", "evidence")
    print_table(header, rows, numeric=("d", "patui", "lower", "upper"))
    click.echo("\npatui: the size that it hands over at once.  *: the lower bound is optimal.")


def _print_grid(found: list[Bounds]) -> None:
    """n down and d across, in as many strips as the width of the terminal asks for."""
    cells = {(known.n, known.d): _cell(known) for known in found}
    longest = found[-1].n
    columns = shutil.get_terminal_size().columns
    strips: list[list[int]] = []
    room = 0
    for d in range(found[0].d, found[-1].d + 1):
        lines = [f"d={d} ", *(line for n in range(longest + 1) for line in cells.get((n, d), ()))]
        width = 2 + max(map(len, lines))
        if width > room:
            strips.append([])
            room = columns - len(str(longest))
        strips[-1].append(d)
        room -= width
    for strip in strips:
        rows = []
        for n in (n for n in range(longest + 1) if (n, strip[0]) in cells):
            handed, larger = zip(*(cells.get((n, d), ("", "")) for d in strip), strict=True)
            rows += [[str(n), *handed]] + [["", *larger]] * any(larger)
        header = ["n", *(f"d={d} " for d in strip)]
        print_table(header, rows, numeric=header)
        click.echo(nl=strip is not strips[-1])
    click.echo(_LEGEND)


def _cell(known: Bounds) -> tuple[str, str]:
    """What patui hands over, and under it the lower bound if that is larger."""
    if known.available < known.lower:
        return _brief(known.available) + " ", _brief(known.lower) + _MARKS[known.lower_evidence]
    above = standing(known.available, known).above_the_literature
    return _brief(known.available) + ("*" if known.exact else "+" if above else " "), ""


def _brief(size: int) -> str:
    return str(size) if size < 10**_CELL_DIGITS else format_power(math.log10(size))
