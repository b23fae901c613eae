"""The saved runs of one instance, as the Search tab compares them.

The chart and the list of runs both take their labels, marks and colours from here, so they agree.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from patui.codes.instance import Instance
from patui.quantities import counted, format_size
from patui.search.auto import AUTO
from patui.search.paper import EA
from patui.search.progress import Point, Progress
from patui.sessions.names import name_stem

if TYPE_CHECKING:
    from patui.sessions.session import Session
    from patui.sessions.store import Store

PENS = (("●", "first"), ("▲", "second"), ("■", "third"), ("◆", "fourth"), ("✚", "fifth"))
"""The mark and the style of each curve: enough for the four fitnesses and one more run."""

_MOST_LISTED = 50  # of the largest runs, and as many of the newest; the Sessions tab has them all


class ListedRun(NamedTuple):
    session: "Session"
    label: str
    mark: str = " "
    part: str = "quiet"
    history: tuple[Point, ...] = ()
    """Empty, like the mark, unless the run is on the chart."""


@dataclass(frozen=True)
class Runs:
    """The sessions of an instance, and the histories of those that are on the chart."""

    instance: Instance | None = None
    sessions: Sequence["Session"] = ()
    histories: Mapping[str, tuple[Point, ...]] = field(default_factory=dict)

    @classmethod
    def read(cls, instance: Instance, shown: str | None, store: "Store") -> "Runs":
        """Put on the chart the session `shown`, the best run, and as many of the newest as fit."""
        sessions = store.sessions_of(instance, _MOST_LISTED)
        if shown in store and (own := store.get(str(shown))).instance == instance:
            sessions = [own, *(session for session in sessions if session.id != own.id)]
        searches = [session for session in sessions if session.evaluations]
        best = max(searches, key=lambda session: session.size, default=None)
        searches.sort(key=lambda session: (session is not best, -session.id))
        wanted = [session for session in sessions if session.name == shown] + searches
        names = list(dict.fromkeys(session.name for session in wanted))[: len(PENS)]
        return cls(instance, sessions, {name: store.history(name) for name in names})

    def following(self, name: str, now: Progress) -> "Runs":
        """Return the runs with the latest progress of one, which may be ahead of its checkpoint."""
        latest = {"size": now.best, "evaluations": now.evaluations, "seconds": now.seconds}
        sessions = [
            replace(session, status=now.status, **latest) if session.name == name else session  # type: ignore[arg-type]
            for session in self.sessions
        ]
        return Runs(self.instance, sessions, {**self.histories, name: now.history})

    def ranked(self) -> list[ListedRun]:
        """Return the runs, best first. Pens go by age, so that a run keeps its own as it grows."""
        by_age = sorted(self.sessions, key=lambda session: session.id)
        pens, runs = iter(PENS), []
        for session, label in zip(by_age, labels(by_age), strict=True):
            history = self.histories.get(session.name)
            pen = next(pens, None) if history else None
            drawn = (*pen, history) if pen and history else ()
            runs.append(ListedRun(session, label, *drawn))
        return sorted(runs, key=lambda run: -run.session.size)


def standing(ranked: Sequence[ListedRun]) -> str:
    """Say which of the searches is ahead, and by how much. There is nothing to say of just one."""
    searches = [run for run in ranked if run.session.evaluations]
    if len(searches) < 2:
        return ""
    first, second = searches[:2]
    if lead := first.session.size - second.session.size:
        return f"{first.label} leads {second.label} by {counted(lead, 'word')}."
    return f"{first.label} and {second.label} tie at {format_size(first.session.size)}."


def labels(sessions: Sequence["Session"]) -> list[str]:
    """Return a short label for each session.

    That is its name if the user chose it. Otherwise it is the main settings, such as "fit3 reset",
    with the number from the automatic name if several sessions have those settings.
    """
    described = list(map(_described, sessions))
    counts, found = Counter(described), []
    for session, label in zip(sessions, described, strict=True):
        instance = session.instance
        stem = name_stem(session.searcher, instance.n, instance.d, instance.metric)
        automatic = re.fullmatch(rf"{re.escape(stem)}(?:-(\d{{1,6}}))?", session.name)
        if automatic is None:
            found.append(session.name)
        else:
            found.append(f"{label} #{automatic[1] or 1}" if counts[label] > 1 else label)
    return found


def _described(session: "Session") -> str:
    ready = session.searcher == AUTO.name and not (session.evaluations or session.start_name)
    return "patui's code" if ready else session.method.removeprefix(f"{EA.name} ")
