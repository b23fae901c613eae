"""The small chart of a population's fitness that the app draws."""

import numpy as np

from patui.arrays import Floats

MAX_BARS = 6

_LARGEST_WHOLE = 1e9  # the label of a larger score would be too long without an exponent


def fitness_bars(scores: Floats, negated: bool) -> tuple[tuple[str, int], ...]:
    """Return how many individuals have each fitness, or each range of it, the fittest first.

    A plug-in's scores may be of any size and sign, and may be infinite. `negated` shows each score
    with its sign changed.
    """
    values = -scores if negated else scores
    finite = values[np.isfinite(values)]
    bottom, top = (
        [(f"{end}", int((values == end).sum()))] if end in values else []
        for end in (-np.inf, np.inf)
    )
    middle = _ranges(finite, MAX_BARS - len(bottom) - len(top)) if len(finite) else []
    bars = bottom + middle + top
    return tuple(bars if negated else reversed(bars))


def _ranges(values: Floats, most: int) -> list[tuple[str, int]]:
    """Return a label and a count for each of at most `most` equal ranges, the lowest first."""
    low, high, whole = float(values.min()), float(values.max()), np.floor(values)
    if max(-low, high) < _LARGEST_WHOLE and (high - low >= most or (whole == values).all()):
        first = int(whole.min())
        width = (int(whole.max()) - first) // most + 1
        counts = np.bincount((whole.astype(np.int64) - first) // width).tolist()
        starts = range(first, first + width * len(counts), width)
        joint = " to " if first < 0 else "-"
        labels = [f"{at}" if width == 1 else f"{at}{joint}{at + width - 1}" for at in starts]
        return list(zip(labels, counts, strict=True))
    # A weighted mean of the ends cannot overflow, as their difference could.
    edges = np.unique([low * (1 - step / most) + high * (step / most) for step in range(most)])
    edges = edges if low < high else edges[:1]
    counts = np.bincount(np.searchsorted(edges[1:], values, "right"), minlength=len(edges)).tolist()
    sign = "≥" if low < high else ""
    return [(f"{sign}{edge:.4g}", count) for edge, count in zip(edges, counts, strict=True)]
