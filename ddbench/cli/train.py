"""`ddbench train`: train and test the classifiers of portfolio and hybrid."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Unpack

import typer

from ddbench.api.options import TrainOptions
from ddbench.cli.console import note
from ddbench.cli.options import with_flags


@with_flags(TrainOptions)
def train(
    results: Annotated[
        list[Path], typer.Argument(help="Results of ilp and dd, or an earlier measurements.csv.")
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The model folder.")] = Path("model"),
    **options: Unpack[TrainOptions],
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

    training = train(results, out=out, **options)
    print(training, end="")
    note(f"wrote {out}; use it as portfolio:model={out} or hybrid:model={out}")
