"""From bytes in any common encoding to plain text."""

import codecs
import io
import itertools
import re
import unicodedata
from collections.abc import Iterator

from patui.errors import InputError
from patui.formats.parsing.findings import Findings
from patui.limits import MAX_WORDS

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
    b"SQLite format 3": "It is a database. To use its sessions, give it as --db.",
}
_MARKS = {  # UTF-32's little-endian mark starts with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_COLOUR = re.compile(r"\x1b\[[\d;]*[mK]")  # left in by copying a terminal's output
_LEGACY = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_PLAIN = str.maketrans(
    dict.fromkeys("\x85\u2028\u2029", "\n")
    | dict.fromkeys("│┃║┆┊", "|")
    | dict.fromkeys("─━═╌\u2013\u2014\u2212", "-")
    | {"⟨": "<", "⟩": ">"}
    | dict.fromkeys("\u2018\u2019\u201c\u201d\u201e", '"')
    | dict.fromkeys("\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\xad", "")
)


def decode(chunks: Iterator[bytes], findings: Findings) -> str:
    """The text, with every line end as \\n and typographic characters made plain."""
    parts, lines = [], 0
    for text in _decoded(chunks, findings):
        parts.append(text)
        if not any(bracket in text for bracket in "[({"):  # a list may take a line a symbol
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
            raise InputError(f"It is binary, but no NumPy file or workbook. {_SAVE_AS_CSV}")
        if "\x1b" in text:
            text = _COLOUR.sub("", text)
        yield text if text.isascii() else _plain(text, findings)


def _encoding_of(head: bytes) -> str:
    for signature, complaint in _NOT_TEXT.items():
        if head.startswith(signature):
            raise InputError(complaint)
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero half of each ASCII character.
    sample = head[:4096]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > len(sample) / 3:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _plain(text: str, findings: Findings) -> str:
    """Symbols are ASCII in every code page, so a wrong guess at one only garbles titles."""
    mended = text.translate(_LEGACY)
    if mended != text:
        findings.assume("The text is not UTF-8, so it was decoded as Windows-1252.")
    return unicodedata.normalize("NFKC", mended.translate(_PLAIN))
