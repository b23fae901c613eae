"""Designing codes of given sizes and saving them as sessions, and the table that compares them."""

import json
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from patui.known.design import Design
from patui.quantities import format_size
from patui.search.design.designer import design
from patui.search.design.request import Request, Watcher
from patui.sessions.database import check_writable, transaction
from patui.sessions.session import DESIGN_REVISION, Session
from patui.sessions.store import Store


class SavedDesign(NamedTuple):
    design: Design
    session: Session

    @property
    def bits(self) -> float:
        """The information that one word carries."""
        return math.log2(self.session.size)

    @property
    def corrected(self) -> int:
        """The errors in a word, of its metric's kind, that are always corrected."""
        return (self.design.distance - 1) // 2

    def to_json(self) -> dict[str, Any]:
        chosen = self.design
        fewest, most = chosen.neighbours or (None, None)
        return self.session.to_json() | {
            "bits": self.bits,
            "errors_corrected": self.corrected,
            "optimal_distance": chosen.optimal,
            "spread": {"fewest": chosen.fewest, "most": chosen.most},
            "neighbours": {"fewest": fewest, "most": most},
            "derangements": chosen.derangements,
        }


def design_codes(
    store: Store, requests: Sequence[Request], name: str | None, watcher: Watcher
) -> Iterator[SavedDesign]:
    """Design each code, and save it as a session with the settings that repeat it.

    If there are several, a given `name` gets each one's size appended. After a stop, no further
    design is begun.
    """
    names = [name and (f"{name}-{each.size}" if requests[1:] else name) for each in requests]
    check_writable(store.db)  # before the search, so that no time is wasted
    for own in names:
        if own is not None:
            store.unused_name(own)
    for request, own in zip(requests, names, strict=True):
        yield _saved(store, request, design(request, watcher), own)
        if watcher.stop.is_set():
            return


def _saved(store: Store, request: Request, chosen: Design, name: str | None) -> SavedDesign:
    options = {
        "budget": chosen.budget,
        "seed": request.seed,
        "neighbours": request.neighbours or None,
        "derangements": request.derangements or None,
    }
    with transaction(store.db):
        session = store.add_code(chosen.code, chosen.distance, name, kind="design")
        store.update(session.id, options=json.dumps(options), revision=DESIGN_REVISION)
    return SavedDesign(chosen, store.find(session.id))


def trade_off(designs: Sequence[SavedDesign]) -> list[tuple[str, ...]]:
    """Return a table, with its header first, of what each size carries and what it corrects."""
    errors = designs[0].design.code.metric.error_names.label
    header = ("Words", "Bits", "Distance", "Limit", f"{errors} corrected", "Session")
    rows = [
        (
            format_size(each.session.size),
            f"{round(each.bits, 2):g}",
            *map(str, (each.design.distance, each.design.ceiling, each.corrected)),
            each.session.name,
        )
        for each in designs
    ]
    return [header, *rows]
