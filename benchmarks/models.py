"""Time the shipped models: against `dd`, against ddo's examples and against DIDPPy.

    python benchmarks/models.py independent-set
    python benchmarks/models.py knapsack max-cut tsptw --ddo CHECKOUT [--didppy]
    python benchmarks/models.py knapsack max-cut tsptw --ddo CHECKOUT --optima

CHECKOUT is a copy of xgillard/ddo with its examples built for release. Its `resources` hold the
public instances, and its tests their optima. All times are CPU seconds on one core. Each run is
appended to the file --out, and one that is there already is not repeated.
"""

import argparse
import itertools
import json
import os
import re
import resource
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from statistics import geometric_mean
from unittest import mock

import numpy as np

import ddbench
from ddbench.core.clock import cpu_seconds
from ddbench.solvers import models

EXAMPLES = {"knapsack": "knapsack", "max-cut": "mcp", "tsptw": "tsptw"}
SLOW_ENOUGH = 0.5  # seconds of the peer, for an instance to count in a ratio
TOLERANCE = 0.025  # ddo cuts each travel time to four decimals, and prints two


def instances(problem, arguments, scratch):
    """The public files, or every few of them, and generated ones where those are too easy."""
    if problem == "independent-set":
        sizes = [
            ("ER", 150, 30),
            ("ER", 300, 50),
            ("WS", 200, 30),
            ("BA", 300, 30),
            ("HK", 250, 30),
        ]
        for family, n, density in sizes:
            ddbench.generate(families=family, sizes=n, densities=density, count=2, out=scratch)
        return sorted(scratch.glob("*.dimacs"))
    folder = arguments.ddo / "resources" / EXAMPLES[problem]
    public = sorted(path for path in folder.rglob("*") if path.is_file() and path.suffix != ".md")
    if arguments.optima:
        optima = published(problem, arguments.ddo)
        return [path for path in public if path.name in optima]
    if problem == "tsptw":
        return public[:: arguments.every]
    if problem == "knapsack":
        sizes = [100, 200, 500]
        ddbench.generate(problem=problem, families="strong", sizes=sizes, count=3, out=scratch)
    else:
        for n, density, most in (36, 0.5, 1), (45, 0.3, 1), (55, 0.15, 1), (40, 0.4, 10):
            for seed in range(2):
                write_cut(scratch / f"cut-{n}-{density}-{seed}.mcp", n, density, most, seed)
    return public + sorted(scratch.glob("[!.]*"))


def write_cut(path, n, density, most, seed):
    chance = np.random.RandomState(seed)
    edges = np.argwhere(np.triu(chance.random_sample((n, n)) < density, 1)) + 1
    weights = chance.randint(1, most + 1, len(edges)) * chance.choice([-1, 1], len(edges))
    np.savetxt(
        path, np.column_stack([edges, weights]), "%d", header=f"{n} {len(edges)}", comments=""
    )


def published(problem, checkout):
    """The optima that ddo's tests expect, by file name."""
    tests, optima = checkout / "ddo/examples" / EXAMPLES[problem] / "tests.rs", {}
    for line in tests.read_text().splitlines():
        if found := re.search(r'assert_eq!\((.*)"(.+)"(.*)\)', line):
            value = re.search(r"(?<![\w.])-?\d[\d.]*", found[1] + found[3])
            optima.setdefault(found[2], []).append(abs(float(value[0])))
    return optima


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


def run_didppy(problem, path, arguments, solver):
    command = [
        sys.executable,
        Path(__file__).with_name("models_in_didppy.py"),
        problem,
        path,
        solver,
    ]
    output, _ = in_child([*command, str(arguments.time_limit)], arguments.time_limit + 60)
    return json.loads(output) if output else (None, arguments.time_limit)


def run_ours(problem, path, arguments, solver):
    """The limit is on CPU time, as it is for the peers, so that a busy machine favours nobody."""
    with mock.patch("ddbench.core.interface.wall_seconds", cpu_seconds):
        result = ddbench.solve(path, solver, arguments.time_limit, problem=problem)
    if result.status not in ("optimal", "timeout"):
        sys.exit(f"{path}: {result.status}: {result.message}")
    return result.objective if result.status == "optimal" else None, result.cpu_time


