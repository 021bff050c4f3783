"""`ddbench report`: tables, figures and statistics from stored runs."""

from __future__ import annotations

import os
import shlex
import sys
from pathlib import Path
from typing import Annotated, Unpack

import typer

from ddbench.api.report_options import ReportOptions
from ddbench.cli.console import note
from ddbench.cli.options import with_flags
from ddbench.core import defaults


@with_flags(ReportOptions)
def report(
    results: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[RESULTS...]", help="Result folders or files.  [default: results]"),
    ] = None,
    out: Annotated[Path, typer.Option(help="Folder to write to.")] = Path("reports/latest"),
    **options: Unpack[ReportOptions],
) -> None:
    """Turn stored runs into tables, figures and statistics.

    Prints the main tables and a verdict, and writes the full report. Exact solvers are judged by
    their time to a proof, as in the paper's Table 6, and heuristics by their solutions.
    Solvers are compared on the instances that all of them ran, so an experiment can be reported
    while it runs.

    \b
    Examples:
      ddbench report
      ddbench report results more-results --paper --format latex --out paper/results
    """
    # Spare threads only spin on such small matrices, and would disturb a running experiment.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from ddbench.api.report import make_report

    made = make_report(results or defaults.RESULTS, **options)
    for part in made, *made.parts.values():
        part.commands.append(shlex.join(["ddbench", *sys.argv[1:]]))
    # Files come first, as printing to a closed pipe ends the command.
    written = made.write(out, force=options["force"])
    print(made, end="", flush=True)
    note(f"wrote {', '.join(written)} in {out}")
    if made.contradictions:
        raise typer.Exit(1)
