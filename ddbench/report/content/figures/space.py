"""The figure of the instance space."""

from __future__ import annotations

import textwrap

import pandas as pd

from ddbench.problems import GRAPH_PROBLEMS
from ddbench.report.analysis.comparison import Comparison, NotApplicableError
from ddbench.report.analysis.space import leaders, projected
from ddbench.report.content.figures.plot import LEVEL, NOT_COMPARED, UNSOLVED, Plot, Space

FEWEST_GRAPHS = 10
_WORDS = {"n": "vertices", "m": "edges", "degree_mean": "mean degree", "degree_cv": "degree spread"}


def instance_space(whole: Comparison) -> Plot | None:
    (about, features), words = whole.space, whole.words
    features = features.loc[:, features.nunique() > 1]
    placed = whole.graphs.index.intersection(features.index)
    if len(features) < FEWEST_GRAPHS or features.shape[1] < 2 or placed.empty:
        if len(whole.graphs) < FEWEST_GRAPHS or whole.problem not in GRAPH_PROBLEMS:
            return None
        raise NotApplicableError(f"it needs {FEWEST_GRAPHS} graphs with features (see --features)")
    has_race = whole.exact is not None and (len(whole.exact.solvers) > 1 or not whole.heuristics)
    best = leaders(whole.exact if whole.exact and has_race else whole, by_proofs=has_race)
    count, (graphs, loadings) = best.sum(axis=1), projected(features)
    outcomes = best.idxmax(axis=1).mask(count > 1, LEVEL).mask(count == 0, UNSOLVED)
    graphs = graphs.join(about).assign(outcome=outcomes).fillna({"outcome": NOT_COMPARED})
    winner = "proves it first" if has_race else f"finds the best {words.noun}, and first"
    caption = (
        f"Each {words.graph} is placed by {features.shape[1]} features. Its colour is the solver "
        f"that {winner}. Times below {whole.settings.noise_floor:g} s are level. The axes span the "
        f"first two principal components, which hold {(loadings**2).sum(axis=1).mean():.0%} of the "
        "variance, and name the features that correlate most with them."
    )
    if lacking := len(whole.graphs) - len(placed):
        caption += f" Left out for lack of features: {words.counted(lacking)}."
    return Space(caption, graphs, _axis(loadings["x"]), _axis(loadings["y"]))


def _axis(correlations: pd.Series) -> str:
    strength = correlations.abs().nlargest(3)
    named = correlations[strength.index[strength >= strength.max() / 2]]
    parts = (f"{_WORDS.get(name, name[:20])} {r:+.2f}" for name, r in named.items())
    return textwrap.fill(", ".join(parts) + " \N{RIGHTWARDS ARROW}", 70)
