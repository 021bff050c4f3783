"""Export as an ASlib scenario, the format of algorithm selection research (coseal/aslib-spec)."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from ddbench.core.checks import checked
from ddbench.core.errors import InputError
from ddbench.problems import GRAPH_PROBLEMS, INDEPENDENT_SET
from ddbench.report import text
from ddbench.report.analysis.comparison import Comparison

_STATUS = {"optimal": "ok", "infeasible": "ok", "error": "crash", "wrong": "other"}  # or the same
_RUN_STATUSES = "{ok, timeout, memout, not_applicable, crash, other}"
_FEATURE_STATUSES = "{ok, timeout, memout, presolved, crash, other, unknown}"
_LONGEST_ALGORITHM_NAME = 15
_FOLDS = 10
_ADVICE = "write it with 'ddbench features PATH --out FILE.csv'"

_README = """\
Exported by ddbench from the runs of the exact solvers on the instances that every solver ran.

runtime is the CPU time of the solve in seconds, or its wall-clock time if any solver had several
threads. A run that is not "ok" has the cutoff time.
"crash" is a solver that failed, and "other" is one that gave a wrong answer.
A solver has as many repetitions (seeds) as it has on every instance.
description.txt gives each solver's ddbench spec as its configuration.
Features come from `ddbench features`, or are n, m and a graph's density; their cost was not
measured. A missing feature is undefined there, and a missing optimum is unproven or does not exist.
"""


def read_features(given: object) -> pd.DataFrame:
    """The table that `ddbench features` makes, checked and indexed by the graph's name."""
    source = given if isinstance(given, pd.DataFrame) else checked("features", given, Path)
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


def scenario_files(whole: Comparison, features: pd.DataFrame | None = None) -> dict[str, str]:
    """The text of each file of the exact solvers' scenario, by name."""
    if (comparison := whole.exact) is None:
        fault = "the ASlib export holds times to a proof, and every solver here is a heuristic"
        raise InputError(f"{fault}: leave aslib out of --format")
    runs, graphs = comparison.runs.sort_values(["graph", "solver", "seed"]), comparison.graphs
    if runs.empty:
        raise InputError("ASlib needs instances that every solver ran: choose some with --solvers")
    if len(limits := runs["time_limit"].unique()) > 1:
        raise InputError(f"ASlib allows one time limit: add --time-limit {np.nanmin(limits):g}")
    runs["repetition"] = runs.groupby(["graph", "solver"]).cumcount() + 1
    runs = runs[runs["repetition"] <= runs.groupby("solver")["seeds"].transform("min")]
    ids = _identifiers(graphs.index, r"[^\w./-]")
    algorithms = _identifiers(comparison.solvers, r"[^\w.-]", _LONGEST_ALGORITHM_NAME)
    features = _feature_values(comparison, features)
    features = features.rename(columns=_identifiers(features, r"\W"))
    problem = "MISP" if comparison.problem == INDEPENDENT_SET else comparison.problem.upper()
    scenario = "DDBENCH-" + re.sub(r"[^A-Z0-9]", "-", problem)

    def arff(kind: str, *attributes: tuple[str, str, Iterable[object]]) -> str:
        """Each attribute has a name, a type and its values."""
        lines = [f"@RELATION {kind}_{scenario}", ""]
        lines += [f"@ATTRIBUTE {name} {values}" for name, values, _ in attributes]
        rows = zip(*(values for *_, values in attributes), strict=True)
        return "\n".join([*lines, "", "@DATA", *(",".join(map(_field, row)) for row in rows), ""])

    names = "instance_id", "STRING", ids.values()
    keys = names, ("repetition", "NUMERIC", [1] * len(ids))
    values = ((name, "NUMERIC", column) for name, column in features.items())
    computed = "graph", _FEATURE_STATUSES, ["ok"] * len(ids)
    folds = np.random.default_rng(0).permutation(len(ids)) % _FOLDS + 1
    optima = graphs["best"].where(graphs["proven"] & (graphs["best"].abs() < math.inf))
    title = text.printable(comparison.words.title)
    return {
        "readme.txt": f"{title}: find an optimum and prove it.\n{_README}",
        "description.txt": _description(scenario, comparison, algorithms, list(features)),
        "algorithm_runs.arff": arff(
            "ALGORITHM_RUNS",
            ("instance_id", "STRING", runs["graph"].map(ids)),
            ("repetition", "NUMERIC", runs["repetition"]),
            ("algorithm", "STRING", runs["solver"].map(algorithms)),
            ("runtime", "NUMERIC", runs["time"]),
            ("runstatus", _RUN_STATUSES, runs["status"].replace(_STATUS)),
        ),
        "feature_values.arff": arff("INSTANCE_FEATURE_VALUES", *keys, *values),
        "feature_runstatus.arff": arff("INSTANCE_FEATURE_RUNSTATUS", *keys, computed),
        "cv.arff": arff("CV", *keys, ("fold", "NUMERIC", folds)),
        "ground_truth.arff": arff("GROUND_TRUTH", names, ("OPTIMAL_VALUE", "NUMERIC", optima)),
    }


