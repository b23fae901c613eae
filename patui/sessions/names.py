"""Checking and choosing the names of sessions and studies, and quoting them in messages."""

import difflib
import itertools
import shlex
import unicodedata
from collections.abc import Container, Iterable

from patui.errors import InputError
from patui.metrics import Metric

MAX_NAME_LENGTH = 200  # characters; it limits what listings and messages have to show
_SUFFIX_ROOM = 20  # characters, enough for an ending such as "-run-100000-12"
_UNPRINTABLE = ("Cc", "Cs", "Zl", "Zp")  # controls, stray bytes, line and paragraph breaks


def check_name(name: str) -> str:
    """Return a name without the spaces around it, or raise unless it is one short line of text."""
    name = name.strip()
    if not name:
        raise InputError("A name cannot be empty.")
    if len(name) > MAX_NAME_LENGTH:
        raise InputError(f"A name holds at most {MAX_NAME_LENGTH} characters, not {len(name):,}.")
    if printable(name) != name:
        raise InputError(f"A name must be one line of printable text, not {name!r}.")
    return name


def name_stem(searcher: str, n: int, d: int, metric: Metric) -> str:
    """Return how the name of a session begins if the user does not choose one, as in "ea-7-5"."""
    return f"{searcher}-{n}-{d}" + ("" if metric.is_default else f"-{metric}")


def free_name(stem: str, taken: Container[str]) -> str:
    """Return the first of `stem`, `stem-2`, `stem-3` and so on that is not taken."""
    names = itertools.chain([stem], (f"{stem}-{number}" for number in itertools.count(2)))
    return next(name for name in names if name not in taken)


def derived_name(name: str, suffix: str, taken: Container[str]) -> str:
    """Return an unused name of the form `name-suffix`, shortening a long `name` to fit."""
    return free_name(f"{name[: MAX_NAME_LENGTH - _SUFFIX_ROOM]}-{suffix}", taken)


def unknown_name(kind: str, name: str, names: Iterable[str], advice: str) -> InputError:
    """Return the error for an unknown name. It suggests a similar name, or else gives `advice`."""
    close = difflib.get_close_matches(name, names, n=1)
    hint = f"Did you mean {close[0]!r}?" if close else advice
    return InputError(f"There is no {kind} named {name!r}. {hint}".rstrip())


def printable(text: str) -> str:
    """Return the text with "?" for any character that may control a terminal or not be stored."""
    if text.isprintable():
        return text
    return "".join("?" if unicodedata.category(c) in _UNPRINTABLE else c for c in text)


def command_on(name: str, *words: str) -> str:
    """Return a quoted shell command that ends in a name, such as `patui resume NAME`."""
    return shlex.join(["patui", *words, *(["--"] if name.startswith("-") else []), name])
