"""`ddbench generate`: write random graphs and their manifest."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Unpack

from typer import Option

from ddbench.api.options import GenerateOptions
from ddbench.cli.options import with_flags
from ddbench.core import defaults
from ddbench.report.text import plural, printable


@with_flags(GenerateOptions)
def generate(
    suite: Annotated[
        str | None, Option(metavar="NAME", help="One that 'ddbench suites' lists.  [default: demo]")
    ] = None,
    out: Annotated[Path, Option(help="The folder to add the graphs to.")] = defaults.GRAPHS,
    **options: Unpack[GenerateOptions],
) -> None:
    """Write graphs of the paper's ten families or of others, as DIMACS files with a manifest.

    Name a suite, or give lists of families, sizes and densities to get every combination.

    \b
    Examples:
      ddbench generate --suite paper-test
      ddbench generate --families ER,WSBA --sizes 100,150 --densities 20,30 --count 5
      ddbench generate --families KING --sides 70 --filling 0.8
      ddbench generate --families RB --sizes 450,595,760
      ddbench generate --families ER --weights uniform:1:100
    """
    from ddbench.api.generate import generate

    graphs = generate(suite, out=out, **options)
    kept = len(graphs) - graphs.written
    also = f" ({kept:,} already there)" if kept else ""
    noun = "instance" if isinstance(graphs, list) else "graph"
    print(f"Wrote {plural(graphs.written, noun)} to {printable(str(out))}{also}")
