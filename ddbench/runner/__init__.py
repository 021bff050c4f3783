"""Running solvers: one solve here, many in `experiments`, on `local` workers or on a `cluster`."""
