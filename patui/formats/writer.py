"""Exporting a code: choose the format, check the words, write the file."""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from patui.codes.code import Code
from patui.errors import InputError, Setting
from patui.formats import rendering
from patui.formats.files import check_writable, is_standard_output, open_output


@dataclass(frozen=True)
class Format:
    description: str
    extensions: tuple[str, ...]
    render: Callable[[rendering.Export], Iterator[bytes]]
    base: int = 0
    """The first symbol, unless the user chooses."""


FORMATS = {
    "csv": Format("CSV, one word a row", (".csv",), partial(rendering.as_table, separator=",")),
    "text": Format("Text, with spaces", (".txt", ".text", ".dat"), rendering.as_table),
    "json": Format("JSON, with settings and origin", (".json",), rendering.as_json),
    "npy": Format("NumPy array", (".npy",), rendering.as_npy),
    "c": Format("C header", (".h", ".hpp"), rendering.as_c_header),
    "verilog": Format("Verilog $readmemh", (".mem", ".hex", ".memh"), rendering.as_verilog),
    "gap": Format("GAP list", (".g", ".gap"), rendering.as_gap, base=1),
}


def format_for(path: Path | None) -> str:
    """The format that a file's extension stands for. CSV where there is none."""
    extension = path.suffix.lower() if path else ""
    for name, candidate in FORMATS.items():
        if not extension or extension in candidate.extensions:
            return name
    known = ", ".join(candidate.extensions[0] for candidate in FORMATS.values())
    raise InputError(
        f"No format goes with the extension {extension!r}. Use one of {known}, or give ",
        Setting("format"),
        ".",
    )


def export_code(
    code: Code,
    out: Path | None,
    *,
    format: str | None = None,
    base: int | None = None,
    header: bool = False,
    size: int | None = None,
    inverse: bool = False,
    overwrite: bool = False,
    name: str | None = None,
    distance: int | None = None,
    settings: dict[str, Any] | None = None,
) -> None:
    """Write a code to `out`, or to standard output for None.

    `size` keeps the first words only, and `inverse` inverts each. If `distance` is given, nothing
    is written unless the words are that far apart. `header` names the columns of CSV and text.
    """
    format = format or format_for(out)
    _check_request(out, format, base, overwrite)
    code = code if size is None else code.head(size)
    if distance is not None:
        code.verify(distance)
    export = rendering.Export(
        code=code.inverse() if inverse else code,
        name=name or (out.stem if out else "code"),
        base=FORMATS[format].base if base is None else base,
        header=header,
        inverse=inverse,
        distance=distance,
        settings=settings,
    )
    with open_output(out, overwrite) as file:
        file.writelines(FORMATS[format].render(export))


def _check_request(out: Path | None, format: str, base: int | None, overwrite: bool) -> None:
    if format not in FORMATS:
        raise InputError(f"The format must be one of {', '.join(FORMATS)}, not {format!r}.")
    if base not in (None, 0, 1):
        raise InputError(f"The base must be 0 or 1, not {base!r}.")
    if out is not None and not is_standard_output(out):
        check_writable(out, overwrite)
    elif format == "npy" and sys.stdout.isatty():
        raise InputError("A NumPy file is binary and would garble the terminal. Give --out FILE.")
