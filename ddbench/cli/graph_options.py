"""Options shared by every command that reads graph files."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from ddbench.formats.registry import FORMATS

FormatOption = Annotated[
    str | None,
    typer.Option(
        "--format",
        metavar="NAME",
        help=f"Read graph files as this format instead of detecting it: {', '.join(FORMATS)}.",
    ),
]

ComplementOption = Annotated[
    bool,
    typer.Option(
        "--complement",
        help="Use the complement of each graph, whose independent sets are the file's cliques.",
    ),
]

WeightedOption = Annotated[
    bool,
    typer.Option(
        "--weighted", help="Use each graph's vertex weights; it is an error to have none."
    ),
]

# Text and not a path, because it may also be an attribute or a rule.
WeightsOption = Annotated[
    str | None,
    typer.Option(
        "--weights",
        metavar="FILE",
        help="Take vertex weights from this file of vertices and weights, from the attribute of "
        "this name, or from a rule: mod:200 or uniform:1:100.",
    ),
]

KnownOption = Annotated[
    list[Path] | None,
    typer.Option(
        "--known",
        metavar="FILE.csv",
        help="Your own values, in the columns instance and optimum, or best if not proven.",
    ),
]
