"""`ddbench convert`: write a graph in another format."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Unpack

from typer import Argument

from ddbench.api.options import WriteOptions
from ddbench.cli.options import GraphFile, with_flags


@with_flags(WriteOptions)
def convert(
    file: GraphFile,
    out: Annotated[Path, Argument(help="The file to write; .gz, .bz2 or .xz compresses it.")],
    **options: Unpack[WriteOptions],
) -> None:
    """Write a graph, or its ILP or formula, in the format that another solver wants.

    \b
    Examples:
      ddbench convert keller4.clq keller4.graph
      ddbench convert friends.csv friends.txt --to pace --labels names.txt
      ddbench convert keller4.clq keller4-weighted.clq --weights mod:200
      ddbench convert keller4.clq keller4.lp --problem clique
    """
    from ddbench.api.write_graph import write_graph

    write_graph(file, out, **options)
