"""The conditions under which the runs were made: machines, versions, limits and load."""

from __future__ import annotations

from collections import Counter, defaultdict

import pandas as pd

from ddbench.report.analysis.names import without_folders

# These must agree between solvers. Any other setting must agree among the runs of one solver.
_SHARED_SETTINGS = ("cpu", "os", "python", "ddbench")

# The load of a run is its CPU time divided by its wall-clock time.
_LOAD_WHEN_WAITING = 0.8
_SPARE_LOAD = 0.5  # beyond one for each thread
_SECONDS_TO_JUDGE_LOAD = 0.2


def limits(runs: pd.DataFrame, key: str) -> pd.Series:
    """The number of runs under each time or memory limit, lowest first. NaN means no limit."""
    return runs[key].value_counts(dropna=False).sort_index()


def setting_counts(runs: pd.DataFrame) -> dict[str, Counter[str]]:
    """For each setting of the environment, such as "cpu", the number of runs with each value."""
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for (_, key, value), number in _settings(runs).items():
        counts[key][value] += number
    return counts


def mixed_settings(runs: pd.DataFrame) -> dict[str, set[str]]:
    """The settings that should agree between runs and do not, with the values that occur."""
    values: dict[tuple[str, str], set[str]] = defaultdict(set)
    for spec, key, value in _settings(runs):
        values[key, "" if key in _SHARED_SETTINGS else spec].add(value)
    mixed: dict[str, set[str]] = defaultdict(set)
    for (key, _), found in values.items():
        if len(found) > 1:
            mixed[key] |= found
    return mixed


def starved_runs(runs: pd.DataFrame) -> tuple[pd.DataFrame, float]:
    """The runs with no proof that spent much of their time waiting, and their mean load."""
    load = _load(runs)
    starved = (runs["status"] == "timeout") & (load < _LOAD_WHEN_WAITING)
    return runs[starved], float(load[starved].mean())


def threaded_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs that used more cores than they had threads."""
    return runs[_load(runs) > runs["threads"] + _SPARE_LOAD]


def _load(runs: pd.DataFrame) -> pd.Series:
    return runs["cpu_time"] / runs["wall_time"].where(runs["wall_time"] >= _SECONDS_TO_JUDGE_LOAD)


def _settings(runs: pd.DataFrame) -> Counter[tuple[str, str, str]]:
    """The number of runs with each solver, setting and value."""
    specs, found = runs["spec"].tolist(), runs["environment"].tolist()
    # Records that were read together share one dictionary, which is then read only once.
    distinct = {id(each): each for each in found}
    counts: Counter[tuple[str, str, str]] = Counter()
    for (spec, identity), number in Counter(zip(specs, map(id, found), strict=True)).items():
        for key, value in distinct[identity].items():
            counts[spec, key, without_folders(str(value))] += number
    return counts
