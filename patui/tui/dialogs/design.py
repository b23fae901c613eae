"""The dialog that designs a code of a given size."""

import asyncio
from pathlib import Path
from typing import ClassVar

from rich.cells import cell_len
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from patui.actions.codes import NamedCode
from patui.actions.designs import SavedDesign, design_codes, trade_off
from patui.codes.instance import Instance
from patui.quantities import parse_count
from patui.search.design.request import Request, Watcher, split_sizes
from patui.tui.background import StopOrQuit, with_store
from patui.tui.dialogs.dialog import Dialog, FormDialog
from patui.tui.widgets.fields import Field, NumberBox, TextBox, Toggle, metric_field
from patui.tui.widgets.table import Column, VirtualTable

_FRAME_SECONDS = 0.2  # between two updates of the progress line


class DesignDialog(FormDialog[NamedCode]):
    """Closes with the code, which it has saved as a session. Escape ends a search early."""

    def __init__(self, db: Path | None, like: Instance) -> None:
        super().__init__("Design a code by its size", "Design")
        self._db, self._like = db, like
        self._watcher: Watcher | None = None
        self._progress = "Working…"

    def body(self) -> ComposeResult:
        yield Field("n", "Length n", NumberBox(str(self._like.n)), "Each word orders n symbols.")
        yield Field(
            "size",
            "Words",
            NumberBox("256"),
            "So many words, as far apart as can be. A list such as 16, 32, 64 compares sizes.",
        )
        yield metric_field(self._like.metric)
        yield Field(
            "time",
            "Time",
            TextBox(placeholder="3 s where it helps"),
            "How long to search for a larger distance, such as 20s or 5m.",
        )
        yield Field(
            "seed", "Seed", NumberBox(placeholder="none"), "Gives another design, just as good."
        )
        yield Field(
            "neighbours",
            "Neighbours",
            Toggle(),
            "Even out how often each symbol directly follows each other one. Hamming only.",
        )
        yield Field(
            "derangements", "Derangements", Toggle(), "Let no word leave a symbol in its own place."
        )
        yield Field("name", "Name", TextBox(placeholder="automatic"), "What to call the session.")

    def check(self) -> None:
        self._requests()

    async def submit(self) -> NamedCode:
        requests, name = self._requests(), self.form.text("name") or None
        watcher = self._watcher = Watcher(StopOrQuit(), self._note_progress)
        work = asyncio.ensure_future(
            with_store(
                self._db,
                lambda store: list(design_codes(store, requests, name, watcher)),
                must_finish=True,
            )
        )
        try:
            while not (await asyncio.wait([work], timeout=_FRAME_SECONDS))[0]:
                self.say("Saving the best so far…" if watcher.stop.is_set() else self._progress)
        finally:
            if not work.done():  # the dialog is being removed
                watcher.stop.set()
            self._watcher, self._progress = None, "Working…"
        designs = work.result()
        picked = await self.app.push_screen_wait(TradeOffDialog(designs)) if designs[1:] else None
        made, session = picked or designs[0]
        notes = tuple(filter(None, (made.verdict, made.spread, made.balance)))
        return NamedCode(session.name, made.code, session, notes=notes)

    async def action_dismiss(self, result: NamedCode | None = None) -> None:
        if self._watcher is None:
            await super().action_dismiss(result)
        else:
            self._watcher.stop.set()

    def _note_progress(self, fraction: float, activity: str) -> None:
        """Called from the thread that searches."""
        self._progress = f"{fraction:.0%}: {activity}. Esc keeps the best so far."

    def _requests(self) -> list[Request]:
        text = self.form.text
        requests = (
            Request.parse(
                text("n"),
                size,
                text("metric"),
                time=text("time") or None,
                seed=text("seed") or None,
                neighbours=bool(text("neighbours")),
                derangements=bool(text("derangements")),
            )
            for size in split_sizes(text("size"), parse_count(text("n"), "n"))
        )
        return list(dict.fromkeys(requests))


class TradeOffDialog(Dialog[SavedDesign]):
    """Compares designs of several sizes, and returns the one that the user picks."""

    AUTO_FOCUS = "VirtualTable"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter", "pick", "Show", tooltip="Show this design's code"),
    ]

    def __init__(self, designs: list[SavedDesign]) -> None:
        first = designs[0].design
        kind = "Derangements" if first.derangements else "Designs"
        super().__init__(f"{kind} of length {first.code.n}")
        self._designs = designs
        self.form.resting_hint = (
            "Each is saved as a session. The limit is the most that the bounds allow."
        )

    def body(self) -> ComposeResult:
        yield VirtualTable()

    def on_mount(self) -> None:
        header, *rows = table = trade_off(self._designs)
        widths = [max(map(cell_len, cells)) for cells in zip(*table, strict=True)]
        columns = [*map(Column, header[:-1], widths), Column(header[-1], widths[-1], "left")]
        self.query_one(VirtualTable).show(columns, len(rows), lambda row, place: rows[row][place])

    def action_pick(self) -> None:
        self.dismiss(self._designs[self.query_one(VirtualTable).row])

    on_virtual_table_chosen = action_pick
