"""Receivers for frequency-shift keying (FSK), and decoding the energies that they measure.

In each time slot, a detector for each tone measures an energy. A receiver turns the energy of every
such cell into a score, and picks the word whose cells sum highest.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Floats, Integers, Words, aligned
from patui.channel.outcomes import TIE, Nearest
from patui.codes.code import Code
from patui.errors import InputError, PatuiError, Setting
from patui.pulse import pulse
from patui.quantities import format_size, parse_real

Energies = NDArray[Any]
"""Shape (words, slots, tones): what the detectors measured, in any unit."""

_CELLS_AT_ONCE = 1 << 18  # the cells that are scored at a time, which bounds the memory used
_WORDS_SAMPLED = 512  # for estimating a tone's energy, which they give to about one per cent


class Receiver(NamedTuple):
    """A cell scores its energy, but at most `cap`, and nothing unless the energy passes `floor`.

    Both are multiples of the energy of a tone.
    """

    floor: float
    cap: float


RECEIVERS = {
    "clipped": Receiver(0.0, 1.0),
    "energy": Receiver(0.0, math.inf),
    "threshold": Receiver(0.36, 0.36),  # a tone is on if it reaches 0.6 of its amplitude
}
USUAL_RECEIVER = "clipped"
"""It is nearly the best in white noise, and the only one that stays so under interference."""


def parse_receiver(name: object) -> str:
    if (plain := str(name).strip().lower()) not in RECEIVERS:
        raise InputError(
            Setting("receiver"), f" must be one of {', '.join(RECEIVERS)}, not {name!r}."
        )
    return plain


def parse_signal(signal: object) -> float:
    energy = parse_real(signal, Setting("signal"), 0, math.inf)
    if not energy:
        raise InputError(Setting("signal"), " is the energy of a tone, and must be more than 0.")
    return energy


def nearest_to_energies(
    code: Code, energies: Energies, receiver: object, signal: object
) -> Nearest:
    """Return the receiver's choice for each word. `signal` is a tone's energy, or None to guess."""
    floor, cap = RECEIVERS[USUAL_RECEIVER if receiver is None else parse_receiver(receiver)]
    tone = None if signal is None else parse_signal(signal)
    _check_code(code)
    check_energies(energies, code.n)
    words = code.words
    if tone is None and math.isfinite(cap) and len(energies):
        tone = _estimated_signal(words, energies)
    rows = _best_rows(words, energies, floor * (tone or 1), cap * (tone or 1))
    misheard = np.count_nonzero(_along(energies, words[rows]) < energies.max(axis=2), axis=1)
    return Nearest(rows, np.where(rows == TIE, 0, misheard), np.zeros_like(rows), tone)


def _check_code(code: Code) -> None:
    if code.metric.is_rank:
        raise InputError(f"Energies are for a Hamming code, and this is a {code.metric.label} one.")
    if not code.listable:
        raise PatuiError(
            f"A code of {format_size(code.size)} words is too large to compare with energies. "
            "Export a part with ",
            Setting("size"),
            ", or take head(m) in Python, and use that.",
        )


def check_energies(energies: Energies, n: int) -> None:
    """Raise `InputError` unless the array holds energies for words of length n."""
    if energies.shape[1:] != (n, n):
        raise InputError(
            f"Energies must have the shape (words, slots, tones), which is (words, {n}, {n}) for "
            f"this code, not {energies.shape}."
        )
    if energies.dtype.kind not in "biuf":
        raise InputError(
            f"Energies must be real numbers, not {energies.dtype.name}. The energy of a complex "
            "sample is its squared magnitude."
        )
    for fault, is_faulty in (
        ("NaN", np.isnan),
        ("negative", lambda values: values < 0),
        ("infinite", np.isinf),
    ):
        if (faulty := is_faulty(energies)).any():
            word, slot, tone = np.unravel_index(faulty.argmax(), faulty.shape)
            raise InputError(
                f"The energy of word {word}, slot {slot}, tone {tone} (from 0) is {fault}. An "
                "energy is a finite number from 0 up, and not in dB."
            )


def _estimated_signal(words: Words, energies: Energies) -> float:
    """Return the energy of a tone, judged from the cells of the words that were probably sent.

    Those words are first chosen by the ranks of the energies, which needs no scale, and then by
    clipping. Medians keep interference out of the estimate. For whole energies it is a whole number
    too, so that a decoder in C can be given the same.
    """
    sample = energies[:: -(-len(energies) // _WORDS_SAMPLED)].astype(np.float64)
    # Noise has exponential energies of mean N0, and raises the median of a tone by about N0 / 2.
    lifted = float(np.median(np.sort(sample, axis=2)[:, :, :-1])) / math.log(2) / 2

    def typical_tone(rows: Integers) -> float:
        chosen = _along(sample, words[rows])[rows != TIE]
        heard = chosen[chosen > 0]
        median = float(np.median(heard) if heard.size else sample.max()) or 1.0
        return max(median - lifted, median / 2)

    ranks = np.searchsorted(np.sort(sample, axis=None), sample)
    rough = typical_tone(_best_rows(words, ranks, 0, math.inf))
    tone = typical_tone(_best_rows(words, sample, 0, rough))
    return tone if energies.dtype.kind == "f" else float(max(1, round(tone)))


def _along(energies: Energies, words: Words) -> Energies:
    """Return the energies of each word's own cells, in an array of shape (words, slots)."""
    return np.take_along_axis(energies, words[:, :, None], axis=2)[:, :, 0]


def _best_rows(words: Words, energies: Energies, floor: float, cap: float) -> Integers:
    from patui.channel.fsk_kernels import LANES, SCORE_BITS, SYMBOLS_IN_A_BLOCK, choose, new_choices

    count, cells = len(energies), math.prod(energies.shape[1:])
    rows = np.empty(count, np.int64)
    step = LANES * max(1, min(_CELLS_AT_ONCE // cells // LANES, SYMBOLS_IN_A_BLOCK // words.size))
    for start in range(0, count, step):
        pulse(start / count)
        part: Floats = energies[start : start + step].reshape(-1, cells).astype(np.float64)
        part = np.pad(
            np.where(part > floor, np.minimum(part, cap), 0), [(0, -len(part) % LANES), (0, 0)]
        )
        # Scaling a word's scores by a power of two keeps whole numbers, and so their ties, exact.
        scores = np.ldexp(part, SCORE_BITS - np.frexp(part.max(axis=1, keepdims=True))[1])
        tiles = aligned((len(scores) // LANES, cells, LANES))
        tiles[:] = scores.reshape(-1, LANES, cells).swapaxes(1, 2)
        choose(words, tiles, choices := new_choices(len(scores)))
        rows[start : start + step] = choices.rows[: count - start]
    return rows
