"""Try what the paper leaves open against the node counts of its Table 6.

    python benchmarks/reconstruction.py reports/counts/reconstruction.jsonl

Each candidate is a setting of the generators or of the search. Its counts are estimated on the
groups that the paper's solvers mostly finished, and the table gives the typical factor between
those and the paper's. Finished estimates are kept in the file and not redone.
"""

import argparse
import dataclasses
import math
import statistics
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ledger import Ledger, shuffled
from paper_counts import SOLVERS, published_counts
from tabulate import tabulate
from tree_size import estimate

from ddbench.generators.families import DEFAULT_SETTINGS, Settings
from ddbench.generators.suites import SUITES, Group, Recipe
from ddbench.plugins.specs import create_solver
from ddbench.solvers.engines.heuristics.edge_weighting import LocalSearch

SEARCH_STEPS = 100_000  # the best set by then stands in for the optimum
LEAST_SIZES = (80, 100, 120)
FINISHED = 19  # of the paper's 25 graphs, for its mean to be close to the full count


class Candidate(NamedTuple):
    families: str  # "pure" or "mixed"
    name: str
    settings: Settings = DEFAULT_SETTINGS
    options: str = ""  # for both solvers
    shuffle: bool = False  # the vertex order breaks the ties of MIN
    least_size: int = 0  # of a subproblem that goes to the ILP

    def label(self, solver: str) -> str:
        """A least size does not change `dd`, whose estimates are therefore shared."""
        shown = self.least_size and solver == "hybrid"
        return f"{self.name}, least size {self.least_size}" if shown else self.name


def candidates() -> Iterator[Candidate]:
    yield Candidate("pure", "paper-test")
    yield Candidate("pure", "shuffled vertices", shuffle=True)
    yield Candidate("pure", "last exact layer", options=":cutset=lel")
    for value in (0.2, 0.4, 0.5):
        yield Candidate("pure", f"rewiring {value}", Settings(rewiring=value))
    for size in LEAST_SIZES:
        yield Candidate("pure", "paper-test", least_size=size)
    yield Candidate("mixed", "paper-test")
    yield Candidate("mixed", "halves, no links", Settings(link_fraction=0))
    yield Candidate("mixed", "halves, 10% links", Settings(link_fraction=0.1))
    yield Candidate("mixed", "halves, equally dense", Settings(er_ratio=1))
    second = SUITES["paper-test-2"].settings
    yield Candidate("mixed", "paper-test-2", second)
    yield Candidate("mixed", "paper-test-2, shuffled vertices", second, shuffle=True)
    for size in LEAST_SIZES:
        yield Candidate("mixed", "paper-test-2", second, least_size=size)
    for size in (25, 40, 60, 75):
        yield Candidate(
            "mixed", f"second part of {size}", dataclasses.replace(second, second_size=size)
        )
    for share in (0, 0.05):
        settings = dataclasses.replace(second, link_fraction=share)
        yield Candidate("mixed", f"second part of 50, {share:.0%} links", settings)


def targets(families: str) -> Iterator[tuple[Group, str, dict[str, float]]]:
    """The paper's counts. The hybrid's are used only where it called the ILP below the root."""
    for group in SUITES["paper-test"].groups:
        for solver in SOLVERS if (len(group.family) == 2) == (families == "pure") else ():
            counts, solved = published_counts(group.name, solver)
            if counts and solved >= FINISHED and counts.get("sub_ilps", math.inf) > 100:
                yield group, solver, counts


def estimated(candidate: Candidate, group: Group, solver: str) -> dict[str, float]:
    graph = Recipe(group, 1, settings=candidate.settings).graph()
    graph = shuffled(graph, 0) if candidate.shuffle else graph
    best = LocalSearch(graph).run(SEARCH_STEPS)
    least = f":min_n_ilp={candidate.least_size}" if solver == "hybrid" else ""
    return dict(estimate(graph, create_solver(SOLVERS[solver] + candidate.options + least), best))


def typical_factor(ratios: list[float]) -> str:
    return f"{math.exp(statistics.fmean(abs(math.log(ratio)) for ratio in ratios)):,.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("ledger", type=Path, help="the file that finished estimates are added to")
    ledger, rows = Ledger(parser.parse_args().ledger), []
    known = {tuple(entry["key"]): entry["counts"] for entry in ledger}
    for candidate in candidates():
        ratios = {("dd", "dd_nodes"): [], ("hybrid", "dd_nodes"): [], ("hybrid", "sub_ilps"): []}
        for group, solver, paper in targets(candidate.families):
            key = candidate.families, candidate.label(solver), group.name, solver
            if key not in known:
                known[key] = estimated(candidate, group, solver)
                ledger.add(key=key, counts=known[key])
            for count in paper:
                ratios[solver, count].append(max(known[key][count], 1) / paper[count])
        within = sum(0.5 <= ratio <= 2 for ratio in ratios["dd", "dd_nodes"])
        of = f"{within} of {len(ratios['dd', 'dd_nodes'])}"
        factors = map(typical_factor, ratios.values())
        rows.append([candidate.families, candidate.label("hybrid"), of, *factors])
    headers = ["Families", "Candidate", "dd within 2x", "dd nodes", "hybrid nodes", "Sub-ILPs"]
    print(tabulate(rows, headers, "pipe", disable_numparse=True))


if __name__ == "__main__":
    main()
