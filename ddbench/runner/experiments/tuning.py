"""Search the hybrid's thresholds by two races, then check the winner on other graphs.

The first race is over a grid of n_ilp and p_ilp. The second adds values of min_n_ilp to some of
these settings, since a grid over all three thresholds would cost several times as much.

Every run is stored in a result folder. A search that is started again replays the stored runs,
and so continues from where it stopped.
"""

from __future__ import annotations

import dataclasses
import itertools
import logging
import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ddbench.core.errors import InputError
from ddbench.core.options import require_range
from ddbench.instances.sources import InstanceSource
from ddbench.plugins.specs import as_solver, created
from ddbench.records.result import Result
from ddbench.runner.experiments.experiment import Experiment
from ddbench.runner.experiments.plan import Plan
from ddbench.runner.experiments.recorder import Recorder
from ddbench.solvers.paper.hybrid import Hybrid

logger = logging.getLogger(__name__)

SIZE_SHARES = (0.2, 0.4, 0.6, 0.8)  # of the largest graph
DENSITIES = (5.0, 10.0, 20.0, 40.0)
LEAST_SIZE_SHARES = (0.5, 0.75)  # of a setting's n_ilp
LEADERS = 3
MIN_GRAPHS = 3
GRID_SHARE = 0.45  # of the budget, by which the first race ends
SEARCH_SHARE = 0.75  # of the budget, by which the second ends; the rest is for the check
PENALTY = 2  # an unsolved graph counts as this many time limits
RACE_SLACK = 0.1
NOISE = 0.05  # a smaller gain over never calling the ILP is not believed


@dataclass(frozen=True)
class Setting:
    n_ilp: int
    p_ilp: float
    min_n_ilp: int = 0

    def applied_to(self, solver: Hybrid) -> Hybrid:
        return dataclasses.replace(solver, **vars(self))


PAPER = Setting(Hybrid().n_ilp, Hybrid().p_ilp)
NEVER = Setting(0, PAPER.p_ilp)


@dataclass
class Tally:
    """A setting's runs, one for each graph."""

    runs: list[Result] = field(default_factory=list)

    @property
    def solved(self) -> int:
        return sum(run.status == "optimal" for run in self.runs)

    @property
    def sub_ilps(self) -> int:
        return sum(int(run.stats.get("sub_ilps", 0)) for run in self.runs)

    @property
    def cost(self) -> float:
        return sum(
            run.cpu_time if run.status == "optimal" else PENALTY * (run.time_limit or 0)
            for run in self.runs
        )


Standings = dict[Setting, Tally]
# Runs settings on graphs until a deadline. Each setting gets the same graphs, perhaps not all.
Trial = Callable[[Sequence[Setting], Sequence[InstanceSource], float], Standings]


@dataclass(frozen=True)
class Tuning:
    """The standings of a search, from which the recommendation follows."""

    race: Standings  # best first
    check: Standings
    challenger: Setting | None  # the best setting that called the ILP at all
    graphs_raced: int  # fewer than were given, if the budget ran out
    graphs_given: tuple[int, int]  # for the race and for the check

    def ilp_pays(self, standings: Standings) -> bool:
        if self.challenger is None:
            return False
        ours, never = standings[self.challenger], standings[NEVER]
        stayed = len(ours.runs) == len(never.runs)
        return stayed and ours.sub_ilps > 0 and ours.cost < (1 - NOISE) * never.cost

    @property
    def best(self) -> Setting:
        """The challenger, if it beat never calling the ILP on both sets of graphs."""
        confirmed = self.ilp_pays(self.race) and self.ilp_pays(self.check)
        return self.challenger if self.challenger and confirmed else NEVER

    @property
    def solved_any(self) -> bool:
        return any(tally.solved for tally in self.race.values())

    @property
    def failed_runs(self) -> int:
        tallies = *self.race.values(), *self.check.values()
        return sum(run.status in ("error", "wrong") for tally in tallies for run in tally.runs)

    @property
    def verdict(self) -> str:
        if not self.solved_any:
            return "No setting solved a graph, so there is nothing to compare: raise --time-limit."
        if self.challenger is None:
            return "No setting called the ILP in the race, so the hybrid is dd on those graphs."
        if self.best != NEVER:
            share = self.check[self.best].cost / self.check[NEVER].cost
            return f"In the check, the winner took {share:.0%} of the time without the ILP."
        if self.ilp_pays(self.race):
            return "Never calling the ILP is the safe choice: the winner's lead failed the check."
        if self.ilp_pays(self.check):
            return "Never calling the ILP won the race but lost the check: tune on more graphs."
        return f"Never calling the ILP is best: no setting beat it by {NOISE:.0%}."


