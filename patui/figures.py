"""What patui's figures have in common: matplotlib, their colours and their file formats."""

import io
import math
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from patui.extras import require

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
COLOURS = ("#56b4e9", "#0072b2", "#e69f00", "#d55e00", "#009e73", "#cc79a7", "#f0e442", "#999999")
"""Okabe and Ito's colours, which stay distinct to colour-blind readers."""

_DOTS_PER_INCH = 300  # the resolution of a PNG, which is what journals ask for
_MOST_PIXELS = (
    30e6  # a larger figure gets a lower resolution, which bounds the memory that it takes
)
_TRUETYPE = 42  # matplotlib's default for a PDF is Type 3 fonts, which many publishers refuse


def is_figure(path: Path) -> bool:
    """Whether the file's extension asks for a figure."""
    return path.suffix.lower() in FIGURE_SUFFIXES


def require_matplotlib() -> ModuleType:
    return require("matplotlib.figure", "Figures")


def new_figure(width: float, height: float) -> "Figure":
    """Return an empty figure of this size in inches."""
    figure: Figure = require_matplotlib().Figure(figsize=(width, height), layout="constrained")
    return figure


def as_text(label: str) -> str:
    """Return a label that matplotlib prints as it is, and does not take for a formula.

    A character that its font lacks would be an empty box, so it is given by its code point.
    """
    from matplotlib.font_manager import FontProperties, findfont, get_font

    font = get_font(findfont(FontProperties()))
    shown = (each if font.get_char_index(ord(each)) else code_point(each) for each in label)
    return "".join(shown).replace("$", r"\$")


def code_point(character: str) -> str:
    """Return a stand-in for a character that cannot be printed, such as [U+4E2D]."""
    return f"[U+{ord(character):04X}]"


def rendered(figure: "Figure", path: Path) -> bytes:
    """Return the figure as a PNG, SVG or PDF, as the file's extension says."""
    from matplotlib import rc_context

    buffer = io.BytesIO()
    dpi = min(_DOTS_PER_INCH, math.sqrt(_MOST_PIXELS / math.prod(figure.get_size_inches())))
    with rc_context({"pdf.fonttype": _TRUETYPE}):
        figure.savefig(buffer, format=path.suffix[1:].lower(), dpi=dpi)
    return buffer.getvalue()