def runners(problem, arguments):
    """Those whose names start with "model" are ours, and are compared with the others."""
    if problem == "independent-set":
        return {"model": (run_ours, models.IndependentSet), "dd": (run_ours, "dd")}
    chosen = {f"model {solver}": (run_ours, solver) for solver in arguments.solvers}
    if not arguments.optima:
        chosen["ddo"] = (run_ddo,)
    if arguments.didppy:
        chosen |= {f"didppy {name}": (run_didppy, name) for name in ("CABS", "CAASDy")}
    return chosen


def measure(problem, arguments, stored):
    """By instance and runner: the optimum, or None, and the seconds."""
    table = {}
    with tempfile.TemporaryDirectory() as scratch, arguments.out.open("a") as out:
        for path in instances(problem, arguments, Path(scratch)):
            name = path.name if path.parent == Path(scratch) else f"{path.parent.name}/{path.name}"
            for runner, (run, *settings) in runners(problem, arguments).items():
                key = name, runner, arguments.time_limit
                if key not in stored:
                    stored[key] = run(problem, path, arguments, *settings)
                    print(json.dumps([key, stored[key]]), file=out, flush=True)
                table.setdefault(name, {})[runner] = stored[key]
            cells = (
                f"{r} {'-' if v is None else v} {s:.2f} s" for r, (v, s) in table[name].items()
            )
            print(f"{name:40}", " | ".join(cells), flush=True)
    return table


def summarise(problem, table, optima):
    """Returns the number of disagreements."""
    wrong, compared, names = 0, set(), list(next(iter(table.values())))
    for name, runs in table.items():
        known = optima.get(Path(name).name, [])
        found = [value for value, _ in runs.values() if value is not None]
        compared |= {name} if found and known else set()
        if found and max(found + known) - min(found + known) > TOLERANCE:
            wrong += 1
            print(f"DISAGREEMENT on {name}: {runs}, published {known}")
    print(f"{problem}: {len(table)} instances; {len(compared)} optima compared with published ones")
    for runner in names:
        print(f"  {runner} closed {sum(runs[runner][0] is not None for runs in table.values())}")
    for ours, peer in itertools.product(names, names):
        # A run that did not finish counts with the time that it had.
        pairs = [(runs[ours], runs[peer]) for runs in table.values() if runs[peer][1] > SLOW_ENOUGH]
        ratios = [a[1] / b[1] for a, b in pairs if (a[0], b[0]) != (None, None)]
        if ratios and ours.startswith("model") and not peer.startswith("model"):
            mean = f"{geometric_mean(ratios):.3f} as a geometric mean of {len(ratios)}"
            print(f"  time of {ours} over {peer}: {mean}, and at most {max(ratios):.2f}")
    return wrong


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("problems", nargs="+", choices=["independent-set", *EXAMPLES])
    parser.add_argument("--ddo", type=Path, metavar="CHECKOUT")
    parser.add_argument("--didppy", action="store_true", help="run DIDPPy too")
    parser.add_argument("--optima", action="store_true", help="only compare with published optima")
    parser.add_argument("--solvers", nargs="+", default=["dd", "hybrid-tuned"])
    parser.add_argument("--every", type=int, default=1, help="of the 467 files of time windows")
    parser.add_argument("--time-limit", type=int, default=30)
    parser.add_argument("--out", type=Path, default=Path("models-benchmark.jsonl"))
    arguments, stored, wrong = parser.parse_args(), {}, 0
    if arguments.ddo is None and arguments.problems != ["independent-set"]:
        parser.error("these problems need --ddo")
    with suppress(FileNotFoundError):
        lines = map(json.loads, arguments.out.read_text().splitlines())
        stored = {tuple(key): run for key, run in lines}
    for problem in arguments.problems:
        optima = published(problem, arguments.ddo) if problem in EXAMPLES else {}
        wrong += summarise(problem, measure(problem, arguments, stored), optima)
    sys.exit(bool(wrong))


if __name__ == "__main__":
    main()
