"""Export as an ASlib scenario, the format of algorithm selection research (coseal/aslib-spec)."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import partial

import numpy as np

from ddbench.problems import INDEPENDENT_SET
from ddbench.report import text
from ddbench.report.analysis.scenario import Scenario

_STATUS = {
    "optimal": "ok",
    "infeasible": "ok",
    "timeout": "timeout",
    "memout": "memout",
    "error": "crash",
    "wrong": "other",
}
_RUN_STATUSES = "{ok, timeout, memout, not_applicable, crash, other}"
_FEATURE_STATUSES = "{ok, timeout, memout, presolved, crash, other, unknown}"
_LONGEST_ALGORITHM_NAME = 15
_FOLDS = 10

_README = """\
Exported by ddbench from the runs of the exact solvers on the graphs that every solver ran.

runtime is the CPU time of the solve in seconds, or its wall-clock time if any solver had several
threads. A run that is not "ok" has the cutoff time.
"crash" is a solver that failed, and "other" is one that gave a wrong answer.
A solver has as many repetitions (seeds) as it has on every graph.
description.txt gives each solver's ddbench spec as its configuration.
Features come from `ddbench features`, or are the graph's size and density; their cost was not
measured. A missing feature is undefined for that graph, and a missing optimum was not proven
or does not exist.
"""


def scenario_files(scenario: Scenario, notes: Iterable[str] = ()) -> dict[str, str]:
    """The text of each file of the scenario, by name. The notes go at the end of its readme."""
    comparison = scenario.comparison
    graphs = _identifiers(scenario.optima.index, r"[^\w./-]")
    algorithms = _identifiers(comparison.solvers, r"[^\w.-]", _LONGEST_ALGORITHM_NAME)
    features = scenario.features.rename(columns=_identifiers(scenario.features, r"\W"))
    ids, runs = list(graphs.values()), scenario.runs
    run_keys = runs["graph"].map(graphs), runs["repetition"], runs["solver"].map(algorithms)
    keys = {"instance_id": "STRING", "repetition": "NUMERIC"}
    readme = f"{text.printable(comparison.words.title)}: find an optimum and prove it.\n{_README}"
    folds = (np.random.default_rng(0).permutation(len(ids)) % _FOLDS + 1).tolist()
    arff = partial(_arff, _scenario_id(scenario))
    return {
        "readme.txt": readme + "".join(f"\n{text.printable(note)}\n" for note in notes),
        "description.txt": _description(scenario, algorithms, list(features)),
        "algorithm_runs.arff": arff(
            "ALGORITHM_RUNS",
            keys | {"algorithm": "STRING", "runtime": "NUMERIC", "runstatus": _RUN_STATUSES},
            zip(*run_keys, runs["time"], runs["status"].map(_STATUS), strict=True),
        ),
        "feature_values.arff": arff(
            "INSTANCE_FEATURE_VALUES",
            keys | dict.fromkeys(features, "NUMERIC"),
            ([name, 1, *row] for name, row in zip(ids, features.to_numpy().tolist(), strict=True)),
        ),
        "feature_runstatus.arff": arff(
            "INSTANCE_FEATURE_RUNSTATUS",
            keys | {"graph": _FEATURE_STATUSES},
            ([name, 1, "ok"] for name in ids),
        ),
        "cv.arff": arff(
            "CV",
            keys | {"fold": "NUMERIC"},
            ([name, 1, fold] for name, fold in zip(ids, folds, strict=True)),
        ),
        "ground_truth.arff": arff(
            "GROUND_TRUTH",
            {"instance_id": "STRING", "OPTIMAL_VALUE": "NUMERIC"},
            zip(ids, scenario.optima, strict=True),
        ),
    }


def _scenario_id(scenario: Scenario) -> str:
    problem = scenario.comparison.problem
    name = "MISP" if problem == INDEPENDENT_SET else problem.upper()
    return "DDBENCH-" + re.sub(r"[^A-Z0-9]", "-", name)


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


def _description(scenario: Scenario, algorithms: Mapping[str, str], features: list[str]) -> str:
    def cutoff(key: str) -> float | str:
        limit, *others = scenario.comparison.runs[key].unique().tolist()
        return "?" if others or math.isnan(limit) else int(limit) if limit.is_integer() else limit

    fields = {
        "scenario_id": _scenario_id(scenario),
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
            name: {"configuration": scenario.comparison.specs[solver], "deterministic": False}
            for solver, name in algorithms.items()
        },
    }
    # The file is YAML, and every JSON value is also valid YAML.
    return "".join(f"{key}: {json.dumps(value)}\n" for key, value in fields.items())


def _arff(
    scenario: str, kind: str, attributes: Mapping[str, str], rows: Iterable[Sequence[object]]
) -> str:
    def field(value: object) -> str:
        if isinstance(value, float):
            return f"{value:.12g}" if math.isfinite(value) else "?"
        return str(value)

    lines = [f"@RELATION {kind}_{scenario}", ""]
    lines += [f"@ATTRIBUTE {name} {values}" for name, values in attributes.items()]
    lines += ["", "@DATA", *(",".join(map(field, row)) for row in rows)]
    return "\n".join(lines) + "\n"
