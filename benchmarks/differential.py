"""A differential campaign: every solver must find the same optimum on every seeded graph.

    python benchmarks/differential.py campaign.jsonl --shard 1/2 &
    python benchmarks/differential.py campaign.jsonl --shard 2/2

Ten cases in twelve are small, and go to brute force and to all solvers. One lies near 64 or 128
vertices, where bitsets gain a word, and goes to the fast solvers. A quarter of both kinds are
symmetric. One is sparse, lies near a size at which hybrid-tuned changes its engines, and goes to
each of those engines. Of every three dozen cases, one dozen has vertex weights, of kinds that tend
to trip solvers.

A spec that ends in @N runs on N threads, which are forced to split their work every few nodes. The
spec only:ENGINE is hybrid-tuned without presolve, whose first turns all go to that engine.
Orbital branching is forced to go deep, the ILP and odd cycles to begin at once, and in half of the
cases presolve to begin on bitsets, or else by renumbering. Finished cases are appended to the
ledger and skipped until the solvers' source changes. The first disagreement ends the run with exit
1, and its graph is written beside the ledger.
"""

import argparse
import logging
import random
import runpy
import sys
import time
import traceback
from collections import Counter
from contextlib import nullcontext
from itertools import chain
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np
from ledger import Ledger, shuffled, solvers_digest
from one_engine import OneEngine
from sparse_shapes import SHAPES, sparse_shape

from ddbench.core.errors import InputError
from ddbench.core.graph import Graph
from ddbench.core.interface import Solver
from ddbench.formats.writers import write_graph_file
from ddbench.generators.families import FAMILIES, generate_graph
from ddbench.plugins.specs import create_solver
from ddbench.solvers.engines.presolve import locality, reduce
from ddbench.solvers.parallel import threads
from ddbench.solvers.runs import set_run
from ddbench.solvers.tuned import orbital, relaxing

_RAW = "hybrid-tuned:local_search=false:presolve=false:small=false"
_ORBITAL = "only:orbital_cliques only:orbital_cliques@2 only:orbital_reductions"
# With their defaults, a wide diagram or the local search settles a small graph at the root, where
# no wrong bound can show. The variants make the solvers branch.
SOLVERS = (
    "ilp dd portfolio hybrid dd-tuned clique hybrid-tuned cpsat hybrid-adaptive:width=2 "
    "dd:width=2 dd:width=3:cutset=lel dd-tuned:width=2:local_search=false "
    "hybrid:width=2:classifier=false:n_ilp=6 clique:local_search=false "
    f"{_RAW} {_RAW}@2 hybrid-tuned:small=false clique:local_search=false@3 "
    f"dd-tuned:width=2:local_search=false@2 {_ORBITAL} only:core_guided only:ilp "
    "only:relaxation only:relaxation_with_cycles"
)
FAST_SOLVERS = (
    "dd dd-tuned clique hybrid-tuned dd-tuned:local_search=false clique:local_search=false "
    f"hybrid-tuned:local_search=false:small=false clique@2 dd-tuned@3 {_ORBITAL}"
)
SPARSE_SOLVERS = (
    f"hybrid-tuned local-search:patience=3 {_RAW}:diagram=false:sat=false:sweep=false "
    f"{_RAW}:sparse=false:sat=false:sweep=false {_RAW}:sparse=false:sat=false:diagram=false "
    "hybrid-tuned:presolve=false:sparse=false:diagram=false:sweep=false "
    f"{_RAW}:diagram=false:sat=false:sweep=false@3 only:core_guided only:ilp "
    "only:relaxation_with_cycles"
)

KINDS = ("small",) * 10 + ("large", "sparse")
SPARSE_SIZES = (*range(124, 134), *range(124, 134), 320, 1020, 1030, 2010, 2060)
LARGE_SIZES = (*range(62, 67), *range(62, 67), *range(126, 131))
PATIENCE = 6
SMALL_LIMIT = 60.0  # only a hang takes this long
LARGE_LIMIT = 0.2  # a solver that is stopped must still bracket the optimum

oracles = runpy.run_path(str(Path(__file__).parents[1] / "tests/support/oracles.py"))


class Case(NamedTuple):
    name: str
    graph: Graph
    seed: int
    kind: str

    @property
    def large(self) -> bool:
        return self.kind != "small"


