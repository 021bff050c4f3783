"""`ddbench tune`: find the hybrid's thresholds for a kind of graph."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Unpack

from typer import Argument, Exit

from ddbench.api.options import TuneOptions
from ddbench.cli.options import with_flags
from ddbench.cli.signals import StopRequests


@with_flags(TuneOptions)
def tune(
    paths: Annotated[
        list[Path], Argument(metavar="PATH...", help="Graphs like those that you want to solve.")
    ],
    **options: Unpack[TuneOptions],
) -> None:
    """Find the hybrid's thresholds n_ilp, p_ilp and min_n_ilp, and print the spec to use.

    The settings race on two thirds of the graphs, and the winner is checked on the rest. Run the
    same command again to continue from the stored runs, with a new budget.

    \b
    Example:
      ddbench tune instances/generated --budget 1800 --time-limit 20 --jobs 2
    """
    from ddbench.api.tune import tune

    with StopRequests() as requests:
        requests.listen(interrupt=True)
        found = tune(paths, **options)
    print(found)
    if found.failed_runs:
        raise Exit(1)
