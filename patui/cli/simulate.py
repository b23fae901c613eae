"""`patui simulate`: word error rates of codes on a noisy power line or in flash memory."""

import math
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from patui.cli import flags
from patui.cli.common import check_out, open_code, takes_stdout
from patui.cli.flags import examples
from patui.cli.output import print_json, print_table, progress_bar, say
from patui.cli.repeats import list_of_values, one_value
from patui.figures import is_figure, rendered, require_matplotlib
from patui.formats.files import open_output
from patui.formats.writer import tidy_csv
from patui.quantities import format_size, parse_count
from patui.search.options import SEED
from patui.sessions.names import printable

if TYPE_CHECKING:
    from patui.channel.simulation import ErrorRate
    from patui.codes.code import Code

_NARROWEST_PLOT, _WIDEST_PLOT = 40, 100  # in columns; between these the plot fills the terminal


@dataclass(frozen=True)
class _Curve:
    """One code's error rate at each level of noise."""

    name: str
    code: "Code"
    rates: "list[ErrorRate]"

    @property
    def distance(self) -> int:
        """The minimum distance, or a proven lower bound on it."""
        return (self.code.distance_range or (0, 0))[0]


@click.command(
    epilog=examples(
        ("patui simulate modem", "all four kinds of noise at once"),
        ("patui simulate modem theirs.csv -o rates.csv", "compare two codes"),
        ("patui simulate modem --noise impulse --levels 0.1,0.3,0.5", "impulses alone"),
    )
)
@click.argument(
    "names", metavar="CODE...", nargs=-1, required=True, shell_complete=flags.saved_names
)
@list_of_values(
    "--noise",
    metavar="KINDS",
    help="A list with commas. On a power line: narrowband, impulse, fading, background. In flash "
    "memory: drift, drop. Default: the first four for Hamming codes, and the last two otherwise.",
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
    help="Words sent at each level. Default: 10k.",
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
    noise: str | None,
    levels: str | None,
    trials: str | None,
    seed: str,
    out: Path | None,
    metric: str | None,
    overwrite: bool,
    as_json: bool,
) -> None:
    """Compare codes on a power line or in flash memory.

    Each CODE is as for `patui encode`. Random words are sent as tones (M-FSK) or stored as charges,
    disturbed by noise, and decoded. A tie for the nearest codeword counts as an error.
    """
    from patui.channel import simulation
    from patui.channel.figure import draw

    check_out(out, overwrite, as_json)
    if out is not None and is_figure(out):
        require_matplotlib()
    codes = [open_code(name, metric) for name in names]
    settings: dict[str, Any] = {
        "noise": simulation.noise_kinds(simulation.usual_noise(*codes) if noise is None else noise),
        "levels": simulation.LEVELS if levels is None else levels.split(","),
        "trials": simulation.TRIALS if trials is None else trials,
        "seed": parse_count(seed, "seed", low=0),
    }
    curves = _sweep(list(zip(names, codes, strict=True)), settings)
    records = [_record(curve, rate, settings) for curve in curves for rate in curve.rates]
    if as_json:
        print_json(records)
    elif not takes_stdout(out):
        _print_curves(curves, settings)
    if out is None:
        return
    if is_figure(out):
        title = f"Noise: {', '.join(settings['noise'])}"
        figure = draw([(curve.name, curve.rates) for curve in curves], title)
        what, contents = "the figure", rendered(figure, out)
    else:
        what, contents = "the rates as CSV", tidy_csv(records[0], map(dict.values, records))
    with open_output(out, overwrite) as file:
        file.write(contents)
    if not takes_stdout(out):
        say(f"Wrote {what} to {out}.")


def _sweep(codes: "list[tuple[str, Code]]", settings: dict[str, Any]) -> list[_Curve]:
    """Simulate each named code at every level of noise, with a progress bar."""
    from patui.channel import simulation

    curves: list[_Curve] = []
    with progress_bar() as show:

        def advance(fraction: float) -> None:
            show((len(curves) + fraction) / len(codes), f"code {len(curves) + 1} of {len(codes)}")

        for name, code in codes:
            rates = simulation.simulate(code, **settings, progress=advance)
            curves.append(_Curve(printable(name), code, rates))
    return curves


def _record(curve: _Curve, rate: "ErrorRate", settings: dict[str, Any]) -> dict[str, Any]:
    """Return one row of the JSON or CSV output."""
    low, high = rate.interval
    return {
        "code": curve.name,
        "n": curve.code.n,
        "size": curve.code.size,
        "min_distance": curve.distance,
        "noise": "+".join(settings["noise"]),
        "seed": settings["seed"],
        "level": rate.level,
        "trials": rate.trials,
        "errors": rate.errors,
        "ties": rate.ties,
        "word_error_rate": rate.rate,
        "ci_low": low,
        "ci_high": high,
    }


def _print_curves(curves: list[_Curve], settings: dict[str, Any]) -> None:
    from patui.channel import flash
    from patui.channel.plot import SHARED, mark, plot

    unit = "cell" if settings["noise"][0] in flash.NOISES else "time slot"
    width = min(_WIDEST_PLOT, max(_NARROWEST_PLOT, shutil.get_terminal_size().columns - 1))
    click.echo("\n".join(plot([curve.rates for curve in curves], width)))
    for index, curve in enumerate(curves):
        code, bits = curve.code, math.log2(curve.code.size) / curve.code.n
        click.echo(
            f"{mark(index)} {curve.name}: {format_size(code.size)} words of length {code.n} at "
            f"{code.metric.noun} {curve.distance}, {bits:.2f} bits a {unit}"
        )
    if len(curves) > 1:
        click.echo(f"{SHARED} more than one code")
    click.echo(f"Noise: {', '.join(settings['noise'])}\n")
    header = ("Level", "Code", "Errors", "Ties", "Trials", "Rate", "95% interval")
    rows = [
        _row(mark(index), rate)
        for at_level in zip(*(curve.rates for curve in curves), strict=True)
        for index, rate in enumerate(at_level)
    ]
    print_table(header, rows, numeric=("Errors", "Ties", "Trials"))


def _row(mark: str, rate: "ErrorRate") -> list[str]:
    counts = [f"{count:,}" for count in (rate.errors, rate.ties, rate.trials)]
    return [
        f"{rate.level:g}",
        mark,
        *counts,
        f"{rate.rate:.3g}",
        "{:.3g} to {:.3g}".format(*rate.interval),
    ]
