"""`ddbench solve`: one solver on one graph."""

from __future__ import annotations

import dataclasses
import shlex
import sys
from typing import TYPE_CHECKING, Annotated, Unpack

from typer import Exit, Option

from ddbench.api.options import SolveOptions
from ddbench.cli.console import note, spaced
from ddbench.cli.live import live_line
from ddbench.cli.options import AsJson, GraphFile, with_flags
from ddbench.cli.signals import StopRequests
from ddbench.core.conditions import Conditions
from ddbench.problems import GRAPH_PROBLEMS, INDEPENDENT_SET, noun_of
from ddbench.report.text import printable

if TYPE_CHECKING:
    from ddbench.instances.known import Known
    from ddbench.records.result import Result

LOG_LINES_SHOWN = 20


@with_flags(SolveOptions)
def solve(
    file: GraphFile,
    solver: Annotated[
        str, Option(metavar="SPEC", help="A spec such as dd:width=256, or a solver file.")
    ] = "hybrid-tuned",
    time_limit: Annotated[
        float | None, Option(metavar="S", help="Stop after this many seconds.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="The solver's random seed.")] = 0,
    json: AsJson = False,
    **options: Unpack[SolveOptions],
) -> None:
    """Solve one graph. Ctrl-C prints the best solution and bound so far.

    \b
    Examples:
      ddbench solve graph.dimacs
      ddbench solve graph.dimacs --weights mod:200
      ddbench solve graph.dimacs --weights duals.txt --target 1.001 --pool 10 --exclude 3,7
      ddbench solve hard.dimacs --threads 8 --checkpoint hard.checkpoint
      ddbench solve brock200_2.clq --problem clique --solver dd:width=256 --time-limit 60 --json
    """
    from ddbench.runner.attempt import INTERRUPTED
    from ddbench.runner.solving import solve_one

    conditions = Conditions(seed, time_limit, options["memory_limit"], threads=options["threads"])
    checkpoint, command = options["checkpoint"], shlex.join(["ddbench", *sys.argv[1:]])
    with StopRequests() as requests:
        with live_line() as watch:
            review = solve_one(file, solver, conditions, options, watch, listen=requests.listen)
        result = dataclasses.replace(review.results[0], command=command)
        interrupted, known = result.message == INTERRUPTED, review.known.get(result.instance_id)
        print(result.to_json() if json else _describe(result, interrupted, known), flush=True)
        for line in review.contradictions:
            note(line)
        if unsaved := checkpoint and result.stats.get("checkpoint_failure"):
            note(f"the last state could not be saved in {checkpoint}: {unsaved}")
        elif checkpoint is not None and result.status in ("timeout", "error"):
            note(f"the search is saved in {checkpoint}, and the same command goes on with it")
        if interrupted:
            raise KeyboardInterrupt
    if result.status in ("error", "wrong"):
        for line in (result.log or "").splitlines()[-LOG_LINES_SHOWN:]:
            note(line)
        note(f"{'WRONG ANSWER' if result.status == 'wrong' else 'failed'}: {result.message}")
    if result.status in ("error", "wrong") or review.contradictions or unsaved:
        raise Exit(1)


def _describe(result: Result, interrupted: bool, known: Known | None) -> str:
    status = result.status + (f" ({result.message})" if result.message else "")
    rows = {"graph": f"{result.title}: {result.n:,} vertices, {result.m:,} edges"}
    rows["graph"] += ", vertex weights" * result.weighted
    if result.problem not in GRAPH_PROBLEMS:
        rows = {"name": f"{result.title}: {result.n:,} variables"}
    if result.problem != INDEPENDENT_SET:
        rows["seeks"] = result.problem
    rows |= {"solver": result.contender, "status": "interrupted" if interrupted else status}
    value = f"{result.objective}{'' if result.verified else ' (unverified)'}"
    measure = "weight" if result.weighted else "size" if "graph" in rows else "value"
    rows |= {measure: value, "bound": str(result.bound)}
    if result.weighted and result.verified:
        rows["size"] = str(result.size)
    if known:
        rows["known"] = f"in {known.source} {known}"
    rows["time"] = f"{result.cpu_time:.3f} s CPU, {result.wall_time:.3f} s wall"
    if "earlier_wall_time" in result.stats:
        cpu = result.cpu_time + result.stats["earlier_cpu_time"]
        wall = result.wall_time + result.stats["earlier_wall_time"]
        rows["total"] = f"{cpu:.3f} s CPU, {wall:.3f} s wall, with the checkpoint's earlier work"
    rows[noun_of(result.problem)] = spaced(result.solution or ())
    lines = [*rows.items(), *(("pool", spaced(each)) for each in result.pool or ())]
    return "\n".join(printable(f"{title:6} {text}".rstrip()) for title, text in lines)
