"""The paper's four methods, as it describes them, and its Algorithm 1 in plain Python."""
