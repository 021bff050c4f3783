"""What each solver gains from more threads."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ddbench.report.analysis.comparison import Comparison


class Scaling(NamedTuple):
    spec: str
    threads: int
    graphs: int  # those that both counts solved, in a time above the noise floor on one thread
    speed_up: float  # NaN without graphs, as are the rest
    efficiency: float  # in percent
    work: float  # the CPU time, as a multiple of one thread's


def scalings(comparison: Comparison) -> list[Scaling]:
    """Geometric means, for each solver that ran with several threads and with one."""
    about = comparison.runs.drop_duplicates("solver").set_index("solver").loc[comparison.solvers]
    wall, cpu = comparison.matrix("wall_time"), comparison.matrix("cpu_time")
    solved, found = comparison.matrix("solved") == 1, []
    alone = about["spec"].map({spec: name for name, spec in comparison.specs.items()})
    for solver, spec, threads in zip(about.index, alone, about["threads"], strict=True):
        if threads > 1 and spec in comparison.solvers:
            used = (
                solved[solver]
                & solved[spec]
                & (wall[spec] >= max(comparison.settings.noise_floor, 1e-3))
            )
            ratios = (wall[spec] / wall[solver])[used], (cpu[solver] / cpu[spec])[used]
            speed_up, work = (np.exp(np.log(r).mean()) if used.any() else math.nan for r in ratios)
            efficiency = 100 * speed_up / threads
            found.append(Scaling(spec, int(threads), int(used.sum()), speed_up, efficiency, work))
    return found
