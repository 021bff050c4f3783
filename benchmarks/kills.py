"""Kill a solve, or one of its Dask workers, at random moments. It must reach the same optimum.

    python benchmarks/kills.py GRAPH [--trials 50] [--interval 0.5] [--sections solve worker]

The graph should take `clique` a few seconds. A killed solve goes on from its checkpoint. The work
that it lost is the time that it had run, less the time of the nodes that it need not search again.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from statistics import median

from loopback import loopback_cluster

import ddbench


def kill_solves(file: Path, whole: ddbench.Result, trials: int, interval: float) -> None:
    draw, ages, losses = random.Random(0), [], []
    for _ in range(trials):
        with tempfile.TemporaryDirectory() as folder:
            saved = Path(folder, "checkpoint")
            command = [sys.executable, "-m", "ddbench", "solve", str(file), "--solver", "clique"]
            command += [
                "--checkpoint",
                str(saved),
                "--checkpoint-interval",
                str(interval),
                "--json",
            ]
            with subprocess.Popen(command, stdout=subprocess.DEVNULL) as solving:
                while not saved.exists():
                    time.sleep(0.002)
                time.sleep(ran := draw.uniform(0, 0.9 * whole.wall_time))
                solving.kill()
                ages.append(time.time() - saved.stat().st_mtime)
            again = [*command, "--threads", str(draw.randint(1, 2))]
            record = json.loads(subprocess.run(again, capture_output=True, check=True).stdout)
        require_optimum(record["status"], record["objective"], whole)
        kept = 1 - record["stats"].get("nodes", 0) / whole.stats["nodes"]
        losses.append(ran - kept * whole.wall_time)
    print(f"{trials} killed solves all proved {whole.objective}, at an interval of {interval:g} s.")
    print(f"The oldest checkpoint was {max(ages):.2f} s old.", end=" ")
    print(f"By its nodes, a solve lost {median(losses):.2f} s, and at most {max(losses):.2f} s.")


def kill_workers(file: Path, whole: ddbench.Result, trials: int) -> None:
    draw, graph, losses = random.Random(0), ddbench.read_graph(file), []
    with loopback_cluster(2) as cluster:
        for _ in range(trials):
            cluster.fill(2)
            victim, delay = draw.choice(cluster.workers), draw.uniform(0.05, 0.4) * whole.wall_time
            result = solve_and_kill(graph, cluster.address, victim, delay)
            require_optimum(result.status, result.objective, whole)
            # Two workers until the kill, and one after it, would have needed this long.
            losses.append(result.wall_time - (result.stats["worker_cpu_time"] - delay))
    print(f"{trials} solves with a killed worker all proved {whole.objective}.", end=" ")
    print(f"With all overheads, a solve lost {median(losses):.2f} s; at most {max(losses):.2f} s.")


def solve_and_kill(
    graph: ddbench.Graph, address: str, victim: subprocess.Popen[bytes], delay: float
) -> ddbench.Result:
    timer = threading.Timer(delay, victim.kill)

    def start_the_timer(_: object) -> None:
        if timer.ident is None:
            timer.start()

    result = ddbench.solve(graph, "clique", scheduler=address, on_progress=start_the_timer)
    if timer.is_alive():
        raise SystemExit("the solve ended before its worker was killed; take a harder graph")
    victim.wait()
    return result


def require_optimum(status: str, objective: float, whole: ddbench.Result) -> None:
    if (status, objective) != ("optimal", whole.objective):
        raise SystemExit(f"it ended as {status} with {objective}, not with {whole.objective}")


def main() -> None:
    sections = ["solve", "worker"]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("graph", type=Path)
    parser.add_argument("--trials", type=int, default=50)
    parser.add_argument("--interval", type=float, default=0.5)
    parser.add_argument("--sections", nargs="+", choices=sections, default=sections)
    options = parser.parse_args()
    whole = ddbench.solve(options.graph, "clique")
    if "solve" in options.sections:
        kill_solves(options.graph, whole, options.trials, options.interval)
    if "worker" in options.sections:
        kill_workers(options.graph, whole, options.trials)


if __name__ == "__main__":
    main()
