"""The main numbers by name. They become LaTeX macros, which keep a manuscript up to date."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from ddbench.report import text
from ddbench.report.analysis.comparison import Comparison

_DIGITS = ("Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine")
_SCORES: dict[str, tuple[str, Callable[[float], str]]] = {
    "solved": ("Solved", text.tally),
    "wins": ("Wins", text.count),
    "time": ("Mean", text.seconds),
    "sgm": ("Sgm", text.seconds),
    "par10": ("ParTen", text.seconds),
    "gap": ("Gap", text.percent),
    "ratio": ("Ratio", text.fraction),
    "reached": ("Reached", text.tally),
    "time_to_best": ("ToBest", text.seconds),
    "wall_time": ("Used", text.seconds),
    "mean": ("", text.ratio),
    "low": ("Low", text.ratio),
    "high": ("High", text.ratio),
    "adjusted": ("P", text.p_value),
}


def macros(comparison: Comparison) -> dict[str, str]:
    sizes = {"Graphs": comparison.graphs, "Solvers": comparison.solvers, "Runs": comparison.runs}
    found = {name: text.count(len(items)) for name, items in sizes.items()}
    if comparison.runs.empty:
        return found
    limit, *others = comparison.runs["time_limit"].unique()
    if not others and not math.isnan(limit):
        found["TimeLimit"] = f"{limit:,.10g}"
    names = _macro_names({name: comparison.specs[name] for name in comparison.solvers})
    found |= {f"{name}Name": spec for spec, name in names.items()}
    found["Leader"] = (comparison.exact.scores if comparison.exact else comparison.quality).index[0]
    for name, scores in _scores(comparison, names):
        for key, (suffix, as_text) in _SCORES.items():
            if key in scores:
                is_missing = math.isnan(scores[key])
                found[name + suffix] = "\N{EN DASH}" if is_missing else as_text(scores[key])
    return found


def _scores(comparison: Comparison, names: dict[str, str]) -> Iterator[tuple[str, Any]]:
    if comparison.heuristics:
        yield from ((names[spec], comparison.quality.loc[spec]) for spec in comparison.solvers)
    if exact := comparison.exact:
        yield from ((names[spec], exact.scores.loc[spec]) for spec in exact.solvers)
        yield "VirtualBest", exact.virtual_best
        for lead in exact.speed_ups.to_dict("records"):
            # Both directions are defined, so a manuscript still compiles if the other solver wins.
            ahead, behind = names[lead["ahead"]], names[lead["behind"]]
            turned = {"mean": 1 / lead["mean"], "low": 1 / lead["high"], "high": 1 / lead["low"]}
            yield from ((f"{ahead}Over{behind}", lead), (f"{behind}Over{ahead}", lead | turned))


def _macro_names(specs: Mapping[str, str]) -> dict[str, str]:
    """TeX allows only letters in a name, so dd:width=64 becomes DdWidthSixFour."""
    names: dict[str, str] = {}
    for solver, spec in specs.items():
        words = re.findall(r"[A-Za-z]+|[0-9]", spec) or ["solver"]
        name = "".join(_DIGITS[int(word)] if word.isdigit() else word.title() for word in words)
        while name in (*names.values(), "VirtualBest"):
            name += "X"
        names[solver] = name
    return names
