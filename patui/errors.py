"""The errors that patui raises on purpose, and the messages that they carry.

One setting has three names: the flag `--mutation-rate` in a command, the keyword `mutation_rate` in
Python and the label "Mutation" in the app. So a message is kept as a sequence of plain text and
`Setting` objects, and each front end calls `worded` to fill in its own names.
"""

from collections.abc import Callable
from typing import NamedTuple, Self

_FLAGS = {"overwrite": "force", "start": "from"}  # those that are not named as their keywords are


class Setting(NamedTuple):
    """A setting that a message mentions: its Python keyword, and perhaps a value to suggest."""

    name: str
    value: object = None

    def as_flag(self) -> str:
        flag = _FLAGS.get(self.name, self.name.replace("_", "-"))
        return self._with_value(f"--{flag}")

    def as_label(self) -> str:
        """Return the label of the setting's field in the app."""
        return self._with_value(self.name.split("_")[0].capitalize())

    def as_keyword(self) -> str:
        return f"`{self.name}`" if self.value is None else f"`{self.name}={self.value!r}`"

    def _with_value(self, name: str) -> str:
        return name if self.value is None or self.value is True else f"{name} {self.value}"


class Sentence(str):
    """A message made of text and `Setting` objects.

    It is a string in which the settings are spelt as command-line flags, and it remembers its
    `parts` so that `worded` can spell them otherwise. Putting it in an f-string loses the parts.
    """

    parts: tuple[object, ...]

    def __new__(cls, *parts: object) -> Self:
        sentence = super().__new__(cls, "".join(worded(part, Setting.as_flag) for part in parts))
        sentence.parts = parts
        return sentence


class PatuiError(Exception):
    """A check failed, or a well-formed request cannot be met.

    Every error that patui raises on purpose is one of these. Its message names the cause, and is
    fit to show to a user. A command that meets one exits with status 1.

    Examples
    --------
    >>> try:
    ...     patui.Code([[0, 1, 2], [0, 2, 1]]).verify(3)
    ... except patui.PatuiError as error:
    ...     print(error)
    Rows 0 and 1 (from 0) are at distance 2, less than d = 3.
    """

    def __init__(self, *parts: object) -> None:
        super().__init__(Sentence(*parts))


class StoppedError(PatuiError):
    """The user stopped some work, which could not be ended in an orderly way."""


class InputError(PatuiError, ValueError):
    """An argument is wrong, or a file cannot be read.

    It is both a `PatuiError` and a `ValueError`. A command that meets one exits with status 2.

    Examples
    --------
    >>> try:
    ...     patui.bounds(5, 6)
    ... except patui.InputError as error:
    ...     print(error)
    d cannot exceed n: words of length 5 cannot differ in 6 places.
    """


def worded(message: object, name: Callable[[Setting], str]) -> str:
    """Return the text of an error or a note, with each setting spelt by the function `name`."""
    if isinstance(message, Setting):
        return name(message)
    if isinstance(message, PatuiError):
        return worded(message.args[0], name)
    if isinstance(message, Sentence):
        return "".join(worded(part, name) for part in message.parts)
    return str(message)
