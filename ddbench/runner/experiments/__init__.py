"""Experiments: which runs there are, which are still missing, and storing each one as it ends.

An `Executor` does the runs. `local` has the one for this machine, and `cluster` has those for Dask
and Slurm, which use the same workers on other machines.
"""
