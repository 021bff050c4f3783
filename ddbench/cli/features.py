"""`ddbench features`: the paper's 17 features of each graph."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Unpack

from typer import Argument, Option

from ddbench.api.options import OutputOptions
from ddbench.cli.console import note
from ddbench.cli.options import with_flags


@with_flags(OutputOptions)
def features(
    paths: Annotated[list[Path], Argument(metavar="PATH...", help="Graph files or folders.")],
    out: Annotated[Path | None, Option(metavar="FILE.csv", help="Write to this file.")] = None,
    **options: Unpack[OutputOptions],
) -> None:
    """Compute the paper's 17 graph features, as CSV with a row for each graph.

    No feature depends on vertex weights.

    \b
    Example:
      ddbench features instances/generated --out features.csv
    """
    from ddbench.api.features import features
    from ddbench.report.render.csv import frame_to_csv

    table = features(paths, out=out, **options)
    if out is None:
        print(frame_to_csv(table), end="")
    else:
        note(f"wrote {out}")
