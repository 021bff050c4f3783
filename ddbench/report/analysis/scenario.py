"""A comparison as a scenario for algorithm selection: runs, features and optima."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from ddbench.core.errors import InputError
from ddbench.report import text
from ddbench.report.analysis.comparison import Comparison

_ADVICE = "write it with 'ddbench features PATH --out FILE.csv'"


@dataclass(frozen=True)
class Scenario:
    comparison: Comparison  # of the exact solvers
    runs: pd.DataFrame  # as many repetitions of a solver on each graph
    features: pd.DataFrame  # a row for each graph, in the order of `optima`
    optima: pd.Series  # by graph; NaN where none was proven


def read_features(source: Path | pd.DataFrame) -> pd.DataFrame:
    """The table that `ddbench features` makes, checked and indexed by the graph's name."""
    name = source if isinstance(source, Path) else "the table of features"
    try:
        if isinstance(source, Path):
            source = pd.read_csv(source, dtype=str, keep_default_na=False, index_col=False)
        named = source if source.index.name == "instance" else source.set_index("instance")
        features = named.replace("", np.nan).astype(float).rename(index=str, columns=str)
    except OSError as error:
        raise InputError(f"{name} cannot be read ({error.strerror}): {_ADVICE}") from None
    except KeyError:
        raise InputError(f"{name} has no column 'instance': {_ADVICE}") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} is not a table of numbers ({error}): {_ADVICE}") from None
    features = features.dropna(how="all")
    if features.empty or features.index.has_duplicates:
        raise InputError(f"{name} must have features, and one row for each graph: {_ADVICE}")
    return features


def build_scenario(whole: Comparison, features: pd.DataFrame | None = None) -> Scenario:
    """The exact solvers' scenario. Without `features`, a graph has only its size and density."""
    if (comparison := whole.exact) is None:
        raise InputError(
            "the ASlib export holds times to a proof, and every solver here is a heuristic: "
            "leave aslib out of --format"
        )
    runs, graphs = comparison.runs, comparison.graphs
    if runs.empty:
        raise InputError("ASlib needs graphs that every solver ran: choose some with --solvers")
    if len(limits := runs["time_limit"].unique()) > 1:
        raise InputError(f"ASlib allows one time limit: add --time-limit {np.nanmin(limits):g}")
    runs = runs.sort_values(["graph", "solver", "seed"])
    runs["repetition"] = runs.groupby(["graph", "solver"]).cumcount() + 1
    runs = runs[runs["repetition"] <= runs.groupby("solver")["seeds"].transform("min")]
    optima = graphs["best"].where(graphs["proven"] & (graphs["best"].abs() < math.inf))
    return Scenario(comparison, runs, _feature_values(graphs, features), optima)


def _feature_values(graphs: pd.DataFrame, features: pd.DataFrame | None) -> pd.DataFrame:
    if features is None:
        n, m = graphs["n"], graphs["m"]
        return pd.DataFrame({"n": n, "m": m, "density": 2 * m / (n * (n - 1)).clip(lower=1)})
    names = [
        name if name in features.index else text.spreadsheet(name) for name in graphs["instance"]
    ]
    if missing := [name for name in names if name not in features.index]:
        raise InputError(
            f"the table of features has no row for {text.listing(missing)}: "
            "run 'ddbench features' on the same paths as 'ddbench run'"
        )
    if len(set(names)) < len(names):
        raise InputError(
            "two graphs share a name, so their features cannot be told apart: leave out --features"
        )
    return features.loc[names]
