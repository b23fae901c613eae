"""Exporting a code: the layout of each file format, and the checks made before writing.

Each `as_` function yields one format's bytes a piece at a time, so a code need not fit in memory.
In the rank metrics (Kendall, Chebyshev, Ulam) a word describes the charges of flash memory cells,
in one of two forms that are each other's inverses: an ordering lists the cells by rank, and a rank
vector gives each cell's rank. A file says which form it holds.
"""

import csv
import io
import json
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib import format as npy

from patui.algebra.words import chunks
from patui.arrays import Words
from patui.codes.code import Code
from patui.codes.symmetry import Symmetry
from patui.errors import InputError, PatuiError, Setting
from patui.formats.c import Header, check_decodable, check_decoder_options
from patui.formats.compact import GAP_ADVICE, check_compact, compact_group, gap_certificate
from patui.formats.files import check_room, check_writable, is_standard_output, open_output
from patui.metrics import Form, Isometry
from patui.quantities import format_size
from patui.version import __version__

_IDENTIFIER_LENGTH = 40  # with its suffix, it stays within the 63 characters that count in C


@dataclass(frozen=True)
class Export:
    """The words to write, and the facts that a file may state about them."""

    code: Code
    name: str
    base: int
    header: bool
    inverse: bool
    distance: int | None
    settings: dict[str, Any] | None
    defined: bool = False
    """Whether to write the rule that defines the code, because its words are too many to list."""
    decoder: bool = False
    """Whether a C header also gets a decoder."""
    group: Symmetry | None = None
    """In a compact export, the group to write with a word of each orbit, in place of the words."""

    def blocks(self, count: int | None = None) -> Iterator[Words]:
        """Yield the first `count` words, or all of them, as a series of arrays."""
        return (block for _, block in self.code.codebook.blocks(count))

    @property
    def d(self) -> int | None:
        """The minimum distance to state in the file: the one verified, or else the one measured.

        It is None for a single word, and for inverted words if inversion changes distances.
        """
        return None if self.loses_distance else self.distance or _measured(self.code)

    @property
    def loses_distance(self) -> bool:
        """Whether the words are inverted, in a metric where inversion can change distances."""
        return self.inverse and Isometry.INVERSION not in self.code.metric.isometries

    @property
    def form(self) -> Form:
        """Whether the words, as written to the file, are orderings or rank vectors."""
        return self.code.metric.form.inverse if self.inverse else self.code.metric.form

    @property
    def largest_symbol(self) -> int:
        return self.code.n - 1 + self.base

    @property
    def identifier(self) -> str:
        """The name reduced to what C and GAP allow. Callers add a suffix, which avoids keywords."""
        plain = "_".join(re.findall(r"[A-Za-z0-9]+", self.name))[:_IDENTIFIER_LENGTH].lower()
        plain = plain if plain[:1].isalpha() else f"code_{plain}"
        return plain.rstrip("_") + ("_inverse" if self.inverse else "")


def _measured(code: Code) -> int | None:
    """Return the distance that the code is proven to have, or None if it has only one word."""
    return known[0] if (known := code.distance_range) else None


def as_table(export: Export, separator: str = " ") -> Iterator[bytes]:
    if export.header:  # bare numbers would be read back as a word
        column = {Form.ORDERINGS: "place", Form.RANK_VECTORS: "cell"}.get(export.form, "p")
        yield _lines(separator.join(f"{column}{p + export.base}" for p in range(export.code.n)))
    for block in export.blocks():
        yield from rows(block, export.base, separator=separator)


def as_json(export: Export) -> Iterator[bytes]:
    code = export.code
    facts = {
        "patui": __version__,
        "name": export.name,
        "n": code.n,
        "d": export.d,
        "metric": code.metric,
        "form": export.form,
        **({"d_of_inverses": export.distance} if export.loses_distance else {}),
        "size": code.size,
        "base": export.base,
        "inverse": export.inverse,
        "origin": code.origin,
        "settings": export.settings,
        "group": group.to_json() if (group := export.group or code.symmetry) else None,
    }
    yield _lines("{", *(f'  "{key}": {json.dumps(value)},' for key, value in facts.items()))
    if export.group:
        yield _lines('  "compact": true', "}")
        return
    if export.defined:
        yield _lines(f'  "definition": {json.dumps(code.codebook.definition())}', "}")
        return
    yield _lines('  "words": [')
    yield from _nested_rows(export, "    [", "]")
    yield _lines("  ]", "}")


