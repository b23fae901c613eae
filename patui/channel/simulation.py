"""Estimating a code's error rates by Monte Carlo simulation.

Random codewords are sent over a noisy channel, and are then decoded. Whatever the channel, it gives
batches of the rows that were sent and the rows that were found, and one loop counts their errors.
"""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from functools import partial
from threading import Event

import numpy as np

from patui.arrays import Numbers, Words, random_rows
from patui.channel import flash, fsk, power_line
from patui.channel.coding import check_usable
from patui.channel.conditions import Conditions, Subject
from patui.channel.nearest import SYMBOLS_PER_CALL, Matcher, check_correcting, decoder_for
from patui.channel.ranks import words_at
from patui.channel.rates import ErrorRate, nothing_sent, with_words
from patui.codes.code import Code
from patui.errors import InputError
from patui.pulse import pulse

_TONES_AT_ONCE = 1 << 20
"""The most entries, over all words, tones and time slots, in one batch on the power line."""

_FLASH_BATCH = 500
"""How many words go through flash memory between reports of progress and checks for a stop."""

Link = Callable[[Words, np.random.Generator, float], Numbers]
"""A function that sends words at a noise level, and returns the rows that they are decoded to."""

Batches = Generator[tuple[Numbers, Numbers], None, None]
"""The rows that were sent and the rows that they were decoded to, some words at a time."""


def sweep(
    subject: Subject,
    conditions: Conditions,
    stop: Event | None = None,
    progress: Callable[[float], None] = lambda fraction: None,
) -> Iterator[ErrorRate]:
    """Yield the error rates at every point, for one receiver after another.

    A point's draws do not depend on the other points. If `stop` is set, the sweep ends early.
    """
    check_subject(subject, conditions)
    send = _channel(subject, conditions)
    points = [(at, way) for way in conditions.receivers_for(subject) for at in conditions.points]
    for done, (at, receiver) in enumerate(points):
        level, ebn0_db = (None, at) if conditions.is_physical else (at, None)
        count = nothing_sent(subject.size, level, ebn0_db, receiver)
        with closing(send(at, receiver)) as batches:
            while count.trials < conditions.trials and count.errors < conditions.errors:
                if stop is not None and stop.is_set():
                    return
                pulse()
                count = with_words(count, *next(batches), conditions.errors)
                share = max(count.trials / conditions.trials, count.errors / conditions.errors)
                progress((done + share) / len(points))
        yield count


def check_subject(subject: Subject, conditions: Conditions) -> None:
    """Raise `PatuiError` if the code cannot be simulated under these conditions."""
    if isinstance(subject, Code):
        check_usable(subject)
        check_correcting(subject)
        if not subject.listable and flash.NOISES.keys().isdisjoint(conditions.noise):
            raise InputError("A code too large to list can be simulated only with drift and drop.")


def _channel(subject: Subject, conditions: Conditions) -> Callable[..., Batches]:
    """Return the function that sends all the words of one point to one receiver."""
    if conditions.is_physical or not isinstance(subject, Code):
        return partial(
            fsk.send,
            subject.words,
            interference=conditions.interference,
            interference_db=conditions.interference_db,
            trials=conditions.trials,
            seed=conditions.seed,
        )
    kinds = conditions.noise
    link, batch = (_through_flash if kinds[0] in flash.NOISES else _over_power_line)(subject, kinds)

    def send(level: float, _receiver: None) -> Batches:
        generator = np.random.default_rng([conditions.seed, *level.as_integer_ratio()])
        for done in range(0, conditions.trials, batch):
            sent = random_rows(generator, subject.size, min(batch, conditions.trials - done))
            yield sent, link(words_at(subject, sent), generator, level)

    return send


def _over_power_line(code: Code, kinds: Sequence[str]) -> tuple[Link, int]:
    """Return the link for a power line, and how many words to give it at a time."""
    matcher = Matcher(code)

    def send(words: Words, generator: np.random.Generator, level: float) -> Numbers:
        heard = power_line.modulate(words)
        power_line.disturb(heard, kinds, level, generator)
        return power_line.demodulate(matcher, heard)

    return send, max(1, min(_TONES_AT_ONCE // code.n**2, SYMBOLS_PER_CALL // code.words.size))


def _through_flash(code: Code, kinds: Sequence[str]) -> tuple[Link, int]:
    decode = decoder_for(code)

    def send(words: Words, generator: np.random.Generator, level: float) -> Numbers:
        charges = flash.charged(words, code.metric)
        flash.disturb(charges, kinds, level, generator)
        return decode(flash.ranked(charges, code.metric)).rows

    return send, _FLASH_BATCH
