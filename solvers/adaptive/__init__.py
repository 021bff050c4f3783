"""`hybrid-adaptive`: the hybrid that learns, node by node, whether the ILP pays."""
