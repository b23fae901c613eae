"""The optional libraries, which extras such as `pip install ".[reports]"` add.

Statistical tests need scipy, figures need matplotlib, and automorphisms in the Hamming distance
need igraph. The rest of patui works without them.
"""

import importlib
import importlib.util
from types import ModuleType

from patui.errors import PatuiError

_EXTRAS = {"scipy": "reports", "matplotlib": "reports", "igraph": "symmetry"}
"""The extra that installs each library."""


class MissingExtraError(PatuiError):
    """An optional library is not installed."""

    def __init__(self, library: str, purpose: str) -> None:
        super().__init__(
            f"{purpose} need {library}, which is not installed. "
            f'In patui\'s folder, run: pip install ".[{_EXTRAS[library]}]"'
        )


def require(module: str, purpose: str) -> ModuleType:
    """Import and return an optional module, or raise an error that says how to install it.

    `purpose` begins that message, and is a plural such as "Figures".
    """
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(module.partition(".")[0], purpose) from error


def check_installed(library: str, purpose: str) -> None:
    """Raise as `require` does, but import nothing, for a library that another process will use."""
    try:
        found = importlib.util.find_spec(library)
    except ImportError:
        found = None
    if found is None:
        raise MissingExtraError(library, purpose)
