"""Finding the words in JSON objects, such as patui's own export and those of pandas."""

import json
import re
from typing import Any, TypeVar

from patui.errors import InputError
from patui.formats.parsing.findings import Findings, quoted

T = TypeVar("T")

_OBJECT = re.compile(r'\s*\{\s*"')
_OBJECT_ON_A_LINE = re.compile(r'^[ \t]*\{\s*"', re.MULTILINE)
_FRAME = re.compile(r'\s*(?:\[|\{\s*"[^"]*"\s*:)\s*\{\s*"')
_TABLE_KEY = re.compile(r'"(?<!\\")([^"\\\n]{1,80})"\s*:\s*(?=\[\s*\[)')
_TABLE_END = re.compile(r'\](?=[\s,]*+["}])')
_GROUP_KEY = re.compile(r'"(?<!\\")group"\s*:\s*(?=\{)')
_DEFINITION_KEY = re.compile(r'"(?<!\\")definition"\s*:\s*\{')
_TEXT_FACT = re.compile(r'"(?<!\\")(metric|form)"\s*:\s*"([^"\\]{1,40})"')
_USUAL_NAMES = ("words", "codewords", "code", "permutations", "data")


def words_only(text: str, findings: Findings) -> str:
    """The table in a JSON object, still as text and on the same lines. Other text is unchanged."""
    if _FRAME.match(text) and "]" not in text.rstrip()[:-1]:
        return _frame(text, findings)
    if not _OBJECT.match(text) or not (keys := list(_TABLE_KEY.finditer(text))):
        return text
    key = choose_table([(key[1], key) for key in keys], "JSON")
    closing = _TABLE_END.search(text, key.end())
    if closing is None:
        raise InputError("A list is never closed, so the file seems to be cut short.")
    findings.assume(f"Took the words from the JSON key {quoted(key[1])}.")
    return "\n" * text.count("\n", 0, key.end()) + text[key.end() : closing.end()]


def stated_group(text: str) -> Any:
    """The unchecked value of "group" in patui's own export, or None."""
    key = _GROUP_KEY.search(text) if _OBJECT.match(text) and '"patui"' in text else None
    try:
        return json.JSONDecoder().raw_decode(text, key.end())[0] if key else None
    except (ValueError, RecursionError):
        return {}


def stated_definition(text: str) -> dict[str, Any] | None:
    """The whole JSON object, unchecked, if it has a "definition" in place of the words.

    It may stand below a title or in a Markdown fence, lest a table inside it pass for the code.
    """
    key = _DEFINITION_KEY.search(text)
    if not key or not (start := _OBJECT_ON_A_LINE.search(text, 0, key.end())):
        return None
    try:
        stated: dict[str, Any] = json.loads(text[start.start() : text.rfind("}") + 1])
    except (ValueError, RecursionError):
        raise InputError("Its JSON is damaged or cut short.") from None
    defined = isinstance(stated.get("definition"), dict) and "words" not in stated
    return stated if defined and ("patui" in stated or "kind" in stated["definition"]) else None


def stated_facts(text: str) -> dict[str, str]:
    """The "metric" and the "form" of the words, where a JSON object gives them."""
    return {key: value.strip().lower() for key, value in _TEXT_FACT.findall(text)[::-1]}


def choose_table(tables: list[tuple[str, T]], holder: str) -> T:
    """The only one of some named tables, or the one with a usual name."""
    for usual in _USUAL_NAMES:
        if named := [table for table in tables if table[0] == usual]:
            tables = named
            break
    if len(tables) > 1:
        raise InputError(
            f"The {holder} has several tables ({', '.join(quoted(key) for key, _ in tables[:5])}). "
            'Name the one that holds the code "words", and no other.'
        )
    return tables[0][1]


def _frame(text: str, findings: Findings) -> str:
    """A data frame as a list of records, or as an object of columns, with a line for each row."""
    try:
        frame = json.loads(text)
        parts = list(frame.values()) if isinstance(frame, dict) else frame
        keys = dict.fromkeys(key for part in parts for key in part)
        table = [[str(part.get(key)) for key in keys] for part in parts]
    except (ValueError, TypeError, AttributeError, RecursionError):
        raise InputError("Its JSON is damaged or cut short, or is no table.") from None
    if isinstance(frame, dict):
        findings.doubt("Took the inner JSON objects as columns, which is how pandas writes them.")
        table = [list(row) for row in zip(*table, strict=True)]
    findings.assume("The rows of the JSON table count as lines.")
    return "\n".join(map("\t".join, table))
