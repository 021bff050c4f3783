"""Search the hybrid's thresholds by two races, then check the winner on other graphs.

The first race is over a grid of n_ilp and p_ilp. The second adds values of min_n_ilp to some of
these settings, since a grid over all three thresholds would cost several times as much.

Every run is stored in a result folder. A search that is started again replays the stored runs,
and so continues from where it stopped.
"""

from __future__ import annotations

import dataclasses
import itertools
import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ddbench.core.errors import InputError
from ddbench.instances.sources import InstanceSource
from ddbench.records.result import Result
from ddbench.runner.experiments.executor import Executor, Versions, Work
from ddbench.runner.experiments.experiment import Experiment
from ddbench.runner.experiments.recorder import run_experiment
from ddbench.solvers.paper.hybrid import Hybrid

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
    return Tuning(race, _ranked(check), challenger, raced)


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


def runner_trial(solver: Hybrid, limits: Experiment, out: Path, executor: Executor) -> Trial:
    """A trial under these limits. The root classifier is off, as it could hide the thresholds."""
    bare = dataclasses.replace(solver, classifier=False, model=None)

    def trial(
        settings: Sequence[Setting], graphs: Sequence[InstanceSource], deadline: float
    ) -> Standings:
        specs = {setting: setting.applied_to(bare).spec for setting in settings}
        experiment = dataclasses.replace(limits, instances=graphs, solvers=[*specs.values()])
        results = run_experiment(experiment, out, _Until(executor, deadline))
        runs = {(result.solver, result.instance_hash): result for result in results}
        done = [g.hash for g in graphs if all((spec, g.hash) in runs for spec in specs.values())]
        return {setting: Tally([runs[spec, h] for h in done]) for setting, spec in specs.items()}

    return trial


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


@dataclass(frozen=True)
class _Until(Executor):
    """An executor that is stopped at a deadline. The runs that this cuts short are not recorded."""

    executor: Executor
    deadline: float

    def check(self, experiment: Experiment) -> Versions:
        return {}  # the solver is checked once before the search, and not in each round

    def execute(self, work: Work) -> None:
        remaining = self.deadline - time.monotonic()
        if remaining > 0:
            timer = threading.Timer(min(remaining, threading.TIMEOUT_MAX), work.stop.set)
            timer.start()
            try:
                self.executor.execute(work)
            finally:
                timer.cancel()
