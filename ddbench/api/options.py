"""The groups of keywords. `--help` and `help()` are both made from them, so import little."""

import os
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import Annotated, Any, TypedDict

from ddbench.api.keywords import Keyword
from ddbench.core import defaults
from ddbench.core.interface import Solver
from ddbench.formats.registry import FORMATS, WRITERS, ZERO_ONE
from ddbench.problems import PROBLEMS

PathLike = str | os.PathLike[str]
SolverLike = PathLike | Solver

_FORMATS, _WRITERS, _PROBLEMS = map(", ".join, (FORMATS, WRITERS + ZERO_ONE, PROBLEMS))


class Parsing(TypedDict, total=False):
    """How to read a file, where its content does not settle it."""

    format: Annotated[str | None, Keyword(f"Read graph files as this format: {_FORMATS}.", "NAME")]
    no_edge: Annotated[float | None, Keyword("This value, such as -1, means no edge.", "VALUE")]
    keep_na: Annotated[bool | None, Keyword("NA and the like are vertices, not missing values.")]


class Reading(Parsing, total=False):
    """Which graph to make of what was read."""

    complement: Annotated[bool | None, Keyword("Use the complement of each graph.")]
    weighted: Annotated[
        bool | None,
        Keyword(
            "Insist on vertex weights, or ignore them.",
            usual="use those that are stated",
            opposite="unweighted",
        ),
    ]
    weights: Annotated[
        Any,
        Keyword(
            "Take vertex weights from this file of vertices and weights, from the attribute of "
            "this name, or from a rule: mod:200 or uniform:1:100.",
            "FILE",
            in_python="Or give a sequence in vertex order, or a mapping from vertex to weight.",
        ),
    ]


class Asking(Reading, total=False):
    """What is asked about that graph."""

    problem: Annotated[
        str | None,
        Keyword(f"One of {_PROBLEMS}.", "NAME", "the first, or what a fetched suite is for"),
    ]


class Where(TypedDict, total=False):
    """Where the work is done, and in how much memory."""

    memory_limit: Annotated[float | None, Keyword("Megabytes of a run, with its children.", "MB")]
    jobs: Annotated[int, Keyword("Runs at a time; on Slurm, the number of jobs.", "N", default=1)]
    scheduler: Annotated[str | None, Keyword("Send the work to this Dask scheduler.", "ADDRESS")]
    slurm: Annotated[bool, Keyword("Send the work to Slurm jobs.", default=False)]
    slurm_time: Annotated[str | None, Keyword("Time of a job.", "H:M:S", "an hour, or five runs")]
    slurm_memory: Annotated[int | None, Keyword("Megabytes of a job.", "MB", "a run's + 1024")]
    slurm_option: Annotated[
        str | Iterable[str] | None,
        Keyword(
            "Further options for sbatch, as in --slurm-option=--partition=long.",
            "TEXT",
            is_repeated=True,
        ),
    ]
    slurm_interface: Annotated[
        str | None, Keyword("The network interface for jobs, such as ib0.", "NAME")
    ]


class Knowing(TypedDict, total=False):
    """The values to check answers against, besides the catalogue's."""

    known: Annotated[
        Any,
        Keyword(
            "Your own values, in the columns instance and optimum, or best if not proven.",
            "FILE.csv",
            in_python="Give CSV files, a DataFrame, or a dict from names to optima.",
            is_repeated=True,
        ),
    ]


class Forcing(TypedDict, total=False):
    """Whether files that a user might have too may be replaced."""

    force: Annotated[
        bool,
        Keyword("Replace even files that ddbench did not write, or you changed.", default=False),
    ]


class Including(TypedDict, total=False):
    """Which vertices are settled beforehand."""

    include: Annotated[
        Iterable[Hashable] | None, Keyword("Every solution holds these vertices.", "V,V")
    ]
    exclude: Annotated[Iterable[Hashable] | None, Keyword("None holds any of these.", "V,V")]


class _Solving(Including, total=False):
    """What a single solve may ask for, and use."""

    target: Annotated[
        int | float | None,
        Keyword("Stop at the first solution this good, or prove that there is none.", "VALUE"),
    ]
    pool: Annotated[int | None, Keyword("Also give up to K good solutions, the best first.", "K")]
    threads: Annotated[int, Keyword("Threads, if the solver can use them.", "N", default=1)]
    checkpoint: Annotated[
        PathLike | None, Keyword("Save the search in this file, and go on from it.", "FILE")
    ]
    checkpoint_interval: Annotated[
        float | None, Keyword("The most seconds of work that a crash may lose.", "S", "60")
    ]


