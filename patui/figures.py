"""What patui's figures have in common: matplotlib, their colours and their file formats."""

import io
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from patui.extras import require

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")
COLOURS = ("#56b4e9", "#0072b2", "#e69f00", "#d55e00", "#009e73", "#cc79a7", "#f0e442", "#999999")
"""Okabe and Ito's colours, which stay distinct to colour-blind readers."""

_DOTS_PER_INCH = 130  # the resolution of a PNG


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
    """Return a label that matplotlib prints as it is, and does not take for a formula."""
    return label.replace("$", r"\$")


def rendered(figure: "Figure", path: Path) -> bytes:
    """Return the figure as a PNG, SVG or PDF, as the file's extension says."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format=path.suffix[1:].lower(), dpi=_DOTS_PER_INCH)
    return buffer.getvalue()
