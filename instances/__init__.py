"""Which graph is which: names, folders, the manifests of the suites, and the public catalogue."""
