"""`ddbench.generate`: random graphs of the paper's ten families, and of others."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

from ddbench.core.checks import checked, checked_list
from ddbench.core.progress import progress
from ddbench.generators.folder import known_optima, warn_of_unreachable_densities, write_suite
from ddbench.generators.sequence import GeneratedGraphs
from ddbench.generators.suites import LISTS, SETTINGS, requested_suite


def generate(
    suite: str | None = None,
    *,
    families: str | Iterable[str] | None = None,
    sizes: int | Iterable[int] | None = None,
    densities: float | Iterable[float] | None = None,
    count: int | None = None,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    weights: str | None = None,
    rewiring: float | None = None,
    triad: float | None = None,
    link_fraction: float | None = None,
    er_ratio: float | None = None,
    second_size: int | None = None,
    alpha: float | None = None,
    tightness: float | None = None,
    clause_ratio: float | None = None,
    degree: float | None = None,
    exponent: float | None = None,
    filling: float | None = None,
    sides: int | Iterable[int] | None = None,
    force: bool = False,
) -> GeneratedGraphs:
    """Generate random graphs: a named suite, or every combination of family, size and density.

    Args:
        suite: "demo", "smoke", "paper-test", "paper-test-2" or "paper-train". The default is
            "demo", unless families, sizes or densities are given.
        families: By default the paper's ten: ER, WS, BA, HK, ERWS, ERBA, ERHK, WSBA, WSHK and
            BAHK. The others are RB (Model RB), SAT (planted 3-SAT), REG (random regular), HYP
            (hyperbolic), UD (unit-disk), KING (diluted king's graphs), and Sloane's codes 1DC,
            2DC, 1TC, 1ET and 1ZC.
        sizes: Numbers of vertices; 100 by default for the paper's families. A family that has no
            graph of that size takes the nearest.
        densities: Densities in percent; 20 by default for the paper's families. REG, HYP and UD
            take them in place of `degree`.
        count: The number of graphs for each combination; the suite's own, or 5, by default.
        seed: The same seed always gives the same graphs.
        out: A folder to write the graphs to, as DIMACS files with a manifest. Graphs that it
            already holds are kept. Without it, nothing is written.
        weights: A rule for vertex weights: "mod:200" gives vertex i the weight i mod 200 + 1, and
            "uniform:1:100" draws whole weights from 1 to 100. The edges stay those of the seed.
        rewiring: For WS, the probability that a ring edge moves; 0.3 by default.
        triad: For HK, the probability that a new edge closes a triangle; 0.5 by default.
        link_fraction: For the mixed families, the share of the pairs across the two parts that
            are edges; 0.01 by default.
        er_ratio: For the mixed families, the density of an ER part over that of the other part;
            1.85 by default.
        second_size: For the mixed families, the vertices of the second part; half by default.
        alpha: For RB, k cliques have k to the power alpha vertices each; 0.8 by default.
        tightness: For RB, the share of the pairs between two cliques that a constraint joins; 0.25
            by default.
        clause_ratio: For SAT, the number of clauses over that of variables; 4.26 by default.
        degree: The mean degree; by default 3 for REG, and 10 for HYP and UD.
        exponent: For HYP, the exponent of the degrees' power law; 2.5 by default.
        filling: For KING, the share of the lattice's sites that are vertices; 0.8 by default.
        sides: For KING, the sides of the square lattices, in place of `sizes`.
        force: Replace files in `out` that have the name of a graph, and hold something else.

    Returns:
        A sequence of graphs that can be indexed, sliced, added to another and passed to `run`.
        Each is a `Graph` with the attributes `name`, `group`, `family` and `optimum` (None if it
        is not known). Its vertices are labelled from 1, as in its DIMACS file. A graph is built
        whenever it is asked for, so even a large suite takes little memory.
    """
    given = locals()
    chosen = requested_suite(
        checked("suite", suite, str | None),
        {k: checked_list(k, given[k], kind) for k, kind in LISTS.items() if given[k] is not None},
        checked("count", count, int | None),
        checked("seed", seed, int),
        {k: checked(k, given[k], kind) for k, kind in SETTINGS.items() if given[k] is not None},
        checked("weights", weights, str | None),
    )
    written, force = 0, checked("force", force, bool)
    if out is None:
        warn_of_unreachable_densities(chosen)
    else:
        with progress("Generating", len(chosen)) as advance:
            written = write_suite(chosen, checked("out", out, Path), advance, force=force)
    optima = known_optima(None if out is None else Path(out))
    return GeneratedGraphs([(chosen, range(len(chosen)))], optima, written)
