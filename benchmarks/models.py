"""The speed of models, against `dd`, ddo's examples and DIDPPy, and their published optima.

    python benchmarks/models.py compiling memory independent-set
    python benchmarks/models.py knapsack max-cut tsptw --ddo CHECKOUT --didppy
    python benchmarks/models.py optima --ddo CHECKOUT

CHECKOUT is a copy of xgillard/ddo with its examples built for release. Its `resources` hold the
public instances, and its tests their optima. All times are CPU seconds on one core. Each run is
appended to the file --out, and one that is there already is not repeated.

The instances are all public knapsacks and cuts, every so many of the public time windows in the
order of their names, and the generated ones of `instances`. One counts in a ratio if it takes the
peer over 0.5 s and either side closes it. A run that does not close counts with the time limit.
`like-ddo` has the ingredients of ddo's example (see models_like_ddo.py), and `default` is what
`ddbench solve` runs.
"""

import argparse
import json
import os
import re
import resource
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import geometric_mean
from unittest import mock

import models_like_ddo
import numpy as np
from ledger import Ledger

import ddbench
from ddbench.core.clock import cpu_seconds
from ddbench.solvers import models
from ddbench.solvers.models.native.mirror import in_python
from ddbench.solvers.models.search.loop import FinishedError, Search
from ddbench.solvers.registry import solver_class_of

EXAMPLES = {"knapsack": "knapsack", "max-cut": "mcp", "tsptw": "tsptw"}
GRAPHS = [("ER", 150, 30), ("ER", 300, 50), ("WS", 180, 30), ("BA", 250, 30), ("HK", 250, 30)]
RATIOS = [("model", "dd"), ("like-ddo", "ddo"), ("default", "ddo")]
SLOW_ENOUGH = 0.5  # seconds of the peer, for an instance to count in a ratio
TOLERANCE = 0.025  # ddo cuts each travel time to four decimals, and prints two
OPEN_NODES = 10**6


def instances(problem, arguments, scratch):
    """The public files, and generated ones where those are too easy."""
    if problem == "independent-set":
        for family, n, density in GRAPHS:
            ddbench.generate(families=family, sizes=n, densities=density, count=2, out=scratch)
        return sorted(scratch.glob("*.dimacs"))
    if problem == "tsptw":
        return public(problem, arguments.ddo)[:: arguments.every]
    if problem == "knapsack":
        sizes = [100, 200, 500, 1000]
        ddbench.generate(problem=problem, families="strong", sizes=sizes, count=4, out=scratch)
    else:
        for n, density, most in (36, 0.5, 1), (45, 0.3, 1), (55, 0.15, 1), (40, 0.4, 10):
            for seed in range(3):
                write_cut(scratch / f"cut-{n}-{density}-{seed}.mcp", n, density, most, seed)
    return public(problem, arguments.ddo) + sorted(scratch.glob("[!.]*"))


def public(problem, checkout):
    folder = checkout / "resources" / EXAMPLES[problem]
    return sorted(path for path in folder.rglob("*") if path.is_file() and path.suffix != ".md")


def write_cut(path, n, density, most, seed):
    chance = np.random.RandomState(seed)
    edges = np.argwhere(np.triu(chance.random_sample((n, n)) < density, 1)) + 1
    weights = chance.randint(1, most + 1, len(edges)) * chance.choice([-1, 1], len(edges))
    np.savetxt(
        path, np.column_stack([edges, weights]), "%d", header=f"{n} {len(edges)}", comments=""
    )


def published(problem, checkout):
    """The optima that ddo's tests expect, by path."""
    tests, optima = checkout / "ddo/examples" / EXAMPLES[problem] / "tests.rs", {}
    for line in tests.read_text().splitlines():
        if found := re.search(r'assert_eq!\((.*)"(.+)"(.*)\)', line):
            value = re.search(r"(?<![\w.])-?\d[\d.]*", found[1] + found[3])
            optima.setdefault(Path(found[2]).name, []).append(abs(float(value[0])))
    return {path: optima[path.name] for path in public(problem, checkout) if path.name in optima}


