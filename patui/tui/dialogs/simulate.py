"""The dialog that simulates a code's error rates, on a modem's link or in flash memory.

It plots them against the level of noise or Eb/N0, beside those of other codes, and saves them.
"""

import math
from collections.abc import Iterator
from pathlib import Path
from threading import Event

from rich.cells import cell_len
from textual import on
from textual.app import ComposeResult
from textual.containers import HorizontalGroup, VerticalGroup
from textual.widgets import Button

from patui.actions.codes import NamedCode
from patui.actions.export import file_stem
from patui.actions.simulate import Entrant, compare, find_entrant, write_rates
from patui.channel.conditions import TRIALS, Conditions, usual_noise
from patui.channel.curves import COUNTS, TARGET, Comparison, mark, rate_text
from patui.codes.code import Code
from patui.errors import InputError, PatuiError
from patui.quantities import format_count
from patui.tui.background import StopOrQuit, in_background
from patui.tui.dialogs.dialog import Ask, FormDialog
from patui.tui.dialogs.export import write_asking
from patui.tui.screen import warn
from patui.tui.widgets.chart import PARTS, Axis, Chart, Curve, Figure, Level, Pin
from patui.tui.widgets.fields import Choice, Field, NumberBox, TextBox
from patui.tui.widgets.paths import typed_path
from patui.tui.widgets.table import Column, VirtualTable
from patui.tui.workers import work

# About a second of decoding: the symbols compared when each word is checked against every codeword,
# and the symbols decoded when the code is too large to list and has a decoder of its own.
_SYMBOLS_COMPARED, _SYMBOLS_BY_FORMULA = 10**9, 32_000
_FEWEST_TRIALS = 100  # the default never goes below this, however slow the decoding is
_POWER_LINE = (
    "on a noisy power line",
    "Word errors against the chance that noise strikes a tone, slot or cell.",
)
_FLASH = (
    "in flash memory",
    "Word errors against the chance that neighbours swap, or a cell drops.",
)
_PHYSICAL = "Eb/N0"
_SWEEPS = {
    "levels": "Noise strikes with a probability. → sweeps Eb/N0 instead.",
    _PHYSICAL: "Non-coherent FSK in white noise, with any interferers.",
}
_PHYSICAL_FIELDS = ("ebn0", "receiver", "interference", "interference_db")


