"""The dialog that simulates a code's word error rate, on a power line or in flash memory.

It plots the rate against the level of noise, and can add a second code for comparison.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from threading import Event

from textual.app import ComposeResult
from textual.containers import Horizontal

from patui.actions.codes import NamedCode, find_code
from patui.channel.simulation import LEVELS, TRIALS, ErrorRate, simulate, usual_noise
from patui.codes.code import Code
from patui.errors import PatuiError
from patui.quantities import format_count, parse_count
from patui.tui.background import in_background
from patui.tui.dialogs.dialog import FormDialog
from patui.tui.screen import warn
from patui.tui.widgets.chart import Axis, Chart, Curve, Figure
from patui.tui.widgets.fields import Choice, Field, NumberBox, TextBox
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


@dataclass(frozen=True)
class Sweep:
    """One code's error rates, at the levels of noise that have been simulated so far."""

    label: str
    rates: list[ErrorRate]


class SimulateDialog(FormDialog[None]):
    def __init__(self, db: Path | None, named: NamedCode) -> None:
        place, self._reading = _FLASH if named.code.metric.is_rank else _POWER_LINE
        super().__init__(f"{named.name} {place}", "Simulate")
        self.form.add_class("-large")
        self.sweeps: list[Sweep] = []
        self._db, self._code = db, named.code
        self._stop = Event()

    def body(self) -> ComposeResult:
        code = self._code
        trials = _trials_in_a_second(code)
        kinds = {kind: f"{meaning.capitalize()}." for kind, meaning in usual_noise(code).items()}
        yield Field("noise", "Noise", Choice({"all": "All the kinds at once."} | kinds, "all"), "")
        yield Field(
            "trials", "Trials", NumberBox(format_count(trials)), "Words sent at each level."
        )
        yield Field(
            "other", "Compare with", TextBox(placeholder="nothing"), "A file, or another session."
        )
        yield Horizontal(Chart(), VirtualTable(gap=1), id="rates")

    def on_mount(self) -> None:
        self.call_after_refresh(self.go_ahead)

    def on_unmount(self) -> None:
        self._stop.set()

    def check(self) -> None:
        parse_count(self.form.text("trials"), "Trials")

    async def submit(self) -> None:
        noise, other = self.form.text("noise"), self.form.text("other")
        kinds = list(usual_noise(self._code)) if noise == "all" else [noise]
        trials = parse_count(self.form.text("trials"), "Trials")
        codes = {"this": self._code}
        if other:
            found = await in_background(lambda: find_code(other, self._db))
            codes["other"] = found.code
            warn(self, found.doubts)
        self._stop.set()
        self._stop = Event()
        self._sweep(codes, partial(simulate, noise=kinds, trials=trials, stop=self._stop), trials)

    @work(exclusive=True, group="sweep")
    async def _sweep(
        self, codes: dict[str, Code], measure: Callable[..., list[ErrorRate]], trials: int
    ) -> None:
        self.sweeps = [Sweep(label, []) for label in codes]
        try:
            for done, level in enumerate(LEVELS):
                self.say(f"Simulating level {done + 1} of {len(LEVELS)}…")
                for sweep, code in zip(self.sweeps, codes.values(), strict=True):
                    sweep.rates.extend(await in_background(partial(measure, code, levels=[level])))
                self.query_one(Chart).show(_figure(self.sweeps, trials))
                self._tabulate()
        except PatuiError as error:
            self.say(error)
        else:
            self.say(self._reading)

    def _tabulate(self) -> None:
        rows = [
            (
                f"{rate.level:.0%}",
                sweep.label,
                f"{rate.rate:.2%}",
                "{:.2%}–{:.2%}".format(*rate.interval),
            )
            for rates in zip(*(sweep.rates for sweep in self.sweeps), strict=True)
            for sweep, rate in zip(self.sweeps, rates, strict=True)
        ]
        columns = [
            *(Column("noise", 5), Column("code", 5, "left")),
            *(Column("errors", 7), Column("95% interval", 14)),
        ]
        self.query_one(VirtualTable).show(columns, len(rows), lambda row, column: rows[row][column])


def _trials_in_a_second(code: Code) -> int:
    """Return a default number of trials, which this code can decode in about a second."""
    symbols = _SYMBOLS_COMPARED // code.size if code.listable else _SYMBOLS_BY_FORMULA
    return min(TRIALS, max(_FEWEST_TRIALS, round(symbols // code.n, -2)))


def _figure(sweeps: list[Sweep], trials: int) -> Figure:
    """Return the chart. Its rates are on a logarithmic axis, so a rate of 0 has no point."""
    curves = [
        Curve(sweep.label, [(r.level, math.log10(r.rate)) for r in sweep.rates if r.errors], part)
        for sweep, part in zip(sweeps, ("first", "second"), strict=False)
    ]
    floor = -max(1, math.ceil(math.log10(trials)))
    rate = Axis(floor, 0, lambda power: f"{100 * 10**power:g}%", whole=True)
    return Figure(Axis(0, max(LEVELS), "{:.0%}".format), rate, curves[::-1])
