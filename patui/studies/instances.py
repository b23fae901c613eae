"""Reading a study's list of instances, each of which is a length n and a distance d."""

import re

from patui.codes.instance import Instance
from patui.errors import InputError
from patui.metrics import HAMMING, Metric

_INSTANCE = re.compile(
    r"(?P<first>\d{1,6})(?:-(?P<last>\d{1,6}))?[,:](?:(?P<d>\d{1,6})|n(?:-(?P<gap>\d{1,6}))?)"
)
_EXAMPLES = "such as 7,5 or 6-10,n-2"


def parse_instances(value: object, metric: Metric = HAMMING) -> list[Instance]:
    """Return the distinct instances, sorted, from a list or text like `7,5 8,6` or `6-10,n-2`."""
    text = " ".join(map(str, value)) if isinstance(value, list | tuple) else str(value or "")
    text = re.sub(r"\)\s*,|[();]", " ", text.lower())
    entries = re.sub(r"\s*([,:-])\s*", r"\1", text).split()
    if not entries:
        raise InputError(f"A study needs at least one instance N,D, {_EXAMPLES}.")
    return sorted({each for entry in entries for each in _expand(entry, metric)})


def _expand(entry: str, metric: Metric) -> list[Instance]:
    """Return the instances of one entry, such as (6,4), (7,5) and (8,6) for `6-8,n-2`."""
    match = _INSTANCE.fullmatch(entry)
    if match is None:
        raise InputError(f"An instance is N,D, {_EXAMPLES}, not {entry!r}.")
    lengths = range(int(match["first"]), int(match["last"] or match["first"]) + 1)
    if not lengths:
        raise InputError(f"The range of n in {entry!r} runs backwards.")
    gap = int(match["gap"] or 0)
    return [Instance(n, int(match["d"] or n - gap), metric=metric) for n in lengths]
