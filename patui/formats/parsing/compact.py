"""Reading a compact export, which holds a group and one word of each orbit in place of the words.

Both its forms, JSON and the GAP certificate, are rewritten as the JSON of a definition, which the
reader then builds and checks as it does any other. The certificate's script is never run.
"""

import json
import re
from typing import Any

from patui.errors import InputError
from patui.limits import check_length

_EXPORTED_GROUP = re.compile(r'"(?<!\\")group"\s*:\s*\{\s*"order"')
_WORDS = re.compile(r'"(?<!\\")(?:words|definition)"\s*:')
_CERTIFICATE = re.compile(r"_certificate\s*:=\s*rec\(")
_RECORD = re.compile(
    r"""\s* metric \s*:=\s* "(?P<metric>\w+)", \s* n \s*:=\s* (?P<n>\d+),
        \s* size \s*:=\s* (?P<size>\d+), \s* d \s*:=\s* (?P<d>\d+),
        \s* order \s*:=\s* (?P<order>\d+),
        \s* generators \s*:=\s* \[ (?P<generators>[\d\s,()]*) \],
        \s* representatives \s*:=\s* (?P<representatives>[\d\s,\[\]]*) \)""",
    re.VERBOSE,
)


def as_definition(text: str) -> str:
    """Return a compact export as the JSON of a definition, and any other text unchanged."""
    try:
        if start := _CERTIFICATE.search(text):
            stated = _from_certificate(_RECORD.match(text, start.end()))
        elif '"patui"' in text and not _WORDS.search(text) and _EXPORTED_GROUP.search(text):
            stated = json.loads(text[text.index("{") : text.rindex("}") + 1])
        else:
            return text
        group = stated.pop("group")
        return json.dumps(stated | {"definition": {"kind": "orbits", **group}})
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError):
        raise InputError("Its group and representatives are damaged or cut short.") from None


def _from_certificate(record: re.Match[str] | None) -> dict[str, Any]:
    if record is None:
        raise ValueError
    n, size, d, order = (int(record[key]) for key in ("n", "size", "d", "order"))
    check_length(n)
    products = re.findall(r"(?:\([^()]*\)\s*)+", record["generators"])
    words = [[symbol - 1 for symbol in word] for word in json.loads(record["representatives"])]
    group = {
        "order": order,
        "generators": [_images(product, 2 * n) for product in products],
        "representatives": words,
    }
    return {"metric": record["metric"], "n": n, "size": size, "d": d, "group": group}


def _images(product: str, degree: int) -> list[int]:
    """Return the images, from 0, under a product of disjoint cycles on the points from 1."""
    images = list(range(degree))
    for cycle in product.split(")"):
        points = [int(point) - 1 for point in re.findall(r"\d+", cycle)]
        for point, image in zip(points, points[1:] + points[:1], strict=True):
            images[point] = image
    return images
