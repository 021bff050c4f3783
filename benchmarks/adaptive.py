"""`hybrid-adaptive` against its parts, `dd` and `ilp`.

    python benchmarks/adaptive.py parts LEDGER       # the main study
    python benchmarks/adaptive.py ablation LEDGER    # on the quicker instances of that study
    python benchmarks/adaptive.py core LEDGER        # the family on which the hybrid wins

An instance takes part if the better of the two parts needs 5 to 120 s. Each family's size rises
from seed to seed until that is so, and falls when it is too long. No run of the hybrid has a say in
the choice. Finished runs are kept; after a change to the hybrid, add --redo.
"""

import argparse
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean
from typing import NamedTuple

from ledger import Ledger
from tabulate import tabulate

import ddbench
from ddbench.solvers.adaptive.models import AdaptiveSearch
from ddbench.solvers.models import SHIPPED
from ddbench.solvers.models.search.queue import Queue
from ddbench.solvers.models.solver import ModelSolver

OURS, SETS = "hybrid-adaptive", "independent-set"
SHORTEST, LONGEST, WORST = 5, 120, 2.5  # seconds, and a ratio
LIMITS = (SHORTEST, 25, LONGEST)  # the parts take turns, so that a hopeless one costs little
FIRST_SEED, MOST_SEEDS = 1000, 200  # the hybrid was tuned on seeds below 100
QUICK = 15  # seconds of the better part


class Family(NamedTuple):
    problem: str
    name: str
    density: float | None
    size: int  # the first
    growth: float
    wanted: int


FAMILIES = [
    Family(SETS, name, density, size, 1.04, 4)
    for name, density, size in [
        *[("ER", 20, 138), ("WS", 20, 192), ("BA", 20, 150), ("HK", 20, 165)],
        *[("ERWS", 20, 182), ("ERBA", 20, 160), ("ERHK", 20, 164)],
        *[("WSBA", 14, 164), ("WSHK", 14, 174), ("BAHK", 14, 172)],
    ]
] + [
    Family("max-cut", "ER", 40, 46, 1.02, 3),
    Family("max-cut", "BA", 12, 78, 1.04, 3),
    Family("max-cut", "WS", 15, 56, 1.04, 2),
    Family("knapsack", "weak", None, 40_000, 1.2, 3),
    # Not "strong": of 13 with 381 to 19,500 items, none took the better part 5 to 120 s.
    Family("knapsack", "uncorrelated", None, 150_000, 1.2, 3),
    Family("tsptw", "wide", None, 20, 1.0, 6),
]


class Case(NamedTuple):
    problem: str
    family: str
    density: float | None
    size: int
    seed: int

    def make(self) -> object:
        density = {} if self.density is None else {"densities": self.density}
        problem = {} if self.problem in (SETS, "max-cut") else {"problem": self.problem}
        shape = {"families": self.family, "sizes": self.size, "count": 1, "seed": self.seed}
        return ddbench.generate(**shape, **density, **problem)[0]


class Timer:
    def __init__(self, ledger: Path, *, redo: bool) -> None:
        self._ledger = Ledger(ledger)
        kept = (each for each in self._ledger if not (redo and OURS in each["solver"]))
        self._runs = {(Case(*each["case"]), each["solver"]): each for each in kept}

    def seconds(self, case: Case, solver: object, limit: float) -> float | None:
        """None if it needs longer."""
        name = getattr(solver, "name", solver)
        run = self._runs.get((case, name))
        if run is None or (not run["closed"] and run["limit"] < limit):
            result = ddbench.solve(case.make(), solver, problem=case.problem, time_limit=limit)
            run = {"case": case, "solver": name, "limit": limit, "seconds": result.cpu_time}
            run |= {"closed": result.status == "optimal", "objective": result.objective}
            self._ledger.add(**run, stats=result.stats)
            self._runs[case, name] = run
        proven = {x["objective"] for (c, _), x in self._runs.items() if c == case and x["closed"]}
        assert len(proven) <= 1, f"the optima of {case} differ"
        return run["seconds"] if run["closed"] and run["seconds"] <= limit else None

    def better_part(
        self, case: Case, limits: tuple[float, ...] = LIMITS
    ) -> tuple[float, str] | None:
        for limit in limits:
            by_dd = self.seconds(case, "dd", limit)
            by_ilp = self.seconds(case, "ilp", by_dd or limit)
            if by_dd or by_ilp:
                return (by_ilp, "ilp") if by_ilp else (by_dd, "dd")
        return None


