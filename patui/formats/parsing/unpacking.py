"""Turning a file's bytes into text or an array, whatever its packaging and its encoding.

It opens gzip and zip archives, .xlsx workbooks and NumPy files, and tells them apart by their first
bytes, not by their names. Sizes are checked before memory is allocated, and nothing in a file is
executed.
"""

import bz2
import codecs
import contextlib
import copy
import gzip
import io
import itertools
import lzma
import math
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from patui.errors import InputError
from patui.formats import files
from patui.formats.parsing import workbook
from patui.formats.parsing.findings import Findings, check_count, quoted
from patui.formats.parsing.objects import choose_table
from patui.limits import MAX_WORDS

Content = str | NDArray[Any]
"""An unpacked file: its text, or an array."""

_GZIP, _ZIP, _NPY = b"\x1f\x8b", b"PK\x03\x04", b"\x93NUMPY"
_DESKTOP_FILE = re.compile(  # what macOS and Windows add to an archive unasked
    r"(?i)^__MACOSX/|(?:^|/)(?:\.DS_Store|\._[^/]*|Thumbs\.db|desktop\.ini)$"
)


def unpack(chunks: Iterator[bytes], findings: Findings) -> Content:
    """Return the text in a file's bytes, or its array as a table of two dimensions."""
    return as_rows(unpack_as_stored(chunks, findings))


def as_rows(content: Content) -> Content:
    return content if isinstance(content, str) else content.reshape(-1, content.shape[-1])


def unpack_as_stored(chunks: Iterator[bytes], findings: Findings, packed: bool = False) -> Content:
    """Return the text or array in a file's bytes. `packed` says that they came from an archive."""
    head = next(chunks, b"")
    if not head:
        raise InputError("It is empty.")
    if head.startswith(_NPY):
        findings.assume("The rows of the NumPy array count as lines.")
        return _array(io.BytesIO(head), chunks)
    chunks = itertools.chain([head], chunks)
    if not head.startswith((_GZIP, _ZIP)):
        return _decode(chunks, findings)
    if packed:
        raise InputError("It is an archive inside an archive. Unpack it first.")
    file = io.BytesIO(b"".join(chunks))
    if head.startswith(_GZIP):
        with _errors_as_damage("gzip file"):
            return unpack_as_stored(_limited(gzip.GzipFile(fileobj=file)), findings, packed=True)
    with _errors_as_damage("workbook or zip archive"), zipfile.ZipFile(file) as archive:
        files.check_file_size(sum(member.file_size for member in archive.infolist()), packed=True)
        if any(member.flag_bits & 1 for member in archive.infolist()):
            raise InputError("The archive is locked with a password. Unpack it first.")
        for info in archive.infolist():
            _check_stated_size(archive, info)
        if workbook.CONTENTS in archive.namelist():
            sheet = workbook.read_workbook(file, archive, findings)
            return _decode(iter([sheet.encode()]), findings)
        with archive.open(_member(archive, findings)) as member:
            return unpack_as_stored(_limited(member), findings, packed=True)


@contextlib.contextmanager
def _errors_as_damage(kind: str) -> Iterator[None]:
    """Report any failure in the block as a damaged file of this kind, and silence warnings.

    Other libraries' parsers raise many kinds of error, and warn of things that do not matter here.
    """
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"The {kind} is damaged or cut short.") from error


def _limited(file: IO[bytes] | gzip.GzipFile) -> Iterator[bytes]:
    """Yield a compressed file's unpacked bytes in chunks, and raise if they pass the size limit."""
    while chunk := file.read(files.CHUNK_BYTES):
        files.check_file_size(file.tell(), packed=True)
        yield chunk


def _member(archive: zipfile.ZipFile, findings: Findings) -> str:
    """Return the name of the archive's file that holds the code. A NumPy table is preferred."""
    names = [name for name in archive.namelist() if not _DESKTOP_FILE.search(name)]
    if {"mimetype", "[Content_Types].xml"} & set(names):
        raise InputError("It is an office document, but not an .xlsx workbook. Save it as CSV.")
    names = [name for name in names if not name.endswith("/")]
    if not names:
        raise InputError("The archive holds no table.")
    tables = [name for name in names if name.endswith(".npy") and _is_table(archive, name)]
    name = choose_table([(name.removesuffix(".npy"), name) for name in tables or names], "archive")
    note = findings.doubt if len(tables or names) > 1 else findings.assume
    note(f"Took {quoted(name)} from the archive.")
    return name


def _is_table(archive: zipfile.ZipFile, name: str) -> bool:
    with archive.open(name) as member:
        return len(_header(member)[0]) > 1


