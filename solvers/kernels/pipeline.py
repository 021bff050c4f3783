"""Numba's compiler, less the work that kernels do not need."""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

from numba.core import codegen, compiler, lowering, typed_passes
from numba.core.compiler_machinery import register_pass

from ddbench.solvers.kernels.checks import CheckedLower
from ddbench.solvers.kernels.mode import CHECKED

# These serve closures and array expressions, which kernels go without.
_NEEDLESS_PASSES = "inline_closure_likes", "nopython_rewrites"


class _PartLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """LLVM code that is only ever linked into a kernel.

    Numba optimises every function and makes machine code of it, and then does both again in each
    caller. Here that work is left to the kernel.
    """

    codegen = SimpleNamespace(set_env=lambda name, env: None)  # there is no machine code to tell

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


@register_pass(mutates_CFG=True, analysis_only=False)
class _Lowering(typed_passes.NativeLowering):  # type: ignore[misc]
    _name = "ddbench_lowering"
    lowering_class = CheckedLower if CHECKED else lowering.Lower

    def run_pass(self, state: Any) -> Any:
        if state.flags.no_cpython_wrapper:
            state.library = _PartLibrary(state.targetctx.codegen(), state.func_id.func_qualname)
        return super().run_pass(state)


class Pipeline(compiler.CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        pipeline = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [
            (_Lowering if step is typed_passes.NativeLowering else step, title)
            for step, title in pipeline.passes
            if step.name() not in _NEEDLESS_PASSES
        ]
        pipeline.finalize()
        return [pipeline]
