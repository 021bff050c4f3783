"""A few features of a graph that are quick to find, and the file that a result folder has of them.

The file has one JSON object a line, by the instance's id. It is only ever added to.
"""

from __future__ import annotations

import json
import math
from contextlib import suppress
from pathlib import Path

import numpy as np

from ddbench.core.graph import Graph
from ddbench.problems.problem import Instance
from ddbench.problems.vertex_sets import VertexSetProblem

SKETCH_FILE, SCHEMA = "sketches.jsonl", 1
MOST_EDGES = 5_000_000
_WEDGES = 4000  # sampled, which gives the transitivity to within about 0.01

Sketch = dict[str, float]


def sketch(graph: Graph) -> Sketch:
    """Six of the paper's features, under their names. What is undefined counts as 0."""
    degrees, mean = graph.degrees, graph.mean_degree
    ends = degrees[graph.edges] - (degrees**2).sum() / max(2 * graph.m, 1)
    features = {
        "n": graph.n,
        "density": graph.density,
        "degree_mean": mean,
        "degree_cv": degrees.std() / mean if mean else 0,
        "assortativity": 2 * ends.prod(axis=1).sum() / ((ends**2).sum() or 1),
        "transitivity": _transitivity(graph),
    }
    return {name: float(f"{value:.6g}") for name, value in features.items()}


def are_alike(first: Sketch, second: Sketch) -> bool:
    """Whether two graphs of one size differ by hardly more than two draws from one family."""
    denser = math.log((first["degree_mean"] + 0.1) / (second["degree_mean"] + 0.1))
    gaps = (first[name] - second[name] for name in ("degree_cv", "assortativity", "transitivity"))
    return math.hypot(denser / 2, *gaps) < 0.12


def add_sketch(folder: Path, instance_id: str, instance: Instance) -> None:
    """That of the graph whose independent sets answer the problem, unless it is very large."""
    problem, graph = instance.problem, instance.data
    if not isinstance(problem, VertexSetProblem):
        return
    if (graph.non_edges if problem.in_complement else graph.m) <= MOST_EDGES:
        features = sketch(problem.set_graph(graph.uncached()))
        line = json.dumps({"schema": SCHEMA, "id": instance_id, "features": features})
        with suppress(OSError), (folder / SKETCH_FILE).open("a") as file:  # no run depends on it
            file.write(f"{line}\n")


def read_sketches(folder: Path) -> dict[str, Sketch]:
    """A damaged line costs only its graph's place in a figure."""
    path, sketches = folder / SKETCH_FILE, {}
    for line in path.read_bytes().splitlines() if path.is_file() else ():
        with suppress(ValueError, KeyError, TypeError, AttributeError):
            if (fields := json.loads(line))["schema"] == SCHEMA:
                sketches[fields["id"]] = {k: float(v) for k, v in fields["features"].items()}
    return sketches


def _transitivity(graph: Graph) -> float:
    """The share of a sample of the paths of two edges whose ends are adjacent."""
    wedges, rng = graph.degrees * (graph.degrees - 1.0), np.random.default_rng(0)
    if not wedges.any():
        return 0
    (starts, targets), centres = graph.csr, rng.choice(graph.n, _WEDGES, p=wedges / wedges.sum())
    degrees = graph.degrees[centres]
    first = rng.integers(degrees)
    second = (first + rng.integers(1, degrees)) % degrees
    pairs = np.sort(targets[starts[centres] + [first, second]].T)
    edges, sought = graph.edges @ [graph.n, 1], pairs @ [graph.n, 1]
    return float(np.mean(edges.take(np.searchsorted(edges, sought), mode="clip") == sought))
