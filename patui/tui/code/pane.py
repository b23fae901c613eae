"""The Code tab, which shows one code's words and properties, and opens the dialogs that use it.

The code belongs to a saved session, or comes from a file and is not saved. Only a saved one has an
`instance`. After the words are shown, its distance is verified and its group found in the
background.
"""

from collections.abc import Iterable, Iterator
from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll

from patui.actions.codes import NamedCode
from patui.channel.nearest import check_correcting
from patui.codes.histogram import Histogram, distance_histogram
from patui.errors import PatuiError, Setting, worded
from patui.known.comparison import known_sizes
from patui.quantities import counted, format_count, format_size, parse_count
from patui.sessions.store import Store
from patui.tui.background import in_background, with_store
from patui.tui.code.compare import CompareDialog
from patui.tui.code.structure import Structure
from patui.tui.code.words import WordPicture, WordTable
from patui.tui.dialogs.codes import ImportDialog
from patui.tui.dialogs.coding import CodingDialog, FileCodingDialog
from patui.tui.dialogs.dialog import Ask
from patui.tui.dialogs.export import ExportDialog
from patui.tui.dialogs.simulate import SimulateDialog
from patui.tui.pane import AppState, Pane, SetUpSearch, TakeReadyCode
from patui.tui.screen import retitle
from patui.tui.widgets.bars import Bars
from patui.tui.widgets.facts import Fact, Facts
from patui.tui.widgets.fields import Field, NumberBox
from patui.tui.workers import work

_EMPTY = "No code yet. Search on tab 1, or press o to open a file or d to design one."


class CodePane(Pane):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("e", "export", "Export", tooltip="Write the code to a file"),
        Binding("b", "take", "Best code", show=False, tooltip="Take patui's larger code instead"),
        Binding("i", "import", "Import", tooltip="Save this file's code as a session"),
        Binding("r", "extend", "Search on", show=False, tooltip="Search on from this code"),
        Binding("c", "coding", "Encode", tooltip="Encode a message, damage it and decode it"),
        Binding("f", "file_coding", "Encode file", show=False, tooltip="Encode or decode a file"),
        Binding("s", "simulate", "Simulate", tooltip="Plot its error rate under noise"),
        Binding("v", "compare", "Compare", show=False, tooltip="Is it equivalent to another code?"),
        Binding("o", "app.open", "Open", tooltip="Open a file of words or Latin squares"),
        Binding("d", "app.design", "Design", tooltip="Design a code of a given size"),
        Binding("g", "go_to", "Go to", show=False, tooltip="Jump to a word by its number"),
    ]

    def __init__(self, state: AppState) -> None:
        super().__init__(state)
        self.named: NamedCode | None = None
        self.table = WordTable()
        self._larger_ready = False
        self._structure: Structure | None = None
        self.add_class("-empty")

    def compose(self) -> ComposeResult:
        yield Vertical(self.table, classes="panel", id="words")
        with Vertical(id="about"):
            with VerticalScroll(Facts(), classes="panel", id="code-facts") as panel:
                panel.border_title = "Facts"
            yield Bars(id="distances").add_class("panel")
            yield WordPicture(classes="panel")

    def enter(self) -> None:
        self.screen.set_focus(self.table)

    def reload(self) -> None:
        self._load()

    def on_virtual_table_moved(self) -> None:
        if self.named:
            self.query_one(WordPicture).show(self.named.code, self.table.row)

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if self.named is None:
            return action.startswith("app.")
        saved = self.named.instance is not None
        return {"import": not saved, "extend": saved, "take": self._larger_ready}.get(action, True)

    def action_export(self) -> None:
        if named := self.named:
            code = None if named.instance else named.code
            self.app.push_screen(ExportDialog(self.db, named.name, code))

    def action_take(self) -> None:
        if self.named and self.named.instance:
            self.post_message(TakeReadyCode(self.named.instance))

    def action_import(self) -> None:
        def show(name: str | None) -> None:
            if name is not None:
                self.state.code = name
                self.reload()

        if self.named and self.named.reading:
            self.app.push_screen(ImportDialog(self.db, self.named.name, self.named.reading), show)

    def action_extend(self) -> None:
        if self.named and self.named.instance:
            self.post_message(SetUpSearch(self.named.instance, self.named.name))

    def action_compare(self) -> None:
        if self.named:
            self.app.push_screen(CompareDialog(self.db, self.named))

    def action_coding(self) -> None:
        if self.named and self._correcting(self.named):
            self.app.push_screen(CodingDialog(self.named))

    def action_file_coding(self) -> None:
        if self.named:
            self.app.push_screen(FileCodingDialog(self.db, self.named))

    def action_simulate(self) -> None:
        if self.named and self._correcting(self.named):
            self.app.push_screen(SimulateDialog(self.db, self.named))

    def _correcting(self, named: NamedCode) -> bool:
        """Whether the code can be tested against noise. If not, the user is told why."""
        with self.showing_errors():
            check_correcting(named.code)
            return True
        return False

    def action_go_to(self) -> None:
        last = self.table.row_count - 1

        async def go(text: str) -> bool:
            self.table.move_to(parse_count(text, "The number", 0, last))
            return True

        field = Field("word", "Word", NumberBox(), f"A number from 0 to {format_size(last, 18)}.")
        self.app.push_screen(Ask("Go to a word", "Go", field, go))

    @work(exclusive=True)
    async def _load(self) -> None:
        wanted = self.state.code
        self.table.empty_text = "Loading…"
        found = None
        with self.showing_errors():
            if isinstance(wanted, NamedCode):
                found = wanted
            else:
                found = await with_store(self.db, lambda store: self._read(store, wanted))
        self._show(found)
        if found is not None:
            await self._measure(found)

    def _read(self, store: Store, name: str | None) -> NamedCode | None:
        """Return the code of the named session, or else of the one that was saved last.

        If that code is already shown, the same object is returned, so that it is not verified
        again.
        """
        if name is None:
            if (latest := store.latest()) is None:
                return None
            name = latest.name
        new, old = NamedCode.of_session(store, name), self.named
        return old if old and old.instance and (old.name, old.code) == (new.name, new.code) else new

    def _show(self, named: NamedCode | None) -> None:
        if named is not self.named or named is None:
            self.named = named
            self._offer(None)
            self.table.empty_text = _EMPTY
            self.table.set_code(named.code if named else None)
            self.table.move_to(0)
            self.query_one(Facts).show(_facts(named, [("distance", "verifying…")]) if named else ())
            self.query_one(Bars).show(())
        self.set_class(named is None, "-empty")
        if named is None:
            retitle(self.query_one("#words"), "Code")
        else:
            keys = "r searches on" if named.instance else "not saved"
            retitle(self.query_one("#words"), named.name, f"{keys} · f encodes a file")
        self.refresh_bindings()

    async def _measure(self, named: NamedCode) -> None:
        """Compute and show the histogram, the verified minimum distance, and then the group."""
        histogram = await in_background(lambda: distance_histogram(named.code))
        self._show_pairs(histogram)
        try:
            measured = await in_background(lambda: list(_measured(named)))
        except PatuiError as error:
            measured = [("distance", f"not verified ✗ {worded(error, Setting.as_label)}")]
        self.query_one(Facts).show(_facts(named, measured))
        if (session := named.session) and not session.has_wanted_size:
            ready = await in_background(lambda: known_sizes(session.instance).ready.value)
            self._offer(ready if ready > named.code.size else None)
        if self._structure is None or self._structure.named is not named:
            self._structure = Structure(named, histogram)
        async for found in self._structure.progress():
            self.query_one(Facts).show(_facts(named, measured, self._structure.facts()))
            if found.histogram and not found.repeats:  # a group may have made it exact
                self._show_pairs(found.histogram)

    def _show_pairs(self, histogram: Histogram) -> None:
        bars, counts = self.query_one(Bars), histogram.counts
        found = [distance for distance, count in enumerate(counts) if count]
        span = range(found[0], found[-1] + 1) if found else ()
        bars.show((str(distance), counts[distance]) for distance in span)
        extent = (
            f"sampled: {format_count(histogram.pairs)} random pairs"
            if histogram.sampled
            else f"all {format_size(histogram.pairs)} pairs"
        )
        retitle(bars, "Pairs by distance", extent)

    def _offer(self, larger: int | None) -> None:
        """Offer the code of this size that patui has ready, or with None withdraw the offer."""
        self._larger_ready = larger is not None
        offer = f"b takes patui's {format_size(larger, 9)} words" if larger else "v compares"
        retitle(self.query_one("#code-facts"), "Facts · v compares", offer)