class SimulateDialog(FormDialog[None]):
    def __init__(self, db: Path | None, named: NamedCode) -> None:
        place, self._reading = _FLASH if named.code.metric.is_rank else _POWER_LINE
        super().__init__(f"{named.name} {place}", "Simulate")
        self.form.add_class("-large")
        self.comparison: Comparison | None = None
        self._db, self._code, self._own = db, named.code, Entrant(named.name, named.code)
        self._stop = Event()

    def body(self) -> ComposeResult:
        yield HorizontalGroup(
            VerticalGroup(*self._channel_fields()),
            VerticalGroup(*self._effort_fields(), id="effort"),
            id="conditions",
        )
        yield Chart()
        yield VirtualTable()

    def _channel_fields(self) -> Iterator[Field]:
        kinds = {kind: f"{text.capitalize()}." for kind, text in usual_noise(self._code).items()}
        yield Field("sweep", "Sweep", Choice(_SWEEPS, "levels"), "")
        yield Field("noise", "Noise", Choice({"all": "All the kinds at once."} | kinds, "all"), "")
        yield Field("ebn0", "Eb/N0 in dB", TextBox("2:10:1"), "A list, or FIRST:LAST:STEP.")
        receivers = "Any of clipped, energy and threshold, with commas."
        yield Field("receiver", "Receiver", TextBox(placeholder="clipped"), receivers)
        chances = "Probabilities, such as narrowband=0.05,impulse=0.05,fading=0.01."
        yield Field("interference", "Interference", TextBox(placeholder="none"), chances)

    def _effort_fields(self) -> Iterator[Field]:
        others = "Files or sessions, with commas. Against Eb/N0, uncoded:N is plain FSK."
        trials = format_count(_trials_in_a_second(self._code))
        errors = "End a point as soon as this many words are wrong."
        power = "The power of an interferer over that of a tone."
        yield Field("other", "Compare with", TextBox(placeholder="nothing"), others)
        yield Field(
            "trials", "Trials", NumberBox(trials, "automatic"), "The most words sent at each point."
        )
        yield Field("errors", "Errors", NumberBox(placeholder="no limit"), errors)
        yield Field("interference_db", "Power in dB", TextBox(placeholder="20"), power)

    def buttons(self) -> ComposeResult:
        submit, close = super().buttons()
        yield submit
        yield Button("Table", id="view", compact=True)
        yield Button("Save", id="save", compact=True)
        yield close

    def on_mount(self) -> None:
        self.form.recheck()
        self.call_after_refresh(self.go_ahead)

    def on_unmount(self) -> None:
        self._stop.set()

    def check(self) -> None:
        physical = self.form.text("sweep") == _PHYSICAL
        self.form.field("noise").display = not physical
        for name in _PHYSICAL_FIELDS:
            self.form.field(name).display = physical
        self._conditions([self._own])

    def _conditions(self, entrants: list[Entrant]) -> Conditions:
        text = self.form.text
        settings = {name: text(name) or None for name in ("trials", "errors")}
        if text("sweep") == _PHYSICAL:
            settings |= {name: text(name) or None for name in _PHYSICAL_FIELDS}
            settings["ebn0"] = text("ebn0")
        else:
            every_kind = ",".join(usual_noise(self._code))
            settings["noise"] = every_kind if text("noise") == "all" else text("noise")
        return Conditions.parse([entrant.subject for entrant in entrants], **settings)

    async def submit(self) -> None:
        names = self.form.text("other")
        others = await in_background(lambda: _find_entrants(names, self._db)) if names else []
        warn(self, [doubt for other in others for doubt in other.doubts])
        entrants = [self._own, *others]
        conditions = self._conditions(entrants)
        self._stop.set()
        self._stop = StopOrQuit()
        self._follow(compare(entrants, conditions, self._stop))

    @work(exclusive=True, group="sweep")
    async def _follow(self, stages: Iterator[Comparison]) -> None:
        """Show the curves as each point is added to them."""
        self.say("Simulating…")
        try:
            while comparison := await in_background(lambda: next(stages, None)):
                self._show(comparison)
        except PatuiError as error:
            self.say(error)

    def _show(self, comparison: Comparison) -> None:
        self.comparison = comparison
        self.query_one(Chart).show(_figure(comparison))
        header, rows = comparison.table()
        columns = [
            Column(
                title, max(map(cell_len, (title, *cells))), "right" if title in COUNTS else "left"
            )
            for title, *cells in zip(header, *rows, strict=True)
        ]
        self.query_one(VirtualTable).show(columns, len(rows), lambda row, column: rows[row][column])
        points = len(comparison.curves) * len(comparison.conditions.points)
        if len(rows) < points:
            status = f"Simulating point {len(rows) + 1} of {points}…"
        elif comparison.conditions.is_physical:
            limits = "↓ is an upper limit, where no error was seen."
            status = f"{comparison.y_label.capitalize()} against Eb/N0. {limits}"
        else:
            status = self._reading
        self.form.resting_hint = status
        self.say(self.form.problem or status)

    @on(Button.Pressed, "#view")
    def _switch_view(self, event: Button.Pressed) -> None:
        """Show the table in place of the chart, or the reverse. A tall screen has room for both."""
        self.toggle_class("-tabular")
        event.button.label = "Chart" if self.has_class("-tabular") else "Table"

    @on(Button.Pressed, "#save")
    def _save(self) -> None:
        if (comparison := self.comparison) is None:
            return

        async def write(text: str) -> Path:
            path = typed_path(text)

            def rates(_store: object, overwrite: bool) -> None:
                write_rates(comparison, path, overwrite)

            return await write_asking(self.app, self._db, path, rates)

        name = TextBox(f"{file_stem(self._own.name) or 'code'}-rates.csv")
        field = Field("file", "File", name, "A figure as .png, .svg or .pdf, or else CSV.")
        self.app.push_screen(Ask("Save the error rates", "Save", field, write))


def _find_entrants(names: str, db: Path | None) -> list[Entrant]:
    """Return the one code that has this whole name, or else those in a list with commas."""
    try:
        return [find_entrant(names, db)]
    except InputError:
        if "," not in names:
            raise
    return [find_entrant(name.strip(), db) for name in names.split(",")]


def _trials_in_a_second(code: Code) -> int:
    """Return a default number of trials, which this code can decode in about a second."""
    symbols = _SYMBOLS_COMPARED // code.size if code.listable else _SYMBOLS_BY_FORMULA
    return min(TRIALS, max(_FEWEST_TRIALS, round(symbols // code.n, -2)))


def _figure(comparison: Comparison) -> Figure:
    """Return the chart. A point without errors is an arrow at the upper limit of its rate."""
    curves, limits = [], []
    for index, curve in enumerate(comparison.curves):
        points, part = comparison.points(curve), PARTS[index % len(PARTS)]
        seen = [(point.x, point.rate) for point in points if point.rate]
        limits += [Pin(point.x, point.high, "↓", part) for point in points if not point.rate]
        value = comparison.crossing(curve)
        curves.append(Curve(comparison.label(curve), seen, part, mark=mark(index), value=value))
    xs = comparison.conditions.points
    if comparison.conditions.is_physical:
        x = Axis(min(xs), max(*xs, min(xs) + 1), "{:g} dB".format)
        levels = [Level(rate_text(TARGET), TARGET)]
    else:
        x, levels = Axis(0, max(xs), "{:.0%}".format), []
    y = Axis(10.0**-comparison.decades, 1, _power_of_ten, logarithmic=True)
    return Figure(x, y, curves[::-1], levels, pins=limits)


def _power_of_ten(rate: float) -> str:
    return f"1e{round(math.log10(rate))}" if rate < 1 else "1"
