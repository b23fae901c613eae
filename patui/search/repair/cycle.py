"""Choosing the cyclic symmetry that `repair` starts with. This compiles nothing."""

from patui.limits import MAX_LENGTH
from patui.search.options import count
from patui.search.protocol import Problem

CYCLE = count(
    "cycle",
    "Keep a cyclic symmetry of this order, or none for 1. Chosen for the instance if left out.",
    1,
    MAX_LENGTH,
)

# A search with a symmetry starts from nothing. It soon passes a given code only if that is small,
# and well below what searches reach, which is about ten times the Gilbert-Varshamov bound.
_LARGEST_START, _WEAK_START_FACTOR = 2000, 4


def first_cycle(problem: Problem) -> int:
    """Return the order of the symmetry to start with, or 1 for none.

    The user may give it. Otherwise, in the rank metrics the best cycle has the largest odd length
    that fits. It pays if a good code has room for a few dozen orbits. In the Hamming distance
    `orbit` finds far better groups.
    """
    if given := problem.options.get(CYCLE.name):
        return int(given)
    instance, start = problem.instance, problem.start
    n, metric = instance.n, instance.metric
    cycle, least = n - 1 + n % 2, metric.gilbert_varshamov(n, instance.d)
    weak_start = start is None or start.size < min(_LARGEST_START, _WEAK_START_FACTOR * least)
    return cycle if metric.is_rank and instance.d > 2 and 2 * least >= cycle and weak_start else 1
