"""Reading an .xlsx workbook: choosing the sheet that holds the code, and turning it into text."""

import contextlib
import itertools
import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import IO, Any
from xml.etree import ElementTree

from patui.errors import InputError
from patui.formats import files
from patui.formats.parsing.columns import choose_layout
from patui.formats.parsing.findings import Findings, Misfit, check_count, quoted
from patui.formats.parsing.options import Options
from patui.formats.parsing.rows import VOTERS

CONTENTS = "xl/workbook.xml"
"""The member that marks a zip archive as a workbook."""

_RELATIONSHIPS = "xl/_rels/workbook.xml.rels"
_STRICT_NAMESPACE = b"http://purl.oclc.org/ooxml/spreadsheetml"

# A spreadsheet stores each formula <f> with its last value <v>. Libraries that write workbooks
# cannot calculate, so they leave the value out, leave it empty, or write 0.
_FORMULA = rb"<f\b[^<>]*(?:/>|>[^<]*</f>)\s*"
_UNCALCULATED = re.compile(
    b"|".join(
        [
            _FORMULA + rb"</c>",
            rb"<c\b(?![^>]*t=.str)[^>]*>\s*" + _FORMULA + rb"(?:<v ?/>|<v></v>)",  # text may be ""
        ]
    )
)
_ADJACENT_ZEROS = re.compile(_FORMULA + rb"<v>0</v></c><c\b[^>]*>" + _FORMULA + rb"<v>0</v>")
_NAMESPACE_PREFIX = re.compile(rb"(</?)\w+:")


def read_workbook(file: IO[bytes], archive: zipfile.ZipFile, findings: Findings) -> str:
    """Return the sheet that holds the code, as lines of text with tabs between the cells.

    A sheet with words comes before one without, then a visible sheet before a hidden one, and then
    a fuller one before an emptier one.
    """
    from openpyxl import load_workbook  # slow to import

    contents = archive.read(CONTENTS)
    if _STRICT_NAMESPACE in contents:
        raise InputError("It is a Strict Open XML workbook. Save it as an ordinary one, or as CSV.")
    with contextlib.closing(load_workbook(file, read_only=True, data_only=True)) as workbook:
        texts = {sheet: "\n".join(_lines(sheet)) for sheet in workbook.worksheets}
    members, recalculates = _sheet_members(archive), b"fullCalcOnLoad" in contents
    uncalculated = [
        sheet for sheet in texts if _lacks_values(archive.read(members[sheet.title]), recalculates)
    ]
    in_use = [sheet for sheet in texts if texts[sheet].strip() or sheet in uncalculated]
    if not in_use:
        return ""

    def preference(sheet: Any) -> tuple[bool, bool, int]:
        return _has_words(texts[sheet]), sheet.sheet_state == "visible", len(texts[sheet].split())

    chosen = max(in_use, key=preference) if len(in_use) > 1 else in_use[0]
    if chosen in uncalculated:
        raise InputError("It has formulas without values. Open it in a spreadsheet and save it.")
    if others := [_name(sheet) for sheet in in_use if sheet is not chosen]:
        findings.doubt(f"Read the sheet {_name(chosen)}, and not {', '.join(others)}.")
    return texts[chosen]


def _sheet_members(archive: zipfile.ZipFile) -> dict[str, str]:
    """Return the name of the archive's member for each title of a sheet.

    openpyxl keeps these private, so they are looked up as the Office Open XML standard lays down:
    a sheet names a relationship, whose target is a path from the workbook's folder or the root.
    """
    relationships = ElementTree.fromstring(archive.read(_RELATIONSHIPS))
    targets = {one.get("Id"): one.get("Target", "") for one in relationships}
    return {
        sheet.get("name", ""): posixpath.normpath(posixpath.join("/xl", targets[value]))[1:]
        for sheet in ElementTree.fromstring(archive.read(CONTENTS)).iterfind("{*}sheets/*")
        for key, value in sheet.items()
        if key.endswith("}id") and value in targets
    }


def _name(sheet: Any) -> str:
    return quoted(sheet.title) + ("" if sheet.sheet_state == "visible" else " (hidden)")


def _lacks_values(xml: bytes, asks_to_recalculate: bool) -> bool:
    """Whether a sheet has formulas that were never calculated, whose rows would seem empty."""
    if b"<f" not in xml and b":f" not in xml:
        return False
    xml = _NAMESPACE_PREFIX.sub(rb"\1", xml)
    return bool(_UNCALCULATED.search(xml) or (asks_to_recalculate and _ADJACENT_ZEROS.search(xml)))


def _has_words(text: str) -> bool:
    rows = ((line, row) for line, row in enumerate(text.split("\n"), 1) if row.strip())
    try:
        layout = choose_layout(list(itertools.islice(rows, VOTERS)), Options(), Findings())
    except Misfit:
        return True  # it has a table, and the user should hear what is wrong with it
    return layout is not None


def _lines(sheet: Any) -> Iterator[str]:
    sheet.reset_dimensions()  # the size that a sheet states may be wrong, and would cut it short
    size = 0
    for count, row in enumerate(sheet.iter_rows(values_only=True)):
        line = "\t".join("" if cell is None else " ".join(str(cell).split()) for cell in row)
        size += len(line)
        files.check_file_size(size, packed=True)
        check_count(2, count)
        yield line
