"""Experiments: which runs there are, which are still missing, and storing each one as it ends."""
