"""`ddbench.generate`: random graphs of the paper's ten families, and of others."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Unpack

from ddbench.api.keywords import takes
from ddbench.api.options import GenerateOptions, PathLike
from ddbench.core.checks import checked
from ddbench.core.progress import progress
from ddbench.generators.folder import known_optima, write_suite
from ddbench.generators.other_problems import FAMILIES, GeneratedInstances, generate_instances
from ddbench.generators.sequence import GeneratedGraphs
from ddbench.generators.suites import LISTS, SETTINGS, requested_suite
from ddbench.problems import INDEPENDENT_SET, problem_named


@takes(GenerateOptions)
def generate(
    suite: str | None = None, *, out: PathLike | None = None, **options: Unpack[GenerateOptions]
) -> GeneratedGraphs | GeneratedInstances:
    """Generate random graphs: a named suite, or every combination of family, size and density.

    Args:
        suite: "demo", "smoke", "paper-test", "paper-test-2" or "paper-train". The default is
            "demo", unless families, sizes or densities are given.
        out: A folder to write the graphs to, as DIMACS files with a manifest. Graphs that it
            already holds are kept. Without it, nothing is written.

    Returns:
        A sequence of graphs that can be indexed, sliced, added to another and passed to `run`.
        Each is a `Graph` with the attributes `name`, `group`, `family` and `optimum` (None if it
        is not known). Its vertices are labelled from 1, as in its DIMACS file. A graph is built
        whenever it is asked for, so even a large suite takes little memory.
    """
    name, folder = checked("suite", suite, str | None), checked("out", out, Path | None)
    given: dict[str, Any] = {key: value for key, value in options.items() if value is not None}
    if (problem := problem_named(given.get("problem", INDEPENDENT_SET).lower()).name) in FAMILIES:
        return generate_instances(problem, given | ({"suite": name} if name else {}), folder)
    lists, settings = ({k: given[k] for k in names if k in given} for names in (LISTS, SETTINGS))
    count, weights = options["count"], options["weights"]
    chosen = requested_suite(name, lists, count, options["seed"], settings, weights)
    if folder is None:
        chosen.warn_of_unreachable_densities()
        return GeneratedGraphs(chosen, known_optima())
    with progress("Generating", len(chosen)) as advance:
        written = write_suite(chosen, folder, advance, force=options["force"])
    return GeneratedGraphs(chosen, known_optima(folder), written)
