"""The instance space: graphs projected by their features into the plane, and who wins each."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import starmap

import numpy as np
import pandas as pd

from ddbench.generators.models import MODELS
from ddbench.instances.catalogue import identify, public_graphs
from ddbench.instances.sketches import Sketch
from ddbench.problems import instance_id
from ddbench.report import text
from ddbench.report.analysis.comparison import Comparison, lowest
from ddbench.report.analysis.names import without_folders


def located(
    parts: Sequence[Comparison], stored: Mapping[str, Sketch], table: pd.DataFrame | None
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The graphs that have features: the family and origin of each, and those features.

    They are those of all parts, of which the first has first call on a name, and any that only the
    user's `table` has. So a report's generated graphs are seen beside its public cliques.
    """
    runs = pd.concat(x.all_runs.drop_duplicates("graph").assign(problem=x.problem) for x in parts)
    graphs = runs.drop_duplicates("graph").set_index("graph")
    asked = list(zip(graphs["problem"], graphs["instance_hash"], strict=True))
    public = dict(zip(graphs.index, starmap(identify, asked), strict=True))
    if table is None:
        ids = zip(graphs.index, starmap(instance_id, asked), strict=True)
        features = pd.DataFrame.from_dict({x: stored[y] for x, y in ids if y in stored}, "index")
    else:
        names = graphs["instance"].drop_duplicates(keep=False)
        labels = {own: x for x, name in names.items() for own in (name, text.spreadsheet(name))}
        features = table.where(np.isfinite(table)).groupby(lambda x: labels.get(x, x)).first()
        public = {each.name: each for each in public_graphs()} | public
    rows, families = [], graphs["family"].to_dict()
    for name in features.index:
        listed, family = public.get(name), families.get(name, without_folders(name))
        origin = "generated" if family in MODELS else "other"
        rows.append((listed.family, "public") if listed else (family, origin))
    return pd.DataFrame(rows, features.index, ["family", "origin"]), features


def projected(features: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The graphs' two coordinates, and each feature's correlation with them.

    They span the first two principal components, turned so that each follows few features.
    """
    scaled = features.apply(_standardised).fillna(0)
    scores = np.linalg.svd(scaled, full_matrices=False)[0][:, :2] * np.sqrt(len(scaled))
    loadings = scaled.to_numpy().T @ scores / len(scaled)
    angles = np.radians(np.arange(-45, 45))
    turns = (np.array([[np.cos(a), -np.sin(a)], [np.sin(a), np.cos(a)]]) for a in angles)
    turn = max(turns, key=lambda each: np.square(loadings @ each).var(axis=0).sum())  # varimax
    turn = turn * np.where(((loadings @ turn) ** 3).sum(axis=0) < 0, -1, 1)
    places = pd.DataFrame(scores @ turn, features.index, ["x", "y"])
    return places, pd.DataFrame(loadings @ turn, features.columns, ["x", "y"])


def leaders(comparison: Comparison, *, by_proofs: bool) -> pd.DataFrame:
    """True for each solver that did best on a graph. Times within the noise floor are level."""
    if by_proofs:
        times = comparison.matrix("time").where(comparison.matrix("solved") == 1)
    else:
        times = comparison.matrix("time_to_best").where(lowest(-comparison.matrix("ratio")))
    return lowest(times.clip(lower=comparison.settings.noise_floor))


def _standardised(values: pd.Series) -> pd.Series:
    """Sizes and densities span orders of magnitude, and then their logarithms are less skewed."""
    if values.min() >= 0:
        logs = np.log(values + values[values > 0].min() * (values.min() == 0))
        values = logs if abs(logs.skew()) < abs(values.skew()) else values
    # A few outliers must not crowd all the other graphs into a corner.
    tamed = np.tanh((values - values.mean()) / values.std() / 2.5)
    return (tamed - tamed.mean()) / tamed.std(ddof=0)
