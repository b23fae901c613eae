"""Build, check and use permutation codes.

The names in `__all__` are the public API; every submodule is internal. They are imported on first
use, so that the command line and the app start quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from patui.errors import InputError, PatuiError
from patui.version import __version__

if TYPE_CHECKING:
    from patui.api import bounds, build, design, load, save
    from patui.channel.coding import decode, encode
    from patui.channel.nearest import nearest
    from patui.channel.simulation import simulate
    from patui.codes.code import Code
    from patui.known.bounds import Bounds
    from patui.known.named import construct
    from patui.search.runner import Result

__all__ = [
    "Bounds",
    "Code",
    "InputError",
    "PatuiError",
    "Result",
    "__version__",
    "bounds",
    "build",
    "construct",
    "decode",
    "design",
    "encode",
    "load",
    "nearest",
    "save",
    "simulate",
]

_HOMES = {
    "patui.api": ("bounds", "build", "design", "load", "save"),
    "patui.channel.coding": ("decode", "encode"),
    "patui.channel.nearest": ("nearest",),
    "patui.channel.simulation": ("simulate",),
    "patui.known.bounds": ("Bounds",),
    "patui.known.named": ("construct",),
    "patui.codes.code": ("Code",),
    "patui.search.runner": ("Result",),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'patui' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
