"""The workers of one solve, as its solver sees them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Self

from ddbench.solvers.parallel.frontier import Frontier


class Workers(ABC):
    """They search whichever frontier last had a turn, until they are closed."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @abstractmethod
    def turn(self, frontier: Frontier) -> None:
        """Send the workers to this frontier, and return after about one slice of work."""

    @abstractmethod
    def close(self) -> None:
        """Stop the workers. What they have done is settled, as far as that is quickly possible.

        It may be called again.
        """