def make_case(campaign_seed: int, number: int) -> Case:
    rng = random.Random(f"{campaign_seed}/{number}")
    dozen, place = divmod(number, len(KINDS))
    case = _unweighted_case(rng, KINDS[place])
    if dozen % 3 != 2 or case.name.startswith("symmetric"):  # those have their own weights
        return case
    weights = rng.choice(oracles["WEIGHT_KINDS"])
    graph = oracles["weigh"](case.graph, weights, rng.getrandbits(40))
    return case._replace(name=f"{case.name}, {weights} weights", graph=graph)


def _unweighted_case(rng: random.Random, kind: str) -> Case:
    if kind == "sparse":
        shape, n = rng.choice(list(SHAPES)), rng.choice(SPARSE_SIZES)
        graph = shuffled(sparse_shape(shape, n, rng), rng.getrandbits(40))
        return Case(f"{shape}-{n}", graph, rng.getrandbits(16), kind)
    large = kind == "large"
    sizes = [rng.choice(LARGE_SIZES) if large else round(rng.triangular(0, 24, 10))]
    if rng.random() < 0.25:
        graph = oracles["symmetric_graph"](sizes[0] + 8 * (not large), rng.getrandbits(40))
        return Case(f"symmetric-{graph.n}", graph, rng.getrandbits(16), kind)
    for _ in range(rng.choice([0, 0, 0, 0, 1, 1, 2])):
        sizes.append(rng.randint(0, sizes[0]))
        sizes[0] -= sizes[-1]
    names, edges, n = [], [], 0
    for size in sizes:
        family = rng.choice(FAMILIES)
        density = rng.randint(0, rng.choice([40, 100]))
        edges.append(generate_graph(family, size, density, rng.getrandbits(40)).edges + n)
        names.append(f"{family}-{size}-{density}")
        n += size
    graph = Graph(n, np.concatenate(edges))
    if rng.random() < 0.75:
        graph = shuffled(graph, rng.getrandbits(40))
    return Case("+".join(names), graph, rng.getrandbits(16), kind)


class DisagreementError(Exception):
    pass


def check(case: Case, solvers: dict[str, Solver], seconds: Counter[str]) -> int:
    """Raise unless all answers agree. Returns how many solvers were stopped before a proof."""
    optimum = None if case.large else oracles["optimum"](case.graph)
    answers = {} if case.large else {"brute force": (optimum, optimum)}
    for spec, solver in solvers.items():
        started = time.process_time()
        answers[spec] = _answer(solver, case, int(spec.partition("@")[2] or 1))
        seconds[spec] += time.process_time() - started
    sets, bounds = zip(*answers.values(), strict=True)
    if max(sets) > min(bounds):
        lines = (f"  {name}: set {size}, bound {bound}" for name, (size, bound) in answers.items())
        raise DisagreementError("\n".join(["the answers differ:", *lines]))
    return sum(size < bound for size, bound in answers.values())


def _answer(solver: Solver, case: Case, count: int) -> tuple[int, int]:
    """The size or weight of the solver's set, which is checked here, and its bound."""
    try:
        if case.large:  # compilation would use up the short limit
            solver.warm_up(case.graph)
        limit = LARGE_LIMIT if case.large else SMALL_LIMIT
        run = set_run(case.graph.n, limit, case.seed, weights=case.graph.weights, threads=count)
        first_bound = run.bound
        fraction = 1e-3 if case.large else 1e-5
        high_degree = reduce._HIGH_MEAN_DEGREE if case.seed % 2 else 0
        with (
            mock.patch.object(threads, "SLICE", fraction),
            mock.patch.object(reduce, "_HIGH_MEAN_DEGREE", high_degree),
            mock.patch.multiple(locality, _FITS_THE_CACHE=0, _CLOSER=0),
            mock.patch.multiple(
                orbital, _LEAST_FOR_ORBITS=fraction, _FOR_AN_EDGE=0, _FOR_THE_REST=fraction
            ),
            mock.patch.multiple(relaxing, _FIRST_SECONDS=0, _WORTHWHILE=1)
            if isinstance(solver, OneEngine)
            else nullcontext(),
        ):
            solver.solve(case.graph, run)
    except Exception:
        raise DisagreementError(f"{solver.spec} crashed:\n{traceback.format_exc()}") from None
    if run.solution is None or not case.graph.is_independent(run.solution):
        raise DisagreementError(f"{solver.spec} gave no independent set: {run.solution}")
    may_stop = case.large and (run.finished or solver.name == "local-search")
    # An ILP back end cannot tell apart weights that differ too little.
    may_stop |= solver.name in ("ilp", "portfolio") and first_bound > 10**5
    may_stop |= solver.name == "cpsat" and first_bound > 2**48
    if run.objective < run.bound and not may_stop:
        raise DisagreementError(f"{solver.spec} stopped at {run.objective} to {run.bound}")
    return run.objective, run.bound


