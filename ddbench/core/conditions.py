"""The seed and the limits of one run."""

from __future__ import annotations

import math
from dataclasses import dataclass

from ddbench.core.errors import InputError
from ddbench.core.options import require_range

MAX_SEED = 2**31 - 1
MAX_SECONDS = 10**8
MAX_THREADS = 1024


@dataclass(frozen=True)
class Conditions:
    seed: int = 0
    time_limit: float | None = None
    memory_limit: float | None = None
    shuffled: bool = False
    threads: int = 1

    def __post_init__(self) -> None:
        require_range("a seed", self.seed, 0, MAX_SEED)
        require_range("--threads", self.threads, 1, MAX_THREADS)
        if self.time_limit is not None and not 0 < self.time_limit <= MAX_SECONDS:
            wanted = f"above 0 and at most {MAX_SECONDS:,} seconds"
            raise InputError(f"the time limit must be {wanted}, not {self.time_limit:g}")
        if self.memory_limit is not None and not 0 < self.memory_limit < math.inf:
            raise InputError(f"the memory limit must be above 0 MB, not {self.memory_limit:g}")

    @property
    def shuffle_seed(self) -> int | None:
        return self.seed if self.shuffled else None
