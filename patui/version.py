"""The one place that holds patui's version. It is among the first modules to be imported."""

import time

__version__ = "1.3.0.dev0"

IMPORTED_AT = time.time()
"""When this process began to import patui. A file that changed later may be of another version."""
