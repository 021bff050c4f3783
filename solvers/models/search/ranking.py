"""Pick the nodes that a layer keeps."""

from __future__ import annotations

from ddbench.solvers.models.native.mirror import Part, apart, in_python
from ddbench.solvers.models.search.cells import FIRST_ROOM, Cells, cells, double


class Ranking(Part):
    """A rank is two numbers, `first` and `second`, by place in the layer."""

    def __init__(self) -> None:
        self.first, self.second, self._work, self._room = cells(), cells(), cells(), FIRST_ROOM

    def reserve(self, size: int) -> None:
        while size >= self._room:
            self._grow()

    @apart
    def put_best_first(self, nodes: Cells, size: int, count: int) -> None:
        """Ties go to later nodes. The best `count` keep their order, and so do the others."""
        first, second, work = self.first, self.second, self._work
        for i in range(size):
            work[i] = first[i]
        border, places = self._border(size, count)
        ties = 0
        for i in range(size):
            work[ties] = second[i]
            ties += first[i] == border
        second_border, places = self._border(ties, places)
        ahead, behind = count, size
        for i in range(size - 1, -1, -1):
            is_level = first[i] == border
            is_tied = is_level & (second[i] == second_border)
            is_above = (first[i] > border) | is_level & (second[i] > second_border)
            is_kept = int(is_above | is_tied & (places > 0))
            places, ahead, behind = places - is_tied, ahead - is_kept, behind - 1 + is_kept
            work[behind + is_kept * (ahead - behind)] = nodes[i]
        for i in range(size):
            nodes[i] = work[i]

    @apart
    def _border(self, size: int, count: int) -> tuple[int, int]:
        """The lowest of the `count` highest numbers in `_work`, and how many of those it is."""
        work = self._work
        while True:  # quickselect, without a branch on a comparison
            pivot, above, level = work[size >> 1], 0, 0
            for i in range(size):
                above, level = above + (work[i] > pivot), level + (work[i] == pivot)
            if above <= count <= above + level:
                return pivot, count - above
            goes_up, kept = count < above, 0
            for i in range(size):
                number = work[i]
                work[kept] = number
                kept += number > pivot if goes_up else number < pivot
            size, count = kept, count if goes_up else count - above - level

    @in_python
    def _grow(self) -> None:
        double(self, "first", "second", "_work")
        self._room *= 2
