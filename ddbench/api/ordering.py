"""`ddbench.generate` with `hard_for` or `favour`: from its keywords to a search and its graphs."""

from __future__ import annotations

import logging
import math
import tempfile
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from ddbench.api.keywords import keywords_of
from ddbench.api.options import Where
from ddbench.core import defaults
from ddbench.core.errors import InputError
from ddbench.core.sense import Value
from ddbench.generators.families import FAMILIES, derive_seed
from ddbench.generators.favouring import FavourSearch, spread_out
from ddbench.generators.folder import write_suite
from ddbench.generators.hardness import Family, HardnessSearch
from ddbench.generators.models import MODELS
from ddbench.generators.orders import resized
from ddbench.generators.sequence import GeneratedGraphs
from ddbench.generators.suites import LISTS, SETTINGS, Group, Recipe, Suite, requested_suite
from ddbench.instances.manifest import make_room
from ddbench.plugins.classes.importer import refuse_during_import
from ddbench.plugins.specs import as_solver, as_solvers, created
from ddbench.runner.experiments.lab import RunningLab

BUDGET, SIZE = 600.0, 100

Keep = Callable[[Recipe], None]

logger = logging.getLogger(__name__)


def order_graphs(given: Mapping[str, Any], folder: Path | None) -> GeneratedGraphs:
    """`given` has the keywords that are set."""
    if not 0 < (budget := given.get("budget", BUDGET)) < math.inf:
        raise InputError(f"--budget must be a positive number of seconds, not {budget:g}")
    deadline = time.monotonic() + budget
    suite = requested_suite({"families": FAMILIES, **given})
    refuse_during_import()
    subject = as_solver(given["hard_for" if "hard_for" in given else "favour"])
    solvers = [created(each) for each in [subject, *as_solvers(given.get("over", []))]]
    specs = [each.spec for each in solvers]
    if "favour" in given and (len(specs) < 2 or specs[0] in specs[1:]):
        raise InputError(f"name other solvers for {specs[0]} to beat, as in --over ilp")
    window = _window(given.get("seconds", "1:10")) if "hard_for" in given else None
    graphs = suite.count * len(given.get("sizes", [SIZE]))
    usual = 2 * window[1] if window else min(defaults.TIME_LIMIT, budget / (12 * graphs))
    where = {name: given.get(name, x.default) for name, x in keywords_of(Where).items()}
    where["time_limit"] = limit = given.get("time_limit", usual)
    if window and limit < window[1]:
        raise InputError(f"--time-limit must reach the end of the window, {window[1]:g} s")
    if folder is None and where["slurm"]:
        raise InputError("Slurm's jobs need a folder that they share with this one: give out")
    kept: dict[Recipe, Recipe] = {}
    optima, written = dict[str, Value](), 0

    def keep(recipe: Recipe) -> None:
        nonlocal written
        if recipe not in kept:
            if (optimum := lab.optimum(recipe)) is not None:
                optima[recipe.graph().hash] = optimum
            if folder is not None:
                written += write_suite([recipe], folder, optima=optima, force=given["force"])
            kept[recipe] = recipe
            logger.info("found %s", recipe.name)

    with ExitStack() as held:
        home = folder or Path(held.enter_context(tempfile.TemporaryDirectory(prefix="ddbench-")))
        # Only the same order goes on from a search's runs, with any count, budget and jobs.
        asked = [given.get(key) for key in (*LISTS, *SETTINGS, "weights", "seed", "memory_limit")]
        where["out"] = home / ".search" / f"{derive_seed(specs, window, asked):012x}"
        lab = RunningLab(solvers, where, suite.weights, deadline)
        make_room(home, [], force=given["force"])
        held.enter_context(lab.opened())
        for spec in sorted(lab.heuristics):
            logger.info("%s is a heuristic, so its time is that to reach the optimum", spec)
        if window:
            missing = _hard_for(lab, specs[0], window, given, keep)
        else:
            missing = _favour(lab, specs, given, keep)
    for name, reason in missing.items():
        logger.warning("%s: found %s", name, reason)
    made = GeneratedGraphs(kept, optima, written)
    made.missing, made.failed_runs = missing, lab.failed_runs
    return made


def _hard_for(
    lab: RunningLab, spec: str, window: tuple[float, float], given: Mapping[str, Any], keep: Keep
) -> dict[str, str]:
    usual = ("RB", "SAT") if lab.heuristics else FAMILIES
    suite, families = requested_suite({"families": usual, **given}), {}
    for recipe in _stock(suite):
        family, _, density = recipe.group
        name = f"{family} at {density:g}%" if "densities" in given and density else family
        sizes = [each.n for each in suite.groups if each.family == family]
        ends = (min(sizes), max(sizes)) if given.keys() & {"sizes", "sides"} else None
        families[name] = Family(name, recipe, ends)
    search = HardnessSearch(lab, spec, window, list(families.values()), _fixed(given))
    return search.search(suite.count, keep)


def _favour(
    lab: RunningLab, specs: list[str], given: Mapping[str, Any], keep: Keep
) -> dict[str, str]:
    missing, sizes = {}, list(dict.fromkeys(given.get("sizes", [SIZE])))
    for done, n in enumerate(sizes):
        made = (resized(Recipe(Group(x, n, MODELS[x].default_density), 1), n) for x in MODELS)
        exact = [each.group.family for each in made if each and each.group.n == n]
        suite = requested_suite({"families": exact, **given, "sizes": [n]})
        stock = _stock(suite)
        if "densities" not in given:
            stock = [each for recipe in stock for each in spread_out(recipe)]
        search = FavourSearch(lab, specs[0], specs[1:], stock, _fixed(given))
        if reason := search.search(suite.count, lab.seconds_left() / (len(sizes) - done), keep):
            missing[f"size {n:,}"] = reason
    return missing


def _stock(suite: Suite) -> list[Recipe]:
    return [replace(recipe, shuffled=True) for recipe in replace(suite, count=1)]


def _fixed(given: Mapping[str, Any]) -> set[str]:
    return {*given, *["density"] * ("densities" in given)}


def _window(seconds: Any) -> tuple[float, float]:
    with suppress(TypeError, ValueError):
        low, high = map(float, seconds.split(":") if isinstance(seconds, str) else seconds)
        if 0 < low < high < math.inf:
            return low, high
    raise InputError(f"--seconds takes two rising times above 0, as in 1:10, not {seconds!r}")
