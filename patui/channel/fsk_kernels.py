"""Compiled code that sends words over non-coherent FSK, and decodes the scores of their cells.

A cell is one tone in one time slot. Words are handled in tiles of `LANES`, one in each lane of a
vector, so that adding up a codeword's cells scores it against all of them. Scores are integers,
whose sums do not depend on their order, so that ties are exact.

Energies are in units of one tone's. The logarithm and the sine are series written out here, because
the compiler can vectorise those, and they give the same digits on every machine.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from patui.arrays import Floats, Integers, Words, aligned
from patui.channel.outcomes import TIE
from patui.kernels import inlined, kernel
from patui.kernels.rng import Rng, below, random_bits, uniform
from patui.kernels.simd import equal, less, load32, maximum, select, spread, store
from patui.pulse import pulsing

LANES = 32
"""The number of words in a tile."""

SYMBOLS_IN_A_BLOCK = 1 << 22
"""The most of a code that one call compares with a tile, so that a stop is obeyed promptly."""

SCORE_BITS = 54
"""A score is at most 2 to this power, so that 256 of them add up within 63 bits."""

_LARGEST_EXPONENTIAL = 37.0  # a uniform number of 53 bits gives at most 53 ln 2
_SQRT_HALF_BITS = int(np.float64(math.sqrt(0.5)).view(np.int64))
_MANTISSA_BITS = 52
# The coefficients of two Taylor series. Where they are used, both leave errors below 1e-7.
_ATANH = tuple(1 / power for power in range(1, 12, 2))
_SINE = tuple((-1) ** (power // 2) / math.factorial(power) for power in range(1, 12, 2))


class Channel(NamedTuple):
    """The noise, the interferers and the receiver."""

    noise: float
    """N0, the mean energy that white noise gives a cell."""
    interferer: float
    """The mean energy that an interferer gives a cell."""
    narrowband: float
    """The probability that an interferer holds a given tone for the whole word."""
    impulse: float
    """The probability that an impulse hits a given slot."""
    fading: float
    """The probability that a given tone is lost for the whole word."""
    floor: float
    cap: float


class Tile(NamedTuple):
    """Working space for the words of one tile. The lane is always the last, fastest index."""

    energies: Floats
    """Shape (slots, tones * LANES)."""
    scores: Integers
    """Shape (slots * tones, LANES)."""
    rngs: NDArray[np.uint64]
    """Shape (tones * LANES, 1): a generator for each detector, so that they draw side by side."""
    own: Floats
    """Shape (slots * LANES,): the energies of the cells in which a tone was sent."""
    faded: NDArray[np.bool_]
    """Shape (tones,): which tones of one word are lost."""


class Choices(NamedTuple):
    """For each received word, the best codeword among those tried so far."""

    rows: Integers
    """Its row, or `TIE`."""
    sums: Integers
    """The sum of its cells' scores."""


def _new_tile(slots: int, tones: int) -> Tile:
    return Tile(
        np.empty((slots, tones * LANES)),
        aligned((slots * tones, LANES)),
        np.empty((tones * LANES, 1), np.uint64),
        np.empty(slots * LANES),
        np.zeros(tones, np.bool_),
    )


def new_choices(count: int) -> Choices:
    """Return the choices for `count` words and some spare lanes, before any row has been tried."""
    rows, sums = np.full((2, count + -count % LANES), TIE, np.int64)
    return Choices(rows, sums)


def send_words(
    words: Words, tones: int, channel: Channel, rng: Rng, count: int
) -> tuple[Integers, Integers]:
    """Return `count` random rows, and the rows that the receiver takes them for.

    If the code has more than `SYMBOLS_IN_A_BLOCK`, the count must be at most `LANES`.
    """
    tile, choices = _new_tile(words.shape[1], tones), new_choices(count)
    sent, block = np.empty_like(choices.rows), SYMBOLS_IN_A_BLOCK // words.shape[1]
    _transmit(words, block, channel, tile, rng, sent, choices)
    choose(words, tile.scores[None][:count], choices, block)
    return sent[:count], choices.rows[:count]


def choose(words: Words, tiles: Integers, choices: Choices, start: int = 0) -> None:
    """Try the rows from `start` on, against scores of the shape (tiles, cells, LANES)."""
    block = SYMBOLS_IN_A_BLOCK // words.shape[1]
    for first_row in pulsing(range(start, len(words), block)):
        _try_on_tiles(words[first_row : first_row + block], first_row, tiles, choices)


@kernel
def _transmit(
    words: Words,
    block: int,
    channel: Channel,
    tile: Tile,
    rng: Rng,
    sent: Integers,
    choices: Choices,
) -> None:
    """Fill `sent` with random rows, send them, and try the first `block` rows on each."""
    for detector in range(len(tile.rngs)):
        tile.rngs[detector, 0] = random_bits(rng)
    for first in range(0, len(sent), LANES):
        for lane in range(LANES):
            sent[first + lane] = below(rng, len(words))
        _fill_with_noise(channel, tile)
        _add_interferers(channel, tile, rng)
        _add_words(words, sent[first : first + LANES], channel, tile, rng)
        _score(channel, tile)
        _try_rows(words[:block], 0, tile.scores, choices, first)


