"""`ddbench check`: verify a solution from anywhere."""

from __future__ import annotations

from json import dumps
from pathlib import Path
from typing import Annotated, Unpack

from typer import Argument, Exit

from ddbench.api.options import CheckOptions
from ddbench.cli.console import note
from ddbench.cli.options import AsJson, with_flags
from ddbench.report.text import printable


@with_flags(CheckOptions)
def check(
    graph: Annotated[Path, Argument(help="A graph, or another instance.")],
    solution: Annotated[
        Path, Argument(help="A file of vertices, or of a 0 or 1 for each; - for standard input.")
    ],
    json: AsJson = False,
    **options: Unpack[CheckOptions],
) -> None:
    """Verify a solution, and compare it with the known optimum.

    The exit code is 0 if it is valid, and 1 if it is not or if it contradicts a known optimum.

    \b
    Examples:
      ddbench check graph.dimacs set.txt
      ddbench check vc-exact_001.gr cover.txt --problem cover
      ddbench check stops.txt tour.txt --problem tsptw
    """
    from ddbench.api.check import check

    verdict = check(graph, solution, **options)
    facts = dict(vars(verdict))
    if verdict.weight is None:
        del facts["weight"]
    print(dumps(facts, default=str) if json else printable(verdict.message), flush=True)
    for line in verdict.contradictions:
        note(line)
    if verdict.contradictions or not verdict.valid:
        raise Exit(1)
