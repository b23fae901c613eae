"""The Code tab."""

from typing import ClassVar

from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll

from patui.codes.histogram import distance_histogram
from patui.codes.instance import Instance
from patui.errors import PatuiError
from patui.quantities import format_count, format_size, parse_count
from patui.sessions.store import Store
from patui.tui.background import in_background, with_store
from patui.tui.code.shown import Shown
from patui.tui.code.tones import ToneMatrix
from patui.tui.code.words import WordTable
from patui.tui.dialogs.ask import Ask
from patui.tui.dialogs.coding import CodingDialog
from patui.tui.dialogs.export import ExportDialog
from patui.tui.dialogs.file_coding import FileCodingDialog
from patui.tui.dialogs.importing import ImportDialog
from patui.tui.dialogs.simulate import SimulateDialog
from patui.tui.messages import SetUpSearch
from patui.tui.pane import Desk, Pane
from patui.tui.panels import retitle
from patui.tui.widgets.bars import Bars
from patui.tui.widgets.facts import Facts
from patui.tui.widgets.fields import Field, NumberBox

_EMPTY = "No code yet. Search on tab 1, or press o to open a file or d to design one."


class CodePane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("e", "export", "Export", tooltip="Write the code to a file"),
        Binding("i", "import", "Import", tooltip="Save this file's code as a session"),
        Binding("r", "extend", "Search on", show=False, tooltip="Search on from this code"),
        Binding("c", "coding", "Encode", tooltip="Encode a message, damage it and decode it"),
        Binding("f", "file_coding", "Encode file", show=False, tooltip="Encode or decode a file"),
        Binding("s", "simulate", "Simulate", tooltip="Plot its error rate on a noisy power line"),
        Binding("o", "app.open", "Open", tooltip="Open a file of words or Latin squares"),
        Binding("d", "app.design", "Design", tooltip="Design a code of a given size"),
        Binding("g", "go_to", "Go to", show=False, tooltip="Jump to a word by its number"),
    ]

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.shown: Shown | None = None
        self.table = WordTable()
        self.add_class("-empty")

    def compose(self) -> ComposeResult:
        yield Vertical(self.table, classes="panel", id="words")
        with Vertical(id="about"):
            with VerticalScroll(Facts(), classes="panel", id="code-facts") as panel:
                panel.border_title = "Facts"
            yield Bars(id="distances").add_class("panel")
            yield ToneMatrix(classes="panel")

    def enter(self) -> None:
        self.screen.set_focus(self.table)

    def reload(self) -> None:
        self._load()

    def on_virtual_table_moved(self) -> None:
        if self.shown:
            row = self.table.row
            self.query_one(ToneMatrix).show(row, self.shown.code.words[row].tolist())

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if self.shown is None:
            return action.startswith("app.")
        return {"import": not self.shown.saved, "extend": self.shown.saved}.get(action, True)

    def action_export(self) -> None:
        if shown := self.shown:
            code = None if shown.saved else shown.code
            self.app.push_screen(ExportDialog(self.db, shown.name, code))

    def action_import(self) -> None:
        def show(name: str | None) -> None:
            if name is not None:
                self.desk.code = name
                self.reload()

        if self.shown:
            self.app.push_screen(ImportDialog(self.db, self.shown), show)

    def action_extend(self) -> None:
        if (shown := self.shown) and shown.d:
            instance = Instance(shown.code.n, shown.d, shown.equidistant, shown.code.metric)
            self.post_message(SetUpSearch(instance, shown.name))
            self.tell("Choose a searcher, then press s to search on from this code.")

    def action_coding(self) -> None:
        if self.shown:
            self.app.push_screen(CodingDialog(self.shown))

    def action_file_coding(self) -> None:
        if self.shown:
            self.app.push_screen(FileCodingDialog(self.db, self.shown))

    def action_simulate(self) -> None:
        if self.shown:
            self.app.push_screen(SimulateDialog(self.db, self.shown))

    def action_go_to(self) -> None:
        last = self.table.row_count - 1

        async def go(text: str) -> bool:
            self.table.move_to(parse_count(text, "The number", 0, last))
            return True

        field = Field("word", "Word", NumberBox(), f"A number from 0 to {last:,}.")
        self.app.push_screen(Ask("Go to a word", "Go", field, go))

    @work(exclusive=True)
    async def _load(self) -> None:
        wanted = self.desk.code
        self.table.empty_text = "Loading…"
        try:
            if not isinstance(wanted, Shown):
                name = wanted
                wanted = await with_store(self.db, lambda store: self._read(store, name))
        except PatuiError as error:
            wanted = None
            self.complain(error)
        self._show(wanted)
        if wanted is not None:
            await self._measure(wanted)

    def _read(self, store: Store, name: str | None) -> Shown | None:
        """The session's code, or the newest one's. One already on show keeps its checks."""
        session = store.get(name) if name else next((s for s in store.sessions() if s.size), None)
        if session is None:
            return None
        code, old = store.code(session.name), self.shown
        if old and old.saved and old.name == session.name and old.code == code:
            return old
        return Shown(code, session.name, session.instance.d, session.instance.equidistant)

    def _show(self, shown: Shown | None) -> None:
        if shown is not self.shown or shown is None:
            self.shown = shown
            self.table.empty_text = _EMPTY
            self.table.set_code(shown.code if shown else None)
            self.table.move_to(0)
            self.query_one(Facts).show(shown.plain_facts() if shown else ())
            self.query_one(Bars).show(())
        self.set_class(shown is None, "-empty")
        if shown is None:
            retitle(self.query_one("#words"), "Code")
        else:
            keys = "r searches on" if shown.saved else "not saved"
            retitle(self.query_one("#words"), shown.name, f"{keys} · f encodes a file")
        self.refresh_bindings()

    async def _measure(self, shown: Shown) -> None:
        histogram = await in_background(lambda: distance_histogram(shown.code))
        bars, counts = self.query_one(Bars), histogram.counts
        found = [distance for distance, count in enumerate(counts) if count]
        span = range(found[0], found[-1] + 1) if found else ()
        bars.show((str(distance), counts[distance]) for distance in span)
        counted = (
            f"sampled: {format_count(histogram.pairs)} random pairs"
            if histogram.sampled
            else f"all {format_size(histogram.pairs)} pairs"
        )
        retitle(bars, "Pairs by distance", counted)
        self.query_one(Facts).show(await in_background(shown.verified_facts))
