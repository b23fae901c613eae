"""The C of an exported header, around its table of words, with a decoder if one is asked for.

The C itself is in the templates beside this file. `decoder.h` is the frame of the decoder, and each
metric has a file that measures its distance. `$name` and `$NAME` stand for the code's identifier.
"""

import math
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files
from string import Template
from typing import NamedTuple

from patui.codes.code import Code
from patui.errors import InputError, PatuiError, Setting
from patui.metrics import CHEBYSHEV, HAMMING, KENDALL, ULAM, Form, Isometry, Metric
from patui.quantities import format_size

_WORDS_TESTED = 16  # the self-test decodes about this many, so that it is quick enough for start-up


class _Distance(NamedTuple):
    """What the header says about the C function that measures a metric."""

    comparisons: Callable[[int], int]
    """The most that it makes for one word of length n."""
    arrays: int = 0
    """How many arrays of n 16-bit integers it puts on the stack."""


_DISTANCES = {
    HAMMING: _Distance(lambda n: n),
    KENDALL: _Distance(lambda n: math.comb(n, 2)),
    CHEBYSHEV: _Distance(lambda n: n),
    ULAM: _Distance(lambda n: math.comb(n, 2), arrays=1),
}


@dataclass(frozen=True)
class Header:
    """The text before and after the rows of a code's table. `name` is a C identifier."""

    code: Code
    name: str
    base: int
    d: int | None

    def opening(self) -> str:
        distance = "" if self.d is None else f"#define {self.name.upper()}_DISTANCE {self.d}\n"
        bits = 8 * self._symbol_bytes
        return self._filled("table", size=self.code.size, distance=distance, bits=bits)

    def closing(self, decoder: bool) -> str:
        return "};\n\n" + (self._decoder() + "\n" if decoder else "") + "#endif\n"

    @property
    def _symbol_bytes(self) -> int:
        return 1 if self.code.n - 1 + self.base < 256 else 2

    def _decoder(self) -> str:
        code, metric = self.code, self.code.metric
        cost, soft = _DISTANCES[metric], metric.counts_places
        return self._filled(
            "decoder",
            noun=metric.noun,
            corrected=((self.d or 1) - 1) // 2,
            table_bytes=code.size * code.n * self._symbol_bytes,
            stack_bytes=2 * code.n * (1 + cost.arrays),
            comparisons=code.size * cost.comparisons(code.n),
            note=self._filled("orderings" if metric.form == Form.ORDERINGS else "entries"),
            distance=self._filled(metric),
            demodulate=self._filled("demodulate", additions=code.size * code.n) if soft else "",
            test_demodulate=self._filled("test_demodulate", bytes=2 * code.n**2) if soft else "",
            checksum=f"0x{zlib.crc32(code.words.tobytes()):08X}",
            step=-(-code.size // _WORDS_TESTED),
        )

    def _filled(self, template: str, **values: object) -> str:
        text = files(__name__).joinpath(f"{template}.h").read_text(encoding="ascii")
        names = {"name": self.name, "NAME": self.name.upper(), "n": self.code.n, "base": self.base}
        return Template(text).substitute(names | values)


def check_decodable(code: Code) -> None:
    """Raise `PatuiError` unless a decoder in C can search this code's table."""
    if not code.listable:
        raise PatuiError(
            f"The decoder in C searches a table, and a code of {format_size(code.size)} words is "
            "too large to have one. Keep fewer words with ",
            Setting("size"),
            ".",
        )
    if code.codebook.has_repeats():
        raise PatuiError("The code repeats a word, so it cannot be decoded. Remove the repeats.")


def check_decoder_options(format: str, inverse: bool, metric: Metric) -> None:
    """Raise `InputError` unless a decoder can go into a file that is written in this way."""
    if format != "c":
        raise InputError(
            Setting("decoder"),
            " goes only with C: write a .h file, or give ",
            Setting("format", "c"),
            ".",
        )
    if inverse and Isometry.INVERSION not in metric.isometries:
        raise InputError(
            Setting("decoder"),
            " does not go with ",
            Setting("inverse"),
            f" here, since inverting words does not keep their {metric.noun}.",
        )
