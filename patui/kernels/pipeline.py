"""Numba's compiler, without the work that patui's kernels do not need.

Numba optimises every function that it compiles, three times over, and turns it into machine code.
It then does all that again inside each caller. Here a function that a kernel calls stays as LLVM
code, and the kernel that Python calls is optimised once, with everything that it uses. Like
`dispatcher.py`, this relies on numba's internals.
"""

from types import SimpleNamespace
from typing import Any

import llvmlite.binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_UNUSED_PASSES = ("inline_closure_likes", "nopython_rewrites")
"""Numba's passes for closures and array expressions, which no kernel has."""


class _KernelLibrary(JITCodeLibrary):  # type: ignore[misc]
    """The LLVM code of a kernel that Python calls."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == llvm.Linkage.linkonce_odr:
                function.linkage = "internal"  # so its unused arguments can be left out
        tuning = llvm.create_pipeline_tuning_options(speed_level=3)
        tuning.loop_vectorization = True
        tuning.loop_unrolling = False  # most loops are over one short word, and gain nothing
        builder = llvm.create_pass_builder(self._codegen._tm, tuning)
        builder.getModulePassManager().run(self._final_module, builder)


class _CalleeLibrary(_KernelLibrary):
    """The LLVM code of a function that only kernels call. It never becomes machine code itself."""

    @property
    def codegen(self) -> Any:
        """A stand-in, since numba would store a pointer in machine code that does not exist."""
        return SimpleNamespace(set_env=lambda name, environment: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "linkonce_odr"  # so that the caller drops it once it is inlined
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class LeanCompiler(Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [step for step in pipeline.passes if step[0].name() not in _UNUSED_PASSES]
        pipeline.finalize()
        return [pipeline]

    def compile_extra(self, function: Any) -> Any:
        kind = _CalleeLibrary if self.state.flags.no_cpython_wrapper else _KernelLibrary
        self.state.library = kind(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


def check_pipeline() -> None:
    """Raise an error if numba lacks something that is replaced here."""
    for ours in (_KernelLibrary, _CalleeLibrary, LeanCompiler):
        for name in (name for name in vars(ours) if not name.startswith(("__", "_abc"))):
            getattr(ours.__base__, name)
