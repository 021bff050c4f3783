"""Any executable as a solver: its solver file, its process, and the reading of its answer."""
