"""A SAT solver by conflict-driven clause learning, which can pause after any conflict.

It has the usual parts: activity-based decisions, saved phases, and restarts by Luby's sequence. It
is written here because the library solvers need a C++ compiler on some platforms, and cannot be
paused by work done, which keeps a seed's search the same on any machine.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ddbench.core.graph import Graph
from ddbench.core.interface import Run
from ddbench.solvers.engines.sat.clauses import (
    DECIDED,
    LITERALS,
    NO_CLAUSE,
    SIZE,
    Sat,
    SatStatus,
    assign,
    propagate,
)
from ddbench.solvers.engines.sat.formula import Formula, Numbers
from ddbench.solvers.engines.sat.learning import (
    MOST_GLUE,
    backtrack,
    forget,
    learn,
    mark_core,
    watch_all,
)
from ddbench.solvers.engines.turns import slices_in_a_turn, take_turn
from ddbench.solvers.kernels.arrays import Ints
from ddbench.solvers.kernels.heap import heap_size, new_heap, pop
from ddbench.solvers.kernels.jit import inline, kernel
from ddbench.solvers.kernels.lists import Lists
from ddbench.solvers.kernels.words import wide
from ddbench.solvers.runs import add_stat

NEW, SEARCHING, SATISFIABLE, UNSATISFIABLE = range(4)

_WORK = 700_000  # about ten milliseconds
_RESTART_UNIT = 100  # conflicts
_FIRST_MOST_LEARNT, _MORE_LEARNT = 2000, 150
_FIRST_BUMP = 1 << 20
_NONE = np.zeros(0, np.int64)


class SatSearch:
    """`phases` are the values that the variables are tried with first.

    The `assumed` literals must hold too. No variable may be among them twice.
    """

    def __init__(
        self, formula: Formula, phases: NDArray[np.bool_], assumed: Numbers = _NONE
    ) -> None:
        n, sizes = formula.variables, np.diff(formula.starts)
        cells = _lay_out(formula)
        self._status = SatStatus(
            assumptions=len(assumed),
            spare=2 * n,
            first_learnt=len(cells),
            end=len(cells),
            most_learnt=_FIRST_MOST_LEARNT,
            bump=_FIRST_BUMP,
            luby_index=1,
            luby_value=1,
        )
        self._sat = sat = Sat(
            implied=_implications(formula),
            cells=cells,
            value=Ints(2 * n, np.int8),
            level=Ints(n),
            reason=Ints(n),
            phase=Ints.of(2 * np.arange(n) + ~phases),
            assumed=Ints.of(assumed),
            trail=Ints(n),
            level_start=Ints(n + 2),
            unassigned=new_heap(-np.bincount(formula.literals >> 1, minlength=n)),
            seen=Ints(n, np.uint8),
            lemma=Ints(n + 1),
            counts=Ints(n + MOST_GLUE + 1),
            status=self._status,
        )
        units = np.unique(formula.literals[formula.starts[:-1][sizes == 1]])
        if np.isin(units ^ 1, units).any():
            self._status.outcome = UNSATISFIABLE
        else:
            sat.trail[: len(units)], self._status.assigned = units, len(units)
            sat.value[units], sat.value[units ^ 1] = 1, -1

    @property
    def done(self) -> bool:
        return self._status.outcome >= SATISFIABLE

    @property
    def model(self) -> NDArray[np.bool_] | None:
        """The values of the variables, once they satisfy the formula."""
        return self._sat.value[::2] > 0 if self._status.outcome == SATISFIABLE else None

    @property
    def core(self) -> NDArray[np.bool_]:
        """If there is no model, by assumption: whether it is among some that cannot all hold."""
        return np.asarray(self._sat.seen[self._sat.assumed.array >> 1] > 0)

    @property
    def conflicts(self) -> int:
        return self._status.conflicts

    @property
    def work(self) -> int:
        return self._status.work

    @property
    def activity(self) -> NDArray[np.int64]:
        """By variable: how often it was in a conflict, where later ones count for more."""
        return np.asarray(-self._sat.unassigned.keys.array)

    def advance(self, work: int) -> None:
        """Search on for about this many visits to a clause."""
        until, cells = self._status.work + work, self._sat.cells
        longest = LITERALS + len(self._sat.level)
        while not self.done and self._status.work < until:
            if self._status.end + longest > len(cells):
                cells.grow(2 * (self._status.end + longest))
            _search(self._sat, until, len(cells) - longest)


def turns_of(search: SatSearch, graph: Graph, run: Run) -> Iterator[float]:
    """Search to the end, and yield the part of each turn that was used."""
    while not search.done:
        conflicts, work = search.conflicts, search.work
        take_turn(graph, search.advance, _WORK)
        add_stat(run, "conflicts", search.conflicts - conflicts)
        yield (search.work - work) / (_WORK * slices_in_a_turn(graph))


def warm_up() -> None:
    SatSearch(Formula(1, np.array([0]), np.array([0, 1])), np.ones(1, bool)).advance(1)


def _implications(formula: Formula) -> Lists:
    firsts = formula.starts[:-1][np.diff(formula.starts) == 2]
    one, other = formula.literals[firsts], formula.literals[firsts + 1]
    arcs = np.unique(np.concatenate([one << 32 | other, other << 32 | one]))
    starts = np.searchsorted(arcs >> 32, np.arange(2 * formula.variables + 1))
    return Lists(2 * formula.variables, Ints.of(starts), Ints.of(arcs & 0xFFFFFFFF))


def _lay_out(formula: Formula) -> Ints:
    """The heads of the watch lists, the spare clause, and the clauses of three literals or more."""
    all_sizes, spare = np.diff(formula.starts), 2 * formula.variables
    sizes = all_sizes[all_sizes > 2]
    ends = spare + np.cumsum(LITERALS + np.concatenate([[2], sizes]))
    cells = Ints(int(ends[-1]))
    cells[spare + SIZE], cells[ends[:-1] + SIZE] = 2, sizes
    places = np.arange(sizes.sum()) + np.repeat(ends[1:] - np.cumsum(sizes), sizes)
    cells[places] = formula.literals[np.repeat(all_sizes > 2, all_sizes)]
    return cells


@kernel
def _search(s: Sat, until: int, room: int) -> None:
    status = s.status
    if status.outcome == NEW:
        watch_all(s)
        status.outcome = SEARCHING
    while status.outcome == SEARCHING and status.work < until and status.end <= room:
        conflict = propagate(s)
        if conflict != NO_CLAUSE and status.level == 0:
            status.outcome = UNSATISFIABLE
        elif conflict != NO_CLAUSE and status.level == 1 and status.assumptions:
            mark_core(s, conflict)
            status.outcome = UNSATISFIABLE
        elif conflict != NO_CLAUSE:
            status.conflicts += 1
            learn(s, conflict)
        elif status.conflicts >= status.restart_at:
            _restart(s)
        elif status.level == 0 and status.assumptions:
            _assume(s)
        else:
            _decide(s)


@inline
def _assume(s: Sat) -> None:
    s.status.level, s.level_start[1] = 1, s.status.assigned
    for i in range(s.status.assumptions):
        literal = s.assumed[i]
        if s.value[literal] < 0:
            s.seen[literal >> 1], s.status.outcome = 1, UNSATISFIABLE
            return
        if s.value[literal] == 0:
            assign(s, literal, DECIDED)


@inline
def _decide(s: Sat) -> None:
    while heap_size(s.unassigned):
        literal = s.phase[pop(s.unassigned)]
        s.status.work += 4
        if s.value[literal] == 0:
            s.status.level += 1
            s.level_start[s.status.level] = s.status.assigned
            assign(s, literal, DECIDED)
            return
    s.status.outcome = SATISFIABLE


@inline
def _restart(s: Sat) -> None:
    status = s.status
    backtrack(s, wide(0))
    status.restart_at = status.conflicts + _RESTART_UNIT * status.luby_value
    if status.luby_index & -status.luby_index == status.luby_value:  # Knuth's reluctant doubling
        status.luby_index, status.luby_value = status.luby_index + 1, 1
    else:
        status.luby_value *= 2
    if status.learnt > status.most_learnt:
        status.most_learnt += _MORE_LEARNT
        forget(s)
        watch_all(s)
