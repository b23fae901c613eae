"""A part of the genetic algorithm that can be chosen by name, whether built in or a plug-in."""

import inspect
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

from patui.errors import InputError
from patui.search.plugins.decorators import Kind, kind_of, python_function
from patui.search.plugins.source import same_source, source_of


@dataclass(frozen=True)
class Part:
    """A fitness, a crossover, a mutation or a policy."""

    kind: Kind
    name: str
    summary: str = field(default="", compare=False)
    function: Any = field(default=None, compare=False, repr=False)
    """Its plain Python form, or None for a built-in operator or policy and for a stored plug-in."""
    source: str = field(default="", repr=False)
    """A plug-in's text, with all that it uses. It is empty for a built-in part."""
    file: str = field(default="", compare=False)
    """The file that a plug-in came from, as the user named it."""

    def __str__(self) -> str:
        return f"{self.kind} {self.name!r}"

    @classmethod
    def built_in(cls, decorated: object) -> Self:
        """Return the part for a decorated function. Its docstring's first line is the summary."""
        function, kind = python_function(decorated), kind_of(decorated)
        if function is None or kind is None:
            raise InputError(
                f"{getattr(decorated, '__name__', decorated)!r} is not a plug-in. Decorate it with "
                f"one of {', '.join(f'@patui.{kind}' for kind in Kind)}."
            )
        summary = (inspect.getdoc(function) or "").partition("\n")[0]
        return cls(kind, function.__name__, summary, function)

    @classmethod
    def plugin(cls, decorated: object, file: str = "") -> Self:
        """Return the part for a user's decorated function, with its source as it is now."""
        part = cls.built_in(decorated)
        file = file or part.function.__code__.co_filename
        summary = part.summary or f"Your own {part.kind}, from {file}."
        return replace(part, summary=summary, source=source_of(part.function, part.kind), file=file)

    def mistake(self, what: str, place: tuple[str, int] | None = None) -> str:
        """Return a sentence that says what this did wrong, with the file and the line if known."""
        own = self.function.__code__.co_filename  # on a Dask worker this is not a real name
        where = place[0] if place and place[0] != own else self.file or own
        where += f", line {place[1]}" if place else ""
        return f"The {self} ({where}) {what}{'' if what.endswith(('.', '?')) else '.'}"

    def to_json(self) -> dict[str, str]:
        return {
            "name": self.name,
            "kind": self.kind.value,
            "file": self.file,
            "source": self.source,
        }

    @classmethod
    def from_json(cls, value: Mapping[str, Any]) -> Self:
        """Return a recorded plug-in. It has no function, so it can be read but not run."""
        name, source, file = (str(value[key]) for key in ("name", "source", "file"))
        return cls(Kind(value["kind"]), name, source=source, file=file)

    def loaded_from(self, offered: Iterable["Part"]) -> "Part":
        """Return the offered plug-in that is this recorded one. Refuse one that has changed."""
        found = next((part for part in (*offered, self) if part.name == self.name), self)
        if found.function is None:
            raise InputError(
                f"This needs the {self}, and patui never runs code from a database. Give its file "
                f"again, as in {shlex.join(plugin_arguments([self]))}."
            )
        if found.source != self.source and not same_source(found.source, self.source):
            raise InputError(
                f"The {self} in {found.file} has changed since this began, itself or in a helper "
                "or a constant. Restore it, or start anew. The database has its earlier text."
            )
        return replace(found, source=self.source)


def plugin_arguments(plugins: Iterable[Part]) -> list[str]:
    """Return the words of a command that load these plug-ins."""
    files = dict.fromkeys(part.file for part in plugins)
    return [word for file in files for word in ("--plugin", file)]
