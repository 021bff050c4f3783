"""Optima and best known sizes from outside an experiment, and how its runs compare with them."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ddbench.core.sense import Sense, Value
from ddbench.instances.catalogue import identify
from ddbench.problems import instance_id, noun_of
from ddbench.records.audit import Referee, checked_against, marked_wrong, with_claims_judged
from ddbench.records.result import Result

CATALOGUE = "the catalogue"
MANIFEST = "the manifest"
PROBLEMS_LISTED = 10
UNCONFIRMED = "it claims an optimum and shows no set, and nothing confirms one of that size"

_IF_SIZES = "; if that value is a size and not a weight, give it a column weighted that says false"


class Known(NamedTuple):
    """The size, or the weight, of a solution that is known to exist."""

    size: Value
    proven: bool  # none is better
    source: str  # the subject of a sentence, such as "the catalogue" or a file's name
    weighted: bool = False

    def __str__(self) -> str:
        best = "best known weight" if self.weighted else "best known size"
        return f"the {'known optimum' if self.proven else best} is {self.size}"


# By instance id, the values besides the catalogue's, with the most trusted first.
KnownValues = Mapping[str, Sequence[Known]]


class Subject(NamedTuple):
    """The instance that values are about."""

    name: str
    problem: str
    hash: str
    weighted: bool
    sense: Sense = Sense.MAX


def reconcile(
    subject: Subject, others: KnownValues, found: Value, finder: str
) -> tuple[Known | None, list[str]]:
    """The strongest known value that stands, and a line about each one that does not.

    A value falls if a verified solution worth `found` refutes it, or if a more trusted one does.
    """
    is_better, standing, contradictions = subject.sense.is_better, None, []

    def excludes(first: Known, second: Known) -> bool:
        return first.proven and is_better(second.size, first.size)

    for value in _values_of(subject, others):
        gives = f"{value.source} gives {value.size} for {subject.name}"
        if value.proven and is_better(found, value.size):
            is_users = value.source not in (CATALOGUE, MANIFEST)
            verified = f"{finder} found a verified {noun_of(subject.problem)} of {found}"
            advice = _IF_SIZES * (value.weighted and is_users)
            contradictions.append(f"WRONG OPTIMUM: {gives}, but {verified}{advice}")
        elif standing and (excludes(standing, value) or excludes(value, standing)):
            contradictions.append(f"CONTRADICTION: {gives}, but in {standing.source} {standing}")
        elif (
            not standing
            or is_better(value.size, standing.size)
            or (value.proven and not standing.proven)
        ):
            standing = value
    return standing, contradictions


def _values_of(subject: Subject, others: KnownValues) -> list[Known]:
    """All that is known, with the most trusted first."""
    graph = identify(subject.problem, subject.hash)
    size = graph and (graph.optimum or graph.best)
    listed = [Known(size, graph.optimum is not None, CATALOGUE)] if graph and size else []
    values = dict.fromkeys([*listed, *others.get(instance_id(subject.problem, subject.hash), ())])
    return [value._replace(weighted=subject.weighted) for value in values]


@dataclass
class Review:
    """What comes of comparing runs with known values."""

    results: list[Result] = field(default_factory=list)  # with the refuted ones marked wrong
    refuted: list[Result] = field(default_factory=list)
    contradictions: list[str] = field(default_factory=list)  # of the values themselves
    records: list[str] = field(default_factory=list)  # about sets above a best known size
    known: dict[str, Known] = field(default_factory=dict)  # the values that stand, by instance id

    def problems(self) -> list[str]:
        """A line for each contradiction, up to a number that can be read."""
        lines = [
            *self.contradictions,
            *(f"CONTRADICTION: {r.solver} on {r.instance}: {r.message}" for r in self.refuted),
        ]
        return shortened(list(dict.fromkeys(lines)), "more contradictions")


def shortened(lines: list[str], more: str) -> list[str]:
    hidden = len(lines) - PROBLEMS_LISTED
    return [*lines[:PROBLEMS_LISTED], f"... and {hidden:,} {more}"] if hidden > 0 else lines


def review(results: Sequence[Result], others: KnownValues | None = None) -> Review:
    """Compare runs with the catalogue and with other values. No stored record is changed."""
    found, referee = Review(), Referee(results)
    for instance, run in {result.instance_id: result for result in results}.items():
        best = referee.best(run)
        known, contradictions = reconcile(subject_of(run), others or {}, *best)
        found.contradictions += contradictions
        if known is None:
            continue
        found.known[instance] = known
        if run.sense.is_better(best.value, known.size):
            found.records.append(
                f"NEW RECORD: {best.source} found a verified {noun_of(run.problem)} of "
                f"{best.value} in {run.instance}, and in {known.source} {known}"
            )
    judged = []
    for result in results:
        known = found.known.get(result.instance_id)
        reason = known and f"in {known.source} {known}"
        if known and (
            fault := checked_against(result, known.size, str(reason), proven=known.proven)
        ):
            found.refuted.append(result := marked_wrong(result, fault))
        judged.append(result)
    for result in with_claims_judged(judged):
        if not result.verified:
            known = found.known.get(result.instance_id)
            optima = [known.size if known and known.proven else None, result.optimum]
            exists = [referee.best(result).value, *(each for each in optima if each is not None)]
            result = _credited(result, result.sense.best(exists))
        found.results.append(result)
    return found


def subject_of(run: Result) -> Subject:
    return Subject(run.instance, run.problem, run.instance_hash, run.weighted, run.sense)


def _credited(claim: Result, confirmed: Value) -> Result:
    """An optimum that comes without its solution counts only if such a one is known to exist."""
    is_confirmed = not claim.sense.is_better(claim.objective, confirmed)
    if claim.status == "optimal" and not is_confirmed:
        return dataclasses.replace(claim, status="timeout", message=UNCONFIRMED)
    if claim.message == UNCONFIRMED and is_confirmed:
        return dataclasses.replace(claim, status="optimal", message=None)
    return claim
