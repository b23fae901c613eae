"""A session as it is described by its row in the `sessions` table.

A session is a named code in the database. The code comes from a search, from a file (an import) or
from `patui design`. Searchers and `design` each have a revision number, which rises whenever the
same settings come to give another code. A session records the revision that made it.
"""

import functools
import json
import shlex
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any, Literal

from patui.codes.instance import Instance
from patui.errors import Setting
from patui.known.bounds import Bounds, bounds
from patui.quantities import format_count, format_duration
from patui.search.progress import Status
from patui.search.registry import SEARCHERS, version_that_repeats
from patui.search.settings import Settings
from patui.sessions.database import storable

Kind = Literal["search", "import", "design"]

DESIGN_REVISION = 2
"""The current revision of `patui design`. Release 1.1 had revision 1."""

_SETTINGS = ("n", "d", "metric", "searcher", "seed", "budget", "time", "revision")


@dataclass(frozen=True)
class Session:
    """What is known of a session without reading its code or its search state."""

    id: int
    name: str
    kind: Kind
    """How it began. An import or a design gains settings when a searcher extends it."""
    instance: Instance
    settings: Settings | None
    """The settings of its search, or None if no searcher has worked on it."""
    start_name: str | None
    """The session or file whose code the search started from."""
    status: Status
    size: int
    """The size of the saved code: 0 until the first checkpoint."""
    origin: str
    evaluations: int
    seconds: float
    created: datetime
    updated: datetime
    design_options: Mapping[str, Any] | None = None
    """The `budget`, `seed` and `neighbours` of a design, or None if an earlier revision made it."""

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> "Session":
        plain = ("id", "name", "kind", "start_name", "origin", "evaluations")
        return cls(
            **{column: row[column] for column in plain},
            instance=Instance.parse(row["n"], row["d"], bool(row["equidistant"]), row["metric"]),
            settings=_settings(row) if row["searcher"] else None,
            status=Status(row["status"]),
            size=int(row["size"]),
            seconds=float(row["seconds"]),
            created=datetime.fromisoformat(row["created"]),
            updated=datetime.fromisoformat(row["updated"]),
            design_options=_design_options(row),
        )

    @property
    def searcher(self) -> str:
        """The searcher's name, or "import" or "design" for a code that none has worked on."""
        return self.settings.searcher if self.settings else self.kind

    @property
    def method(self) -> str:
        """The searcher with its fitness and policy, if it has them, as in "ea fit3 reset"."""
        return " ".join([self.searcher, *(self.settings.choices if self.settings else ())])

    @property
    def has_wanted_size(self) -> bool:
        """Whether the user chose the code's size, and so has no use for a larger code."""
        return self.settings is None or self.status is Status.REACHED

    @property
    def seed(self) -> int | None:
        return self.settings.seed if self.settings else None

    @property
    def bounds(self) -> Bounds:
        """The bounds that this version of patui knows, which may be newer than the stored ones."""
        return bounds(self.instance)

    @property
    def outdated(self) -> bool:
        """Whether its searcher, or `design`, has a newer revision, which may give another code."""
        if self.searcher == "design":
            return self.design_options is None
        searcher = SEARCHERS.get(self.searcher)
        return bool(self.settings and searcher and self.settings.revision < searcher.revision)

    @property
    def repeats_with(self) -> str:
        """The version of patui in which `command` gives this session's code."""
        if self.searcher == "design" and self.outdated:
            return "1.1"
        return version_that_repeats(self.command(), self.settings.revision if self.settings else 0)

    @property
    def command_caveat(self) -> str | None:
        """A warning to show beside `command` if this version of patui may give another code."""
        if not self.outdated:
            return None
        return f"It repeats this code in patui {self.repeats_with}, and may not in this version."

    @property
    def skipped_search(self) -> bool:
        """Whether it ended with a code that patui had ready, though a search might find more."""
        return self.status is Status.FINISHED and bool(
            self.settings and self.settings.skipped_search
        )

    @property
    def status_meaning(self) -> str:
        return "Ready without a search." if self.skipped_search else self.status.meaning

    @property
    def effort(self) -> str | None:
        """The evaluations and time spent searching, as text, or None if it has not searched."""
        if not self.seconds:
            return None
        return f"{format_count(self.evaluations)} evaluations in {format_duration(self.seconds)}"

    def command(self) -> str:
        """Return the command that repeats the search or design, or searches from an import."""
        if self.settings is not None and self.searcher in SEARCHERS:
            start = f" --from {shlex.quote(self.start_name)}" if self.start_name else ""
            exact = self.settings.repeating(self.evaluations, self.size, self.status.at_goal)
            return exact.command() + start
        if self.kind == "design":
            parts = [
                f"patui design {self.instance.n} --size {self.size}",
                *self.instance.metric.arguments,
            ]
            chosen = (self.design_options or {}).items()
            parts += [Setting(name, value).as_flag() for name, value in chosen if value is not None]
            return " ".join(parts)
        return f"patui run {self.instance.arguments()} --from {shlex.quote(self.name)}"

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            **self.instance.to_json(),
            "searcher": self.searcher,
            "seed": self.seed,
            "revision": self.settings.revision if self.settings else None,
            "status": self.status.value,
            "size": self.size,
            "evaluations": self.evaluations,
            "seconds": self.seconds,
            "origin": self.origin,
            "bounds": dict(_bounds_json(self.instance)),
            "settings": self.settings.to_json() if self.settings else None,
            "command": self.command(),
            "repeats_with": self.repeats_with,
            "created": self.created.isoformat(),
            "updated": self.updated.isoformat(),
        }


def settings_columns(settings: Settings) -> dict[str, Any]:
    """Return the settings as values for the columns of the `sessions` table."""
    stored = settings.to_json()
    return stored | {"options": json.dumps(stored["options"]), "target": storable(settings.target)}


def timestamp() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


@functools.cache
def _bounds_json(instance: Instance) -> Mapping[str, Any]:
    """Return an instance's bounds as JSON. It is cached, since many sessions share an instance."""
    return bounds(instance).to_json()


def _settings(row: Mapping[str, Any]) -> Settings:
    parsed = {"equidistant": bool(row["equidistant"]), "options": json.loads(row["options"])}
    parsed["target"] = row["target"] and int(row["target"])
    return Settings.from_json({column: row[column] for column in _SETTINGS} | parsed)


def _design_options(row: Mapping[str, Any]) -> dict[str, Any] | None:
    """Return the stored options of a design of the current revision, or None for any other row."""
    current = row["kind"] == "design" and not row["searcher"] and row["revision"] == DESIGN_REVISION
    return dict(json.loads(row["options"])) if current else None
