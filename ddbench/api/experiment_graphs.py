"""The graphs that an experiment file names: its own files, generated suites and public ones."""

from __future__ import annotations

import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import NoReturn

from ddbench.api.fetch import chosen_graphs, fetch
from ddbench.core.progress import progress
from ddbench.generators.folder import write_suite
from ddbench.instances.catalogue import PublicGraph
from ddbench.instances.given import as_sources
from ddbench.instances.options import ReadingOptions
from ddbench.instances.sources import InstanceSource
from ddbench.problems import CLIQUE, INDEPENDENT_SET, problem_named
from ddbench.runner.experiment_file import ExperimentFile


def sources_of(
    file: ExperimentFile, out: Path, reading: ReadingOptions, dry_run: bool
) -> list[InstanceSource]:
    """Generate and fetch what is missing, and check every graph. A dry run downloads nothing."""
    paths, listed = [*file.graphs], []
    for wanted in file.downloads:
        if dry_run:
            listed += [_unfetched(g, reading) for g in chosen_graphs(wanted.suite, wanted.only)]
        else:
            paths += fetch(wanted.suite, out=wanted.out, mirror=wanted.mirror, only=wanted.only)
    with ExitStack() as cleanup:
        generated = out / "instances"
        if dry_run and file.suites and not generated.exists():
            generated = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="ddbench-")))
        paths += _generate(file, generated)
        return [*(as_sources(paths, reading) if paths else ()), *listed]


def _generate(file: ExperimentFile, folder: Path) -> list[Path]:
    paths = []
    for suite in file.suites:
        with progress("Generating", len(suite)) as advance:
            write_suite(suite, folder, advance)
        paths += [folder / recipe.file_name for recipe in suite]
    return list(dict.fromkeys(paths))


def _unfetched(graph: PublicGraph, reading: ReadingOptions) -> InstanceSource:
    """The catalogue tells enough of a graph to count its runs."""

    def refuse() -> NoReturn:
        raise AssertionError("a dry run loads no graph")

    # With other weights than the catalogue's, its hash would find the runs of another problem.
    weighting = reading.weighting
    weighted = weighting.is_required or (graph.weighted and weighting.wanted is not False)
    as_listed = weighted == graph.weighted and weighting.source is None
    problem = reading.problem or problem_named(
        INDEPENDENT_SET if reading.complement else graph.problem
    )
    is_published = as_listed and problem.name == graph.problem
    digest = graph.clique_hash if problem.name == CLIQUE else graph.hash
    m = graph.n * (graph.n - 1) // 2 - graph.m if problem.name == CLIQUE else graph.m
    return InstanceSource(
        *(graph.name, problem, None, graph.name, graph.family, graph.n, m),
        hash=digest if as_listed and digest else f"{graph.hash}?",
        complement=bool(reading.complement),
        optimum=None,
        fetch=refuse,
        weighted=weighted,
        set_hash=graph.hash if is_published else None,
    )
