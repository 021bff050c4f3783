"""All the optimal solutions of a graph, counted or listed, and the best maximal ones."""
