"""`patui encode` and `patui decode`."""

import contextlib
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from patui.cli.common import (
    complete_session,
    db_option,
    examples,
    force_option,
    json_option,
    open_code,
    out_file_option,
    print_json,
    say,
)
from patui.cli.destination import check_out
from patui.cli.verify import table_options

if TYPE_CHECKING:
    from patui.arrays import Integers
    from patui.channel.nearest import Nearest

_TIES_LISTED = 10

code_argument = click.argument("name_or_file", metavar="CODE", shell_complete=complete_session)
file_argument = click.argument("file", type=click.Path(readable=False), default="-")
stream_option = out_file_option("Write to this file, not to standard output.")


@click.command(
    epilog=examples(
        ("patui encode modem message.bin -o sent.csv", "with the code of a session"),
        ("echo hello | patui encode code.csv", "with the code in a file"),
    )
)
@code_argument
@file_argument
@stream_option
@click.option(
    "--base", type=click.IntRange(0, 1), default=0, metavar="0|1", help="The first symbol."
)
@force_option
@db_option
@json_option
def encode(
    name_or_file: str,
    file: str,
    out: Path | None,
    base: int,
    overwrite: bool,
    db: Path | None,
    as_json: bool,
) -> None:
    """Turn bytes into codewords.

    CODE is a session or a file. The bytes come from FILE or standard input, and go out as one word
    a line, together with their length and a checksum.
    """
    from patui.channel import coding
    from patui.formats.files import open_output
    from patui.formats.rendering import rows

    _check_streams(name_or_file, file, out, overwrite, db, as_json)
    code = open_code(name_or_file, db)
    data = _read_bytes(file, coding.capacity(code) + 1)
    words = coding.encode(code, data)
    with open_output(out, overwrite) as output:
        output.writelines(rows(words, base))
    if as_json:
        print_json({"n": code.n, "size": len(code), "bytes": len(data), "words": len(words)})
    else:
        say(f"Encoded {len(data):,} bytes as {len(words):,} words.")


@click.command(
    epilog=examples(
        ("patui decode modem received.csv -o message.bin", "correct errors and erasures"),
        ("echo hello | patui encode modem | patui decode modem", "there and back"),
    )
)
@code_argument
@file_argument
@stream_option
@table_options
@force_option
@db_option
@json_option
def decode(
    name_or_file: str,
    file: str,
    out: Path | None,
    overwrite: bool,
    db: Path | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Turn received words back into bytes.

    CODE is a session or a file. The words come from FILE or standard input, laid out as for
    `patui verify`, with ? for an erased symbol. After a tie or a wrong checksum nothing is written,
    and the exit status is 1.
    """
    from patui.channel.coding import DecodeError, check_usable, data_in
    from patui.channel.nearest import nearest
    from patui.formats.files import open_output
    from patui.formats.received import read_received

    _check_streams(name_or_file, file, out, overwrite, db, as_json)
    code = open_code(name_or_file, db)
    check_usable(code)
    received, lines, notes = read_received(file, code.n, **options)
    for note in notes:
        say(note)
    found = nearest(code, received)
    report = _report(found, lines)
    try:
        if report["ties"]:
            raise DecodeError(_tie_message(report["ties"]))
        data = data_in(found.rows, len(code))
    except DecodeError as error:
        if as_json:
            print_json(report | {"bytes": None, "error": str(error)})
        raise
    with open_output(out, overwrite) as output:
        output.write(data)
    if as_json:
        print_json(report | {"bytes": len(data), "error": None})
    else:
        say(_summary(report, len(data)))


def _check_streams(
    code: str, file: str, out: Path | None, overwrite: bool, db: Path | None, as_json: bool
) -> None:
    if code == file == "-":
        raise click.UsageError("The code and the message cannot both come from standard input.")
    if as_json and out is None:
        raise click.UsageError("--json takes standard output, so give --out FILE too.")
    check_out(out, overwrite, db, as_json)


def _read_bytes(file: str, enough: int) -> bytes:
    from patui.formats.files import naming, read_chunks

    data = bytearray()
    with naming(file), contextlib.closing(read_chunks(file)) as chunks:
        while len(data) < enough and (chunk := next(chunks, b"")):
            data += chunk
    return bytes(data)


def _report(found: "Nearest", lines: "Integers") -> dict[str, Any]:
    mended = found.errors + found.erasures > 0
    mended[found.ties] = False
    return {
        "words": len(lines),
        "corrected_words": int(mended.sum()),
        "errors": int(found.errors.sum()),
        "erasures": int(found.erasures.sum()),
        "ties": lines[found.ties].tolist(),
    }


def _tie_message(lines: list[int]) -> str:
    listed = ", ".join(map(str, lines[:_TIES_LISTED]))
    more = f" and {len(lines) - _TIES_LISTED:,} more" if len(lines) > _TIES_LISTED else ""
    return (
        f"There is a tie at line{'s' * (len(lines) > 1)} {listed}{more}: "
        "several codewords are equally near, so nothing was written."
    )


def _summary(report: dict[str, Any], size: int) -> str:
    decoded = f"Decoded {report['words']:,} words to {size:,} bytes"
    if not report["corrected_words"]:
        return f"{decoded}, with nothing to correct."
    return (
        f"{decoded}, and corrected {report['corrected_words']:,} of the words "
        f"(wrong symbols: {report['errors']:,}, erasures: {report['erasures']:,})."
    )