def _facts(
    named: NamedCode, measured: Iterable[Fact], structure: Iterable[Fact] = ()
) -> list[Fact]:
    code = named.code
    facts: list[Fact] = [("size", f"{format_size(code.size)} words of length {code.n}")]
    if not code.metric.is_default:
        facts.append(("metric", f"{code.metric.label}, on {code.metric.form}"))
    facts += measured
    facts.append(("origin", code.origin))
    if named.notes:
        facts.append(("notes", "\n".join(worded(note, Setting.as_label) for note in named.notes)))
    return [*facts, *structure]


def _measured(named: NamedCode) -> Iterator[Fact]:
    """Yield the facts that depend on the minimum distance. A million words take some seconds."""
    code, pair = named.code, named.closest_pair()
    least, _ = code.distance_range or (None, None)
    if least is None:
        yield "distance", "none, with one word"
    elif least == 0 and not pair:
        yield "distance", "not known: the code is too large to list"
    elif least == 0:
        yield "distance", f"0 ✗ {pair} are the same"
        if named.reading and code.listable:
            repeats = counted(len(named.reading.repeats), "row")
            yield "repeats", f"{repeats}. Open it with Distinct to leave them out."
    elif known := named.bounds():
        asked = named.instance.d if named.instance else least
        verdict = "✓ verified" if least >= asked else f"✗ less than d = {asked}"
        kind = "exactly" if code.equidistant else "minimum" if pair else "at least"
        yield "distance", f"{kind} {least} {verdict}"
        if pair:
            yield "closest", pair
        if advice := named.advice_to_invert():
            yield "inverses", worded(advice, Setting.as_label)
        yield "corrects", code.metric.corrects(least)
        if named.session is None or named.session.searcher != "design":
            yield "comparison", known_sizes(known.instance).compared(code.size)
        if named.reading:
            yield "spacing", str(named.spacing())
