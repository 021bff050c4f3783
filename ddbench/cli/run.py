"""`ddbench run`: run solvers on graphs, and store a record of each run."""

from __future__ import annotations

import shlex
import sys
import tempfile
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

from typer import Argument, Exit, Option

from ddbench.cli.console import comma_list, note, printable, progress
from ddbench.cli.graph_options import ComplementOption, FormatOption
from ddbench.cli.signals import on_stop_request
from ddbench.errors import InputError

if TYPE_CHECKING:
    from ddbench.records import Result
    from ddbench.runner.backend import Backend
    from ddbench.runner.experiment import Experiment
    from ddbench.runner.experiment_file import ExperimentFile

T = TypeVar("T")

DEFAULT_GRAPHS = Path("instances/generated")
DEFAULT_SOLVERS = "ilp,dd,hybrid"
DEFAULT_TIME_LIMIT = 10.0
DEFAULT_OUT = Path("results")
FAILURES_LISTED = 10
FILES_IN_COMMAND = 30


def run(
    paths: Annotated[
        list[Path] | None,
        Argument(
            metavar="[PATH]...",
            help=f"Graph files and folders, or one experiment.toml.  [default: {DEFAULT_GRAPHS}]",
        ),
    ] = None,
    solvers: Annotated[
        str | None,
        Option(metavar="LIST", help=f"Specs and solver files.  [default: {DEFAULT_SOLVERS}]"),
    ] = None,
    time_limit: Annotated[
        float | None,
        Option(metavar="S", help=f"Seconds for each run.  [default: {DEFAULT_TIME_LIMIT:g}]"),
    ] = None,
    memory_limit: Annotated[
        float | None, Option(metavar="MB", help="Memory for each run, with its child processes.")
    ] = None,
    jobs: Annotated[int, Option(metavar="N", help="Runs at a time.")] = 1,
    seeds: Annotated[
        int | None, Option(metavar="K", help="Repeat with the seeds 0 to K - 1.  [default: 1]")
    ] = None,
    shuffle: Annotated[bool, Option("--shuffle", help="Permute the vertices by seed.")] = False,
    complement: ComplementOption = False,
    format: FormatOption = None,
    out: Annotated[
        Path | None, Option(metavar="DIR", help=f"The result folder.  [default: {DEFAULT_OUT}]")
    ] = None,
    retry_failed: Annotated[
        bool, Option("--retry-failed", help="Redo the runs that ended in an error.")
    ] = False,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Only print the number of runs and the worst-case hours.")
    ] = False,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Send the runs to this Dask scheduler.")
    ] = None,
    slurm: Annotated[bool, Option("--slurm", help="Send the runs to --jobs Slurm jobs.")] = False,
    slurm_time: Annotated[
        str | None, Option(metavar="H:M:S", help="Time of a job.  [default: five runs]")
    ] = None,
    slurm_memory: Annotated[
        int | None, Option(metavar="MB", help="Memory of a job.  [default: the limit + 1024]")
    ] = None,
    slurm_option: Annotated[
        list[str] | None,
        Option(
            metavar="TEXT", help="For sbatch, as in --slurm-option=--partition=long. Repeatable."
        ),
    ] = None,
    slurm_interface: Annotated[
        str | None, Option(metavar="NAME", help="The network that jobs reach us on, such as ib0.")
    ] = None,
) -> None:
    """Run solvers on graphs, check every answer, and append the records to a result folder.

    Stop it at any time: the same command again does only the runs that are missing.

    \b
    Examples:
      ddbench run --solvers ilp,dd,hybrid
      ddbench run graphs/ --solvers dd:width=256,cliquer.toml --time-limit 600 --jobs 4
      ddbench run study.toml --dry-run
    """
    import dataclasses

    from ddbench.formats.instances import find_instances
    from ddbench.runner.backend import Local
    from ddbench.runner.experiment import Experiment

    file = _read_paths(paths or [])
    out = out or file.out or DEFAULT_OUT
    specs = (
        (file.solvers or comma_list(DEFAULT_SOLVERS)) if solvers is None else comma_list(solvers)
    )
    experiment = Experiment(
        instances=(),
        solvers=specs,
        time_limit=_first(time_limit, _first(file.time_limit, DEFAULT_TIME_LIMIT)),
        memory_limit=_first(memory_limit, file.memory_limit),
        seeds=_first(seeds, _first(file.seeds, 1)),
        shuffle=shuffle or file.shuffle,
    )
    backend: Backend = Local(jobs)
    if slurm and scheduler is not None:
        raise InputError("give either --scheduler or --slurm, not both")
    if slurm:
        from ddbench.runner.slurm import Slurm

        sizes = slurm_time, slurm_memory, tuple(slurm_option or ()), slurm_interface
        backend = Slurm.sized_for(experiment, out, jobs, *sizes)
    elif any(
        value is not None for value in (slurm_time, slurm_memory, slurm_option, slurm_interface)
    ):
        raise InputError("the --slurm-... options need --slurm")
    elif scheduler is not None:
        from ddbench.runner.cluster import Scheduler

        backend = Scheduler(scheduler)

    with ExitStack() as cleanup:
        generated = out / "instances"
        if dry_run and file.suites and not generated.exists():
            generated = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="ddbench-")))
        instances = find_instances(
            [*file.graphs, *_generate(file, generated)],
            format=format or file.format,
            complement=complement or file.complement,
        )
    if not instances:
        raise InputError("found no graphs; name graph files, or make some with 'ddbench generate'")
    experiment = dataclasses.replace(experiment, instances=instances)
    _announce(experiment, is_default=time_limit is None and file.time_limit is None)
    if dry_run:
        _print_plan(experiment, out, retry_failed, jobs, backend)
    else:
        results = carry_out(experiment, out, backend, retry_failed)
        _summarise(experiment, results, out)


