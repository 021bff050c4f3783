"""The reductions that hold under vertex weights."""
