"""A physical model of a link: non-coherent frequency-shift keying (FSK) in white noise.

A word sends one tone in each time slot, with the energy Es = Eb log2(M) / slots for a code of M
words. In every slot, the detector of each tone gives a complex number: the tone's amplitude if it
was sent, plus circular Gaussian noise of variance N0, plus any interference. The receiver sees only
its squared magnitude.
"""

import math
from collections import deque
from collections.abc import Generator, Mapping
from concurrent.futures import Future
from contextlib import closing
from dataclasses import dataclass
from threading import Event

import numpy as np

from patui.arrays import Integers, Words
from patui.channel.receivers import RECEIVERS
from patui.errors import InputError
from patui.executors import Threads
from patui.limits import MAX_LENGTH
from patui.quantities import parse_count

INTERFERERS = ("narrowband", "impulse", "fading")

# The rates that a seed gives depend on how the words are shared among tasks.
_SUMS_IN_A_CELL = 32  # drawing the noise of a cell takes about as long as this many additions
_MOST_WORDS_IN_A_TASK = 1 << 16  # bounds the memory that the rows of a tiny code take
_TASKS_PER_WORKER = 2  # one to run and one queued, so that no core waits for the merging


@dataclass(frozen=True)
class Uncoded:
    """Plain FSK, as a baseline: a word is a single slot, which holds any one of `size` tones."""

    size: int
    n = 1
    PREFIX = "uncoded:"

    @classmethod
    def parse(cls, name: str) -> "Uncoded":
        if not name.startswith(cls.PREFIX):
            raise InputError(f"Give a code, or {cls.PREFIX}N for plain FSK, not {name!r}.")
        tones = name.removeprefix(cls.PREFIX)
        return cls(parse_count(tones, f"The N of {cls.PREFIX}N", 2, MAX_LENGTH))

    @property
    def words(self) -> Words:
        words = np.arange(self.size).astype(np.uint8)[:, None].copy()
        words.flags.writeable = False  # as a code's are, so that one compiled kernel serves both
        return words


def send(
    words: Words,
    ebn0_db: float,
    receiver: str,
    interference: Mapping[str, float],
    interference_db: float,
    trials: int,
    seed: int,
) -> Generator[tuple[Integers, Integers], None, None]:
    """Send random words on all cores, and yield batches of the rows sent and the rows decoded.

    The batches come in order, and each has a generator of its own. So nothing depends on the number
    of cores, and every receiver meets the same noise.
    """
    from patui.channel.fsk_kernels import LANES, SYMBOLS_IN_A_BLOCK, Channel, send_words
    from patui.kernels.rng import new_rng

    (size, slots), tones = words.shape, int(words.max()) + 1
    noise = slots / math.log2(size) / 10 ** (ebn0_db / 10)
    narrowband, impulse, fading = (interference.get(kind, 0.0) for kind in INTERFERERS)
    channel = Channel(
        noise, 10 ** (interference_db / 10), narrowband, impulse, fading, *RECEIVERS[receiver]
    )
    tiles = SYMBOLS_IN_A_BLOCK // (slots * (size + _SUMS_IN_A_CELL * tones))  # about 20 ms of work
    batch = LANES * max(1, min(tiles, _MOST_WORDS_IN_A_TASK // LANES))
    point = int(np.float64(ebn0_db).view(np.uint64))

    def job(first: int, _stop: Event) -> tuple[Integers, Integers]:
        rng = new_rng(seed, point, first)
        return send_words(words, tones, channel, rng, min(batch, trials - first))

    job(trials, Event())  # sends nothing, but compiles on this thread, which Ctrl-C can interrupt
    with closing(Threads()) as executor:
        running = deque[Future[tuple[Integers, Integers]]]()
        for first in range(0, trials, batch):
            running.append(executor.submit(job, first))
            if len(running) == _TASKS_PER_WORKER * executor.workers:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
