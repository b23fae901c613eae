"""Curves of error rates for several codes, as points to plot, as a table and as rows of data.

The commands, the app and the figures all show a simulation through these.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from patui.channel import flash
from patui.channel.conditions import Conditions, Subject
from patui.channel.fsk import Uncoded
from patui.channel.rates import ErrorRate, Interval
from patui.channel.receivers import USUAL_RECEIVER
from patui.quantities import format_size

COUNTS = ("dB", "Errors", "Ties", "Trials")
"""The columns of the table that are aligned to the right."""

TARGET = 1e-4
"""The error rate at which links are commonly compared."""

_MARKS = "ox+#@%&s"
_LOOSEST = 2.5  # a rate that may be more times higher, as below about 6 errors, fixes no crossing
_LEAST_DECIMAL = 0.01  # a smaller rate is written with a power of ten


class Point(NamedTuple):
    x: float
    rate: float
    low: float
    high: float

    @property
    def y(self) -> float:
        """Where to plot it: at the rate or, if no error was seen, at the rate's upper limit."""
        return self.rate or self.high


@dataclass(frozen=True)
class Curve:
    """One code's error rates with one receiver."""

    name: str
    subject: Subject
    receiver: str | None
    rates: Sequence[ErrorRate]

    @property
    def distance(self) -> int:
        """The minimum distance, or a proven lower bound on it."""
        code = self.subject
        return 1 if isinstance(code, Uncoded) else (code.distance_range or (0, 0))[0]


