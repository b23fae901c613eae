"""From a file's bytes to text or an array, through gzip, zip, workbooks and NumPy's formats.

Sizes are checked before any memory is set aside, and nothing in a file is run.
"""

import contextlib
import gzip
import io
import itertools
import math
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from patui.errors import InputError
from patui.formats import files
from patui.formats.parsing.decoding import decode
from patui.formats.parsing.findings import Findings, check_count, quoted
from patui.formats.parsing.objects import choose_table

Content = str | NDArray[Any]

_GZIP, _ZIP, _NPY = b"\x1f\x8b", b"PK\x03\x04", b"\x93NUMPY"
_NO_VALUE = re.compile(rb"<c (?![^>]*t=.str)[^>]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>")


def unpack(chunks: Iterator[bytes], findings: Findings, packed: bool = False) -> Content:
    head = next(chunks, b"")
    if not head:
        raise InputError("It is empty.")
    if head.startswith(_NPY):
        findings.assume("The rows of the NumPy array count as lines.")
        return _array(io.BytesIO(head), chunks)
    chunks = itertools.chain([head], chunks)
    if not head.startswith((_GZIP, _ZIP)):
        return decode(chunks, findings)
    if packed:
        raise InputError("It is an archive inside an archive. Unpack it first.")
    file = io.BytesIO(b"".join(chunks))
    if head.startswith(_GZIP):
        with _damaged("gzip file"):
            return unpack(_limited(gzip.GzipFile(fileobj=file)), findings, packed=True)
    with _damaged("workbook or zip archive"), zipfile.ZipFile(file) as archive:
        files.check_file_size(sum(member.file_size for member in archive.infolist()), packed=True)
        if "xl/workbook.xml" in archive.namelist():
            _check_formulas(archive)
            return decode(iter([_sheet(file, findings).encode()]), findings)
        with archive.open(_member(archive, findings)) as member:
            return unpack(_limited(member), findings, packed=True)


@contextlib.contextmanager
def _damaged(kind: str) -> Iterator[None]:
    """Other libraries' parsers fail in many ways, and warn of things that do not matter here."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"The {kind} is damaged or cut short.") from error


def _limited(file: IO[bytes] | gzip.GzipFile) -> Iterator[bytes]:
    while chunk := file.read(files.CHUNK_BYTES):
        files.check_file_size(file.tell(), packed=True)
        yield chunk


def _member(archive: zipfile.ZipFile, findings: Findings) -> str:
    """The one file of a zip archive, or the one table of an .npz."""
    names = [name for name in archive.namelist() if not name.startswith("__MACOSX/")]
    if {"mimetype", "[Content_Types].xml"} & set(names):
        raise InputError("It is an office document, but no .xlsx workbook. Save it as CSV.")
    if any(member.flag_bits & 1 for member in archive.infolist()):
        raise InputError("The archive is locked with a password. Unpack it first.")
    names = [name for name in names if not name.endswith("/")]
    tables = [name for name in names if name.endswith(".npy") and _is_table(archive, name)]
    name = choose_table([(name.removesuffix(".npy"), name) for name in tables or names], "archive")
    note = findings.doubt if len(tables or names) > 1 else findings.assume
    note(f"Took {quoted(name)} from the archive.")
    return name


def _is_table(archive: zipfile.ZipFile, name: str) -> bool:
    with archive.open(name) as member:
        return len(_header(member)[0]) > 1


def _check_formulas(archive: zipfile.ZipFile) -> None:
    """A formula that was never worked out reads as an empty cell, so its row could vanish."""
    for name in archive.namelist():
        if name.startswith("xl/worksheets/") and _NO_VALUE.search(archive.read(name)):
            raise InputError(
                "It has formulas without values. Open it in a spreadsheet and save it."
            )


def _sheet(file: IO[bytes], findings: Findings) -> str:
    """The fullest sheet of a workbook, as text with tabs."""
    from openpyxl import load_workbook  # slow to import

    with contextlib.closing(load_workbook(file, read_only=True, data_only=True)) as workbook:
        texts = {sheet.title: "\n".join(_sheet_lines(sheet)) for sheet in workbook.worksheets}
    title = max(texts, key=lambda title: len(texts[title].split()))
    if others := [quoted(other) for other in texts if other != title and texts[other].strip()]:
        findings.doubt(f"Read the fullest sheet, {quoted(title)}, and not {', '.join(others)}.")
    return texts[title]


def _sheet_lines(sheet: Any) -> Iterable[str]:
    sheet.reset_dimensions()  # the size that a sheet states may be wrong, and would cut it short
    size = 0
    for count, row in enumerate(sheet.iter_rows(values_only=True)):
        line = "\t".join("" if cell is None else " ".join(str(cell).split()) for cell in row)
        size += len(line)
        files.check_file_size(size, packed=True)
        check_count(2, count)
        yield line


def _array(head: IO[bytes], chunks: Iterator[bytes]) -> NDArray[Any]:
    shape, by_column, dtype = _header(head)
    if dtype.kind not in "iufU" or not dtype.itemsize:
        raise InputError(f"The array holds {dtype.name} values. Save it as an array of integers.")
    if not 1 <= len(shape) <= 3 or min(shape) < 1:
        raise InputError(f"The array has the shape {shape}, not one word a row.")
    check_count(2, math.prod(shape[:-1]))
    size = math.prod(shape) * dtype.itemsize
    data = bytearray(head.read())
    for chunk in chunks:
        if len(data) > size:
            break
        data += chunk
    if len(data) != size:
        fault = "is cut short" if len(data) < size else "goes on after its end"
        raise InputError(f"The array of shape {shape} {fault}.")
    array = np.frombuffer(data, dtype).reshape(shape, order="F" if by_column else "C")
    return array.reshape(-1, shape[-1])


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    with _damaged("NumPy header"):
        major, _ = npy.read_magic(file)
        read = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
        shape, by_column, dtype = read(file)
        if any(type(side) is not int or abs(side) >= 2**63 for side in shape):
            raise ValueError(shape)
    return shape, by_column, dtype