def in_child(command, limit):
    """The output and the CPU seconds of a command, on one core and for up to `limit` of them."""

    def confine():
        os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
        resource.setrlimit(resource.RLIMIT_CPU, (limit, limit))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=confine, check=False)
    if done.returncode > 0:
        sys.exit(done.stderr)
    return done.stdout, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def run_ddo(problem, path, arguments):
    program = arguments.ddo / "target/release/examples" / EXAMPLES[problem]
    words = {"max-cut": ["--file", path], "tsptw": [path, "--threads", "1"]}.get(problem, [path])
    output, seconds = in_child([program, *words], arguments.time_limit)
    value = re.search(r"(?:Objective|lower bnd): +(\S+)", output)
    return value and float(value[1]), seconds


def run_didppy(solver, problem, path, arguments):
    script, limit = Path(__file__).with_name("models_in_didppy.py"), arguments.time_limit
    output, _ = in_child([sys.executable, script, problem, path, solver, str(limit)], limit + 60)
    return json.loads(output) if output else (None, limit)


def run_ours(solver, problem, path, arguments):
    """The limit is on CPU time, as it is for the peers, so that a busy machine favours nobody."""
    with mock.patch("ddbench.core.interface.wall_seconds", cpu_seconds):
        result = ddbench.solve(path, solver, arguments.time_limit, problem=problem)
    if result.status not in ("optimal", "timeout"):
        sys.exit(f"{path}: {result.status}: {result.message}")
    return result.objective if result.status == "optimal" else None, result.cpu_time


def runners(problem, arguments):
    if problem == "independent-set":
        return {"dd": partial(run_ours, "dd"), "model": partial(run_ours, models.IndependentSet)}
    chosen = {"ddo": run_ddo, "like-ddo": partial(run_ours, models_like_ddo.SOLVERS[problem])}
    peers = {name: partial(run_didppy, name) for name in ("CABS", "CAASDy") if arguments.didppy}
    return chosen | {"default": partial(run_ours, "hybrid-tuned")} | peers


class Records:
    """A line of JSON for each measurement, which is made only if the file lacks it."""

    def __init__(self, file, time_limit):
        self.ledger, self.time_limit = Ledger(file), time_limit
        self.stored = list(self.ledger)

    def get(self, measure, fields, **key):
        key["time_limit"] = self.time_limit
        record = next((each for each in self.stored if key.items() <= each.items()), None)
        if record is None:
            self.stored.append(record := key | dict(zip(fields, measure(), strict=True)))
            self.ledger.add(**record)
        return [record[field] for field in fields]


def measure(problem, paths, chosen, records, arguments):
    """By path and runner: the optimum, or None, and the seconds."""
    table = {}
    for path in paths:
        name = f"{path.parent.name}/{path.name}" if "resources" in path.parts else path.name
        runs = table[path] = {}
        for runner, run in chosen.items():
            if runner != "like-ddo" or runs["ddo"][1] > SLOW_ENOUGH:
                key = {"problem": problem, "instance": name, "runner": runner}
                runs[runner] = records.get(
                    partial(run, problem, path, arguments), ["optimum", "seconds"], **key
                )
        cells = (f"{r} {'-' if v is None else v} {s:.2f} s" for r, (v, s) in runs.items())
        print(f"{name:40}", " | ".join(cells), flush=True)
    return table


def disagreements(table, optima):
    wrong = 0
    for path, runs in table.items():
        known = optima.get(path, [])
        found = [value for value, _ in runs.values() if value is not None]
        if found and max(found + known) - min(found + known) > TOLERANCE:
            wrong += 1
            print(f"DISAGREEMENT on {path.name}: {runs}, published {known}")
    return wrong


def race(problem, records, arguments):
    chosen = runners(problem, arguments)
    with tempfile.TemporaryDirectory() as scratch:
        paths = instances(problem, arguments, Path(scratch))
        table = measure(problem, paths, chosen, records, arguments)
    print(f"{problem}: {len(table)} instances, {arguments.time_limit} s each")
    for runner in (name for name in chosen if name != "like-ddo"):
        print(f"  {runner} closed {sum(runs[runner][0] is not None for runs in table.values())}")
    for ours, peer in (pair for pair in RATIOS if pair[0] in chosen):
        pairs = [(runs[ours], runs[peer]) for runs in table.values() if runs[peer][1] > SLOW_ENOUGH]
        if ratios := [a[1] / b[1] for a, b in pairs if (a[0], b[0]) != (None, None)]:
            mean = f"{geometric_mean(ratios):.3f} as a geometric mean of {len(ratios)}"
            print(f"  time of {ours} over {peer}: {mean}, and at most {max(ratios):.2f}")
    return disagreements(table, {})