def as_npy(export: Export) -> Iterator[bytes]:
    shape = export.code.size, export.code.n
    dtype = np.min_scalar_type(export.largest_symbol)
    header = io.BytesIO()
    npy.write_array_header_1_0(header, {"descr": dtype.str, "fortran_order": False, "shape": shape})
    yield header.getvalue()
    for block in export.blocks():
        yield (block.astype(dtype) + export.base).tobytes()


def as_c_header(export: Export) -> Iterator[bytes]:
    header = Header(export.code, export.identifier, export.base, export.d)
    yield _comments(export, "//") + header.opening().encode()
    yield from _nested_rows(export, "    {", "}")
    yield header.closing(export.decoder).encode()


def as_verilog(export: Export) -> Iterator[bytes]:
    code, bits = export.code, export.largest_symbol.bit_length()
    yield _comments(
        export,
        "//",
        f"For $readmemh into: reg [{bits - 1}:0] words [0:{code.size * code.n - 1}];",
        f"Position p of word w is at address w * {code.n} + p.",
    )
    for block in export.blocks():
        yield from rows(block, export.base, separator=" ", style=f"0{(bits + 3) // 4}x")


def as_gap(export: Export) -> Iterator[bytes]:
    if export.group:
        yield _comments(replace(export, base=1), "#", *GAP_ADVICE)
        yield gap_certificate(export.code, export.group, export.identifier, export.d)
        return
    name = f"{export.identifier}_words"
    convert = "PermList" if export.base == 1 else "word -> PermList(word + 1)"
    yield _comments(export, "#", f"As permutations: List({name}, {convert});")
    yield _lines(f"{name} := [")
    yield from _nested_rows(export, "  [", "]")
    yield _lines("];;")


def rows(
    words: Words,
    base: int,
    *,
    separator: str = ",",
    opening: str = "",
    closing: str = "",
    style: str = "d",
) -> Iterator[bytes]:
    """Yield the words as text, with one word on each line.

    For speed, NumPy looks up the text of every symbol in a table. Its strings are padded to one
    length with NUL bytes, which are then deleted.
    """
    symbols = [format(symbol + base, style) for symbol in range(words.shape[1])]
    first = np.array([opening + symbol for symbol in symbols], "S")
    later = np.array([separator + symbol for symbol in symbols], "S")
    end = np.frombuffer(f"{closing}\n".encode(), np.uint8)
    for chunk in chunks(words):
        part = words[chunk]
        texts = [first[part[:, :1]].view(np.uint8), later[part[:, 1:]].view(np.uint8)]
        yield np.hstack([*texts, np.tile(end, (len(part), 1))]).tobytes().translate(None, b"\0")


def _nested_rows(export: Export, opening: str, closing: str) -> Iterator[bytes]:
    """Yield the words as the items of a list: in brackets, with a comma after all but the last."""
    nested = partial(rows, base=export.base, separator=", ", opening=opening)
    for block in export.blocks(export.code.size - 1):
        yield from nested(block, closing=f"{closing},")
    yield from nested(export.code[-1:], closing=closing)


def _comments(export: Export, mark: str, *advice: str) -> bytes:
    """Return the comment lines that begin a source file, each starting with `mark`.

    The user's text is written as a JSON string, so that it cannot escape from the comment: it is
    ASCII, stays on one line and never ends in a backslash.
    """
    code = export.code
    apart = f", any two at {code.metric.noun} {export.d} or more" if export.d else ""
    facts = [
        f"Permutation code {json.dumps(export.name)}, written by patui {__version__}.",
        f"{code.size} words over the symbols {export.base}..{export.largest_symbol}{apart}.",
        f"Origin: {json.dumps(code.origin)}",
        *(["Each word is the inverse of that code's word."] if export.inverse else []),
        *_form_comments(export),
        *advice,
    ]
    return _lines(*(f"{mark} {fact}" for fact in facts))


def _form_comments(export: Export) -> Iterator[str]:
    metric = export.code.metric
    if metric.is_rank:
        entry = "the cell in place i" if export.form == Form.ORDERINGS else "the place of cell i"
        yield f"The words are {export.form}: entry i is {entry}."
    if export.loses_distance and export.distance:
        yield f"Only their inverses are at {metric.noun} {export.distance} or more."


