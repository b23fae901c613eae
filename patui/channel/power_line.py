"""M-FSK on a power line: words as tones in time slots, and their noise."""

from collections.abc import Collection

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Integers, Words
from patui.channel.nearest import Matcher

Tones = NDArray[np.bool_]
"""Shape (count, tone, time slot): whether the tone is heard in the slot."""

NOISES = {
    "narrowband": "a tone is heard in every time slot",
    "impulse": "every tone is heard in one time slot",
    "fading": "a tone is never heard",
    "background": "one tone in one time slot is misheard",
}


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


def demodulate(matcher: Matcher, heard: Tones) -> Integers:
    """The row of the codeword with the most tones heard, or `TIE`."""
    from patui.channel.kernels import match_tones

    return matcher.run(match_tones, heard)