def _first(given: T | None, otherwise: T) -> T:
    return otherwise if given is None else given


def _read_paths(paths: list[Path]) -> ExperimentFile:
    from ddbench.runner.experiment_file import ExperimentFile, read_experiment_file
    from ddbench.toml_file import is_toml

    if not paths and not DEFAULT_GRAPHS.exists():
        raise InputError(f"{DEFAULT_GRAPHS} does not exist: run 'ddbench generate', or name graphs")
    if not any(map(is_toml, paths)):
        return ExperimentFile(graphs=tuple(paths or [DEFAULT_GRAPHS]))
    if len(paths) > 1:
        raise InputError("give an experiment file alone; a solver file goes after --solvers")
    return read_experiment_file(paths[0])


def _generate(file: ExperimentFile, folder: Path) -> list[Path]:
    paths = []
    for suite in file.suites:
        from ddbench.generators.folder import write_suite

        with progress("Generating", len(suite)) as advance:
            write_suite(suite, folder, advance)
        paths += [folder / recipe.file_name for recipe in suite]
    return list(dict.fromkeys(paths))


def _announce(experiment: Experiment, is_default: bool) -> None:
    parts = [_count(len(experiment.instances), "graph"), _count(len(experiment.methods), "solver")]
    if experiment.seeds > 1:
        parts.append(_count(experiment.seeds, "seed"))
    hint = " (the default; set it with --time-limit)" if is_default else ""
    note(f"{' x '.join(parts)}, time limit {experiment.time_limit:g} s a run{hint}")


