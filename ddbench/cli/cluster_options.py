"""The options that say where work is done, which `run`, `tune` and `solve` share."""

from __future__ import annotations

from typing import Annotated

from typer import Option

SchedulerOption = Annotated[
    str | None, Option(metavar="ADDRESS", help="Send the work to this Dask scheduler.")
]
SlurmOption = Annotated[bool, Option("--slurm", help="Send the work to --jobs Slurm jobs.")]
SlurmTimeOption = Annotated[
    str | None, Option(metavar="H:M:S", help="Time of a job.  [default: an hour, or five runs]")
]
SlurmMemoryOption = Annotated[
    int | None, Option(metavar="MB", help="Memory of a job.  [default: a run's + 1024]")
]
SbatchOption = Annotated[
    list[str] | None,
    Option(metavar="TEXT", help="For sbatch, as in --slurm-option=--partition=long. Repeatable."),
]
SlurmInterfaceOption = Annotated[
    str | None, Option(metavar="NAME", help="The network interface for jobs, such as ib0.")
]
