"""A diagram as Graphviz DOT, in the manner of the paper's Figures 2 to 4."""

from __future__ import annotations

import html
import textwrap
from collections.abc import Iterator

from ddbench.solvers.paper.plain.diagram import Arc, DecisionDiagram, Node
from ddbench.solvers.paper.plain.terms import Terms

# From Okabe and Ito's colour-blind safe palette.
_PATH, _MERGED, _RELAXED, _CUT = "#0072B2", "#E69F00", "#FBE8C0", "#009E73"
_CUT_STYLE = f'peripheries=2, color="{_CUT}", penwidth=1.5'


def to_dot(diagram: DecisionDiagram, terms: Terms, title: str) -> str:
    names = {node: f"n{number}" for number, node in enumerate(diagram.nodes)}
    legend = _quote(title, *_legend(diagram, terms))
    lines = [
        "digraph diagram {",
        f"graph [fontname=Helvetica, fontsize=11, label={legend}, ranksep=0.3, pad=0.2];",
        "node [fontname=Helvetica, fontsize=11, fillcolor=white];",
        'node [shape=box, style="rounded,filled"];',
        "edge [arrowsize=0.7];",
        *_node_lines(diagram, terms, names),
        *_arc_lines(diagram, terms, names),
    ]
    return "\n  ".join(lines) + "\n}\n"


def longest_path(diagram: DecisionDiagram) -> list[Arc]:
    """Go back from the terminal, along the arcs that account for each node's value."""
    arcs = (arc for node in diagram.nodes for arc in node.arcs)
    tight = {a.head: a for a in arcs if a.tail.value + a.length == a.head.value}
    path, head = [], diagram.terminal
    while head in tight:
        path.append(tight[head])
        head = path[-1].tail
    return path[::-1]


def _legend(diagram: DecisionDiagram, terms: Terms) -> Iterator[str]:
    yield from terms.legend
    yield f"Blue: a {terms.best} path, of length {terms.value(diagram.terminal.value)}."
    if diagram.is_exact:
        yield "No node was merged or dropped, so this diagram is exact."
    elif diagram.relaxed:
        yield "Dotted: merged into. Orange: made by a merge. Pale: relaxed."
        yield "Green double border: the exact cutset, which the search branches on."
    else:
        yield "Grey: dropped to keep the width."


def _node_lines(diagram: DecisionDiagram, terms: Terms, names: dict[Node, str]) -> Iterator[str]:
    """A row for each layer, and above it one for the nodes that it merges or drops."""
    layer_of = {layer.variable: number for number, layer in enumerate(diagram.layers)}
    kept = {diagram.terminal, *(node for layer in diagram.layers for node in layer.nodes)}
    styles = _styles(diagram, terms, kept)
    rows: dict[tuple[int, bool], list[str]] = {}
    for node in diagram.nodes:
        layer = len(layer_of) if node is diagram.terminal else node.depth
        if diagram.has_long_arcs and node is not diagram.terminal:
            layer = min(layer_of.get(v, len(layer_of)) for v in diagram.model.pending(node.state))
        rows.setdefault((layer, node in kept), []).append(f"{names[node]} [{styles[node]}];")
    for row, ((layer, is_kept), members) in enumerate(sorted(rows.items())):
        decides = is_kept and layer < len(layer_of)
        name = terms.layer_name(diagram.layers[layer].variable) if decides else [""]
        yield f"{{ rank=same; row{row} [shape=plain, label={_quote(*name)}];"
        yield from (f"  {member}" for member in members)
        yield f"}} row{row - 1} -> row{row} [style=invis];" if row else "}"


def _styles(diagram: DecisionDiagram, terms: Terms, kept: set[Node]) -> dict[Node, str]:
    cut = {(node.depth, terms.text(node.state)) for node in diagram.cutset}
    merged = {node.merged_into for node in diagram.nodes}
    styles = {}
    for node in diagram.nodes:
        prefix = {diagram.root: "r: ", diagram.terminal: "t: "}.get(node, "")
        text = textwrap.wrap(prefix + terms.text(node.state), 32)
        style = [f"label={_quote(*text, str(terms.value(node.value)))}"]
        if not node.exact:
            style.append(f'fillcolor="{_MERGED if node in merged else _RELAXED}"')
        elif (node.depth, terms.text(node.state)) in cut:
            style.append(_CUT_STYLE)
        elif node not in kept and not node.arcs:
            style.append("color=gray60, fontcolor=gray45, fillcolor=gray95")
        styles[node] = ", ".join(style)
    return styles


def _arc_lines(diagram: DecisionDiagram, terms: Terms, names: dict[Node, str]) -> Iterator[str]:
    path = set(longest_path(diagram))
    for arc in (arc for node in diagram.nodes for arc in node.arcs):
        style = {0: "style=dashed", None: "style=dotted, arrowhead=none"}.get(
            arc.choice, "style=solid"
        )
        if arc in path:
            style += f', color="{_PATH}", penwidth=2.5'
        if label := terms.arc_name(arc):
            style += f", label={_quote(label)}, fontname=Helvetica, fontsize=9"
        yield f"{names[arc.tail]} -> {names[arc.head]} [{style}];"


def _quote(*lines: str) -> str:
    """Graphviz reads both backslash escapes and HTML entities inside a quoted label."""
    shown = ("".join(c if c.isprintable() else " " for c in line) for line in lines)
    return '"' + "\\n".join(html.escape(line).replace("\\", "\\\\") for line in shown) + '"'
