"""`ddbench label`: turn graphs into a data set for learning."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Unpack

from typer import Argument, Exit, Option

from ddbench.api.options import LabelOptions
from ddbench.cli.console import note
from ddbench.cli.options import with_flags
from ddbench.cli.signals import StopRequests


@with_flags(LabelOptions)
def label(
    paths: Annotated[list[Path], Argument(metavar="PATH...", help="Graph files or folders.")],
    out: Annotated[Path, Option(metavar="DIR", help="The folder for the data set.")],
    **options: Unpack[LabelOptions],
) -> None:
    """Write a data set for learning: graphs, features, optima, and each vertex's share of them.

    Stop it at any time: the same command again does only what is missing.

    \b
    Example:
      ddbench label instances/generated --out data --time-limit 60 --jobs 4
    """
    from ddbench.api.label import labelled

    with StopRequests() as requests:
        requests.listen(interrupt=True)
        table, problems = labelled(paths, out, options)
    proven, counted = table[["optimum", "count"]].count()
    print(f"wrote {len(table):,} graphs to {out}: {proven:,} with optimum, {counted:,} with shares")
    for problem in problems:
        note(problem)
    if problems:
        raise Exit(1)
