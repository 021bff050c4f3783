"""`ddbench info`: what was read from a graph file."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from ddbench.cli.graph_options import reads_graphs
from ddbench.report.text import printable


@reads_graphs
def info(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A graph file, or - for standard input.")
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
    **reading: Any,
) -> None:
    """Show what is read from a graph file: its format, its size and what was dropped.

    \b
    Example:
      ddbench info keller4.clq
    """
    from ddbench.api.files import info

    facts = info(file, **reading)
    if as_json:
        print(json.dumps(facts))
        return
    del facts["warnings"]  # they have been logged
    facts |= {
        "density": f"{100 * facts['density']:.4g}%",
        "complement": "yes" if facts["complement"] else "no",
    }
    for key, value in facts.items():
        print(f"{_TITLES.get(key, key.replace('_', ' ')):<24}{printable(str(value))}")


_TITLES = {
    "graphs": "graphs in the file",
    "n": "vertices (n)",
    "m": "edges (m)",
    "min_weight": "least weight",
    "max_weight": "greatest weight",
    "self_loops": "self-loops dropped",
    "repeated_edges": "repeated edges merged",
    "directed_edges": "directions ignored",
    "weights": "weights ignored",
}
