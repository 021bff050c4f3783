"""Users' solvers: Python classes and outside programs."""