def _check_stated_size(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
    """Refuse a member that unpacks to more than it states, without holding it in memory.

    zipfile unpacks bzip2 and LZMA data with no limit on the output, so a few hundred bytes could
    take gigabytes. It does limit the usual method, deflate.
    """
    if member.compress_type not in (zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA):
        return
    stored: Any = copy.copy(member)
    stored.compress_type, stored.file_size, stored.CRC = (
        zipfile.ZIP_STORED,
        member.compress_size,
        None,
    )
    with archive.open(stored) as raw:
        packed = raw.read()
    reader: Any = bz2.BZ2File
    if member.compress_type == zipfile.ZIP_LZMA:
        # An .lzma file starts with the same 5 bytes of properties, and 8 for "size unknown".
        reader, packed = lzma.LZMAFile, packed[4:9] + b"\xff" * 8 + packed[9:]
    with reader(io.BytesIO(packed)) as unpacked, contextlib.suppress(EOFError):  # no end mark
        if unpacked.seek(member.file_size + 1) > member.file_size:
            raise InputError(f"The archive understates the size of {quoted(member.filename)}.")


def _array(head: IO[bytes], chunks: Iterator[bytes]) -> NDArray[Any]:
    """Return a .npy file as an array, given its first chunk and the other chunks."""
    shape, by_column, dtype = _header(head)
    if dtype.kind == "c" and len(shape) == 3:
        raise InputError("The array holds complex values. Energies are their squared magnitudes.")
    if dtype.kind not in "iufU" + "b" * (len(shape) == 3) or not dtype.itemsize:  # on/off energies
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
    return np.frombuffer(data, dtype).reshape(shape, order="F" if by_column else "C")


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], bool, np.dtype[Any]]:
    """Return a .npy file's shape, whether it is stored column by column, and its type."""
    with _errors_as_damage("NumPy header"):
        major, _ = npy.read_magic(file)
        read = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
        shape, by_column, dtype = read(file)
        if any(type(side) is not int or abs(side) >= 2**63 for side in shape):
            raise ValueError(shape)
    return shape, by_column, dtype


_MOST_LINES = 3 * MAX_WORDS  # room for a comment and a blank line beside each word
_SAVE_AS_CSV = "Save it as CSV or text."
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": f"It is an old Office document. {_SAVE_AS_CSV}",
    b"%PDF": f"It is a PDF. {_SAVE_AS_CSV}",
    b"{\\rtf": f"It is rich text. {_SAVE_AS_CSV}",
    b"MATLAB 5.0 MAT": "It is a MATLAB .mat file. Save the matrix with writematrix, as CSV.",
    b"MATLAB 7.3 MAT": "It is a MATLAB .mat file. Save the matrix with writematrix, as CSV.",
    b"\x89HDF": f"It is an HDF5 file. {_SAVE_AS_CSV}",
    b"PAR1\x15": f"It is a Parquet file. {_SAVE_AS_CSV}",
    b"RDX3\n": "It is an R workspace. Save the matrix with write.csv.",
    b"X\n\0\0": "It is an R .rds file. Save the matrix with write.csv.",
    b"BZh91AY": "It is compressed with bzip2. Unpack it, or pipe it in with - as the file.",
    b"\xfd7zXZ": "It is compressed with xz. Unpack it, or pipe it in with - as the file.",
    b"SQLite format 3": "It is a database: `patui list --db FILE` shows its sessions.",
}
_BYTE_ORDER_MARKS = {  # UTF-32's little-endian one starts with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_COLOUR = re.compile(r"\x1b\[[\d;]*[mK]")  # left in by copying a terminal's output
_ENCODING_SAMPLE = 4096  # bytes that are examined to recognise UTF-16
# A byte that is not valid UTF-8 is decoded as a surrogate. This maps it to Windows-1252 instead.
_WINDOWS_1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}
_PLAIN = str.maketrans(  # typographic characters to ASCII, and invisible ones to nothing
    dict.fromkeys("\x85\u2028\u2029", "\n")
    | dict.fromkeys("│┃║┆┊", "|")
    | dict.fromkeys("─━═╌\u2013\u2014\u2212", "-")
    | {"⟨": "<", "⟩": ">"}
    | dict.fromkeys("\u2018\u2019\u201c\u201d\u201e", '"')
    | dict.fromkeys("\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\xad", "")
)


def _decode(chunks: Iterator[bytes], findings: Findings) -> str:
    """Return the text, with line endings as newlines and typographic characters made plain."""
    parts, lines = [], 0
    for text in _decoded(chunks, findings):
        parts.append(text)
        # Lines are not counted where there are lists, which may put each symbol on its own line.
        if not any(bracket in text for bracket in "[({"):
            lines += text.count("\n")
        if lines > _MOST_LINES:
            raise InputError(f"It is past the limit of {_MOST_LINES:,} lines, counting blank ones.")
    return "".join(parts)


def _decoded(chunks: Iterator[bytes], findings: Findings) -> Iterator[str]:
    head = next(chunks, b"")
    encoding = _encoding_of(head)
    if encoding != "utf-8":
        findings.assume(f"Decoded the text as {encoding.upper()}.")
    errors = "surrogateescape" if encoding == "utf-8" else "strict"
    decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), True)
    for chunk in itertools.chain([head], chunks, [b""]):
        try:
            text = decoder.decode(chunk, final=not chunk)
        except UnicodeError as error:
            raise InputError(f"It is damaged or cut-off {encoding.upper()} text.") from error
        if "\0" in text:
            raise InputError(f"It is binary, but not a NumPy file or workbook. {_SAVE_AS_CSV}")
        if "\x1b" in text:
            text = _COLOUR.sub("", text)
        yield text if text.isascii() else _plain(text, findings)


def _encoding_of(head: bytes) -> str:
    """Return the encoding of a file that starts with `head`, or raise if it is not text."""
    for signature, complaint in _NOT_TEXT.items():
        if head.startswith(signature):
            raise InputError(complaint)
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    # In UTF-16, every other byte of ASCII text is zero. A third leaves room for other characters.
    sample = head[:_ENCODING_SAMPLE]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 3:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _plain(text: str, findings: Findings) -> str:
    """Replace typographic characters, and read any bytes that are not UTF-8 as Windows-1252.

    That encoding is a guess. But ASCII symbols are the same in every code page, so a wrong guess
    garbles only titles.
    """
    mended = text.translate(_WINDOWS_1252)
    if mended != text:
        findings.assume("The text is not UTF-8, so it was decoded as Windows-1252.")
    return unicodedata.normalize("NFKC", mended.translate(_PLAIN))
