"""A few sentences that say which solver to use, and how strong the evidence is."""

from __future__ import annotations

from ddbench.report.analysis.comparison import Comparison
from ddbench.report.content.verdict.proofs import ProofJudge
from ddbench.report.content.verdict.solutions import SolutionJudge


def verdict(comparison: Comparison) -> list[str]:
    """A headline, then its evidence. Heuristics and exact solvers are judged apart."""
    if comparison.runs.empty:
        return ["No graph was run by every solver, so there is nothing to compare yet."]
    if not comparison.heuristics:
        return ProofJudge(comparison).verdict()
    headline, *evidence = SolutionJudge(comparison).verdict()
    if (exact := comparison.exact) is None:
        return [headline, *evidence]
    advice, *reasons = ProofJudge(exact).verdict()
    if len(exact.solvers) > 1:
        starts_with_a_name = advice.startswith(f"{exact.scores.index[0]} ")
        advice = advice if starts_with_a_name else advice[0].lower() + advice[1:]
        headline += f" Among the exact solvers, {advice}"
    return [headline, *evidence, *reasons]
