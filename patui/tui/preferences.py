"""The app's two themes, and the file that remembers the user's last choices.

The file holds nothing of importance, so a failure to read or write it is ignored.
"""

import contextlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import platformdirs
from textual.theme import Theme

DARK = Theme(
    name="patui-dark",
    primary="#5ccfc0",
    secondary="#8aa2f5",
    accent="#ffc15e",
    success="#8bd67a",
    warning="#ffc15e",
    error="#ff7b8a",
    foreground="#dbe2ee",
    background="#10141c",
    surface="#1c2330",
    panel="#2a3345",
    variables={
        "text-muted": "#909db3",
        "border-blurred": "#3a465c",
    },
)
LIGHT = Theme(
    name="patui-light",
    primary="#00766c",
    secondary="#4059c4",
    accent="#a85800",
    success="#28742a",
    warning="#a85800",
    error="#bd2440",
    foreground="#1d2532",
    background="#fbfaf7",
    surface="#ebe9e2",
    panel="#d9d6cc",
    dark=False,
    variables={
        "text-muted": "#5c6675",
        "border-blurred": "#b5b3aa",
    },
)


class Preferences(NamedTuple):
    theme: str = ""
    blocks: bool = False
    """Whether to draw curves in block characters, for a font without braille dots."""
    form: Mapping[str, str] = {}
    """The text in the usual fields of the search form, by the field's name."""


def location() -> Path:
    return platformdirs.user_config_path("patui", appauthor=False) / "app.json"


def load() -> Preferences:
    try:
        stored = json.loads(location().read_text(encoding="utf-8"))
        form = {name: str(text) for name, text in dict(stored.get("form", {})).items()}
        return Preferences(str(stored["theme"]), bool(stored["blocks"]), form)
    except (OSError, AttributeError, ValueError, KeyError, TypeError):
        return Preferences()


def save(**changes: Any) -> None:
    """Change some of the stored preferences, and leave the others as they are."""
    with contextlib.suppress(OSError):
        location().parent.mkdir(parents=True, exist_ok=True)
        location().write_text(json.dumps(load()._asdict() | changes), encoding="utf-8")
