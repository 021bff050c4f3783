"""Problems that users define as dynamic programmes. `ddbench.solvers.models` searches them."""
