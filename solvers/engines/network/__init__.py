"""The largest clique of a large sparse graph, found one neighbourhood at a time."""
