"""`ddbench compile`."""

from __future__ import annotations

from typing import Unpack

from ddbench.api.options import CompileOptions
from ddbench.cli.options import with_flags


@with_flags(CompileOptions)
def compile(**options: Unpack[CompileOptions]) -> None:
    """Build every kernel now, so that no later solve waits for the compiler.

    Kernels are specific to the processor: run this on the kind of machine that will use them.

    \b
    Example:
      ddbench compile --most-vertices 320
    """
    from ddbench.api.compile import compile_kernels

    print(f"{compile_kernels(**options)} groups of kernels are ready")