def _print_plan(
    experiment: Experiment, out: Path, retry_failed: bool, jobs: int, backend: Backend
) -> None:
    from ddbench.runner.execute import missing_runs
    from ddbench.runner.slurm import Slurm

    missing, total = missing_runs(experiment, out, retry_failed)
    hours = missing * experiment.time_limit / 3600
    rounds = -(-missing // jobs) * experiment.time_limit / 3600
    done = f", of which {missing:,} still to do" if missing < total else ""
    shared = f", or {_hours(rounds)} with {jobs} jobs" if jobs > 1 else ""
    print(f"{_count(total, 'run')}{done}; worst case {_hours(hours)} on one core{shared}")
    if isinstance(backend, Slurm):
        print(f"\nEach job:\n{backend.job_script()}")


def carry_out(
    experiment: Experiment, out: Path, backend: Backend, retry_failed: bool
) -> list[Result]:
    """Run an experiment with a progress bar, and exit in good order on a signal."""
    from ddbench.runner.execute import run_experiment

    received: list[int] = []

    def interrupt(number: int) -> None:
        received.append(number)
        if len(received) == 1:  # a second Ctrl-C must not cut the clean-up short
            raise KeyboardInterrupt

    try:
        on_stop_request(interrupt)
        command = _command_line(experiment)
        return run_experiment(
            experiment, out, backend, retry_failed=retry_failed, command=command, progress=progress
        )
    except KeyboardInterrupt:
        note(f"interrupted: the finished runs are in {out}, and the same command does the rest")
        raise Exit(128 + received[0]) from None


def _command_line(experiment: Experiment) -> str:
    """As typed, but every record holds it, so a long list of files from a wildcard is cut short."""
    words = sys.argv[1:]
    graphs = {source.path.name for source in experiment.instances}
    files = [i for i, word in enumerate(words) if Path(word).name in graphs]
    if len(files) > FILES_IN_COMMAND:
        words[files[1]] = f"[{len(files) - 1} more files]"
        dropped = set(files[2:])
        words = [word for i, word in enumerate(words) if i not in dropped]
    return shlex.join(["ddbench", *words])


def _summarise(experiment: Experiment, results: list[Result], out: Path) -> None:
    from ddbench.runner.execute import describe_failure

    counts: dict[str, Counter[str]] = {spec: Counter() for spec in experiment.methods}
    for result in results:
        unverified = not result.verified and result.status == "optimal"
        counts[result.solver]["optimal (unverified)" if unverified else result.status] += 1
    width = max(map(len, counts))
    for spec, statuses in counts.items():
        tally = ", ".join(f"{count:,} {status}" for status, count in statuses.most_common())
        print(printable(f"{spec:{width}}  {tally or 'no runs'}"))
    report = shlex.join(["ddbench", "report", *([] if out == DEFAULT_OUT else [str(out)])])
    print(printable(f"{_count(len(results), 'record')} in {out}; next: {report}"))

    failed = [result for result in results if result.status == "wrong"]
    failed += (errors := [result for result in results if result.status == "error"])
    problems = [*_refuted_optima(experiment, results), *map(describe_failure, failed)]
    for problem in problems[:FAILURES_LISTED]:
        note(problem)
    if len(problems) > FAILURES_LISTED:
        note(f"... and {len(problems) - FAILURES_LISTED:,} more")
    if errors:
        note("each failed record holds its log; --retry-failed redoes the errors")
    skipped = len(experiment.instances) * len(counts) * experiment.seeds - len(results)
    if skipped:
        note(f"{_count(skipped, 'run')} not done, as the graph could no longer be read")
    if problems or skipped:
        raise Exit(1)


def _refuted_optima(experiment: Experiment, results: list[Result]) -> list[str]:
    known = {s.name: s.optimum for s in experiment.instances if s.optimum is not None}
    refuted = {
        r.instance: f"WRONG OPTIMUM: the manifest gives {known[r.instance]} for {r.instance}, "
        f"but {r.solver} found a verified set of {r.objective}"
        for r in results
        if r.verified and r.objective > known.get(r.instance, r.n)
    }
    return list(refuted.values())


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _hours(hours: float) -> str:
    return f"{hours:,.1f} hours" if hours >= 1 else f"{hours:.2g} hours"
