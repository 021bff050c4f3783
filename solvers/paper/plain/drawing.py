"""A diagram as Graphviz DOT, in the manner of the paper's Figures 2 to 4."""

from __future__ import annotations

import html
import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from ddbench.solvers.paper.plain.diagram import DecisionDiagram, Length, Node, VertexSet, weight

# From Okabe and Ito's colour-blind safe palette.
_PATH, _MERGED, _RELAXED, _CUT = "#0072B2", "#E69F00", "#FBE8C0", "#009E73"
_CUT_STYLE = f'peripheries=2, color="{_CUT}", penwidth=1.5'


class Arc(NamedTuple):
    tail: Node
    head: Node
    taken: bool | None  # None joins a node to the one that it was merged into
    length: Length = 0


def to_dot(diagram: DecisionDiagram, title: str) -> str:
    names = {node: f"n{number}" for number, node in enumerate(diagram.nodes)}
    legend = _quote(title, *_legend(diagram))
    lines = [
        "digraph diagram {",
        f"graph [fontname=Helvetica, fontsize=11, label={legend}, ranksep=0.3, pad=0.2];",
        "node [fontname=Helvetica, fontsize=11, fillcolor=white];",
        'node [shape=box, style="rounded,filled"];',
        "edge [arrowsize=0.7];",
        *_node_lines(diagram, names),
        *_arc_lines(diagram, names),
    ]
    return "\n  ".join(lines) + "\n}\n"


def longest_path(diagram: DecisionDiagram) -> list[Arc]:
    """Go back from the terminal, along the arcs that account for each node's value."""
    tight = {a.head: a for a in _arcs(diagram) if a.tail.value + a.length == a.head.value}
    path, head = [], diagram.terminal
    while head is not diagram.root:
        path.append(tight[head])
        head = path[-1].tail
    return path[::-1]


def set_text(vertices: VertexSet) -> str:
    names = sorted(map(str, vertices), key=lambda name: (len(name), name))
    return "{" + ", ".join(names) + "}"


def _arcs(diagram: DecisionDiagram) -> Iterator[Arc]:
    decides = {node: [layer.vertex] for layer in diagram.layers for node in layer.nodes}
    for node in diagram.nodes:
        for head, taken in ((node.zero, False), (node.one, True), (node.merged_into, None)):
            if head is not None:
                yield Arc(node, head, taken, weight(diagram.weights, decides[node]) if taken else 0)


def _legend(diagram: DecisionDiagram) -> Iterator[str]:
    yield "A node shows the vertices that can still be chosen, and the longest path to it."
    yield "Solid arc: take the vertex. Dashed arc: leave it out."
    yield f"Blue: a longest path, of length {diagram.terminal.value}."
    if diagram.is_exact:
        yield "No node was merged or dropped, so this diagram is exact."
    elif diagram.relaxed:
        yield "Dotted: merged into. Orange: made by a merge. Pale: relaxed."
        yield "Green double border: the exact cutset, which the search branches on."
    else:
        yield "Grey: dropped to keep the width."


def _is_dropped(node: Node) -> bool:
    return bool(node.state) and node.zero is None and node.merged_into is None


def _node_lines(diagram: DecisionDiagram, names: dict[Node, str]) -> Iterator[str]:
    """A row for each layer, and above it one for the nodes that it merges or drops."""
    layer_of = {layer.vertex: number for number, layer in enumerate(diagram.layers)}
    styles = _styles(diagram)
    rows: dict[tuple[int, bool], list[str]] = {}
    for node in diagram.nodes:
        layer = min((layer_of[v] for v in node.state if v in layer_of), default=len(layer_of))
        kept = node.merged_into is None and not _is_dropped(node)
        rows.setdefault((layer, kept), []).append(f"{names[node]} [{styles[node]}];")
    for row, ((layer, kept), members) in enumerate(sorted(rows.items())):
        decides = kept and layer < len(layer_of)
        name = _layer_name(diagram, layer) if decides else [""]
        yield f"{{ rank=same; row{row} [shape=plain, label={_quote(*name)}];"
        yield from (f"  {member}" for member in members)
        yield f"}} row{row - 1} -> row{row} [style=invis];" if row else "}"


def _layer_name(diagram: DecisionDiagram, layer: int) -> list[str]:
    vertex, weights = diagram.layers[layer].vertex, diagram.weights
    return [f"vertex {vertex}", *([] if weights is None else [f"weight {weights[vertex]}"])]


def _styles(diagram: DecisionDiagram) -> dict[Node, str]:
    cut = {node.state for node in diagram.cutset}
    merged = {node.merged_into for node in diagram.nodes}
    styles = {}
    for node in diagram.nodes:
        prefix = {diagram.root: "r: ", diagram.terminal: "t: "}.get(node, "")
        text = textwrap.wrap(prefix + set_text(node.state), 32)
        style = [f"label={_quote(*text, str(node.value))}"]
        if not node.exact:
            style.append(f'fillcolor="{_MERGED if node in merged else _RELAXED}"')
        elif node.state in cut:
            style.append(_CUT_STYLE)
        elif _is_dropped(node):
            style.append("color=gray60, fontcolor=gray45, fillcolor=gray95")
        styles[node] = ", ".join(style)
    return styles


def _arc_lines(diagram: DecisionDiagram, names: dict[Node, str]) -> Iterator[str]:
    path = set(longest_path(diagram))
    for arc in _arcs(diagram):
        style = {False: "style=dashed", True: "style=solid", None: "style=dotted, arrowhead=none"}
        colour = f', color="{_PATH}", penwidth=2.5' if arc in path else ""
        yield f"{names[arc.tail]} -> {names[arc.head]} [{style[arc.taken]}{colour}];"


def _quote(*lines: str) -> str:
    """Graphviz reads both backslash escapes and HTML entities inside a quoted label."""
    shown = ("".join(c if c.isprintable() else " " for c in line) for line in lines)
    return '"' + "\\n".join(html.escape(line).replace("\\", "\\\\") for line in shown) + '"'