def tune_hybrid(graphs: Any, keywords: Mapping[str, Any]) -> tuple[Tuning, str | None]:
    """From the arguments of `ddbench.tune`: the search, and the spec to use if there is one."""
    if not 0 < (budget := keywords["budget"]) < math.inf:
        raise InputError(f"--budget must be a positive number of seconds, not {budget:g}")
    deadline, hybrid = time.monotonic() + budget, created(as_solver(keywords["solver"]))
    if not isinstance(hybrid, Hybrid):
        raise InputError(f"only hybrid has n_ilp and p_ilp; tune that, and not {hybrid.spec}")
    sizes, densities, least_sizes = (keywords[k] or [] for k in ("n_ilp", "p_ilp", "min_n_ilp"))
    require_range("min_n_ilp", min(least_sizes, default=0), 0)
    plan = Plan(graphs, hybrid, keywords)
    whole = plan.experiment
    parts, settings = split(whole.instances), candidates(whole.instances, sizes, densities)
    logger.info("%d settings, %d graphs to tune on, %d to check", len(settings), *map(len, parts))
    bare = dataclasses.replace(hybrid, classifier=False, model=None)  # or it could hide a threshold

    def trial(
        settings: Sequence[Setting], graphs: Sequence[InstanceSource], end: float
    ) -> Standings:
        specs = {setting: setting.applied_to(bare).spec for setting in settings}
        experiment = Experiment(specs.values(), whole.limits, whole.out)
        experiment.instances = graphs
        results = Recorder(experiment, plan.executor, deadline=end).complete()
        runs = {(result.solver, result.instance_hash): result for result in results}
        done = [g.hash for g in graphs if all((spec, g.hash) in runs for spec in specs.values())]
        return {setting: Tally([runs[spec, h] for h in done]) for setting, spec in specs.items()}

    with plan.workers():
        found = tune(trial, settings, parts, deadline, plan.jobs, least_sizes)
    if found.failed_runs:
        note = "runs that failed or were wrong, and so count as unsolved: %d; see %s"
        logger.warning(note, found.failed_runs, whole.out)
    return found, found.best.applied_to(hybrid).spec if found.solved_any else None


def candidates(
    graphs: Sequence[InstanceSource], sizes: Sequence[int], densities: Sequence[float]
) -> list[Setting]:
    """Never, the paper's setting, and a grid; an axis left empty gets its default."""
    largest = max(graph.n for graph in graphs)
    sizes = sizes or [math.ceil(share * largest) for share in SIZE_SHARES]
    grid = itertools.starmap(Setting, itertools.product(sizes, densities or DENSITIES))
    return list(dict.fromkeys([NEVER, PAPER, *grid]))


def split(graphs: Sequence[InstanceSource]) -> tuple[list[InstanceSource], list[InstanceSource]]:
    """Two thirds of each group to tune on and a third to check on, shuffled by their hashes."""
    unique = sorted({g.hash: g for g in graphs}.values(), key=lambda g: (g.group, g.hash))
    if len(unique) < MIN_GRAPHS:
        raise InputError(
            f"tuning needs at least {MIN_GRAPHS} different graphs, to keep some for the check, "
            f"and found {len(unique)}; name more"
        )
    held = {graph.hash for graph in unique[1::3]}
    unique.sort(key=lambda graph: graph.hash)
    return [g for g in unique if g.hash not in held], [g for g in unique if g.hash in held]


