"""`patui simulate`: error rates of codes on an FSK link, a noisy power line or in flash memory."""

import shutil
from collections import deque
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from patui.cli import flags
from patui.cli.common import check_out, takes_stdout
from patui.cli.flags import examples
from patui.cli.output import print_json, print_table, progress_bar, say
from patui.cli.repeats import list_of_values, one_value
from patui.figures import is_figure, require_matplotlib
from patui.quantities import parse_count
from patui.search.options import SEED

if TYPE_CHECKING:
    from patui.channel.curves import Comparison

_NARROWEST_PLOT, _WIDEST_PLOT = 40, 100  # in columns; between these the plot fills the terminal


def _check_power(decibels: str) -> None:
    from patui.channel.conditions import parse_power

    parse_power(decibels)


@click.command(
    epilog=examples(
        ("patui simulate modem uncoded:16 --ebn0 4:10:1 --errors 100", "a link"),
        ("patui simulate modem theirs.csv -o rates.csv", "two codes, all noise"),
        ("patui simulate modem --noise impulse --levels 0.1,0.3,0.5", "impulses alone"),
    )
)
@click.argument(
    "names", metavar="CODE...", nargs=-1, required=True, shell_complete=flags.saved_names
)
@list_of_values(
    "--ebn0",
    metavar="DB",
    help="Send FSK through white noise at these values of Eb/N0, such as 4,6,8 or 4:10:2.",
)
@list_of_values(
    "--receiver",
    metavar="NAMES",
    help="With --ebn0: any of clipped, energy, threshold. Default: clipped, or energy if uncoded.",
)
@list_of_values(
    "--interference",
    metavar="KIND=P,...",
    help="With --ebn0: the probability of narrowband, impulse or fading, as in impulse=0.05.",
)
@one_value(
    "--interference-db",
    check=_check_power,
    metavar="DB",
    help="The power of an interferer over that of a tone. Default: 20.",
)
@list_of_values(
    "--noise",
    metavar="KINDS",
    help="Without --ebn0: a list of narrowband, impulse, fading, background on a power line, or of "
    "drift, drop in flash memory. Default: the first four for Hamming codes, else the last two.",
)
@list_of_values(
    "--levels",
    metavar="P,P,...",
    help="The probabilities of noise to simulate. Default: 0.01 to 0.3.",
)
@one_value(
    "--trials",
    check=lambda value: parse_count(value, "trials"),
    metavar="COUNT",
    help="Words sent at each point. Default: 10k, or 1M with --errors.",
)
@one_value(
    "--errors",
    check=lambda value: parse_count(value, "errors"),
    metavar="COUNT",
    help="End a point as soon as this many words are wrong.",
)
@one_value(
    "--seed",
    default="0",
    check=SEED.parse,
    metavar="SEED",
    help="Fixes the random draws. Default: 0.",
)
@flags.out_file("Write a figure as .png, .svg or .pdf, or else the rates as CSV.")
@flags.metric
@flags.force
@flags.db
@flags.json
def simulate(
    names: tuple[str, ...],
    out: Path | None,
    metric: str | None,
    overwrite: bool,
    as_json: bool,
    **settings: Any,
) -> None:
    """Compare codes on a modem's link or in flash memory.

    Each CODE is as for `patui encode`, or uncoded:N for plain FSK with N tones. Random words are
    sent as tones or stored as charges, disturbed by noise, and decoded. A tie for the nearest
    codeword counts as an error.
    """
    from patui.actions.simulate import compare, find_entrant, write_rates
    from patui.channel.conditions import Conditions

    check_out(out, overwrite, as_json)
    if out is not None and is_figure(out):
        require_matplotlib()
    entrants = [find_entrant(name, flags.chosen_db(), stdin=True, metric=metric) for name in names]
    say(*(note for entrant in entrants for note in entrant.notes))
    conditions = Conditions.parse([entrant.subject for entrant in entrants], **settings)
    with progress_bar() as show:
        [comparison] = deque(compare(entrants, conditions, progress=show), maxlen=1)
    if as_json:
        print_json(comparison.records())
    elif not takes_stdout(out):
        _print_curves(comparison)
    if out is not None:
        what = write_rates(comparison, out, overwrite)
        if not takes_stdout(out):
            say(f"Wrote {what} to {out}.")


def _print_curves(comparison: "Comparison") -> None:
    from patui.channel.curves import COUNTS
    from patui.channel.plot import plot

    width = min(_WIDEST_PLOT, max(_NARROWEST_PLOT, shutil.get_terminal_size().columns - 1))
    click.echo("\n".join(plot(comparison, width)) + "\n")
    header, rows = comparison.table()
    print_table(header, rows, numeric=COUNTS)
