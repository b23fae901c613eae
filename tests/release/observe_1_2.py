"""What release 1.2 added to the things that a program can see of patui.

`python -m tests.release.observe_1_2 > tests/release/1.2.json`, with that release installed,
recorded the pins. They are never edited: a later release is pinned in a file of its own.
"""

import contextlib
import json
import os
import sys
import tempfile
from pathlib import Path

import patui
from tests.release import observe_1_1
from tests.release.observe_1_1 import AFFINE, ALTERNATING_12, SQUARE, numbering


def interleaved(first, second, **positions):
    factors = [{"times": 1, "of": first}, {"times": 1, "of": second}]
    return {"kind": "interleaved product", "factors": factors, "positions": positions}


def rational(q, degree, *steps):
    return {"kind": "field maps", "q": q, "infinity": 1, "steps": list(steps), "degree": degree}


BY_SUM = interleaved(SQUARE, AFFINE, kind="power sums", modulus=9, sums=[2])
DEFINITIONS = {
    "interleaved by one sum": BY_SUM,
    "interleaved by two sums": interleaved(
        BY_SUM, ALTERNATING_12, kind="power sums", modulus=23, sums=[1, 5]
    ),
    "interleaved by a linear code": interleaved(
        SQUARE, AFFINE, kind="linear", basis=["f", "33", "55", "ff"], offset="101"
    ),
    **{f"degree 4 over GF({q})": rational(q, 4) for q in (11, 16, 27, 37)},
    **{f"degree 5 over GF({q})": rational(q, 5) for q in (13, 16, 25)},
    "degree 4, shortened": rational(17, 4, "shortened"),
}


def definitions():
    def load(definition):
        Path("code.json").write_text(json.dumps({"definition": definition}))
        return patui.load("code.json")

    return {name: numbering(load(definition)) for name, definition in DEFINITIONS.items()}


SURFACE = observe_1_1.SURFACE
"""These may gain entries, and never lose one."""

if __name__ == "__main__":
    pins = {}
    for look in (definitions, *SURFACE):
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            os.environ["PATUI_DB"] = str(Path(folder, "patui.db"))
            pins[look.__name__] = look()
    json.dump(pins, sys.stdout, indent=1)
    print()
