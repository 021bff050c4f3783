"""`ddbench.diagram`: one decision diagram, to look into and to draw."""

from __future__ import annotations

import logging
import math
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, Unpack

from ddbench.api.keywords import takes
from ddbench.api.options import OutputOptions, PathLike
from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.options import require_range
from ddbench.core.outputs import Output
from ddbench.instances.given import as_instance
from ddbench.instances.options import reading_options
from ddbench.problems import CLIQUE, COVER, GRAPH_PROBLEMS, INDEPENDENT_SET, MODELS
from ddbench.report.render.earlier import is_drawing
from ddbench.solvers.models import SHIPPED
from ddbench.solvers.paper.plain.diagram import DecisionDiagram
from ddbench.solvers.paper.plain.terms import Terms, VertexTerms
from ddbench.solvers.paper.plain.view import DiagramView

logger = logging.getLogger(__name__)


class Diagram(DiagramView):
    """A decision diagram in the user's own terms, which can be saved."""

    def save(self, out: PathLike, *, force: bool = False) -> list[Path]:
        """Write the drawing as DOT and, if Graphviz is installed, as SVG. Returns the files.

        With `force`, they replace even files that are not drawings as ddbench wrote them.
        """
        target, dot = checked("out", out, Path), self.to_dot()
        if target.suffix not in (".dot", ".svg"):
            raise InputError(f"--out must end in .dot or .svg, not {target.name!r}")
        files = {f"{target.stem}.dot": dot, f"{target.stem}.svg": (svg := self.to_svg())}
        Output("a drawing", target.parent, is_drawing, checked("force", force, bool)).write(files)
        if svg is None:
            logger.info("no SVG was written: install Graphviz, whose `dot` draws it")
        return [target.with_name(name) for name in files if files[name] is not None]


@takes(OutputOptions)
def diagram(
    graph: Any,
    kind: Literal["exact", "relaxed", "restricted"] = "relaxed",
    width: int = 2,
    *,
    cutset: Literal["frontier", "lel"] = "frontier",
    order: Literal["min", "input"] = "min",
    out: PathLike | None = None,
    **options: Unpack[OutputOptions],
) -> Diagram:
    """Compile the decision diagram of a small graph or model. It draws itself in a notebook.

    A graph's paths are the independent sets that answer the problem. With weights, a 1-arc is as
    long as its vertex weighs, and vertices of weight 0 or less are left out, as for a solver.
    A model's diagram is shown whole: its `bound` and `dominates` prune nothing.

    Args:
        graph: A ddbench, networkx or igraph graph, an adjacency matrix, a path, or a `Model`.
        kind: An "exact" diagram has no limit on its width.
        width: The most nodes in a layer.
        cutset: The frontier, or the last exact layer.
        order: The solvers' order, which for a graph is MIN, or the vertices' own.
        out: A file to save the drawing in, as `save` does.
    """
    kind = checked("kind", kind, Literal["exact", "relaxed", "restricted"])
    frontier = checked("cutset", cutset, Literal["frontier", "lel"]) == "frontier"
    in_order = checked("order", order, Literal["min", "input"]) == "input"
    require_range("width", width := checked("width", width, int), 1)
    instance = as_instance(graph, replace(reading_options(options).as_stored(), only_graphs=False))
    problem, data = instance.problem, instance.data
    if problem.name in GRAPH_PROBLEMS:
        terms: Terms = VertexTerms(problem.formulate(data, INDEPENDENT_SET).data)
    elif problem.name in MODELS.values():
        terms = Terms(data.model)
    else:
        terms = Terms(SHIPPED[problem.name].of(data), data.decimals)
    most, relaxed = math.inf if kind == "exact" else width, kind != "restricted"
    empty = DecisionDiagram(terms.model, None, most, relaxed=relaxed, frontier=frontier)
    title = f"{instance.name}: {kind} diagram" + ("" if kind == "exact" else f" of width {width}")
    if problem.name in (CLIQUE, COVER):
        title += f", of the sets that stand for {problem.noun}s"
    result = Diagram(empty, terms, title, in_order=in_order)
    if out is not None:
        result.save(out, force=options["force"])
    return result
