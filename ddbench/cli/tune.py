"""`ddbench tune`: find the hybrid's thresholds for a kind of graph."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from ddbench.cli.cluster_options import (
    SbatchOption,
    SchedulerOption,
    SlurmInterfaceOption,
    SlurmMemoryOption,
    SlurmOption,
    SlurmTimeOption,
)
from ddbench.cli.graph_options import reads_graphs
from ddbench.cli.signals import resumable
from ddbench.cli.values import number_list


@reads_graphs
def tune(
    paths: Annotated[
        list[Path], Argument(metavar="PATH...", help="Graphs like those that you want to solve.")
    ],
    budget: Annotated[float, Option(metavar="S", help="Wall-clock seconds in all.")] = 600,
    time_limit: Annotated[float, Option(metavar="S", help="Seconds for each run.")] = 10,
    solver: Annotated[
        str, Option(metavar="SPEC", help="The hybrid to tune, as in hybrid:backend=cbc.")
    ] = "hybrid",
    n_ilp: Annotated[
        str, Option(metavar="LIST", help="Sizes to try.  [default: 20% to 80% of the largest n]")
    ] = "",
    p_ilp: Annotated[
        str, Option(metavar="LIST", help="Densities to try, in percent.  [default: 5,10,20,40]")
    ] = "",
    min_n_ilp: Annotated[
        str,
        Option(metavar="LIST", help="Least sizes to try; 0 for none.  [default: 50%,75% of n_ilp]"),
    ] = "",
    memory_limit: Annotated[float | None, Option(metavar="MB", help="Memory for each run.")] = None,
    jobs: Annotated[int, Option(metavar="N", help="Runs at a time.")] = 1,
    scheduler: SchedulerOption = None,
    slurm: SlurmOption = False,
    slurm_time: SlurmTimeOption = None,
    slurm_memory: SlurmMemoryOption = None,
    slurm_option: SbatchOption = None,
    slurm_interface: SlurmInterfaceOption = None,
    out: Annotated[Path, Option(metavar="DIR", help="The result folder.")] = Path("tuning"),
    **reading: Any,
) -> None:
    """Find the hybrid's thresholds n_ilp, p_ilp and min_n_ilp, and print the spec to use.

    The settings race on two thirds of the graphs, and the winner is checked on the rest. Run the
    same command again to continue from the stored runs, with a new budget.

    \b
    Example:
      ddbench tune instances/generated --budget 1800 --time-limit 20 --jobs 2
    """
    from ddbench.api.tune import tune

    with resumable(out):
        found = tune(
            paths,
            budget=budget,
            time_limit=time_limit,
            solver=solver,
            n_ilp=number_list("--n-ilp", n_ilp, int),
            p_ilp=number_list("--p-ilp", p_ilp, float),
            min_n_ilp=number_list("--min-n-ilp", min_n_ilp, int),
            memory_limit=memory_limit,
            jobs=jobs,
            scheduler=scheduler,
            slurm=slurm,
            slurm_time=slurm_time,
            slurm_memory=slurm_memory,
            slurm_option=slurm_option,
            slurm_interface=slurm_interface,
            out=out,
            **reading,
        )
    print(found)
    if found.failed_runs:
        raise Exit(1)
