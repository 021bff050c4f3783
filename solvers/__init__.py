"""The solvers. `registry` finds them by name."""