def _solver(spec: str) -> Solver:
    if not spec.startswith("only:"):
        return create_solver(spec)
    row = spec.removeprefix("only:")
    needs_a_set = row in ("core_guided", "ilp")  # they wait until one is near the bound
    return OneEngine(
        row=row,
        patience={"relaxation": 1, "relaxation_with_cycles": 2}.get(row, PATIENCE),
        presolve=False,
        small=False,
        local_search=needs_a_set,
    )


def _shard(text: str) -> tuple[int, int]:
    index, count = map(int, text.split("/"))
    if not 1 <= index <= count:
        raise ValueError(text)
    return index, count


def _parse() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("ledger", type=Path, help="the file that finished cases are appended to")
    add("--count", type=int, default=24_000, help="of cases, of all kinds (default 24,000)")
    add("--seed", type=int, default=0)
    add("--shard", type=_shard, default=(1, 1), metavar="I/N", help="run the Ith of N shares")
    add("--case", type=int, help="run this case alone, even if it is in the ledger")
    add("--solvers", nargs="+", default=SOLVERS.split(), metavar="SPEC", help="for small cases")
    add("--fast-solvers", nargs="+", default=FAST_SOLVERS.split(), metavar="SPEC", help="for large")
    add("--sparse-solvers", nargs="+", default=SPARSE_SOLVERS.split(), metavar="SPEC")
    return parser.parse_args()


def _summarise(entries: list[dict[str, int]], seconds: Counter[str]) -> None:
    cases = {entry["case"]: entry for entry in entries}.values()
    large, stopped = (sum(entry[key] for entry in cases) for key in ("large", "stopped"))
    print(f"All solvers agree on {len(cases) - large:,} small and {large:,} large graphs.")
    print(f"{stopped:,} solves ran out of time or precision, and were checked as bounds.")
    if seconds:
        print("CPU s here:", ", ".join(f"{name} {used:.1f}" for name, used in seconds.items()))


def main() -> int:
    arguments = _parse()
    logging.disable(logging.WARNING)  # some families cannot reach every density
    lists = arguments.solvers, arguments.fast_solvers, arguments.sparse_solvers
    specs = dict(zip(dict.fromkeys(KINDS), lists, strict=True))
    solvers = {
        kind: {spec: _solver(spec.partition("@")[0]) for spec in names}
        for kind, names in specs.items()
    }
    for solver in chain(*(each.values() for each in solvers.values())):
        solver.check_available()
        solver.warm_up(Graph(2, [(0, 1)]))
    ledger = Ledger(arguments.ledger)
    key = " ".join([solvers_digest(), str(arguments.seed), *map("+".join, lists)])
    done = {entry["case"] for entry in ledger if entry["key"] == key}
    index, shards = arguments.shard
    numbers = [i for i in range(index - 1, arguments.count, shards) if i not in done]
    seconds: Counter[str] = Counter()
    for finished, number in enumerate(numbers if arguments.case is None else [arguments.case], 1):
        case = make_case(arguments.seed, number)
        try:
            stopped = check(case, solvers[case.kind], seconds)
        except DisagreementError as error:
            file = ledger.path.with_name(f"case-{arguments.seed}-{number}.dimacs")
            write_graph_file(case.graph, file)
            print(f"Case {number} ({case.name}): {error}")
            print(f"Repeat it by adding --case {number}, or for one solver with:")
            weighted = " --weighted" * case.graph.weighted
            print(f"  ddbench solve {file}{weighted} --seed {case.seed} --solver SPEC")
            return 1
        ledger.add(key=key, case=number, large=case.large, stopped=stopped)
        if finished % 500 == 0:
            print(f"{finished:,} of {len(numbers):,}", file=sys.stderr)
    _summarise([entry for entry in ledger if entry["key"] == key], seconds)
    return 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
