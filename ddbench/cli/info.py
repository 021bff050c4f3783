"""`ddbench info`: what was read from a graph file."""

from __future__ import annotations

from json import dumps
from typing import Unpack

from ddbench.api.options import Reading
from ddbench.cli.options import AsJson, GraphFile, with_flags
from ddbench.report.text import printable


@with_flags(Reading)
def info(file: GraphFile, json: AsJson = False, **options: Unpack[Reading]) -> None:
    """Show what is read from a graph file: its format, its size and what was dropped.

    \b
    Example:
      ddbench info keller4.clq
    """
    from ddbench.api.info import info

    facts = info(file, **options)
    if json:
        print(dumps(facts))
        return
    del facts["warnings"]  # they have been logged
    facts["density"] = f"{100 * facts['density']:.4g}%"
    for key, value in facts.items():
        text = ("no", "yes")[value] if isinstance(value, bool) else printable(str(value))
        print(f"{_TITLES.get(key, key.replace('_', ' ')):<24}{text}")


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