def optima(records, arguments):
    wrong, default = 0, {"default": partial(run_ours, "hybrid-tuned")}
    for problem in EXAMPLES:
        known = published(problem, arguments.ddo)
        table = measure(problem, known, default, records, arguments)
        proven = sum(runs["default"][0] is not None for runs in table.values())
        wrong += (differing := disagreements(table, known))
        print(f"{problem}: {len(known)} published optima, {proven} proven, {differing} differ")
    return wrong


def first_solve(problem):
    """In a new process with no cached kernels, the imports included."""
    family = {"independent-set": "ER", "max-cut": "ER", "knapsack": "weak"}.get(problem, "wide")
    made = f"ddbench.generate(problem={problem!r}, families={family!r}, sizes=20, count=1)[0]"
    solver = f"SHIPPED[{problem!r}]" if problem == "independent-set" else "'hybrid-tuned'"
    script = "import ddbench; from ddbench.solvers.models import SHIPPED; "
    script += f"ddbench.solve({made}, {solver}, problem={problem!r})"
    with tempfile.TemporaryDirectory() as cache:
        command = ["env", f"DDBENCH_CACHE_DIR={cache}", sys.executable, "-c", script]
        return in_child(command, 600)[1:]


def compiling(records, arguments):
    for problem in models.SHIPPED:
        key = {"problem": problem, "runner": "first solve"}
        [seconds] = records.get(partial(first_solve, problem), ["seconds"], **key)
        print(f"{problem}: the first solve takes {seconds:.1f} s")
    return 0


class Weighing(Search):
    """It stops at so many open nodes, and weighs the rows that they and their paths fill."""

    @in_python
    def report(self):
        if self.queue.open >= OPEN_NODES:
            row_bytes = 0
            for table in self.queue, self.paths:
                arrays = (getattr(column, "rows", column) for column in vars(table).values())
                row_bytes += table.size / table.room * sum(getattr(a, "nbytes", 0) for a in arrays)
            self._run.stats["words"] = row_bytes / 8 / self.queue.open
            raise FinishedError


class Unbounded(models.Knapsack):
    bound, dominates = ddbench.Model.bound, ddbench.Model.dominates


def words_of_a_node(n):
    [items] = ddbench.generate(problem="knapsack", families="strong", sizes=n, count=1)
    solver = type("Weigher", (solver_class_of(Unbounded),), {"search_class": Weighing})()
    return [ddbench.solve(items, solver).stats["words"]]


def memory(records, arguments):
    for n in 100, 1000, 10_000:
        key = {"problem": "knapsack", "instance": f"strong-{n}", "runner": "memory"}
        [words] = records.get(partial(words_of_a_node, n), ["words"], **key)
        print(f"{n} variables: an open node takes {words:.1f} words, one of them its state")
    return 0


def main():
    parts = {name: partial(race, name) for name in ["independent-set", *EXAMPLES]}
    parts |= {part.__name__: part for part in (optima, compiling, memory)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("parts", nargs="+", choices=parts)
    parser.add_argument("--ddo", type=Path, metavar="CHECKOUT")
    parser.add_argument("--didppy", action="store_true", help="run DIDPPy too")
    parser.add_argument("--every", type=int, default=6, help="of the 467 files of time windows")
    parser.add_argument("--time-limit", type=int, default=10)
    parser.add_argument("--out", type=Path, default=Path("reports/speed/models.jsonl"))
    arguments = parser.parse_args()
    if arguments.ddo is None and {"optima", *EXAMPLES}.intersection(arguments.parts):
        parser.error("these parts need --ddo")
    records = Records(arguments.out, arguments.time_limit)
    sys.exit(any([parts[name](records, arguments) for name in arguments.parts]))  # noqa: C419


if __name__ == "__main__":
    main()
