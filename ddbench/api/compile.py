"""`ddbench.compile_kernels`: fill the cache ahead of time, for a container or a cluster."""

from __future__ import annotations

from typing import Unpack

from ddbench.api.keywords import takes
from ddbench.api.options import CompileOptions
from ddbench.core.options import require_range
from ddbench.runner.compiling import compile_groups


@takes(CompileOptions)
def compile_kernels(**options: Unpack[CompileOptions]) -> int:
    """Compile every kernel that is not in the cache yet, so that no later solve waits for one.

    Kernels are specific to the processor, so call this on the kind of machine that will use them.

    Args:

    Returns:
        The number of groups of kernels that are now ready.
    """
    from ddbench.solvers.everything import kernel_groups

    jobs, most_vertices = options["jobs"], options["most_vertices"]
    for name, value in {"jobs": jobs, "most_vertices": most_vertices}.items():
        require_range(name, 1 if value is None else value, 1)
    groups = list(kernel_groups(most_vertices, weighted=options["weighted"]))
    compile_groups(groups, jobs)
    return len(groups)
