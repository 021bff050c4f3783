"""Branch and reduce on adjacency lists, for sparse graphs."""
