"""Codes for rank modulation."""

from collections.abc import Iterator

import numpy as np

from patui.known.constructions.recipe import Listed, Recipe
from patui.metrics import Metric


def opposites(metric: Metric, n: int) -> Iterator[Recipe]:
    words = np.array([range(n), range(n)[::-1]], np.uint8)
    name = "a word and its reverse"
    yield Listed(
        n=n, d=metric.diameter(n), size=2, name=name, metric=metric, make=lambda m: words[:m]
    )
