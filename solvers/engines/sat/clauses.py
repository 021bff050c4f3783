"""The clauses of the SAT solver, its partial assignment, and unit propagation.

Clauses of two literals that were given are lists of implications. All others lie in one array and
are watched by their first two literals, through linked lists that run through the same array.
"""

from __future__ import annotations

from typing import NamedTuple

from ddbench.solvers.kernels.arrays import Ints, Scalars
from ddbench.solvers.kernels.heap import Heap
from ddbench.solvers.kernels.jit import inline, routine
from ddbench.solvers.kernels.lists import Lists
from ddbench.solvers.kernels.words import wide

# The cells of a clause. Its glue is the number of decision levels that it had when it was learnt.
SIZE, GLUE, NEXT, LITERALS = 0, 1, 2, 4
NO_CLAUSE = 0
DECIDED = -1  # as a reason; -2 - x means that the literal x is false, and shares a clause of two


class SatStatus(Scalars):
    assigned: int  # the length of `Sat.trail`
    propagated: int  # how much of the trail
    level: int
    assumptions: int  # their number
    spare: int  # a clause in which a clause of two is spelt out when it is needed
    first_learnt: int  # where the learnt clauses begin
    end: int  # where they end
    learnt: int  # their number
    most_learnt: int
    bump: int  # what a conflict adds to a variable's activity
    conflicts: int
    restart_at: int
    luby_index: int
    luby_value: int
    work: int  # the clauses looked at
    outcome: int


class Sat(NamedTuple):
    implied: Lists  # by false literal: the literals that must then be true
    cells: Ints  # by literal, the first clause that it watches; then the clauses
    value: Ints  # by literal: 1 if true, -1 if false, else 0
    level: Ints  # by variable
    reason: Ints  # by variable: the clause that forced it
    phase: Ints  # by variable: the literal that it last was
    assumed: Ints  # literals, which together are the first decision
    trail: Ints
    level_start: Ints  # by level: where it begins on the trail
    unassigned: Heap  # of variables, with minus their activity as the key
    seen: Ints  # by variable, during the analysis of a conflict
    lemma: Ints  # the literals of the clause that is being learnt
    counts: Ints  # by level or by glue
    status: SatStatus


@inline
def assign(s: Sat, literal: int, reason: int) -> None:
    s.value[literal], s.value[literal ^ 1] = 1, -1
    s.level[literal >> 1], s.reason[literal >> 1] = s.status.level, reason
    s.trail[s.status.assigned] = literal
    s.status.assigned += 1


@inline
def watch(s: Sat, clause: int) -> None:
    for i in range(2):
        literal = s.cells[clause + LITERALS + i]
        s.cells[clause + NEXT + i], s.cells[literal] = s.cells[literal], clause


@inline
def spelt_out(s: Sat, one: int, other: int) -> int:
    clause = s.status.spare
    s.cells[clause + LITERALS], s.cells[clause + LITERALS + 1] = one, other
    return clause


@routine
def propagate(s: Sat) -> int:
    """Assign all that follows. Returns a clause that has become false, or NO_CLAUSE."""
    status, implied = s.status, s.implied
    while status.propagated < status.assigned:
        false = s.trail[status.propagated] ^ 1
        status.propagated += 1
        status.work += 2 + (implied.starts[false + 1] - implied.starts[false] >> 2)
        for arc in range(implied.starts[false], implied.starts[false + 1]):
            literal = implied.targets[arc]
            if s.value[literal] < 0:
                return spelt_out(s, false, literal)
            if s.value[literal] == 0:
                assign(s, literal, -2 - false)
        conflict = _visit_watchers(s, false)
        if conflict != NO_CLAUSE:
            return conflict
    return NO_CLAUSE


@inline
def _visit_watchers(s: Sat, false: int) -> int:
    cells, link = s.cells, wide(false)
    while cells[link] != NO_CLAUSE:
        clause = wide(cells[link])
        s.status.work += 1
        if cells[clause + LITERALS] == false:
            _swap_with_next(cells, clause + LITERALS)
            _swap_with_next(cells, clause + NEXT)
        other = cells[clause + LITERALS]
        if s.value[other] <= 0:
            if _watch_another(s, clause, link):
                continue
            if s.value[other] < 0:
                return int(clause)
            assign(s, other, clause)
        link = clause + NEXT + 1
    return NO_CLAUSE


@inline
def _watch_another(s: Sat, clause: int, link: int) -> bool:
    """Replace the second literal, which is false, and take the clause out of that one's list."""
    cells, second = s.cells, clause + LITERALS + 1
    for place in range(second + 1, clause + LITERALS + cells[clause + SIZE]):
        literal = cells[place]
        if s.value[literal] >= 0:
            cells[place], cells[second] = cells[second], literal
            cells[link] = cells[clause + NEXT + 1]
            cells[clause + NEXT + 1], cells[literal] = cells[literal], clause
            return True
    return False


@inline
def _swap_with_next(cells: Ints, place: int) -> None:
    cells[place], cells[place + 1] = cells[place + 1], cells[place]
