"""The earlier searches of an instance, which the chart shows beside the current one."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from rich.cells import cell_len, set_cell_size

from patui.codes.instance import Instance
from patui.search.paper import EA
from patui.search.progress import Point
from patui.search.registry import OPTIONS
from patui.search.settings import Settings
from patui.sessions.names import name_stem

if TYPE_CHECKING:
    from patui.sessions.store import Store

_MOST_RUNS = 4  # enough for the other three fitnesses and one more, and few enough to tell apart
_LABEL_COLUMNS = 13  # a longer label would take too much of the chart on a narrow screen


class EarlierRun(NamedTuple):
    name: str
    settings: Settings
    history: tuple[Point, ...]

    @property
    def instance(self) -> Instance:
        return self.settings.instance


def earlier_runs(instance: Instance, current: str, store: "Store") -> tuple[EarlierRun, ...]:
    """Return the newest searches of the instance other than the session `current`, oldest first."""
    searches = [
        (session.name, session.settings)
        for session in store.sessions_of(instance)
        if session.settings and session.evaluations and session.name != current
    ]
    runs = (EarlierRun(*search, store.history(search[0])) for search in searches[:_MOST_RUNS])
    return tuple(run for run in runs if run.history)[::-1]


def labels(runs: Sequence[tuple[str, Settings]]) -> list[str]:
    """Return a short label for each session, given its name and settings.

    That is its name if the user chose it. Otherwise it is the main settings, such as "fit3 reset",
    with the number from the automatic name if several sessions have those settings.
    """
    described = [_described(settings) for _, settings in runs]
    counts, found = Counter(described), []
    for (name, settings), label in zip(runs, described, strict=True):
        stem = name_stem(settings.searcher, settings.n, settings.d, settings.metric)
        if automatic := re.fullmatch(rf"{re.escape(stem)}(?:-(\d{{1,6}}))?", name):
            number = f" {automatic[1]}" if automatic[1] and counts[label] > 1 else ""
            found.append(_shortened(label, _LABEL_COLUMNS - len(number)) + number)
        else:
            found.append(_shortened(name, _LABEL_COLUMNS))
    return found


def _shortened(text: str, columns: int) -> str:
    return set_cell_size(text, columns - 1) + "…" if cell_len(text) > columns else text


def _described(settings: Settings) -> str:
    values = settings.options
    chosen = [values[name] for name, option in OPTIONS.items() if option.choices and name in values]
    return " ".join(chosen if settings.searcher == EA.name else [settings.searcher, *chosen])