def _lines(*lines: str) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


def tidy_csv(header: Iterable[str], records: Iterable[Iterable[object]]) -> bytes:
    """Return a table of results as CSV.

    Text that looks like a formula gets an apostrophe first, so that no spreadsheet runs it.
    """

    def inert(cell: object) -> object:
        formula = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{cell}" if formula else cell

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(inert, row) for row in (header, *records))
    return text.getvalue().encode()


@dataclass(frozen=True)
class Format:
    """A file format that a code can be exported in."""

    description: str
    extensions: tuple[str, ...]
    render: Callable[[Export], Iterator[bytes]]
    base: int = 0
    """The first symbol, unless the user chooses."""


FORMATS = {
    "csv": Format("CSV, one word a row", (".csv",), partial(as_table, separator=",")),
    "text": Format("Text, with spaces", (".txt", ".text", ".dat"), as_table),
    "json": Format("JSON, with settings and origin", (".json",), as_json),
    "npy": Format("NumPy array", (".npy",), as_npy),
    "c": Format("C header", (".h", ".hpp"), as_c_header),
    "verilog": Format("Verilog $readmemh", (".mem", ".hex", ".memh"), as_verilog),
    "gap": Format("GAP list", (".g", ".gap"), as_gap, base=1),
}


def format_for(path: Path | None) -> str:
    """Return the format that a file's extension stands for, or CSV if it has no extension."""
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
    decoder: bool = False,
    compact: bool = False,
    overwrite: bool = False,
    name: str | None = None,
    distance: int | None = None,
    settings: dict[str, Any] | None = None,
) -> None:
    """Write a code to `out`, or to standard output for None.

    `size` keeps the first words only, and `inverse` inverts each. If `distance` is given, nothing
    is written unless the words are that far apart. `header` names the columns of CSV and text,
    `decoder` adds a decoder to C, and `compact` writes a group and one word of each orbit.
    """
    format = format or format_for(out)
    _check_request(out, format, base, overwrite)
    if decoder:
        check_decoder_options(format, inverse, code.metric)
        check_decodable(code if size is None else code.head(size))
    if compact:
        check_compact(format, inverse, code.metric)
    defined = size is None and not code.listable
    if defined and format != "json" and not compact:
        raise PatuiError(
            f"The code has {format_size(code.size)} words, too many to write by default. Give ",
            Setting("size"),
            " to write any number of them, or choose JSON, which holds the code's definition.",
        )
    code = code if size is None else code.head(size)
    export = Export(
        code=code,
        name=name or (out.stem if out else "code"),
        base=FORMATS[format].base if base is None else base,
        header=header,
        inverse=inverse,
        distance=distance,
        settings=settings,
        defined=defined,
        decoder=decoder,
    )
    if not (defined or compact):
        needed = code.size * _bytes_per_word(FORMATS[format], export)
        check_room(out, needed, " Write fewer words with ", Setting("size"), ".")
    if distance is not None:
        code.verify(distance)
    elif inverse and Isometry.INVERSION not in code.metric.isometries:
        distance = _measured(code)
    export = replace(export, code=code.inverse() if inverse else code, distance=distance)
    if compact:
        export = replace(export, group=compact_group(export.code, format))
    with open_output(out, overwrite) as file:
        file.writelines(FORMATS[format].render(export))


def _bytes_per_word(format: Format, export: Export) -> int:
    """Return the bytes that one word adds to the file. It is the same for every permutation."""

    def length(count: int) -> int:
        sample = replace(export, code=Code([range(export.code.n)] * count), decoder=False)
        return sum(map(len, format.render(sample)))

    return length(3) - length(2)


def _check_request(out: Path | None, format: str, base: int | None, overwrite: bool) -> None:
    if format not in FORMATS:
        raise InputError(f"The format must be one of {', '.join(FORMATS)}, not {format!r}.")
    if base not in (None, 0, 1):
        raise InputError(f"The base must be 0 or 1, not {base!r}.")
    if out is not None and not is_standard_output(out):
        check_writable(out, overwrite)
    elif format == "npy" and sys.stdout.isatty():
        raise InputError("A NumPy file is binary and would garble the terminal. Write to a file.")
