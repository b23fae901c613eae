"""Build, check and use permutation codes.

A permutation code is a set of permutations of 0..n-1, called words, in which every two words are
at least a distance d apart.

- `build` searches for a large code, `design` picks one of a given size, and `construct` makes one
  from a formula. `bounds` says how large a code can be.
- `Code` holds the words and measures their distance. `load` and `save` read and write files.
- `Code.automorphisms` finds a code's group, and `equivalent` an isometry between two codes.
- `encode`, `decode` and `nearest` send data with a code, and `simulate` estimates its error rate.
- `fitness`, `mutation`, `crossover` and `policy` mark a function of your own for `build` to use.

The names in `__all__` are the public API; every submodule is internal. They are imported on first
use, so that the command line and the app start quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from patui.errors import InputError, PatuiError
from patui.version import __version__

if TYPE_CHECKING:
    from patui.api import (
        bounds,
        build,
        construct,
        decode,
        design,
        encode,
        equivalent,
        load,
        nearest,
        save,
        simulate,
    )
    from patui.channel.outcomes import Nearest
    from patui.channel.rates import ErrorRate
    from patui.codes.code import Code
    from patui.codes.isometries.automorphisms import Automorphisms
    from patui.codes.isometries.equivalence import Isometry
    from patui.known.bounds import Bounds
    from patui.search.plugins.decorators import crossover, fitness, mutation, policy
    from patui.search.runner import Result

__all__ = [
    "Automorphisms",
    "Bounds",
    "Code",
    "ErrorRate",
    "InputError",
    "Isometry",
    "Nearest",
    "PatuiError",
    "Result",
    "__version__",
    "bounds",
    "build",
    "construct",
    "crossover",
    "decode",
    "design",
    "encode",
    "equivalent",
    "fitness",
    "load",
    "mutation",
    "nearest",
    "policy",
    "save",
    "simulate",
]

_MODULES = {
    "Automorphisms": "patui.codes.isometries.automorphisms",
    "Bounds": "patui.known.bounds",
    "Code": "patui.codes.code",
    "ErrorRate": "patui.channel.rates",
    "Nearest": "patui.channel.outcomes",
    "Isometry": "patui.codes.isometries.equivalence",
    "Result": "patui.search.runner",
    **dict.fromkeys(
        ("crossover", "fitness", "mutation", "policy"), "patui.search.plugins.decorators"
    ),
}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'patui' has no attribute {name!r}")
    return getattr(import_module(_MODULES.get(name, "patui.api")), name)


def __dir__() -> list[str]:
    return __all__
