"""The settings of a simulation, read from Python values or from text, and checked.

There are two models. In one, noise of some kinds strikes with a probability, the level, on a power
line or in flash memory. The other is physical, and sweeps the ratio Eb/N0 (`fsk.py`).
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from patui.channel import flash, power_line
from patui.channel.fsk import INTERFERERS, Uncoded
from patui.channel.receivers import USUAL_RECEIVER, parse_receiver
from patui.codes.code import Code
from patui.errors import InputError, Setting
from patui.quantities import MAX_COUNT, parse_count, parse_fraction, parse_real

Subject = Code | Uncoded
"""What is simulated."""

LEVELS = (0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3)
"""The default noise levels, which are spaced roughly evenly on a logarithmic axis."""

TRIALS = 10_000
"""The default number of words that are sent at each point."""

TRIALS_UNTIL_ERRORS = 1_000_000
"""The same if a point ends at a number of errors, so that only those with few go so far."""

INTERFERENCE_DB = 20.0
"""The default power of an interferer over that of a tone."""

_DECIBELS = -60, 60  # within this range, the kernel's integer scores resolve any noise that matters
_MOST_POINTS = 1000  # in a range of Eb/N0, so that a mistyped step is caught
_DECIMALS = 9  # a range's points are rounded, so that 0:1:0.1 holds the same 0.3 as a list does


@dataclass(frozen=True)
class Conditions:
    """A channel, the points at which to measure it, and how long to measure each."""

    points: Sequence[float]
    """The levels of noise, or the values of Eb/N0 in dB."""
    trials: int
    errors: int
    seed: int
    noise: Sequence[str] = ()
    """The kinds of noise that strike at each level. There are none in the physical model."""
    receivers: Sequence[str] = ()
    """The receivers that were asked for, if any."""
    interference: Mapping[str, float] = field(default_factory=dict)
    interference_db: float = INTERFERENCE_DB

    @classmethod
    def parse(
        cls,
        subjects: Sequence[Subject],
        *,
        trials: object = None,
        errors: object = None,
        seed: object = 0,
        **channel: Any,
    ) -> "Conditions":
        """Return the conditions that the keywords of `patui.simulate` ask for. None is no value."""
        usual_trials = TRIALS if errors is None else TRIALS_UNTIL_ERRORS
        given = {name: value for name, value in channel.items() if value is not None}
        return cls(
            trials=usual_trials if trials is None else parse_count(trials, "trials"),
            errors=MAX_COUNT if errors is None else parse_count(errors, "errors"),
            seed=parse_count(seed, "seed", low=0),
            **(_physical(**given) if "ebn0" in given else _by_level(subjects, **given)),
        )

    @property
    def is_physical(self) -> bool:
        return not self.noise

    def receivers_for(self, subject: Subject) -> Sequence[str | None]:
        """Return the receiver of each curve. By default, plain FSK takes the strongest tone."""
        if not self.is_physical:
            return [None]
        return self.receivers or ["energy" if isinstance(subject, Uncoded) else USUAL_RECEIVER]

    def __str__(self) -> str:
        if not self.is_physical:
            return f"Noise: {', '.join(self.noise)}"
        kinds = (f"{kind} {chance:g}" for kind, chance in self.interference.items())
        power = f" (interferers at {self.interference_db:+g} dB)"
        return ", ".join(["Noise: white", *kinds]) + power * bool(
            self.interference.keys() - {"fading"}
        )


def _by_level(
    subjects: Sequence[Subject], noise: Any = None, levels: Any = LEVELS, **others: object
) -> dict[str, Any]:
    codes = [subject for subject in subjects if isinstance(subject, Code)]
    if others or len(codes) < len(subjects):
        what = Setting(next(iter(others))) if others else "Uncoded FSK"
        raise InputError(what, " needs a sweep of Eb/N0, such as ", Setting("ebn0", "4:10:2"), ".")
    return {
        "noise": noise_kinds(usual_noise(*codes) if noise is None else noise),
        "points": [parse_fraction(level, "A noise level") for level in _items(levels)],
    }


def _physical(
    ebn0: Any,
    receiver: Any = (),
    interference: Any = (),
    interference_db: Any = None,
    **others: Any,
) -> dict[str, Any]:
    if others:
        raise InputError(
            Setting(next(iter(others))),
            " belongs to the other model of noise, and does not go with ",
            Setting("ebn0"),
            ". For interferers, give ",
            Setting("interference"),
            ".",
        )
    points = [point for item in _items(ebn0) for point in _decibels(item)]
    if not points:
        raise InputError(Setting("ebn0"), " needs at least one value.")
    chances = _interference(interference)
    if interference_db is not None and not chances:
        raise InputError("An interferer's power needs ", Setting("interference"), " too.")
    return {
        "points": list(dict.fromkeys(points)),
        "receivers": list(dict.fromkeys(map(parse_receiver, _items(receiver)))),
        "interference": chances,
        "interference_db": parse_power(
            INTERFERENCE_DB if interference_db is None else interference_db
        ),
    }


def parse_power(decibels: object) -> float:
    return parse_real(decibels, "An interferer's power in dB", *_DECIBELS)


def _items(value: Any) -> list[Any]:
    """Return the items of a list, of a text with commas, or of a single value."""
    if isinstance(value, str):
        return value.split(",")
    if isinstance(value, np.ndarray):
        return list(value.flat)
    return list(value) if isinstance(value, Iterable) else [value]


def _decibels(item: object) -> list[float]:
    """Return the values of Eb/N0 in a number, or in a range FIRST:LAST:STEP with both its ends."""
    parts = item.split(":") if isinstance(item, str) else [item]
    values = [parse_real(part, "Eb/N0 in dB", *_DECIBELS) for part in parts]
    if len(values) > 1:
        first, last, step = (*values, 1.0)[:3]
        steps = round((last - first) / step, _DECIMALS) if step and len(values) <= 3 else -1
        if not 0 <= steps < _MOST_POINTS:
            raise InputError(
                f"A range of Eb/N0 must be FIRST:LAST:STEP, such as 4:10:2, with 1 to "
                f"{_MOST_POINTS:,} points, not {item!r}."
            )
        values = (first + step * np.arange(int(steps) + 1)).tolist()
    return [round(value, _DECIMALS) + 0.0 for value in values]  # the sum turns -0.0 into 0.0


def _interference(value: Any) -> dict[str, float]:
    """Return the probability of each interferer, from a mapping or from items like impulse=0.05."""
    items = (
        map("{0[0]}={0[1]}".format, value.items()) if isinstance(value, Mapping) else _items(value)
    )
    chances: dict[str, float] = {}
    for item in items:
        name, sign, chance = str(item).partition("=")
        if not sign or (kind := _plain(name)) not in INTERFERERS:
            raise InputError(
                f"An interferer must be one of {', '.join(INTERFERERS)} with its probability, "
                f"such as impulse=0.05, not {item!r}."
            )
        if kind in chances:
            raise InputError(f"The interferer {kind} is given twice. Give it one probability.")
        chances[kind] = parse_fraction(chance, f"The probability of {kind}")
    return {kind: chances[kind] for kind in INTERFERERS if kind in chances}


def usual_noise(*codes: Code) -> Mapping[str, str]:
    """Return the kinds of noise, with descriptions, of the channel these codes are made for."""
    return flash.NOISES if any(code.metric.is_rank for code in codes) else power_line.NOISES


def noise_kinds(noise: str | Iterable[str]) -> list[str]:
    """Return the checked kinds of noise from a list of names, or a string of them with commas."""
    kinds = [_plain(name) for name in _items(noise)]
    wanted = set(flash.NOISES if kinds == ["flash"] else kinds)
    for channel in (power_line.NOISES, flash.NOISES):
        if wanted and wanted <= set(channel):
            return [kind for kind in channel if kind in wanted]
    raise InputError(
        f"The noise must be one or more of {', '.join(power_line.NOISES)}, or else of "
        f"{', '.join(flash.NOISES)}, not {','.join(kinds)!r}."
    )


def _plain(name: object) -> str:
    return str(name).strip().lower().replace("-", "")
