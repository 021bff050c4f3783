"""The main numbers by name. They become LaTeX macros, which keep a manuscript up to date."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Mapping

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
}


def macros(comparison: Comparison) -> dict[str, str]:
    sizes = {
        "Graphs": text.count(len(comparison.graphs)),
        "Solvers": text.count(len(comparison.solvers)),
        "Runs": text.count(len(comparison.runs)),
    }
    return sizes if comparison.runs.empty else sizes | dict(_results(comparison))


def _results(comparison: Comparison) -> Iterator[tuple[str, str]]:
    names = _macro_names({name: comparison.specs[name] for name in comparison.solvers})
    limits = comparison.runs["time_limit"].unique()
    if len(limits) == 1 and not math.isnan(limits[0]):
        yield "TimeLimit", f"{limits[0]:,.10g}"
    yield from ((f"{name}Name", spec) for spec, name in names.items())
    if comparison.heuristics:
        scores = comparison.quality
        if comparison.exact is None:
            yield "Leader", scores.index[0]
        for spec, name in names.items():
            yield from _scores(name, scores.loc[spec].to_dict())
    if comparison.exact is not None:
        yield from _proofs(comparison.exact, names)


def _proofs(comparison: Comparison, names: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    yield "Leader", comparison.scores.index[0]
    for spec in comparison.solvers:
        yield from _scores(names[spec], comparison.scores.loc[spec].to_dict())
    yield from _scores("VirtualBest", comparison.virtual_best)
    for pair in comparison.speed_ups:
        # Both directions are defined, so a manuscript still compiles if the other solver wins.
        for a, b, numbers in (
            (pair.ahead, pair.behind, (pair.mean, pair.low, pair.high)),
            (pair.behind, pair.ahead, (1 / pair.mean, 1 / pair.high, 1 / pair.low)),
        ):
            for suffix, number in zip(("", "Low", "High"), numbers, strict=True):
                yield f"{names[a]}Over{names[b]}{suffix}", _or_dash(text.ratio, number)
            yield f"{names[a]}Over{names[b]}P", _or_dash(text.p_value, pair.adjusted)


def _scores(name: str, scores: Mapping[str, float]) -> Iterator[tuple[str, str]]:
    for key, (suffix, as_text) in _SCORES.items():
        if key in scores:
            yield name + suffix, _or_dash(as_text, scores[key])


def _or_dash(as_text: Callable[[float], str], value: float) -> str:
    return "\N{EN DASH}" if math.isnan(value) else as_text(value)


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