def cases(timer: Timer) -> Iterator[tuple[Case, float, str]]:
    for family in FAMILIES:
        size, found = float(family.size), 0
        for seed in range(FIRST_SEED, FIRST_SEED + MOST_SEEDS):
            case = Case(family.problem, family.name, family.density, round(size), seed)
            if (better := timer.better_part(case)) is None:
                size /= family.growth**2
                continue
            size *= family.growth ** (1 if better[0] < 25 else -1)
            if better[0] >= SHORTEST:
                yield case, *better
                if (found := found + 1) == family.wanted:
                    break


def ratio(timer: Timer, case: Case, solver: object, best: float) -> float:
    """A run that is stopped counts as its limit."""
    limit = 2 * WORST * best
    return (timer.seconds(case, solver, limit) or limit) / best


def show(ratios: dict[str, list[float]], title: str) -> None:
    rows = [
        [name, len(each), geometric_mean(each), max(each), sum(x > WORST for x in each)]
        for name, each in ratios.items()
    ]
    headers = [title, "Instances", "Mean", "Worst", f"Over {WORST}"]
    print(tabulate(rows, headers, "pipe", floatfmt=".2f"))


def parts(timer: Timer) -> None:
    ratios: dict[str, list[float]] = {}
    solved = {OURS: 0, "portfolio": 0}
    for case, best, part in cases(timer):
        found = ratio(timer, case, OURS, best)
        print(*case, part, f"{best:.1f} s, ratio {found:.2f}", flush=True)
        for group in ("all", case.problem, f"{case.problem}, where {part} is better"):
            ratios.setdefault(group, []).append(found)
        for solver in solved:
            solved[solver] += timer.seconds(case, solver, LONGEST) is not None
    show(dict(sorted(ratios.items())), "Time over the better part's")
    print(f"\nSolved in {LONGEST} s:", solved)


class Dives(Queue):
    def priority(self, bound: int, value: int, depth: int) -> tuple[int, int]:
        return depth or abs(value), bound


class ShallowFirst(Queue):
    def priority(self, bound: int, value: int, depth: int) -> tuple[int, int]:
        return -(depth or abs(value)), bound


def in_order(queue: type[Queue], problem: str) -> ModelSolver:
    """Only the search of models can change its order, so independent sets go through theirs."""
    search = type(f"By{queue.__name__}", (AdaptiveSearch,), {"queue_class": queue})
    members = {"model_class": SHIPPED[problem], "problem": problem, "search_class": search}
    solver = type("Ordered", (ModelSolver,), members | {"name": f"{OURS}-{queue.__name__.lower()}"})
    return solver(OURS, width=64, cutset="lel") if problem == SETS else solver(OURS)


def ablation(timer: Timer) -> None:
    ratios: dict[str, list[float]] = {}
    seen = set()
    for case, best, _ in cases(timer):
        if best > QUICK or case[:2] in seen:
            continue
        seen.add(case[:2])
        variants = {
            "None": OURS,
            "No ILP": f"{OURS}:ilp=off",
            "The diagrams of dd": f"{OURS}:width=128:cutset=frontier:local_bounds=off:cache=off",
            "As a model, best first": in_order(Queue, case.problem),
            "As a model, dives": in_order(Dives, case.problem),
            "As a model, shallow nodes first": in_order(ShallowFirst, case.problem),
        }
        for name, solver in variants.items():
            ratios.setdefault(name, []).append(ratio(timer, case, solver, best))
    show(ratios, "Change")


def core(timer: Timer) -> None:
    """Each rival has three times as long as the hybrid took."""
    rows, rivals = [], ["ilp", "dd", "dd:width=2048", f"{OURS}:ilp=off"]
    for size in (600, 800):
        for seed in range(FIRST_SEED, FIRST_SEED + 5):
            case = Case(SETS, "CORE", None, size, seed)
            ours = timer.seconds(case, OURS, LONGEST) or LONGEST
            limits = [LONGEST, *[3 * ours] * (len(rivals) - 1)]
            times = [
                timer.seconds(case, *each) or f"over {each[1]:.0f}"
                for each in zip(rivals, limits, strict=True)
            ]
            rows.append([size, seed, ours, *times])
    print(tabulate(rows, ["Vertices", "Seed", OURS, *rivals], "pipe", floatfmt=".1f"))


def main() -> None:
    studies = {"parts": parts, "ablation": ablation, "core": core}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("study", choices=studies)
    parser.add_argument("ledger", type=Path)
    parser.add_argument("--redo", action="store_true", help="time the hybrid again")
    options = parser.parse_args()
    studies[options.study](Timer(options.ledger, redo=options.redo))


if __name__ == "__main__":
    main()
