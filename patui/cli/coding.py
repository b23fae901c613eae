"""`patui encode` and `patui decode`, which turn bytes into codewords and back."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from patui.cli import flags
from patui.cli.common import check_out, open_code
from patui.cli.flags import examples
from patui.cli.output import print_json, say
from patui.cli.repeats import one_value

if TYPE_CHECKING:
    from patui.actions.coding import Conversion

_streams = flags.together(
    flags.code,
    click.argument("file", type=click.Path(readable=False), default="-"),
    flags.out_file("Write to this file, not to standard output."),
)


def _check_receiver(name: str) -> None:
    from patui.channel.receivers import parse_receiver

    parse_receiver(name)


def _check_signal(energy: str) -> None:
    from patui.channel.receivers import parse_signal

    parse_signal(energy)


@click.command(
    epilog=examples(
        ("patui encode modem message.bin -o sent.csv", "with the code of a session"),
        ("echo hello | patui encode code.csv", "with the code in a file"),
        ("patui encode systematic:128 page.bin", "with a long code for flash memory"),
    )
)
@_streams
@one_value("--base", type=click.IntRange(0, 1), default=0, metavar="0|1", help="The first symbol.")
@flags.metric
@flags.force
@flags.db
@flags.json
def encode(
    code: str,
    file: str,
    out: Path | None,
    base: int,
    metric: str | None,
    overwrite: bool,
    as_json: bool,
) -> None:
    """Turn bytes into codewords.

    CODE is a session, a file, or one of systematic:N, residue:N,D and levenshtein:N. The bytes come
    from FILE or standard input, and go out as one word a line, with their length and a checksum.
    """
    from patui.actions.coding import encode_file

    _check_streams(code, file, out, overwrite, as_json)
    _deliver(encode_file(open_code(code, metric), file, base), out, overwrite, as_json)


@click.command(
    epilog=examples(
        ("patui decode modem received.csv -o message.bin", "correct errors and erasures"),
        ("echo hello | patui encode modem | patui decode modem", "a round trip"),
        ("patui decode modem energies.npy", "what a modem's detectors measured"),
    )
)
@_streams
@click.option(
    "--charges", is_flag=True, help="Read rows as measured charges, even if they are integers."
)
@one_value(
    "--receiver",
    check=_check_receiver,
    metavar="NAME",
    help="For energies: clipped, energy or threshold. Default: clipped.",
)
@one_value(
    "--signal",
    check=_check_signal,
    metavar="ENERGY",
    help="For energies: that of one tone. Default: an estimate.",
)
@flags.table
@flags.metric
@flags.force
@flags.db
@flags.json
def decode(
    code: str,
    file: str,
    out: Path | None,
    metric: str | None,
    overwrite: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Turn received words back into bytes.

    CODE is as for `patui encode`. The words come from FILE or standard input, laid out as for
    `patui verify`, with ? for an erased symbol. For a Kendall, Chebyshev or Ulam code they may be
    measured charges, and for a Hamming code a .npy array of energies: (words, slots, tones). If two
    codewords are equally near a word, or the checksum is wrong, nothing is written and the exit
    status is 1.
    """
    from patui.actions.coding import decode_file

    _check_streams(code, file, out, overwrite, as_json)
    _deliver(decode_file(open_code(code, metric), file, **options), out, overwrite, as_json)


def _check_streams(code: str, file: str, out: Path | None, overwrite: bool, as_json: bool) -> None:
    """Raise an error if two things would share standard input or standard output."""
    if code == file == "-":
        raise click.UsageError("The code and the message cannot both come from standard input.")
    if as_json and out is None:
        raise click.UsageError("--json takes standard output, so give --out FILE too.")
    check_out(out, overwrite, as_json)


def _deliver(conversion: "Conversion", out: Path | None, overwrite: bool, as_json: bool) -> None:
    """Write the result and report on it. With `--json`, a failure still prints its counts."""
    say(*conversion.notes)
    if as_json and conversion.failure:
        print_json(conversion.counts)
    conversion.write(out, overwrite)
    if as_json:
        print_json(conversion.counts)
    else:
        say(conversion.summary)
