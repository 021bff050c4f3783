"""`ddbench train`: train and test the classifiers of portfolio and hybrid."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Unpack

import typer

from ddbench.api.options import Parsing
from ddbench.cli.console import note
from ddbench.cli.options import ForceOption, with_flags
from ddbench.core import defaults


@with_flags(Parsing)
def train(
    results: Annotated[
        list[Path],
        typer.Argument(
            metavar="RESULTS...",
            help="Result folders with runs of ilp and dd, or a measurements.csv written earlier.",
        ),
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The model folder.")] = Path("model"),
    graphs: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="PATH",
            help="Where the graphs of the runs are. Repeatable.  "
            f"[default: RESULTS/instances, or else {defaults.GRAPHS}]",
        ),
    ] = None,
    ilp: Annotated[
        str | None, typer.Option(metavar="SPEC", help="The ILP solver, if the runs have several.")
    ] = None,
    dd: Annotated[
        str | None, typer.Option(metavar="SPEC", help="The DD solver, if the runs have several.")
    ] = None,
    factor: Annotated[
        float | None,
        typer.Option(
            "--factor",
            "-x",
            metavar="X",
            help="The task ILP/NO-ILP answers ILP if that is X times faster than DD.  "
            "[default: chosen from the times]",
        ),
    ] = None,
    threshold: Annotated[
        float | None,
        typer.Option(
            "--threshold",
            "-t",
            metavar="S",
            help="A graph is easy if the ILP takes at most S seconds.  [default: the median]",
        ),
    ] = None,
    seed: Annotated[int, typer.Option(help="Seed of the split, the folds and the models.")] = 0,
    force: ForceOption = False,
    **options: Unpack[Parsing],
) -> None:
    """Train the classifiers of portfolio and hybrid, and print the paper's Tables 1 to 5.

    \b
    Example:
      ddbench generate --families ER,BA,WSHK --sizes 60,100,150 --densities 10,30 --count 10
      ddbench run --solvers ilp,dd --time-limit 5
      ddbench train results --out model
      ddbench run --solvers portfolio:model=model
    """
    from ddbench.api.train import train

    training = train(
        results,
        out=out,
        graphs=graphs or None,
        ilp=ilp,
        dd=dd,
        factor=factor,
        threshold=threshold,
        seed=seed,
        force=force,
        **options,
    )
    print(training, end="")
    note(f"wrote {out}; use it as portfolio:model={out} or hybrid:model={out}")
