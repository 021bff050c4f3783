"""`ddbench generate`: write random graphs and their manifest."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

from typer import Option

from ddbench.cli import places
from ddbench.cli.console import comma_list
from ddbench.cli.force import ForceOption
from ddbench.cli.values import number_list
from ddbench.report.text import plural, printable


def generate(
    suite: Annotated[
        str | None,
        Option(
            metavar="NAME",
            help="demo (the default), smoke, paper-test, paper-test-2 or paper-train.",
        ),
    ] = None,
    families: Annotated[
        str | None,
        Option(
            metavar="LIST",
            help="The paper's ER, WS, BA, HK, ERWS, ERBA, ERHK, WSBA, WSHK, BAHK, or RB, SAT, REG, "
            "HYP, UD, KING, 1DC, 2DC, 1TC, 1ET, 1ZC.  [default: the paper's]",
        ),
    ] = None,
    sizes: Annotated[
        str | None,
        Option(metavar="LIST", help="Numbers of vertices.  [default: 100, or by family]"),
    ] = None,
    densities: Annotated[
        str | None, Option(metavar="LIST", help="In percent.  [default: 20, or by --degree]")
    ] = None,
    count: Annotated[
        int | None, Option(help="Graphs in a group.  [default: the suite's, or 5]")
    ] = None,
    seed: Annotated[int, Option(help="Another seed gives other graphs.")] = 0,
    out: Annotated[Path, Option(help="The folder to add the graphs to.")] = places.GRAPHS,
    weights: Annotated[
        str | None,
        Option(
            metavar="RULE", help="Add vertex weights: mod:200 (i mod 200 + 1) or uniform:1:100."
        ),
    ] = None,
    rewiring: Annotated[
        float | None, Option(help="WS: probability that a ring edge moves.  [default: 0.3]")
    ] = None,
    triad: Annotated[
        float | None, Option(help="HK: probability of closing a triangle.  [default: 0.5]")
    ] = None,
    link_fraction: Annotated[
        float | None,
        Option(help="Mixed: share of the pairs across the parts to link.  [default: 0.01]"),
    ] = None,
    er_ratio: Annotated[
        float | None,
        Option(help="Mixed: an ER part's density over its partner's.  [default: 1.85]"),
    ] = None,
    second_size: Annotated[
        int | None, Option(help="Mixed: the vertices of the second part.  [default: half]")
    ] = None,
    alpha: Annotated[
        float | None, Option(help="RB: k cliques have k^alpha vertices each.  [default: 0.8]")
    ] = None,
    tightness: Annotated[
        float | None,
        Option(help="RB: share of the pairs that a constraint joins.  [default: 0.25]"),
    ] = None,
    clause_ratio: Annotated[
        float | None, Option(help="SAT: clauses over variables.  [default: 4.26]")
    ] = None,
    degree: Annotated[
        float | None, Option(help="REG, HYP, UD: the mean degree.  [default: 3, 10, 10]")
    ] = None,
    exponent: Annotated[
        float | None, Option(help="HYP: exponent of the degrees' power law.  [default: 2.5]")
    ] = None,
    filling: Annotated[
        float | None, Option(help="KING: share of the sites that are vertices.  [default: 0.8]")
    ] = None,
    sides: Annotated[
        str | None, Option(metavar="LIST", help="KING: sides of the lattice, in place of --sizes.")
    ] = None,
    force: ForceOption = False,
) -> None:
    """Write graphs of the paper's ten families or of others, as DIMACS files with a manifest.

    Name a suite, or give lists of families, sizes and densities to get every combination.

    \b
    Examples:
      ddbench generate --suite paper-test
      ddbench generate --families ER,WSBA --sizes 100,150 --densities 20,30 --count 5
      ddbench generate --families KING --sides 70 --filling 0.8
      ddbench generate --families RB --sizes 450,595,760
      ddbench generate --families ER --weights uniform:1:100
    """
    from ddbench.api.generate import generate

    percents = None if densities is None else densities.replace("%", "")
    graphs = generate(
        suite,
        families=None if families is None else comma_list(families),
        sizes=None if sizes is None else number_list("--sizes", sizes, int),
        densities=None if percents is None else number_list("--densities", percents, float),
        count=count,
        seed=seed,
        out=out,
        weights=weights,
        rewiring=rewiring,
        triad=triad,
        link_fraction=link_fraction,
        er_ratio=er_ratio,
        second_size=second_size,
        alpha=alpha,
        tightness=tightness,
        clause_ratio=clause_ratio,
        degree=degree,
        exponent=exponent,
        filling=filling,
        sides=None if sides is None else number_list("--sides", sides, int),
        force=force,
    )
    kept = len(graphs) - graphs.written
    also = f" ({kept:,} already there)" if kept else ""
    print(f"Wrote {plural(graphs.written, 'graph')} to {printable(str(out))}{also}")
