"""The decorators that compile patui's inner loops with numba. A compiled function is a kernel.

A kernel releases the GIL, so that the app stays responsive and threads run side by side. It never
allocates: callers pass the buffers in. That lets numba leave out reference counting, which would
otherwise cost more than the work itself in a small function that takes arrays.

Importing this module imports numba, which is slow. So nothing that `--help` or the app's first
screen needs may import it.
"""

import warnings
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from patui.errors import PatuiError

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {"nopython": True, "nogil": True, "error_model": "numpy"}

if numba.config.DISABLE_JIT:
    raise PatuiError(
        "NUMBA_DISABLE_JIT is set, but this needs compiled code: patui's kernels use machine "
        "instructions that Python cannot run. Unset it, and try again."
    )

try:
    from patui.kernels.dispatcher import check_internals, dispatch

    check_internals(**_OPTIONS)
except Exception as error:  # it relies on numba's internals, which may change in any way
    warnings.warn(
        f"patui cannot keep compiled code with numba {numba.__version__} ({error}), so it compiles "
        "at every start and may search more slowly. Results are the same. Upgrade patui, or "
        "install an earlier numba.",
        stacklevel=1,
    )

    def dispatch(function: Callable[..., Any], **options: Any) -> Any:
        return numba.jit(**options)(function)


def kernel(function: Function) -> Function:
    """Compile `function` on its first call, and keep the machine code for later runs."""
    return cast(Function, dispatch(function, **_OPTIONS))


def inlined(function: Function) -> Function:
    """Like `kernel`, but the function's code is inlined into the kernels that call it."""
    return cast(Function, dispatch(function, **_OPTIONS, forceinline=True))


def spliced(function: Function) -> Function:
    """Like `inlined`, for a function that returns a view of an array.

    Numba allows that only if it pastes the function into its caller, which is slow to compile.
    """
    return cast(Function, dispatch(function, **_OPTIONS, inline="always"))