@dataclass(frozen=True)
class Comparison:
    """The curves of one simulation. While it runs, the last of them may lack some points."""

    conditions: Conditions
    curves: Sequence[Curve]

    @property
    def by_bits(self) -> bool:
        """Whether plots show bit error rates. They do against Eb/N0, if every code has them."""
        return self.conditions.is_physical and all(self._have_bits())

    def _have_bits(self) -> list[bool]:
        return [curve.subject.size.bit_count() == 1 for curve in self.curves]

    @property
    def x_label(self) -> str:
        return "Eb/N0 (dB)" if self.conditions.is_physical else "noise level"

    @property
    def y_label(self) -> str:
        return "bit error rate" if self.by_bits else "word error rate"

    def label(self, curve: Curve) -> str:
        """Return the code's name, and its receiver if several were asked for."""
        return f"{curve.name}, {curve.receiver}" if self.conditions.receivers[1:] else curve.name

    def points(self, curve: Curve) -> list[Point]:
        """Return the curve's points from left to right."""
        return sorted(
            Point(_x(rate), rate.bit_error_rate or 0.0, *rate.bit_interval)
            if self.by_bits and rate.bit_interval
            else Point(_x(rate), rate.rate, *rate.interval)
            for rate in curve.rates
        )

    @property
    def decades(self) -> int:
        """How many powers of ten below 1 an axis needs to hold every point."""
        lowest = min((p.y for curve in self.curves for p in self.points(curve)), default=1)
        return max(1, math.ceil(-math.log10(lowest)))

    def crossing(self, curve: Curve) -> str:
        """Say at what Eb/N0 the curve falls to the target rate, if points on both sides show it."""
        for left, right in pairwise(self.points(curve) if self.conditions.is_physical else ()):
            if left.rate > TARGET >= right.rate >= right.high / _LOOSEST:
                share = math.log(left.rate / TARGET) / math.log(left.rate / right.rate)
                return f"{rate_text(TARGET)} at {left.x + share * (right.x - left.x):.1f} dB"
        return ""

    def description(self, curve: Curve) -> str:
        """Return what a legend says about a curve, after its name."""
        code = curve.subject
        if isinstance(code, Uncoded):
            what = f"plain FSK with {code.size} tones"
        else:
            words = f"{format_size(code.size)} words of length {code.n}"
            what = f"{words} at {code.metric.noun} {curve.distance}"
        unit = "time slot" if flash.NOISES.keys().isdisjoint(self.conditions.noise) else "cell"
        return f"{what}, {math.log2(code.size) / code.n:.2f} bits a {unit}"

    @property
    def title(self) -> str:
        """The noise and, unless each curve's label names it, the receiver on a second line."""
        receivers = dict.fromkeys(curve.receiver for curve in self.curves if curve.receiver)
        if not receivers or self.conditions.receivers[1:]:
            return str(self.conditions)
        coded = (
            next(iter(receivers))
            if len(receivers) == 1
            else f"{USUAL_RECEIVER}, or energy if uncoded"
        )
        return f"{self.conditions}\nReceiver: {coded}"

    def table(self) -> tuple[list[str], list[list[str]]]:
        """Return a header, and a row for each point of each curve."""
        physical = self.conditions.is_physical
        with_bits = physical and any(self._have_bits())
        with_ties = any(rate.ties for curve in self.curves for rate in curve.rates)

        def cells(curve: Curve, rate: ErrorRate) -> dict[str, str]:
            bits = _estimate(rate.bit_error_rate, rate.bit_interval)
            return {
                "dB" if physical else "Level": f"{_x(rate):g}",
                "Code": self.label(curve),
                **({"Bit rate (95% CI)": bits} if with_bits else {}),
                "Word rate (95% CI)": _estimate(rate.rate, rate.interval),
                "Errors": f"{rate.errors:,}",
                "Trials": f"{rate.trials:,}",
                **({"Ties": f"{rate.ties:,}"} if with_ties else {}),
            }

        rows = [
            cells(curve, rate)
            for index in range(len(self.conditions.points))
            for curve in self.curves
            for rate in curve.rates[index : index + 1]
        ]
        return list(rows[0] if rows else ()), [list(row.values()) for row in rows]

    def records(self) -> list[dict[str, Any]]:
        """Return the rows of the JSON or CSV output."""
        return [self._record(curve, rate) for curve in self.curves for rate in curve.rates]

    def _record(self, curve: Curve, rate: ErrorRate) -> dict[str, Any]:
        conditions, chances = self.conditions, self.conditions.interference
        (low, high), (bit_low, bit_high) = rate.interval, rate.bit_interval or (None, None)
        return {
            "code": curve.name,
            "n": curve.subject.n,
            "size": curve.subject.size,
            "min_distance": curve.distance,
            "noise": "+".join(conditions.noise or ["white", *chances]),
            "seed": conditions.seed,
            "level": rate.level,
            "trials": rate.trials,
            "errors": rate.errors,
            "ties": rate.ties,
            "word_error_rate": rate.rate,
            "ci_low": low,
            "ci_high": high,
            "ebn0_db": rate.ebn0_db,
            "receiver": rate.receiver,
            "interference": ",".join(f"{kind}={p}" for kind, p in chances.items()) or None,
            "interference_db": conditions.interference_db if chances else None,
            "bit_error_rate": rate.bit_error_rate,
            "bit_ci_low": bit_low,
            "bit_ci_high": bit_high,
        }


def mark(index: int) -> str:
    """Return the character that marks the curve with this index in a terminal."""
    return _MARKS[index % len(_MARKS)]


def _x(rate: ErrorRate) -> float:
    return rate.level or rate.ebn0_db or 0.0


def _estimate(rate: float | None, interval: Interval | None) -> str:
    """Return a rate with its interval, or only the upper limit if no error was seen."""
    if interval is None:
        return "-"
    low, high = map(rate_text, interval)
    return f"{rate_text(rate)} ({low}–{high})" if rate else f"< {high}"


def rate_text(rate: float) -> str:
    """Format a rate above 0 as 0.172 or 1.3e-4, and a power of ten as 1e-4."""
    if rate >= _LEAST_DECIMAL:
        return f"{rate:.3f}"
    digits, power = f"{rate:.1e}".split("e")
    return f"{1 if rate == 10.0 ** int(power) else digits}e{int(power)}"