class _Running(TypedDict, total=False):
    """An experiment. Where one of these is left out, its file decides."""

    time_limit: Annotated[
        float | None, Keyword("Seconds for each run.", "S", f"{defaults.TIME_LIMIT:g}")
    ]
    threads: Annotated[int | None, Keyword("Threads for each run that can use them.", "N", "1")]
    seeds: Annotated[int | None, Keyword("Repeat with this many seeds, from 0.", "K", "1")]
    shuffle: Annotated[bool | None, Keyword("Permute the vertices by the seed.")]
    out: Annotated[PathLike | None, Keyword("The result folder.", "DIR", str(defaults.RESULTS))]
    retry_failed: Annotated[bool, Keyword("Redo the runs that ended in an error.", default=False)]
    redo: Annotated[
        SolverLike | Iterable[SolverLike] | None,
        Keyword("Redo these solvers' runs. The old ones move to replaced/.", "LIST"),
    ]
    dry_run: Annotated[bool, Keyword("Only say what is still to do.", default=False)]


class _Tuning(TypedDict, total=False):
    """A search for the hybrid's thresholds."""

    budget: Annotated[float, Keyword("Wall-clock seconds in all.", "S", default=600)]
    time_limit: Annotated[float, Keyword("Seconds for each run.", "S", default=defaults.TIME_LIMIT)]
    solver: Annotated[
        str | Solver,
        Keyword("The hybrid to tune, as in hybrid:backend=cbc.", "SPEC", default="hybrid"),
    ]
    n_ilp: Annotated[
        int | Iterable[int] | None, Keyword("Sizes to try.", "LIST", "20% to 80% of the largest n")
    ]
    p_ilp: Annotated[
        float | Iterable[float] | None,
        Keyword("Densities to try, in percent.", "LIST", "5,10,20,40"),
    ]
    min_n_ilp: Annotated[
        int | Iterable[int] | None,
        Keyword("Least sizes to try; 0 for none.", "LIST", "50%,75% of n_ilp"),
    ]
    out: Annotated[PathLike, Keyword("The result folder.", "DIR", default=Path("tuning"))]


class SolveOptions(_Solving, Asking, Where):
    """The keywords of `solve`."""


class CountOptions(Including, Asking):
    """The keywords of `count`."""


class SolutionsOptions(CountOptions, total=False):
    """The keywords of `solutions`."""

    best: Annotated[int | None, Keyword("Give this many maximal solutions, best first.", "K")]
    limit: Annotated[int | None, Keyword("Stop after this many solutions.", "N")]


class RunOptions(_Running, Knowing, Asking, Where):
    """The keywords of `run`."""


class TuneOptions(_Tuning, Asking, Where):
    """The keywords of `tune`."""


class LabelOptions(Forcing, Asking, Where, total=False):
    """The keywords of `label`."""

    time_limit: Annotated[
        float, Keyword("Seconds to solve and count each graph.", "S", default=defaults.TIME_LIMIT)
    ]


class CheckOptions(Knowing, Asking, total=False):
    """The keywords of `check`."""

    cover: Annotated[
        bool, Keyword("Judge a vertex cover by the set that it leaves.", default=False)
    ]
    first_vertex: Annotated[
        int | None, Keyword("The solution counts vertices from this number.", "N", "their labels")
    ]


