"""`ddbench compile`."""

from __future__ import annotations

from typing import Annotated

from typer import Option


def compile(
    jobs: Annotated[
        int | None, Option(metavar="N", help="Compilations at a time.  [default: one a core]")
    ] = None,
    most_vertices: Annotated[
        int | None, Option(metavar="N", help="Leave out what only larger graphs need.")
    ] = None,
    weighted: Annotated[
        bool, Option("--weighted", help="Also build those for vertex weights.")
    ] = False,
) -> None:
    """Build every kernel now, so that no later solve waits for the compiler.

    Kernels are specific to the processor: run this on the kind of machine that will use them.

    \b
    Example:
      ddbench compile --most-vertices 320
    """
    from ddbench.api.compile import compile_kernels

    groups = compile_kernels(jobs=jobs, most_vertices=most_vertices, weighted=weighted)
    print(f"{groups} groups of kernels are ready")
