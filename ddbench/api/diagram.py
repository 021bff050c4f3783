"""`ddbench.diagram`: one decision diagram, to look into and to draw."""

from __future__ import annotations

import logging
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
from ddbench.problems import INDEPENDENT_SET
from ddbench.report.render.earlier import is_drawing
from ddbench.solvers.paper.plain.view import DiagramView, compile_diagram

logger = logging.getLogger(__name__)


class Diagram(DiagramView):
    """A decision diagram in the graph's own labels, which can be saved."""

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
    """Compile the decision diagram of a small graph. It draws itself in a notebook.

    Its paths are the independent sets that answer the problem. With weights, a 1-arc is as long as
    its vertex weighs, and vertices of weight 0 or less are left out, as they are for a solver.

    Args:
        graph: A ddbench, networkx or igraph graph, an adjacency matrix, or a path.
        kind: An "exact" diagram has no limit on its width.
        width: The most nodes in a layer.
        cutset: The frontier, or the last exact layer.
        order: The solvers' MIN order, or the graph's own.
        out: A file to save the drawing in, as `save` does.
    """
    kind = checked("kind", kind, Literal["exact", "relaxed", "restricted"])
    frontier = checked("cutset", cutset, Literal["frontier", "lel"]) == "frontier"
    in_order = checked("order", order, Literal["min", "input"]) == "input"
    require_range("width", width := checked("width", width, int), 1)
    instance = as_instance(graph, reading_options(options).as_stored())
    shown = instance.problem.formulate(instance.data, INDEPENDENT_SET).data
    compiled = compile_diagram(shown, kind, width, frontier=frontier, in_order=in_order)
    title = f"{instance.name}: {kind} diagram" + ("" if kind == "exact" else f" of width {width}")
    if instance.problem.name != INDEPENDENT_SET:
        title += f", of the sets that stand for {instance.problem.noun}s"
    result = Diagram.of(compiled, shown, title)
    if out is not None:
        result.save(out, force=options["force"])
    return result
