"""`patui bounds`: what is known about the size of the largest code.

It prints the details for one instance, which is a length n and a distance d, or a table of many.
"""

import math
import shutil

import click

from patui.actions.bounds import UNCONFIRMED, cited, formula_bounds
from patui.cli import flags
from patui.cli.flags import examples
from patui.cli.output import print_facts, print_json, print_table
from patui.cli.repeats import one_value
from patui.cli.report import cited_bounds
from patui.codes.instance import Instance
from patui.known.bounds import Bounds, ball_caveat
from patui.known.bounds import bounds as bounds_of
from patui.known.comparison import known_sizes
from patui.limits import MAX_LENGTH, check_length
from patui.metrics import find_metric
from patui.pulse import reporting
from patui.quantities import format_power, format_size

_LEGEND = """
Each number is the size of the code that patui has ready, without a search.
  *  proven optimal        +  larger than the published size known to patui
Printed underneath is a larger size with no code in patui, or one unconfirmed:
  t  exists by a theorem   p  published   ?  unconfirmed, with no source
`patui bounds N D` gives the upper bounds and the sources."""
_CELL_DIGITS, _COLUMN_DIGITS = 8, 10  # longer sizes are rounded, so that tables fit 80 columns
_FIRST_N, _DEFAULT_MAX_N = 4, 12  # the range of lengths in the table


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
@one_value(
    "--max-n",
    type=click.IntRange(_FIRST_N, MAX_LENGTH),
    metavar="N",
    help=f"The table's longest length. Default: {_DEFAULT_MAX_N}.",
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

    With N alone, it shows every distance. With neither, it shows a table.
    """
    measure = find_metric(metric)
    if n is None:
        least = measure.least + 2  # below that, formulas give the optimum
        lengths = range(_FIRST_N, (max_n or _DEFAULT_MAX_N) + 1)
        pairs = [(n, d) for n in lengths for d in range(least, measure.diameter(n) + 1)]
    elif max_n is not None:
        raise click.UsageError("--max-n is for the table: give it without N and D.")
    else:
        check_length(n)
        every = range(measure.least, measure.diameter(n) + 1)
        pairs = [(n, each) for each in (every if d is None else [d])]
    instances = [Instance(*pair, equidistant, measure) for pair in pairs]
    if as_json:
        found = [bounds_of(instance).to_json() for instance in reporting(instances)]
        print_json(found if d is None else found[0])
    elif d is not None:
        _print_instance(bounds_of(instances[0]))
    elif n is not None:
        _print_length(instances)
    else:
        _print_grid(instances)


def _print_instance(known: Bounds) -> None:
    sizes = known_sizes(known.instance)
    span = f"{format_size(sizes.lower.value)} to {format_size(sizes.upper.value)} words"
    if sizes.exact:
        span = f"{format_size(sizes.lower.value)}, proven optimal"
    facts = [
        ("Code", f"length {known.n}, {known.instance.apart()}"),
        ("Largest size", span),
        *cited_bounds(sizes),
        ("patui has ready", cited(sizes.ready)),
    ]
    if sizes.unconfirmed:
        value = format_size(sizes.unconfirmed.value)
        facts.append(("Unconfirmed", f"at least {value}: {UNCONFIRMED}"))
    radii = {"Gilbert-Varshamov": known.d - 1, "sphere packing": (known.d - 1) // 2}
    for name, size in formula_bounds(known).items():
        side = "at least" if name == "Gilbert-Varshamov" else "at most"
        caveat = ball_caveat(known.instance, radii.get(name, 0))
        facts.append((name[0].upper() + name[1:], f"{side} {format_size(size)}{caveat}"))
    facts.append(("Search space", f"{known.search_space} sets of {format_size(known.lower)} words"))
    print_facts(facts)


def _print_length(instances: list[Instance]) -> None:
    """Print a table with a row for each distance, all at one length."""
    rows = []
    for instance in reporting(instances):
        sizes = known_sizes(instance)
        columns = (sizes.ready, sizes.published, sizes.lower, sizes.upper, sizes.unconfirmed)
        values = [format_size(bound.value, _COLUMN_DIGITS) if bound else "" for bound in columns]
        rows.append([str(instance.d) + ("*" if sizes.exact else " "), *values])
    header = ("d ", "patui has", "published", "lower bound", "upper bound", "unconfirmed")
    print_table(header, rows, numeric=header)
    click.echo(f"\n*: the lower bound is optimal.\nUnconfirmed: {UNCONFIRMED}.")


def _print_grid(instances: list[Instance]) -> None:
    """Print a table with a row for each n and a column for each d.

    A table that is wider than the terminal is cut into strips of columns, printed one below
    another.
    """
    cells = {(instance.n, instance.d): _cell(instance) for instance in reporting(instances)}
    longest = instances[-1].n
    columns = shutil.get_terminal_size().columns
    strips: list[list[int]] = []
    room = 0
    for d in range(instances[0].d, instances[-1].d + 1):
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
            ready, larger = zip(*(cells.get((n, d), ("", "")) for d in strip), strict=True)
            rows += [[str(n), *ready]] + [["", *larger]] * any(larger)
        header = ["n", *(f"d={d} " for d in strip)]
        print_table(header, rows, numeric=header)
        click.echo(nl=strip is not strips[-1])
    click.echo(_LEGEND)


def _cell(instance: Instance) -> tuple[str, str]:
    """Return the size that patui has ready, and any larger size to print under it."""
    sizes = known_sizes(instance)
    ready, published, below = sizes.ready.value, sizes.published, ""
    if sizes.lower.value > ready:
        below = _brief(sizes.lower.value) + ("t" if sizes.lower.evidence == "theorem" else "p")
    elif sizes.unconfirmed and sizes.unconfirmed.value >= ready:
        below = _brief(sizes.unconfirmed.value) + "?"
    mark = (
        "*"
        if ready == sizes.proven_upper
        else "+"
        if published and ready > published.value
        else " "
    )
    return _brief(ready) + mark, below


def _brief(size: int) -> str:
    return str(size) if size < 10**_CELL_DIGITS else format_power(math.log10(size))
