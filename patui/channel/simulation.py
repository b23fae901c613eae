"""M-FSK on a power line: words as tones in time slots, their noise, and Monte Carlo error rates."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from statistics import NormalDist
from threading import Event

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers, Words
from patui.channel.coding import check_usable
from patui.channel.nearest import SYMBOLS_PER_CALL, TIE, Matcher
from patui.codes.code import Code
from patui.errors import InputError
from patui.quantities import parse_count, parse_fraction

Tones = NDArray[np.bool_]
"""Shape (count, tone, time slot): whether the tone is heard in the slot."""

NOISES = {
    "narrowband": "a tone is heard in every time slot",
    "impulse": "every tone is heard in one time slot",
    "fading": "a tone is never heard",
    "background": "one tone in one time slot is misheard",
}


LEVELS = (0.01, 0.02, 0.03, 0.05, 0.07, 0.1, 0.15, 0.2, 0.3)
TRIALS = 10_000

_Z = NormalDist().inv_cdf(0.975)
_CELLS_AT_ONCE = 1 << 20


def modulate(words: Words) -> Tones:
    """Time slot p carries the tone that the word has at position p."""
    return np.asarray(words[:, None, :] == np.arange(words.shape[1])[:, None])


def disturb(
    tones: Tones, noise: Collection[str], level: float, generator: np.random.Generator
) -> None:
    """Let each kind of noise strike each tone, slot or cell with probability `level`."""
    count, n, _ = tones.shape

    def strikes(*shape: int) -> NDArray[np.bool_]:
        return generator.random((count, *shape), np.float32) < level

    if "fading" in noise:
        tones &= ~strikes(n, 1)
    if "narrowband" in noise:
        tones |= strikes(n, 1)
    if "impulse" in noise:
        tones |= strikes(1, n)
    if "background" in noise:
        tones ^= strikes(n, n)


@dataclass(frozen=True)
class ErrorRate:
    """How one code fared at one noise level."""

    level: float
    trials: int
    errors: int
    """Words that were decoded wrongly or not at all."""
    ties: int
    """Those of the errors where the decoder knew that it could not tell."""

    @property
    def rate(self) -> float:
        return self.errors / self.trials

    @property
    def interval(self) -> tuple[float, float]:
        """Wilson's 95 % confidence interval, which stays sound when there are few errors."""
        errors, trials = self.errors, self.trials
        centre = errors + _Z**2 / 2
        spread = _Z * math.sqrt(errors * (trials - errors) / trials + _Z**2 / 4)
        low, high = ((centre + side) / (trials + _Z**2) for side in (-spread, spread))
        return (low if errors else 0.0, high if errors < trials else 1.0)


def simulate(
    code: Code,
    *,
    noise: str | Iterable[str] = tuple(NOISES),
    levels: Iterable[float] = LEVELS,
    trials: int = TRIALS,
    seed: int = 0,
    stop: Event | None = None,
    progress: Callable[[float], None] = lambda fraction: None,
) -> list[ErrorRate]:
    """Send `trials` random words at each noise level, and count those not decoded rightly.

    `noise` names kinds from `NOISES`. Once `stop` is set, the levels done so far are returned.
    """
    kinds = noise_kinds(noise)
    levels = [parse_fraction(level, "A noise level") for level in levels]
    trials, seed = parse_count(trials, "trials"), parse_count(seed, "seed", low=0)
    check_usable(code)
    matcher, rates = Matcher(code), list[ErrorRate]()
    for level in levels:
        done = errors = ties = 0
        for sent, heard in _transmit(code, kinds, level, trials, seed):
            if stop is not None and stop.is_set():
                return rates
            found = demodulate(matcher, heard)
            errors += int(np.count_nonzero(found != sent))
            ties += int(np.count_nonzero(found == TIE))
            done += len(sent)
            progress((len(rates) + done / trials) / len(levels))
        rates.append(ErrorRate(level, trials, errors, ties))
    return rates


def noise_kinds(noise: str | Iterable[str]) -> list[str]:
    """The kinds that were named, in a list or with commas between them."""
    names = noise.split(",") if isinstance(noise, str) else noise
    kinds = [name.strip().lower().replace("-", "") for name in names]
    if not kinds or not set(kinds) <= set(NOISES):
        raise InputError(
            f"The noise must be one or more of {', '.join(NOISES)}, not {','.join(kinds)!r}."
        )
    return [kind for kind in NOISES if kind in kinds]


def demodulate(matcher: Matcher, heard: Tones) -> Integers:
    """The row of the codeword with the most tones heard, or `TIE`."""
    from patui.channel.kernels import match_tones

    return matcher.run(match_tones, heard)


def _transmit(
    code: Code, kinds: list[str], level: float, trials: int, seed: int
) -> Iterator[tuple[Integers, Tones]]:
    """Batches of rows sent and tones heard. A level's draws do not depend on the other levels."""
    generator = np.random.default_rng([seed, *level.as_integer_ratio()])
    batch = max(1, min(_CELLS_AT_ONCE // code.n**2, SYMBOLS_PER_CALL // code.words.size))
    for start in range(0, trials, batch):
        sent = generator.integers(len(code), size=min(batch, trials - start))
        heard = modulate(code.words[sent])
        disturb(heard, kinds, level, generator)
        yield sent, heard
