"""`ddbench generate`: write random graphs and their manifest."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Unpack

from typer import Exit, Option

from ddbench.api.generate_options import OrderOptions
from ddbench.cli.options import with_flags
from ddbench.cli.signals import StopRequests
from ddbench.core import defaults
from ddbench.report.text import plural, printable, ratio, seconds


@with_flags(OrderOptions)
def generate(
    suite: Annotated[
        str | None, Option(metavar="NAME", help="One that 'ddbench suites' lists.  [default: demo]")
    ] = None,
    out: Annotated[Path, Option(help="The folder to add the graphs to.")] = defaults.GRAPHS,
    **options: Unpack[OrderOptions],
) -> None:
    """Write graphs of the paper's ten families or of others, as DIMACS files with a manifest.

    Name a suite, or give lists of families, sizes and densities to get every combination. Or have
    solvers run, to find graphs of a given hardness or that favour one of them. Stop such a search
    at any time: the same command goes on.

    \b
    Examples:
      ddbench generate --suite paper-test
      ddbench generate --families ER,WSBA --sizes 100,150 --densities 20,30 --count 5
      ddbench generate --families KING --sides 70 --filling 0.8
      ddbench generate --families RB --sizes 450,595,760
      ddbench generate --families ER --weights uniform:1:100
      ddbench generate --hard-for dd --seconds 1:10 --families ER,RB
      ddbench generate --favour dd --over ilp --sizes 100 --budget 1800
    """
    from ddbench.api.generate import generate

    with StopRequests() as requests:
        if is_search := bool(options["hard_for"] or options["favour"]):
            requests.listen(interrupt=True)
        graphs = generate(suite, out=out, **options)
    for name, order in getattr(graphs, "orders", {}).items() if is_search else ():
        print(printable(f"{name}: {_finding(order)}"))
    kept = len(graphs) - graphs.written
    also = f" ({kept:,} already there)" if kept else ""
    noun = "instance" if isinstance(graphs, list) else "graph"
    print(f"Wrote {plural(graphs.written, noun)} to {printable(str(out))}{also}")
    if getattr(graphs, "failed_runs", 0):
        raise Exit(1)


def _finding(order: Mapping[str, Any]) -> str:
    def listed(times: list[float]) -> str:
        return f"{', '.join(map(seconds, times))} s"

    if "hard_for" in order:
        return listed(order["seconds"])
    times = "; ".join(f"{solver} {listed(own)}" for solver, own in order["seconds"].items())
    return f"{'at least ' * order['is_lower_bound']}{ratio(order['margin'])} times faster ({times})"
