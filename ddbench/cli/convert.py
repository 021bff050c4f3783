"""`ddbench convert`: write a graph in another format."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Unpack

import typer

from ddbench.api.options import Reading
from ddbench.cli.options import ForceOption, with_flags
from ddbench.formats.registry import WRITERS


@with_flags(Reading)
def convert(
    file: Annotated[
        Path,
        typer.Argument(metavar="FILE", help="The graph file to read, or - for standard input."),
    ],
    out: Annotated[
        Path,
        typer.Argument(metavar="OUT", help="The file to write; .gz, .bz2 or .xz compresses it."),
    ],
    to: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help=f"The format to write, if OUT's extension does not say: {', '.join(WRITERS)}.",
        ),
    ] = None,
    labels: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Also write the vertices' labels, one on each line."),
    ] = None,
    force: ForceOption = False,
    **options: Unpack[Reading],
) -> None:
    """Write a graph in the format that another solver wants.

    \b
    Examples:
      ddbench convert keller4.clq keller4.graph
      ddbench convert friends.csv friends.txt --to pace --labels names.txt
      ddbench convert keller4.clq keller4-weighted.clq --weights mod:200
    """
    from ddbench.api.write_graph import write_graph

    write_graph(file, out, to=to, labels=labels, force=force, **options)
