"""The errors that patui raises on purpose, and the sentences that they carry to the user."""

from collections.abc import Callable
from typing import NamedTuple, Self


class Setting(NamedTuple):
    """A setting that a sentence names, by its Python keyword, perhaps with a value to give it."""

    name: str
    value: object = None

    def as_flag(self) -> str:
        flag = "force" if self.name == "overwrite" else self.name.replace("_", "-")
        return self._with_value(f"--{flag}")

    def as_label(self) -> str:
        """As the app labels its field."""
        return self._with_value(self.name.split("_")[0].capitalize())

    def as_keyword(self) -> str:
        return f"`{self.name}`" if self.value is None else f"`{self.name}={self.value!r}`"

    def _with_value(self, name: str) -> str:
        return name if self.value is None or self.value is True else f"{name} {self.value}"


class Sentence(str):
    """Text and settings, joined. As a string it has flags; an f-string keeps only those."""

    parts: tuple[object, ...]

    def __new__(cls, *parts: object) -> Self:
        sentence = super().__new__(cls, "".join(worded(part, Setting.as_flag) for part in parts))
        sentence.parts = parts
        return sentence


class PatuiError(Exception):
    """A check failed, or a well-formed request cannot be met. Commands exit with status 1."""

    def __init__(self, *parts: object) -> None:
        super().__init__(Sentence(*parts))


class InputError(PatuiError, ValueError):
    """Bad usage or unreadable input. Commands exit with status 2."""


def worded(message: object, name: Callable[[Setting], str]) -> str:
    """An error or a note, with each setting under the name that a front end has for it."""
    if isinstance(message, Setting):
        return name(message)
    if isinstance(message, PatuiError):
        return worded(message.args[0], name)
    if isinstance(message, Sentence):
        return "".join(worded(part, name) for part in message.parts)
    return str(message)
