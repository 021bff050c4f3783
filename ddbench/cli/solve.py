"""`ddbench solve`: one solver on one graph."""

from __future__ import annotations

import shlex
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from ddbench.cli.console import note
from ddbench.cli.graph_options import ComplementOption, FormatOption, WeightedOption, WeightsOption
from ddbench.cli.signals import StopRequests
from ddbench.report.text import printable

if TYPE_CHECKING:
    from ddbench.records.known import Known
    from ddbench.records.result import Result

LOG_LINES_SHOWN = 20


def solve(
    file: Annotated[Path, Argument(help="A graph file, or - for standard input.")],
    solver: Annotated[
        str, Option(metavar="SPEC", help="A spec such as dd:width=256, or a solver file.")
    ] = "hybrid-tuned",
    time_limit: Annotated[
        float | None, Option(metavar="S", help="Stop after this many seconds.")
    ] = None,
    memory_limit: Annotated[
        float | None, Option(metavar="MB", help="Stop on needing more memory than this.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="The solver's random seed.")] = 0,
    complement: ComplementOption = False,
    weighted: WeightedOption = False,
    weights: WeightsOption = None,
    format: FormatOption = None,
    json: Annotated[bool, Option("--json", help="Print the run record as JSON.")] = False,
) -> None:
    """Find a maximum independent set of one graph. Ctrl-C prints the best set and bound so far.

    \b
    Examples:
      ddbench solve graph.dimacs
      ddbench solve auction.dimacs --weighted
      ddbench solve brock200_2.clq --complement --solver dd:width=256 --time-limit 60 --json
    """
    import dataclasses

    from ddbench.api.worker_solve import solve_in_worker
    from ddbench.records.attempt import Conditions
    from ddbench.runner.local.worker import INTERRUPTED

    requests = StopRequests()
    review = solve_in_worker(
        file,
        solver,
        Conditions(seed, time_limit, memory_limit),
        format=format,
        complement=complement or None,
        weighted=weighted,
        weights=weights,
        listen_for_stop=requests.listen,
    )
    result = dataclasses.replace(review.results[0], command=shlex.join(["ddbench", *sys.argv[1:]]))
    interrupted = result.message == INTERRUPTED
    known = review.known.get(result.instance_hash)
    print(result.to_json() if json else _describe(result, interrupted, known), flush=True)
    for line in review.contradictions:
        note(line)
    if interrupted:
        raise Exit(requests.exit_code)
    if result.status in ("error", "wrong"):
        for line in (result.log or "").splitlines()[-LOG_LINES_SHOWN:]:
            note(line)
        note(f"{'WRONG ANSWER' if result.status == 'wrong' else 'failed'}: {result.message}")
    if result.status in ("error", "wrong") or review.contradictions:
        raise Exit(1)


def _describe(result: Result, interrupted: bool, known: Known | None) -> str:
    status = result.status + (f" ({result.message})" if result.message else "")
    name = f"complement of {result.instance}" if result.complement else result.instance
    labels = [str(label) for label in result.solution or ()]
    value = f"{result.objective}{'' if result.verified else ' (unverified)'}"
    rows = {
        "graph": f"{name}: {result.n:,} vertices, {result.m:,} edges",
        "solver": result.solver,
        "status": "interrupted" if interrupted else status,
        "weight" if result.weighted else "size": value,
        "bound": str(result.bound),
        **({"size": str(result.size)} if result.weighted and result.verified else {}),
        **({"known": f"in {known.source} {known}"} if known else {}),
        "time": f"{result.cpu_time:.3f} s CPU, {result.wall_time:.3f} s wall",
        "set": " ".join(f'"{label}"' if " " in label else label for label in labels),
    }
    return "\n".join(printable(f"{title:7}{text}".rstrip()) for title, text in rows.items())
