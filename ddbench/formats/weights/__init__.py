"""Give a graph the vertex weights that were asked for: its own, a side file's or a rule's."""
