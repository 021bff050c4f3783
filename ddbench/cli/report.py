"""`ddbench report`: tables, figures and statistics from stored runs."""

from __future__ import annotations

import os
import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from ddbench.cli.console import comma_list, note
from ddbench.cli.options import ForceOption, KnownOption
from ddbench.core import defaults


def report(
    results: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[RESULTS...]", help="Result folders or files.  [default: results]"),
    ] = None,
    format: Annotated[
        str, typer.Option(metavar="LIST", help="Any of md, latex, csv, html, png and aslib.")
    ] = "md,latex,csv,html",
    out: Annotated[Path, typer.Option(help="Folder to write to.")] = Path("reports/latest"),
    solvers: Annotated[str, typer.Option(metavar="LIST", help="Report these solvers only.")] = "",
    groups: Annotated[str, typer.Option(metavar="LIST", help="Report these groups only.")] = "",
    problem: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Report this problem only.  [default: each, apart]"),
    ] = None,
    weighted: Annotated[
        bool | None,
        typer.Option(
            "--weighted/--unweighted",
            help="Report these runs only.  [default: both, apart]",
            show_default=False,
        ),
    ] = None,
    names: Annotated[
        list[str] | None,
        typer.Option("--name", metavar="SPEC=TEXT", help="What to call a solver. Repeatable."),
    ] = None,
    baseline: Annotated[
        str | None,
        typer.Option(
            metavar="SPEC", help="The solver on Figure 7's vertical axis.  [default: the first]"
        ),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Score the runs as if stopped at S seconds.")
    ] = None,
    shift: Annotated[
        float, typer.Option(metavar="S", help="Shift of the geometric mean, in seconds.")
    ] = 1.0,
    noise_floor: Annotated[
        float, typer.Option(metavar="S", help="Times below S seconds are too short to compare.")
    ] = 0.1,
    target: Annotated[
        float,
        typer.Option(metavar="PERCENT", help="Share of the best known size, for time to target."),
    ] = 100.0,
    heuristics: Annotated[
        str,
        typer.Option(metavar="LIST", help="Judge these by solutions.  [default: from the runs]"),
    ] = "",
    exact: Annotated[
        str,
        typer.Option(metavar="LIST", help="Judge these by proofs.  [default: from the runs]"),
    ] = "",
    known: KnownOption = None,
    paper: Annotated[
        bool, typer.Option("--paper", help="Show the published Table 6 beside yours.")
    ] = False,
    features: Annotated[
        Path | None,
        typer.Option(metavar="FILE.csv", help="Output of 'ddbench features', for --format aslib."),
    ] = None,
    title: Annotated[str | None, typer.Option(help="Heading of the report.")] = None,
    force: ForceOption = False,
) -> None:
    """Turn stored runs into tables, figures and statistics.

    Prints the main tables and a verdict, and writes the full report. Exact solvers are judged by
    their time to a proof, as in the paper's Table 6, and heuristics by their solutions.
    Solvers are compared on the graphs that all of them ran, so an experiment can be reported while
    it runs.

    \b
    Examples:
      ddbench report
      ddbench report results more-results --paper --format latex --out paper/results
    """
    # Spare threads only spin on such small matrices, and would disturb a running experiment.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from ddbench.api.report import make_report

    made = make_report(
        results or defaults.RESULTS,
        format=format,
        solvers=comma_list(solvers),
        groups=comma_list(groups),
        problem=problem,
        weighted=weighted,
        names=names,
        baseline=baseline,
        time_limit=time_limit,
        shift=shift,
        noise_floor=noise_floor,
        target=target,
        heuristics=comma_list(heuristics),
        exact=comma_list(exact),
        known=known,
        paper=paper,
        features=features,
        title=title,
    )
    for part in made, *made.parts.values():
        part.commands.append(shlex.join(["ddbench", *sys.argv[1:]]))
    written = made.write(out, force=force)  # first, as printing to a closed pipe ends the command
    print(made, end="", flush=True)
    note(f"wrote {', '.join(written)} in {out}")
    if made.contradictions:
        raise typer.Exit(1)
