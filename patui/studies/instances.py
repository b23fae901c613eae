"""Lists of instances as people type them: `7,5 8,6`, or `6-10,n-2` for five at once."""

import re

from patui.codes.instance import Instance
from patui.errors import InputError

_INSTANCE = re.compile(
    r"(?P<first>\d{1,6})(?:-(?P<last>\d{1,6}))?[,:](?:(?P<d>\d{1,6})|n(?:-(?P<gap>\d{1,6}))?)"
)
_EXAMPLES = "such as 7,5 or 6-10,n-2"


def parse_instances(value: object) -> list[Instance]:
    """The distinct instances, in order, from text or a list of texts."""
    text = " ".join(map(str, value)) if isinstance(value, list | tuple) else str(value or "")
    text = re.sub(r"\)\s*,|[();]", " ", text.lower())
    entries = re.sub(r"\s*([,:-])\s*", r"\1", text).split()
    if not entries:
        raise InputError(f"A study needs at least one instance N,D, {_EXAMPLES}.")
    return sorted({each for entry in entries for each in _expand(entry)})


def _expand(entry: str) -> list[Instance]:
    match = _INSTANCE.fullmatch(entry)
    if match is None:
        raise InputError(f"An instance is N,D, {_EXAMPLES}, not {entry!r}.")
    lengths = range(int(match["first"]), int(match["last"] or match["first"]) + 1)
    if not lengths:
        raise InputError(f"The range of n in {entry!r} runs backwards.")
    return [Instance(n, int(match["d"] or n - int(match["gap"] or 0))) for n in lengths]
