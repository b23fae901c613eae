"""What a simulation counts at one point of a curve, and how far the rates can be trusted."""

import math
from dataclasses import dataclass, field, replace
from statistics import NormalDist

import numpy as np

from patui.arrays import Numbers

Interval = tuple[float, float]

_Z = NormalDist().inv_cdf(0.975)
"""The quantile of the normal distribution for a two-sided 95 % confidence interval."""


@dataclass(frozen=True)
class ErrorRate:
    """The result of simulating one code at one level of noise, or at one Eb/N0.

    A rate of 0 says only that the true rate is likely to be below the upper end of its interval.

    Examples
    --------
    >>> [point] = patui.simulate("uncoded:2", ebn0=6, trials="100k")
    >>> point.ebn0_db, point.receiver, round(point.bit_error_rate, 2)
    (6.0, 'energy', 0.07)
    >>> low, high = point.interval
    >>> low < point.rate < high
    True
    """

    level: float | None
    """The probability of noise, or None in a sweep of Eb/N0."""
    trials: int
    errors: int
    """The number of words that were decoded wrongly, or not at all."""
    ties: int
    """How many of those errors the decoder reported, as a tie or an uncorrectable word."""
    ebn0_db: float | None = None
    """The energy of a bit over the noise's spectral density, or None in a sweep of levels."""
    receiver: str | None = None
    """The receiver, or None in a sweep of levels."""
    _wrong_bits: tuple[int, ...] = field(default=(), repr=False)
    """Entry k counts the words with k + 1 wrong bits. It is empty unless words carry whole bits."""

    @property
    def rate(self) -> float:
        """The share of the words that were not decoded correctly."""
        return self.errors / self.trials

    @property
    def interval(self) -> Interval:
        """Wilson's 95 % confidence interval for `rate`, which stays sound with few errors."""
        return _wilson(self.errors, self.trials)

    @property
    def bit_error_rate(self) -> float | None:
        """The share of the bits that were wrong, or None unless the size is a power of two.

        Row i carries the bits of i. A tie loses half of a word's bits, rounded up.
        """
        return self._wrong_shares(1) / self.trials if self._wrong_bits else None

    @property
    def bit_interval(self) -> Interval | None:
        """A 95 % confidence interval for `bit_error_rate`.

        The bits of a word fail together, so this is Wilson's interval for a count of bursts. Their
        size is estimated as if one more word had lost every bit, to be safe with few errors.
        """
        if not self._wrong_bits:
            return None
        burst = (self._wrong_shares(2) + 1) / (self._wrong_shares(1) + 1)
        return _wilson(self._wrong_shares(1) / burst, self.trials / burst)

    def _wrong_shares(self, power: int) -> float:
        """Return the sum over all words of a power of the share of their bits that was wrong."""
        bits = len(self._wrong_bits)
        return math.fsum(words * (k / bits) ** power for k, words in enumerate(self._wrong_bits, 1))


def nothing_sent(
    size: int, level: float | None, ebn0_db: float | None, receiver: str | None
) -> ErrorRate:
    """Return the empty count for a code of `size` words."""
    bits = size.bit_length() - 1 if size.bit_count() == 1 else 0
    return ErrorRate(level, 0, 0, 0, ebn0_db, receiver, (0,) * bits)


def with_words(count: ErrorRate, sent: Numbers, found: Numbers, most_errors: int) -> ErrorRate:
    """Add words to a count, in order, up to the one that brings its errors to `most_errors`.

    `sent` and `found` are rows of the code. A negative row stands for a word left undecided.
    """
    wrong = np.flatnonzero(found != sent)[: most_errors - count.errors]
    errors = count.errors + len(wrong)
    trials = int(wrong[-1]) + 1 if errors == most_errors else len(sent)
    undecided, words = found[wrong] < 0, count._wrong_bits
    if bits := len(words):
        lost = np.where(undecided, (bits + 1) // 2, np.bitwise_count(sent[wrong] ^ found[wrong]))
        words = tuple((np.bincount(lost.astype(np.int64) - 1, minlength=bits) + words).tolist())
    ties = count.ties + int(np.count_nonzero(undecided))
    return replace(count, trials=count.trials + trials, errors=errors, ties=ties, _wrong_bits=words)


def _wilson(errors: float, trials: float) -> Interval:
    centre = errors + _Z**2 / 2
    spread = _Z * math.sqrt(errors * (trials - errors) / trials + _Z**2 / 4)
    low, high = ((centre + side) / (trials + _Z**2) for side in (-spread, spread))
    return (low if errors else 0.0, high if errors < trials else 1.0)
