"""What the formats are called. The command line imports this, so it imports nothing heavy."""

FORMATS = (
    "dimacs",
    "dimacs-binary",
    "pace",
    "metis",
    "mtx",
    "edgelist",
    "nm-edgelist",
    "header-edgelist",
    "csv",
    "graph6",
    "sparse6",
    "gml",
    "graphml",
)
