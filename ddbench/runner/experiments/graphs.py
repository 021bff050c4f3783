"""The graphs that an experiment file names: its own files, generated suites and public ones."""

from __future__ import annotations

import tempfile
from contextlib import ExitStack
from pathlib import Path

from ddbench.core.progress import progress
from ddbench.generators.codes import code_graph
from ddbench.generators.folder import write_suite
from ddbench.generators.suites import SUITES
from ddbench.instances.catalogue import public_suite
from ddbench.instances.fetching import fetch_graphs
from ddbench.instances.given import as_sources
from ddbench.instances.options import ReadingOptions
from ddbench.instances.sources import InstanceSource
from ddbench.runner.experiments.experiment_file import ExperimentFile


def sources_of(
    file: ExperimentFile, out: Path, reading: ReadingOptions, *, dry_run: bool
) -> list[InstanceSource]:
    """Generate and fetch what is missing, and check every graph. A dry run downloads nothing."""
    paths, listed = [*file.graphs], []
    for wanted in file.downloads:
        graphs = public_suite(wanted.suite, SUITES).matching(wanted.only)
        if dry_run:
            listed += [InstanceSource.unfetched(graph, reading) for graph in graphs]
        else:
            paths += fetch_graphs(graphs, wanted.out, wanted.mirror, code_graph, force=None)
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