def tune(
    trial: Trial,
    settings: Sequence[Setting],
    graphs: tuple[Sequence[InstanceSource], Sequence[InstanceSource]],
    deadline: float,
    jobs: int = 1,
    least_sizes: Sequence[int] = (),
) -> Tuning:
    """Race on the first set of `graphs` and check on the second. `deadline` is monotonic time.

    `least_sizes` are the values of min_n_ilp to try, if not the default ones.
    """
    now = time.monotonic()
    race = _race(trial, settings, graphs[0], now + GRID_SHARE * (deadline - now), jobs)
    _require_runs(race, "every setting had run on one graph")
    raced = len(race[NEVER].runs)
    if variants := _with_least_sizes(race, least_sizes, max(graph.n for graph in graphs[0])):
        # The best setting so far sets the pace. Its runs are stored, and so cost nothing.
        entrants = list(dict.fromkeys([NEVER, next(iter(race)), *variants]))
        ends = now + SEARCH_SHARE * (deadline - now)
        second = _race(trial, entrants, graphs[0][:raced], ends, jobs)
        race = _ranked(race | {each: second[each] for each in variants if second[each].runs})
        raced = len(second[NEVER].runs)
    challenger = next((setting for setting, tally in race.items() if tally.sub_ilps), None)
    finalists = list(dict.fromkeys([challenger or NEVER, NEVER, PAPER]))
    check = trial(finalists, graphs[1], deadline)
    _require_runs(check, "the winner was checked")
    return Tuning(race, _ranked(check), challenger, raced, (len(graphs[0]), len(graphs[1])))


def _with_least_sizes(race: Standings, least_sizes: Sequence[int], largest: int) -> list[Setting]:
    return [
        dataclasses.replace(setting, min_n_ilp=size)
        for setting in _worth_a_least_size(race, largest)
        for size in sorted({*least_sizes} or {int(s * setting.n_ilp) for s in LEAST_SIZE_SHARES})
        if 0 < size <= setting.n_ilp
    ]


def _worth_a_least_size(race: Standings, largest: int) -> list[Setting]:
    """Of the settings that called the ILP: the best few, and those with the highest n_ilp.

    The latter may have lost only by their many small calls, which a least size takes away. An n_ilp
    that admits even the `largest` graph whole does not count, as the root is then the only call.
    """
    callers = [setting for setting, tally in race.items() if tally.sub_ilps]
    leaders: dict[int, Setting] = {}
    for setting in callers:
        leaders.setdefault(setting.n_ilp, setting)
    highest = max((n_ilp for n_ilp in leaders if n_ilp < largest), default=None)
    widest = [setting for setting in callers if setting.n_ilp == highest]
    return list(dict.fromkeys([*itertools.islice(leaders.values(), LEADERS), *widest]))


def _race(
    trial: Trial,
    settings: Sequence[Setting],
    graphs: Sequence[InstanceSource],
    deadline: float,
    jobs: int,
) -> Standings:
    """Rounds double in length. A setting leaves when it is well over one time-out behind."""
    standings = {setting: Tally() for setting in settings}
    alive, seen = list(settings), 0
    while batch := graphs[seen : seen + max(seen, 1, jobs // len(alive))]:
        for setting, tally in trial(alive, batch, deadline).items():
            standings[setting].runs += tally.runs
        seen += len(batch)
        if len(standings[NEVER].runs) < seen:
            break
        time_out = PENALTY * (standings[NEVER].runs[0].time_limit or 0)
        cutoff = (1 + RACE_SLACK) * min(standings[each].cost for each in alive) + time_out
        alive = [each for each in alive if each == NEVER or standings[each].cost < cutoff]
    return _ranked(standings)


def _ranked(standings: Standings) -> Standings:
    return dict(sorted(standings.items(), key=lambda item: (-len(item[1].runs), item[1].cost)))


def _require_runs(standings: Standings, goal: str) -> None:
    if not standings[NEVER].runs:
        raise InputError(
            f"the budget ran out before {goal}; raise --budget or lower --time-limit, "
            "or run the same command again to continue"
        )
