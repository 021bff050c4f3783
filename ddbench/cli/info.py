"""`ddbench info`: what was read from a graph file."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Annotated

import typer

from ddbench.cli.graph_options import ComplementOption, FormatOption
from ddbench.report.text import printable


def info(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A graph file.")],
    format: FormatOption = None,
    complement: ComplementOption = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Show what is read from a graph file: its format, its size and what was dropped.

    \b
    Example:
      ddbench info keller4.clq
    """
    from ddbench.formats.instances import as_solved, read_one

    reading, source, _ = read_one(file, format)
    graph = as_solved(reading.graph, file, complement)
    facts = {
        "file": str(file),
        "format": reading.format,
        "graphs": len(source),
        "complement": complement,
        "n": graph.n,
        "m": graph.m,
        "density": graph.density,
        "isolated_vertices": int((graph.degrees == 0).sum()),
        "self_loops": reading.self_loops,
        "repeated_edges": reading.repeated_edges,
        "directed_edges": reading.directed_edges,
        "weights": reading.weights,
        "hash": graph.hash,
    }
    if as_json:
        print(json.dumps(facts | {"warnings": reading.warnings}))
        return
    facts |= {"density": f"{100 * graph.density:.4g}%", "complement": "yes" if complement else "no"}
    for key, value in facts.items():
        print(f"{_TITLES.get(key, key.replace('_', ' ')):<24}{printable(str(value))}")


_TITLES = {
    "graphs": "graphs in the file",
    "n": "vertices (n)",
    "m": "edges (m)",
    "self_loops": "self-loops dropped",
    "repeated_edges": "repeated edges merged",
    "directed_edges": "directions ignored",
    "weights": "weights ignored",
}
