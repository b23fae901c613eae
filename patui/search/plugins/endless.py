"""A way out of a plug-in that never returns.

Python cannot interrupt compiled code. So a search with plug-ins does each slice on a thread of its
own, and the caller, which only waits, can still answer Ctrl-C or a request to stop.

The thread that is left behind should not keep a core busy. So a plug-in is compiled with a test of
a flag in its loops, and fails once the flag is set. An innermost `for` loop has no test, since it
ends by itself and the test would stop the compiler from vectorising it.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any

from llvmlite import ir as llvm
from numba import types
from numba.core import ir
from numba.core.analysis import compute_cfg_from_blocks
from numba.core.compiler import Compiler
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.untyped_passes import FixupArgs
from numba.extending import intrinsic

FLAG = "__patui_flag__"
"""The global variable, of a function to compile, that holds the address of its flag."""

_POLL_SECONDS = 0.05  # how often the waiting thread looks for a request to stop
_USUAL_SECONDS = 0.2  # five times as long as a slice should take
_GRACE_SECONDS = 1.5  # after a stop, which is then still obeyed within 2 s


def finishes(work: Callable[[], None], stop: threading.Event, give_up: Callable[[], None]) -> bool:
    """Do the work on another thread, and return whether it ended.

    If `stop` is set or the wait is interrupted, the work gets a little longer. If it still has not
    ended, `give_up` is called, and the thread is left to itself.
    """
    outcome: Future[None] = Future()

    def attempt() -> None:
        try:
            work()
        except BaseException as error:
            outcome.set_exception(error)
        else:
            outcome.set_result(None)

    try:
        threading.Thread(target=attempt, name="patui-plug-in", daemon=True).start()
        if not wait([outcome], _USUAL_SECONDS).done:
            linger(outcome, stop)
    finally:
        try:
            wait([outcome], _GRACE_SECONDS)
        finally:
            if not (ended := outcome.done()):
                give_up()
    if ended:
        outcome.result()
    return ended


def linger(outcome: Future[None], stop: threading.Event) -> None:
    """Wait for work that is overdue, until it ends or `stop` is set."""
    while not (stop.is_set() or wait([outcome], _POLL_SECONDS).done):
        pass


def _test_flag(_typing: Any, address: Any) -> Any:
    """In compiled code, raise an error if the integer at this address is not 0."""

    def emit(context: Any, builder: Any, _signature: Any, args: Any) -> Any:
        integer = llvm.IntType(64)
        place = builder.inttoptr(args[0], integer.as_pointer())
        flag = builder.load_atomic(place, "monotonic", 8, typ=integer)
        with builder.if_then(builder.icmp_signed("!=", flag, integer(0)), likely=False):
            context.call_conv.return_user_exc(builder, TimeoutError, ("it was given up",))
        return context.get_dummy_value()

    return types.none(types.int64), emit


_TEST_FLAG = intrinsic(_test_flag)


@register_pass(mutates_CFG=False, analysis_only=False)
class _TestFlagInLoops(FunctionPass):  # type: ignore[misc]
    """A compiler pass that puts a test of the flag at the top of each loop that needs one."""

    _name = "patui_test_flag_in_loops"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        function = state.func_ir
        loops = compute_cfg_from_blocks(function.blocks).loops()
        for header, loop in loops.items():
            block = function.blocks[header]
            if any(block.find_exprs("iternext")) and loops.keys() & loop.body == {header}:
                continue
            at = block.loc
            test, address, nothing = (block.scope.make_temp(at) for _ in range(3))
            block.body[:0] = [
                ir.Assign(ir.Global("test_flag", _TEST_FLAG, at), test, at),
                ir.Assign(ir.Const(state.func_id.func.__globals__[FLAG], at), address, at),
                ir.Assign(ir.Expr.call(test, [address], (), at), nothing, at),
            ]
        return True


class StoppableCompiler(Compiler):  # type: ignore[misc]
    """Numba's usual compiler, with a test of the function's flag in its loops."""

    def define_pipelines(self) -> list[Any]:
        (pipeline,) = super().define_pipelines()
        pipeline.add_pass_after(_TestFlagInLoops, FixupArgs)
        pipeline.finalize()
        return [pipeline]
