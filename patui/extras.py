"""Importing the optional libraries that `pip install ".[reports]"` adds.

Statistical tests need scipy, and figures need matplotlib. The rest of patui works without them.
"""

import importlib
from types import ModuleType

from patui.errors import PatuiError


class MissingExtraError(PatuiError):
    """A library of the `reports` extra is not installed."""


def require(module: str, purpose: str) -> ModuleType:
    """Import and return an optional module, or raise an error that says how to install it.

    `purpose` begins that message, and is a plural such as "Figures".
    """
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} need {module.partition('.')[0]}, which is not installed. "
            'In patui\'s folder, run: pip install ".[reports]"'
        ) from error
