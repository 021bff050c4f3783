"""`ddbench draw`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Literal, Unpack

import typer

from ddbench.api.options import OutputOptions
from ddbench.cli.options import with_flags


@with_flags(OutputOptions)
def draw(
    file: Annotated[
        Path, typer.Argument(help="A graph of up to 64 vertices, or another instance as small.")
    ],
    kind: Annotated[
        Literal["exact", "relaxed", "restricted"], typer.Option(help="The kind of diagram.")
    ] = "relaxed",
    width: Annotated[int, typer.Option(help="Most nodes in a layer, unless exact.")] = 2,
    cutset: Annotated[
        Literal["frontier", "lel"], typer.Option(help="The cutset to mark.")
    ] = "frontier",
    order: Annotated[
        Literal["min", "input"], typer.Option(help="The solver's MIN order, or the file's own.")
    ] = "min",
    out: Annotated[
        Path | None, typer.Option(help="The file to write. Default: NAME-KIND.dot and .svg here.")
    ] = None,
    **options: Unpack[OutputOptions],
) -> None:
    """Draw the decision diagram of a small graph or model, as DOT and (with Graphviz) SVG.

    \b
    Example:
      ddbench draw graph.dimacs --kind relaxed --width 2
    """
    from ddbench.api.diagram import diagram

    compiled = diagram(file, kind, width, cutset=cutset, order=order, **options)
    name = "stdin" if file == Path("-") else file.stem
    for written in compiled.save(out or f"{name}-{kind}.dot", force=options["force"]):
        print(written)
