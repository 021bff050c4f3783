"""Learn a clause from each conflict, and forget the less useful half now and then."""

from __future__ import annotations

from ddbench.solvers.engines.sat.clauses import (
    DECIDED,
    GLUE,
    LITERALS,
    NO_CLAUSE,
    SIZE,
    Sat,
    assign,
    spelt_out,
    watch,
)
from ddbench.solvers.kernels.heap import push
from ddbench.solvers.kernels.jit import inline, routine
from ddbench.solvers.kernels.words import wide

MOST_GLUE = 63
_ALWAYS_KEPT = 2  # the glue up to which a clause is never forgotten
_MOST_BUMP, _RESCALE = 1 << 54, 34


@inline
def learn(s: Sat, conflict: int) -> None:
    """Add the clause of the first unique implication point, and jump back to where it applies."""
    size = _shorten(s, _analyse(s, conflict))
    glue = _glue(s, size)
    for i in range(2, size):  # the second literal must be the last to have become false
        if s.level[s.lemma[i] >> 1] > s.level[s.lemma[1] >> 1]:
            s.lemma[1], s.lemma[i] = s.lemma[i], s.lemma[1]
    backtrack(s, wide(s.level[s.lemma[1] >> 1] if size > 1 else 0))
    assign(s, s.lemma[0], _store(s, size, glue) if size > 1 else DECIDED)
    s.status.bump += s.status.bump // 19
    if s.status.bump > _MOST_BUMP:
        s.status.bump >>= _RESCALE
        for variable in range(s.implied.n // 2):
            s.unassigned.keys[variable] >>= _RESCALE


@inline
def mark_core(s: Sat, conflict: int) -> None:
    """After a conflict among the assumptions, leave those that led to it as `seen`."""
    clause, place = conflict, s.status.assigned
    while place > s.level_start[1]:
        if clause != DECIDED:
            for i in range(clause + LITERALS, clause + LITERALS + s.cells[clause + SIZE]):
                s.seen[s.cells[i] >> 1] = 1
        place -= 1
        clause = _reason_of(s, s.trail[place]) if s.seen[s.trail[place] >> 1] else DECIDED


@routine
def backtrack(s: Sat, level: int) -> None:
    status, heap = s.status, s.unassigned
    if status.level > level:
        for i in range(s.level_start[level + 1], status.assigned):
            literal = s.trail[i]
            s.value[literal] = s.value[literal ^ 1] = 0
            s.phase[literal >> 1] = literal
            if not heap.place[literal >> 1]:
                status.work += 4
                push(heap, literal >> 1, heap.keys[literal >> 1])
        status.assigned = status.propagated = s.level_start[level + 1]
        status.level = level


@inline
def _reason_of(s: Sat, literal: int) -> int:
    reason = wide(s.reason[literal >> 1])
    return int(reason) if reason >= DECIDED else spelt_out(s, literal, -2 - reason)


@inline
def _analyse(s: Sat, clause: int) -> int:
    """Resolve until one literal of this level is left. Returns the size of the lemma."""
    size, unresolved, place, resolved = 1, 0, s.status.assigned, -1
    while True:
        for i in range(clause + LITERALS, clause + LITERALS + s.cells[clause + SIZE]):
            variable = s.cells[i] >> 1
            if variable != resolved and not s.seen[variable] and s.level[variable] > 0:
                s.seen[variable] = 1
                _bump(s, variable)
                if s.level[variable] == s.status.level:
                    unresolved += 1
                else:
                    s.lemma[size] = s.cells[i]
                    size += 1
        place -= 1
        while not s.seen[s.trail[place] >> 1]:
            place -= 1
        resolved, unresolved = s.trail[place] >> 1, unresolved - 1
        s.seen[resolved] = 0
        if unresolved == 0:
            s.lemma[0] = s.trail[place] ^ 1
            return size
        clause = _reason_of(s, s.trail[place])


@inline
def _bump(s: Sat, variable: int) -> None:
    heap = s.unassigned
    heap.keys[variable] -= s.status.bump
    s.status.work += 2
    if heap.place[variable]:
        push(heap, variable, heap.keys[variable])


@inline
def _shorten(s: Sat, size: int) -> int:
    """Drop the literals that the others imply, and clear `seen`. Returns the new size."""
    kept = 1
    for i in range(1, size):
        if not _is_implied(s, s.lemma[i] ^ 1):
            s.lemma[kept], s.lemma[i] = s.lemma[i], s.lemma[kept]
            kept += 1
    for i in range(1, size):
        s.seen[s.lemma[i] >> 1] = 0
    return kept


@inline
def _is_implied(s: Sat, literal: int) -> bool:
    clause = _reason_of(s, literal)
    if clause == DECIDED:
        return False
    for i in range(clause + LITERALS, clause + LITERALS + s.cells[clause + SIZE]):
        if not s.seen[s.cells[i] >> 1] and s.level[s.cells[i] >> 1] > 0:
            return False
    return True


@inline
def _glue(s: Sat, size: int) -> int:
    glue = 0
    for i in range(size):
        s.counts[s.level[s.lemma[i] >> 1]] = 0
    for i in range(size):
        glue += 1 - s.counts[s.level[s.lemma[i] >> 1]]
        s.counts[s.level[s.lemma[i] >> 1]] = 1
    return min(glue, MOST_GLUE)


@inline
def _store(s: Sat, size: int, glue: int) -> int:
    clause = s.status.end
    s.cells[clause + SIZE], s.cells[clause + GLUE] = size, glue
    for i in range(size):
        s.cells[clause + LITERALS + i] = s.lemma[i]
    s.status.end += LITERALS + size
    s.status.learnt += 1
    watch(s, clause)
    return clause


@inline
def forget(s: Sat) -> None:
    """Drop the half with the highest glue, older ones first. No decision may be in force."""
    status, cells = s.status, s.cells
    glue, surplus = _glue_to_drop(s)
    clause = end = status.first_learnt
    while clause < status.end:
        length = LITERALS + cells[clause + SIZE]
        if cells[clause + GLUE] > glue or (cells[clause + GLUE] == glue and surplus > 0):
            surplus -= cells[clause + GLUE] == glue
            status.learnt -= 1
        else:
            for i in range(length):
                cells[end + i] = cells[clause + i]
            end += length
        clause += length
    status.end = end


@inline
def _glue_to_drop(s: Sat) -> tuple[int, int]:
    """All clauses above this glue go, and this many of those that have it."""
    for glue in range(MOST_GLUE + 1):
        s.counts[glue] = 0
    clause = s.status.first_learnt
    while clause < s.status.end:
        s.counts[s.cells[clause + GLUE]] += 1
        clause += LITERALS + s.cells[clause + SIZE]
    glue, surplus = MOST_GLUE, s.status.learnt // 2
    while glue > _ALWAYS_KEPT + 1 and surplus > s.counts[glue]:
        surplus -= s.counts[glue]
        glue -= 1
    return glue, surplus


@inline
def watch_all(s: Sat) -> None:
    for literal in range(s.implied.n):
        s.cells[literal] = NO_CLAUSE
    clause = s.status.spare + LITERALS + 2
    while clause < s.status.end:
        watch(s, clause)
        clause += LITERALS + s.cells[clause + SIZE]
