"""The searches, bounds and reductions that solvers are made of, a package for each."""
