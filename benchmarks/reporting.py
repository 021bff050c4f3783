"""Time `ddbench report` on made-up records. Target: 100,000 in under 30 s and 1 GB.

python benchmarks/reporting.py [--records 100000] [--solvers 10] [--no-families] [--covers]
                               [--keep DIR]
"""

import argparse
import dataclasses
import hashlib
import random
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from ddbench.core.sense import Sense
from ddbench.records.result import Result

SOLVERS = (
    *("ilp", "dd", "hybrid", "portfolio", "hybrid:n_ilp=150:p_ilp=17", "hybrid:n_ilp=210"),
    *("dd-tuned", "clique", "hybrid-tuned", "cpsat"),
)
FAMILIES = ("ER", "WS", "BA", "HK", "ERWS", "ERBA", "ERHK", "WSBA", "WSHK", "BAHK")
LIMIT, OPTIMUM, TRACE_POINTS = 600.0, 30, 20
TARGET_SECONDS, TARGET_MB = 30, 1000


def made_up_run(graph: int, solver: str, families: bool) -> Result:
    family, n, density = (
        FAMILIES[graph % 10],
        250 + 50 * (graph // 10 % 2),
        20 + graph // 20 % 2 * 10,
    )
    group = f"{family}-{n}-{density}"
    hardness = random.Random(group).lognormvariate(2, 2) * random.Random(graph).lognormvariate(0, 1)
    fit = random.Random(family + solver).lognormvariate(-SOLVERS.index(solver) / 2 + 2, 1)
    rng = random.Random(f"{graph} {solver}")
    needed = hardness * fit * rng.lognormvariate(0, 0.3)
    steps = [(needed * 0.6**k, OPTIMUM - k // 5, OPTIMUM + k) for k in range(TRACE_POINTS)]
    trace = [(round(at, 6), *rest) for at, *rest in reversed(steps) if at <= LIMIT]
    _, objective, bound = trace[-1] if trace else (0, 0, n)
    used = round(min(needed, LIMIT), 6)
    stats = {"dd_nodes": int(used * 900) + 1} if solver.startswith(("dd", "hybrid")) else {}
    if solver.partition(":")[0] == "hybrid":
        stats |= {"sub_ilps": int(used * 2), "ilp_time": used * rng.random()}
    if solver.partition(":")[0] in ("hybrid", "portfolio"):
        stats["root_class"] = "ILP" if rng.random() < 0.2 else "DD"
    return Result(
        instance=f"{group}-{graph}",
        instance_hash=hashlib.sha256(str(graph).encode()).hexdigest(),
        group=group if families else f"{group}-{graph}",
        family=family if families else None,
        n=n,
        m=n * (n - 1) * density // 200,
        solver=solver,
        time_limit=LIMIT,
        status="optimal" if needed <= LIMIT else "timeout",
        objective=objective,
        bound=bound,
        solution=tuple(rng.sample(range(1, n + 1), objective)),
        cpu_time=used,
        wall_time=used,
        peak_memory_mb=round(rng.uniform(100, 400), 1),
        stats=stats,
        trace=tuple(trace),
        environment={"cpu": "made up", "os": "Linux", "python": "3.11", "ddbench": "0"},
    )


def as_cover(run: Result) -> Result:
    trace = tuple((at, run.n - size, run.n - bound) for at, size, bound in run.trace)
    values = {"objective": run.n - run.objective, "bound": run.n - run.bound, "trace": trace}
    return dataclasses.replace(run, problem="cover", sense=Sense.MIN, trivial=(run.n, 0), **values)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--records", type=int, default=100_000)
    parser.add_argument("--solvers", type=int, default=10, choices=range(1, len(SOLVERS) + 1))
    parser.add_argument("--no-families", action="store_true", help="make each graph its own group")
    parser.add_argument("--covers", action="store_true", help="make them runs of vertex cover")
    parser.add_argument("--keep", type=Path, help="leave the records and the report in this folder")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = options.keep or Path(temporary)
        (folder / "results").mkdir(parents=True, exist_ok=True)
        with (folder / "results" / "runs.jsonl").open("w") as file:
            for record in range(options.records):
                graph, solver = divmod(record, options.solvers)
                run = made_up_run(graph, SOLVERS[solver], not options.no_families)
                print((as_cover(run) if options.covers else run).to_json(), file=file)
        started = time.perf_counter()
        command = [sys.executable, "-m", "ddbench", "report"]
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        wall = time.perf_counter() - started
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    print(
        f"{options.records:,} records: {wall:.1f} s (target {TARGET_SECONDS}), "
        f"{usage.ru_utime + usage.ru_stime:.1f} CPU s, {megabytes:.0f} MB (target {TARGET_MB})"
    )
    return int(wall > TARGET_SECONDS or megabytes > TARGET_MB)


if __name__ == "__main__":
    sys.exit(main())
