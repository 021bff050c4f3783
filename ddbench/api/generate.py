"""`ddbench.generate`: random graphs of the paper's ten families, and of others."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Unpack

from ddbench.api.generate_options import OrderOptions, Searching
from ddbench.api.keywords import takes
from ddbench.api.options import PathLike, Where
from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.core.progress import progress
from ddbench.generators.folder import known_optima, listed_recipes, write_suite
from ddbench.generators.other_problems import FAMILIES, GeneratedInstances, generate_instances
from ddbench.generators.sequence import GeneratedGraphs
from ddbench.generators.suites import requested_suite
from ddbench.problems import INDEPENDENT_SET, problem_named


@takes(OrderOptions)
def generate(
    suite: str | None = None, *, out: PathLike | None = None, **options: Unpack[OrderOptions]
) -> GeneratedGraphs | GeneratedInstances:
    """Generate random graphs: a named suite, or every combination of family, size and density.

    With `hard_for` or `favour`, solvers are run to search for the graphs. After an interrupt, or
    when the budget has run out, the same call with the same `out` goes on.

    Args:
        suite: "demo", "smoke", "paper-test", "paper-test-2" or "paper-train". The default is
            "demo", unless families, sizes or densities are given.
        out: A folder to write the graphs to, as DIMACS files with a manifest. Graphs that it
            already holds are kept. Without it, nothing is written.

    Returns:
        A sequence of graphs that can be indexed, sliced, added to another and passed to `run`.
        Each is a `Graph` with the attributes `name`, `group`, `family` and `optimum` (None if it
        is not known). Its vertices are labelled from 1, as in its DIMACS file. A graph is built
        whenever it is asked for, so even a large suite takes little memory. After a search,
        `orders` has what was measured on each graph, by its name, `missing` has each family or
        size that fell short, with the reason, and `failed_runs` counts crashes and wrong answers.
    """
    name, folder = checked("suite", suite, str | None), checked("out", out, Path | None)
    given: dict[str, Any]
    given = {key: value for key, value in {"suite": name, **options}.items() if value is not None}
    for key, usual in ("jobs", 1), ("slurm", False):  # these count as given only if changed
        if given[key] == usual:
            del given[key]
    problem = problem_named(given.pop("problem", INDEPENDENT_SET).lower()).name
    _refuse_what_does_not_apply(given, problem)
    if problem in FAMILIES:
        return generate_instances(problem, given, folder)
    if "hard_for" in given or "favour" in given:
        from ddbench.api.ordering import order_graphs

        return order_graphs(given, folder)
    if "manifest" in given:
        recipes, optima = listed_recipes(given["manifest"])
    else:
        chosen = requested_suite(given)
        chosen.warn_of_unreachable_densities()
        recipes, optima = list(chosen), {}
    if folder is None:
        return GeneratedGraphs(recipes, known_optima() | optima)
    with progress("Generating", len(recipes)) as advance:
        written = write_suite(recipes, folder, advance, optima=optima, force=options["force"])
    return GeneratedGraphs(recipes, known_optima(folder), written)


def _refuse_what_does_not_apply(given: dict[str, Any], problem: str) -> None:
    of_searches = {*Searching.__annotations__, *Where.__annotations__}
    if "manifest" in given:
        mode, foreign = "with --manifest", given.keys() - {"manifest", "force", "seed"}
    elif "hard_for" in given:
        mode, foreign = "with --hard-for", {"suite", "favour", "over"}
    elif "favour" in given:
        mode, foreign = "with --favour", {"suite", "sides", "seconds"}
    else:
        mode, foreign = "without --hard-for or --favour", of_searches
    for key in sorted(foreign & given.keys()):
        raise InputError(f"--{key.replace('_', '-')} does not apply {mode}")
    if problem != INDEPENDENT_SET and of_searches & given.keys():
        raise InputError("graphs are searched for by their independent sets; leave out --problem")
