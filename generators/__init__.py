"""The paper's ten graph families and the named suites."""
