"""The built-in solvers by name. A solver's module is imported only when it is asked for."""

# To add a solver, write its Solver subclass in a file of its own and name it here.
BUILT_IN = {
    "ilp": "ddbench.solvers.paper.ilp:Ilp",
    "dd": "ddbench.solvers.paper.dd:Dd",
    "portfolio": "ddbench.solvers.paper.portfolio:Portfolio",
    "hybrid": "ddbench.solvers.paper.hybrid:Hybrid",
    "dd-tuned": "ddbench.solvers.tuned.dd:DdTuned",
    "clique": "ddbench.solvers.tuned.clique:Clique",
    "hybrid-tuned": "ddbench.solvers.tuned.solver:HybridTuned",
    "local-search": "ddbench.solvers.tuned.local_search:LocalSearchSolver",
    "cpsat": "ddbench.solvers.cpsat:CpSat",
}