@kernel
def _try_on_tiles(words: Words, first_row: int, tiles: Integers, choices: Choices) -> None:
    for index in range(len(tiles)):
        _try_rows(words, first_row, tiles[index], choices, index * LANES)


@inlined
def _try_rows(words: Words, first_row: int, scores: Integers, choices: Choices, first: int) -> None:
    """Update one tile's choices, from `first` on, with the codewords from `first_row` on."""
    size, slots = words.shape
    stride = scores.size // slots
    chosen, best = load32(choices.rows, first), load32(choices.sums, first)
    zero, tie = spread(0, best), spread(TIE, best)
    for row in range(size):
        total = zero
        for slot in range(slots):
            total = total + load32(scores, slot * stride + np.int64(words[row, slot]) * LANES)
        chosen = select(equal(best, total), tie, chosen)
        chosen = select(less(best, total), spread(first_row + row, zero), chosen)
        best = maximum(best, total)
    store(choices.rows, first, chosen)
    store(choices.sums, first, best)


@inlined
def _fill_with_noise(channel: Channel, tile: Tile) -> None:
    """Give every cell the energy of circular Gaussian noise, which is exponentially distributed."""
    for slot in range(len(tile.energies)):
        cells = tile.energies[slot]
        for cell in range(len(cells)):
            cells[cell] = 1.0 - uniform(tile.rngs[cell])
        for cell in range(len(cells)):  # two short loops overlap their steps better than one
            cells[cell] = -channel.noise * _log(cells[cell])


@inlined
def _add_interferers(channel: Channel, tile: Tile, rng: Rng) -> None:
    energies, tones = tile.energies, len(tile.faded)
    if channel.impulse:  # it is Gaussian too, so it only makes the noise of a slot stronger
        gain = 1.0 + channel.interferer / channel.noise
        for slot in range(len(energies)):
            for lane in range(LANES):
                if uniform(rng) < channel.impulse:
                    for tone in range(tones):
                        energies[slot, tone * LANES + lane] *= gain
    if channel.narrowband:
        for cell in range(tones * LANES):
            if uniform(rng) < channel.narrowband:
                for slot in range(len(energies)):
                    energies[slot, cell] = _with_tone(energies[slot, cell], channel.interferer, rng)


@inlined
def _add_words(words: Words, sent: Integers, channel: Channel, tile: Tile, rng: Rng) -> None:
    """Add each lane's word. Its cells are gathered first, so that the arithmetic is vectorised."""
    energies, own = tile.energies, tile.own
    for lane in range(LANES):
        for slot, tone in enumerate(words[sent[lane]]):
            own[np.uint64(slot * LANES + lane)] = energies[slot, np.uint64(tone * LANES + lane)]
    for cell in range(len(own)):
        own[cell] = _with_tone(own[cell], 1.0, tile.rngs[cell])
    for lane in range(LANES):
        if channel.fading:
            for tone in range(len(tile.faded)):
                tile.faded[tone] = uniform(rng) < channel.fading
        for slot, tone in enumerate(words[sent[lane]]):
            if not tile.faded[tone]:
                energies[slot, np.uint64(tone * LANES + lane)] = own[np.uint64(slot * LANES + lane)]


@inlined
def _score(channel: Channel, tile: Tile) -> None:
    noise = math.sqrt(_LARGEST_EXPONENTIAL * (channel.noise + channel.interferer))
    highest = (noise + math.sqrt(channel.interferer) + 1.0) ** 2
    scale = 2.0**SCORE_BITS / highest
    energies, scores = tile.energies.flat, tile.scores.flat
    for cell in range(tile.scores.size):
        energy = energies[cell]
        scores[cell] = int(scale * min(energy, channel.cap)) * (energy > channel.floor)


@inlined
def _with_tone(energy: float, tone: float, rng: Rng) -> float:
    """Return a cell's energy once a tone of a random phase is added, by the law of cosines.

    The cosine of a uniform angle is distributed as the sine of one within a right angle of zero.
    """
    cosine = _odd_series(_SINE, math.pi * (uniform(rng) - 0.5))
    return abs(energy + tone + 2.0 * math.sqrt(energy * tone) * cosine)


@inlined
def _log(value: float) -> float:
    """Return the logarithm, from a power of two and a factor between sqrt(1/2) and sqrt(2)."""
    bits = np.float64(value).view(np.int64)
    power = (bits - _SQRT_HALF_BITS) >> _MANTISSA_BITS
    factor = float(np.int64(bits - (power << _MANTISSA_BITS)).view(np.float64))
    return float(power) * math.log(2.0) + 2.0 * _odd_series(_ATANH, (factor - 1) / (factor + 1))


@inlined
def _odd_series(terms: tuple[float, ...], x: float) -> float:
    """Return the polynomial with these coefficients of x, x^3 and so on to x^11.

    It is written out, since a loop here would keep the caller's loop from being vectorised.
    """
    square = x * x
    tail = terms[3] + square * (terms[4] + square * terms[5])
    return x * (terms[0] + square * (terms[1] + square * (terms[2] + square * tail)))