class _Generating(TypedDict, total=False):
    """Which graphs to generate, and the parameters of their families."""

    problem: Annotated[
        str | None,
        Keyword(
            "In place of graphs, make knapsack (families uncorrelated, weak, strong) or tsptw "
            "(narrow, medium, wide).",
            "NAME",
        ),
    ]
    families: Annotated[
        str | Iterable[str] | None,
        Keyword(
            "The paper's ER, WS, BA, HK, ERWS, ERBA, ERHK, WSBA, WSHK, BAHK, or RB (Model RB), "
            "SAT (planted 3-SAT), REG (regular), HYP (hyperbolic), UD (unit-disk), KING "
            "(diluted king's graphs), or Sloane's codes 1DC, 2DC, 1TC, 1ET, 1ZC.",
            "LIST",
            "the paper's",
        ),
    ]
    sizes: Annotated[
        int | Iterable[int] | None,
        Keyword(
            "Numbers of vertices, or the nearest that a family has.", "LIST", "100, or by family"
        ),
    ]
    densities: Annotated[
        float | Iterable[float] | None, Keyword("In percent.", "LIST", "20, or by the degree")
    ]
    count: Annotated[int | None, Keyword("Graphs in a group.", "N", "the suite's, or 5")]
    seed: Annotated[int, Keyword("Another seed gives other graphs.", "N", default=0)]
    weights: Annotated[
        str | None, Keyword("Add vertex weights: mod:200 (i mod 200 + 1) or uniform:1:100.", "RULE")
    ]
    rewiring: Annotated[float | None, Keyword("WS: chance that a ring edge moves.", "X", "0.3")]
    triad: Annotated[float | None, Keyword("HK: chance of closing a triangle.", "X", "0.5")]
    link_fraction: Annotated[
        float | None, Keyword("Mixed: share of the pairs across the parts to link.", "X", "0.01")
    ]
    er_ratio: Annotated[
        float | None, Keyword("Mixed: an ER part's density over its partner's.", "X", "1.85")
    ]
    second_size: Annotated[int | None, Keyword("Mixed: vertices of the second part.", "N", "half")]
    alpha: Annotated[float | None, Keyword("RB: k cliques have k^alpha vertices each.", "X", "0.8")]
    tightness: Annotated[
        float | None, Keyword("RB: share of the pairs that a constraint joins.", "X", "0.25")
    ]
    clause_ratio: Annotated[float | None, Keyword("SAT: clauses over variables.", "X", "4.26")]
    degree: Annotated[float | None, Keyword("REG, HYP, UD: the mean degree.", "X", "3, 10, 10")]
    exponent: Annotated[
        float | None, Keyword("HYP: exponent of the degrees' power law.", "X", "2.5")
    ]
    filling: Annotated[
        float | None, Keyword("KING: share of the sites that are vertices.", "X", "0.8")
    ]
    sides: Annotated[
        int | Iterable[int] | None, Keyword("KING: lattice sides, in place of sizes.", "LIST")
    ]


class GenerateOptions(_Generating, Forcing):
    """The keywords of `generate`."""


class FetchOptions(Forcing, total=False):
    """The keywords of `fetch`."""

    out: Annotated[PathLike | None, Keyword("The folder for the files.", "DIR", "instances/SUITE")]
    mirror: Annotated[Any, Keyword("Take the files from this address or folder.", "URL")]
    only: Annotated[str | Iterable[str] | None, Keyword("These graphs; * is any text.", "LIST")]


class OutputOptions(Forcing, Asking):
    """The keywords of `features` and `diagram`."""


class WriteOptions(Forcing, Asking, total=False):
    """The keywords of `write_graph`."""

    to: Annotated[
        str | None,
        Keyword(
            f"The format to write, if the extension does not say: {_WRITERS}.",
            "NAME",
            in_python="For a graph in memory, `format` means the same.",
        ),
    ]
    labels: Annotated[
        PathLike | None, Keyword("Also write the vertices' labels, one on each line.", "FILE")
    ]


class TrainOptions(Forcing, Parsing, total=False):
    """The keywords of `train`."""

    graphs: Annotated[
        Any,
        Keyword(
            "Where the graphs of the runs are. They are matched by their hash.",
            "PATH",
            f"RESULTS/instances, or else {defaults.GRAPHS}",
            in_python="Give them in any form that `run` takes.",
            is_repeated=True,
        ),
    ]
    ilp: Annotated[str | Solver | None, Keyword("The ILP solver, if there are several.", "SPEC")]
    dd: Annotated[str | Solver | None, Keyword("The DD solver, if there are several.", "SPEC")]
    factor: Annotated[
        float | None,
        Keyword(
            "The task ILP/NO-ILP answers ILP if that is this many times faster than DD.",
            "X",
            "chosen from the times",
            short="-x",
        ),
    ]
    threshold: Annotated[
        float | None,
        Keyword(
            "A graph is easy if the ILP takes at most this many seconds.",
            "S",
            "the median",
            short="-t",
        ),
    ]
    seed: Annotated[int, Keyword("Seed of the split, the folds and the models.", "N", default=0)]


class CompileOptions(TypedDict, total=False):
    """The keywords of `compile_kernels`."""

    jobs: Annotated[int | None, Keyword("Compilations at a time.", "N", "one a core")]
    most_vertices: Annotated[int | None, Keyword("Leave out what only larger graphs need.", "N")]
    weighted: Annotated[bool, Keyword("Also build those for vertex weights.", default=False)]
