"""Clause learning, for graphs whose optimum may equal the size of a partition into cliques."""