def _feature_values(comparison: Comparison, features: pd.DataFrame | None) -> pd.DataFrame:
    """A row for each instance, in order. Without `features`, an instance has only its size."""
    graphs = comparison.graphs
    if features is None:
        sizes, pairs = graphs[["n", "m"]], (graphs["n"] * (graphs["n"] - 1)).clip(lower=1)
        is_graph = comparison.problem in GRAPH_PROBLEMS
        return sizes.assign(density=2 * graphs["m"] / pairs) if is_graph else sizes
    names = [x if x in features.index else text.spreadsheet(x) for x in graphs["instance"]]
    if missing := text.listing(name for name in names if name not in features.index):
        advice = "run 'ddbench features' on the same paths as 'ddbench run'"
        raise InputError(f"the table of features has no row for {missing}: {advice}")
    if len(set(names)) < len(names):
        raise InputError("two graphs share a name, and so their features: leave out --features")
    return features.loc[names]


def _identifiers(names: Iterable[str], unsafe: str, longest: int = 200) -> dict[str, str]:
    """Distinct ASCII names that need no quotes."""
    identifiers, taken = {}, set()
    for name in names:
        plain = re.sub(unsafe, "_", name, flags=re.ASCII) or "_"
        identifier, number = plain[:longest], 1
        while identifier in taken:
            number += 1
            identifier = f"{plain[: longest - len(str(number)) - 1]}_{number}"
        identifiers[name] = identifier
        taken.add(identifier)
    return identifiers


def _description(name: str, exact: Comparison, ids: dict[str, str], features: list[str]) -> str:
    def cutoff(key: str) -> float | str:
        limit, *others = exact.runs[key].unique().tolist()
        return "?" if others or math.isnan(limit) else int(limit) if limit.is_integer() else limit

    fields = {
        "scenario_id": name,
        "performance_measures": ["runtime"],
        "maximize": [False],
        "performance_type": ["runtime"],
        "algorithm_cutoff_time": cutoff("time_limit"),
        "algorithm_cutoff_memory": cutoff("memory_limit"),
        "features_cutoff_time": "?",
        "features_cutoff_memory": "?",
        "number_of_feature_steps": 1,
        "feature_steps": {"graph": {"provides": features}},
        "default_steps": ["graph"],
        "features_deterministic": features,
        "features_stochastic": [],
        "metainfo_algorithms": {
            ids[solver]: {"configuration": exact.specs[solver], "deterministic": False}
            for solver in ids
        },
    }
    # The file is YAML, and every JSON value is also valid YAML.
    return "".join(f"{key}: {json.dumps(value)}\n" for key, value in fields.items())


def _field(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.12g}" if math.isfinite(value) else "?"
    return str(value)
