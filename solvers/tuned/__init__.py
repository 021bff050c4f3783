"""The tuned hybrid: presolve, community bounds and a choice of engine."""
