"""Our numbers of DD nodes and sub-ILPs on the paper's 28 groups, beside its Table 6.

    python benchmarks/counts.py reports/counts/counts.jsonl

Counts do not depend on the machine or on its load, so this can run beside other work. The
classifier is off. A search is stopped after --cap CPU seconds, and its full count is then also
estimated. Finished work is kept in the file and not redone, and the table shows all of it.
"""

import argparse
import statistics
import time
from collections import defaultdict
from pathlib import Path

from ledger import Ledger
from paper_counts import SOLVERS, published_counts
from tabulate import tabulate
from tree_size import estimate

import ddbench
from ddbench.plugins.specs import create_solver
from ddbench.report.analysis.published import GRAPHS_IN_A_GROUP, published_table6

COUNTS = ("dd_nodes", "sub_ilps", "settled_ilps")
COLUMNS = (("dd", "dd_nodes"), ("hybrid", "dd_nodes"), ("hybrid", "sub_ilps"))


class CpuLimitedRun(ddbench.Run):
    """A run whose limit is in CPU seconds, so that a busy machine does not cut it short."""

    def __init__(self, n: int, seconds: float) -> None:
        super().__init__(n, seconds)
        self._cpu_started = time.process_time()

    @property
    def elapsed(self) -> float:
        return time.process_time() - self._cpu_started


def count(graph: ddbench.Graph, spec: str, cap: float) -> dict[str, object]:
    solver = create_solver(spec)
    solver.warm_up(graph)
    run = CpuLimitedRun(graph.n, cap)
    solver.solve(graph, run)
    counts = {name: run.stats[name] for name in COUNTS if name in run.stats}
    if run.objective < run.bound:
        counts["estimate"] = estimate(graph, solver, ddbench.solve(graph).objective)
    return {"objective": run.objective, "bound": run.bound, "cap": cap, **counts}


def ours(entries: list[dict], name: str) -> str:
    """The mean count. If a search was stopped it is a lower bound, followed by the estimate."""
    if not entries:
        return ""
    mean = f"{statistics.fmean(entry[name] for entry in entries):,.0f}"
    if not any("estimate" in entry for entry in entries):
        return mean
    full = statistics.fmean(entry.get("estimate", entry)[name] for entry in entries)
    return f"over {mean} (about {float(f'{full:.2g}'):,.0f})"


def theirs(group: str, solver: str, name: str) -> str:
    counts, solved = published_counts(group, solver)
    return f"{'over ' * (solved < GRAPHS_IN_A_GROUP)}{counts[name]:,.0f}" if counts else "-"


def table(ledger: Ledger) -> str:
    groups: dict[str, dict[str, dict]] = defaultdict(lambda: defaultdict(dict))
    for entry in ledger:  # a later search, with a higher cap, replaces an earlier one
        groups[entry["group"]][entry["solver"]][entry["hash"]] = entry
    rows = []
    for group in published_table6().index:
        for variant in sorted(name for name in groups if name.startswith(group)):
            label = group + ("" if variant == group else ", `paper-test-2`")
            rows.append([label, str(len(groups[variant]["dd"]))])
            for solver, name in COLUMNS:
                entries = list(groups[variant][solver].values())
                rows[-1] += [theirs(group, solver, name), ours(entries, name)]
    titles = ("dd nodes", "hybrid nodes", "Sub-ILPs")
    headers = [
        "Group",
        "Graphs",
        *(cell for title in titles for cell in (f"{title}: paper", "ours")),
    ]
    align = ["left", *["right"] * (len(headers) - 1)]
    return tabulate(rows, headers, "pipe", disable_numparse=True, colalign=align)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("ledger", type=Path, help="the file that finished searches are added to")
    parser.add_argument("--suite", default="paper-test")
    parser.add_argument(
        "--groups", nargs="*", default=[""], help="default: all; none: only the table"
    )
    parser.add_argument("--count", type=int, default=1, help="graphs in a group")
    parser.add_argument("--cap", type=float, default=120, help="CPU seconds for each search")
    options = parser.parse_args()
    ledger = Ledger(options.ledger)
    done = {
        (entry["hash"], entry["solver"])
        for entry in ledger
        if entry["objective"] == entry["bound"] or entry["cap"] >= options.cap
    }
    for graph in ddbench.generate(suite=options.suite, count=options.count):
        for name, spec in SOLVERS.items():
            if (graph.hash, name) in done or not graph.group.startswith(tuple(options.groups)):
                continue
            found = count(graph, spec, options.cap)
            where = {"suite": options.suite, "group": graph.group, "instance": graph.name}
            ledger.add(**where, hash=graph.hash, solver=name, **found)
    print(table(ledger))


if __name__ == "__main__":
    main()
