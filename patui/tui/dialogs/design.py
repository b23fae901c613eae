"""The dialog that designs a code of a given size."""

import asyncio
from pathlib import Path

from textual.app import ComposeResult

from patui.actions.codes import NamedCode, design_code
from patui.codes.instance import Instance
from patui.search.design.request import Request, Watcher
from patui.tui.background import StopOrQuit, with_store
from patui.tui.dialogs.dialog import FormDialog
from patui.tui.widgets.fields import Field, NumberBox, TextBox, Toggle, metric_field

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
            "You get exactly this many, as far apart as patui can make them. 256 carry a byte.",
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
        yield Field("name", "Name", TextBox(placeholder="automatic"), "What to call the session.")

    def check(self) -> None:
        self._request()

    async def submit(self) -> NamedCode:
        request, name = self._request(), self.form.text("name") or None
        watcher = self._watcher = Watcher(StopOrQuit(), self._note_progress)
        work = asyncio.ensure_future(
            with_store(
                self._db, lambda store: design_code(store, request, name, watcher), must_finish=True
            )
        )
        try:
            while not (await asyncio.wait([work], timeout=_FRAME_SECONDS))[0]:
                self.say("Saving the best so far…" if watcher.stop.is_set() else self._progress)
        finally:
            if not work.done():  # the dialog is being removed
                watcher.stop.set()
            self._watcher, self._progress = None, "Working…"
        made, session = work.result()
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

    def _request(self) -> Request:
        text = self.form.text
        return Request.parse(
            text("n"),
            text("size"),
            text("metric"),
            time=text("time") or None,
            seed=text("seed") or None,
            neighbours=bool(text("neighbours")),
        )
