"""A diagram as Graphviz DOT, in the manner of the paper's Figures 2 to 4."""

from __future__ import annotations

import html
import textwrap
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ddbench.solvers.dd.diagram import ROOT, TERMINAL
from ddbench.solvers.dd.snapshot import Node, Snapshot

# From Okabe and Ito's colour-blind safe palette.
_PATH, _MERGED, _RELAXED, _CUT = "#0072B2", "#E69F00", "#FBE8C0", "#009E73"
_CUT_STYLE = f'peripheries=2, color="{_CUT}", penwidth=1.5'


class _Arc(NamedTuple):
    tail: int
    head: int
    length: int | None  # None joins a node to the one that it was merged into


def to_dot(diagram: Snapshot, labels: Sequence[Hashable], title: str) -> str:
    merged = {node.merged_into for node in diagram.nodes.values()}
    diagram = with_exact_cutset(diagram)
    path = longest_path(diagram)
    legend = [
        title,
        "Node: the vertices still free, and the longest path to it.",
        "Solid arc: take the vertex. Dashed arc: leave it out.",
        f"Blue: a longest path, of length {sum(arc.length or 0 for arc in path)}.",
        *_legend(diagram),
    ]
    lines = [
        "digraph diagram {",
        f"graph [fontname=Helvetica, fontsize=11, label={_quote(*legend)}, ranksep=0.3, pad=0.2];",
        "node [fontname=Helvetica, fontsize=11, fillcolor=white];",
        'node [shape=box, style="rounded,filled"];',
        "edge [arrowsize=0.7];",
        *_nodes(diagram, labels, merged),
        *_arcs(diagram, set(path)),
    ]
    return "\n  ".join(lines) + "\n}\n"


def with_exact_cutset(diagram: Snapshot) -> Snapshot:
    """Where exact paths join a relaxed node, give them the node of their own that is opened."""
    nodes = dict(diagram.nodes)
    twins = {entry.node: -entry.node for entry in diagram.cutset if not nodes[entry.node].exact}
    for tail, head, length in _all_arcs(diagram):
        if head in twins and length is not None and nodes[tail].exact:
            joined, twin = nodes[head], twins[head]
            value = max(nodes[tail].value + length, nodes[twin].value if twin in nodes else 0)
            nodes[twin] = Node(joined.state, value, True, joined.layer, merged_into=head)
            nodes[tail] = (
                replace(nodes[tail], one=twin) if length else replace(nodes[tail], zero=twin)
            )
    cutset = [replace(entry, node=twins.get(entry.node, entry.node)) for entry in diagram.cutset]
    return replace(diagram, nodes=nodes, cutset=cutset)


def longest_path(diagram: Snapshot) -> list[_Arc]:
    """Back from the terminal, along arcs that account for each node's value."""
    nodes, arcs = diagram.nodes, list(_all_arcs(diagram))
    path: list[_Arc] = []
    head = TERMINAL
    while arcs and head != ROOT:
        tight = (a for a in arcs if nodes[a.tail].value + (a.length or 0) == nodes[head].value)
        path.append(next(arc for arc in tight if arc.head == head))
        head = path[-1].tail
    return path[::-1]


def _all_arcs(diagram: Snapshot) -> Iterator[_Arc]:
    for tail, node in diagram.nodes.items():
        for head, length in ((node.zero, 0), (node.one, 1), (node.merged_into, None)):
            if head is not None:
                yield _Arc(tail, head, length)


def _legend(diagram: Snapshot) -> Iterator[str]:
    nodes = diagram.nodes.values()
    if any(node.merged_into is not None for node in nodes):
        yield "Dotted: merged into. Orange: made by a merge. Pale: relaxed."
    if diagram.cutset:
        yield "Green double border: the exact cutset, which the search branches on."
    if any(_is_dropped(node) for node in nodes):
        yield "Grey: dropped to keep the width."
    elif all(node.exact for node in nodes):
        yield "No node was merged or dropped, so this diagram is exact."


def _is_dropped(node: Node) -> bool:
    return bool(node.state) and node.zero is None and node.merged_into is None


def _nodes(diagram: Snapshot, labels: Sequence[Hashable], merged: set[int | None]) -> Iterator[str]:
    """A row for each layer, and above it one for the nodes that it merges or drops."""
    cut = {entry.node for entry in diagram.cutset}
    rows: dict[tuple[int, bool], list[str]] = {}
    for u, node in diagram.nodes.items():
        state = "{" + ", ".join(sorted((str(labels[v]) for v in node.state), key=_natural)) + "}"
        prefix = {ROOT: "r: ", TERMINAL: "t: "}.get(u, "")
        style = [f"label={_quote(*textwrap.wrap(prefix + state, 32), str(node.value))}"]
        if not node.exact:
            style.append(f'fillcolor="{_MERGED if u in merged else _RELAXED}"')
        if _is_dropped(node):
            style.append("color=gray60, fontcolor=gray45, fillcolor=gray95")
        if u in cut:
            style.append(_CUT_STYLE)
        kept = node.merged_into is None and not _is_dropped(node)
        rows.setdefault((node.layer, kept), []).append(f"{u} [{', '.join(style)}];")
    for row, ((layer, kept), members) in enumerate(sorted(rows.items())):
        decides = kept and layer < len(diagram.order)
        name = f"vertex {labels[diagram.order[layer]]}" if decides else ""
        yield f"{{ rank=same; row{row} [shape=plain, label={_quote(name)}];"
        yield from (f"  {member}" for member in members)
        yield f"}} row{row - 1} -> row{row} [style=invis];" if row else "}"


def _natural(label: str) -> tuple[int, str]:
    return len(label), label


def _arcs(diagram: Snapshot, path: set[_Arc]) -> Iterator[str]:
    for arc in _all_arcs(diagram):
        style = {0: "style=dashed", 1: "style=solid", None: "style=dotted, arrowhead=none"}
        colour = f', color="{_PATH}", penwidth=2.5' if arc in path else ""
        yield f"{arc.tail} -> {arc.head} [{style[arc.length]}{colour}];"


def _quote(*lines: str) -> str:
    """Graphviz reads both backslash escapes and HTML entities inside a quoted label."""
    shown = ("".join(c if c.isprintable() else " " for c in line) for line in lines)
    return '"' + "\\n".join(html.escape(line).replace("\\", "\\\\") for line in shown) + '"'
