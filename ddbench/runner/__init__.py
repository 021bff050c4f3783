"""Running solvers. The modules here prepare, time and score one solve, which `solving` leads.

`experiments` does many and stores them. `local` and `cluster` are the places where they run.
"""
