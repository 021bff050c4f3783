"""Exact diagrams along a tree of small separators, for graphs that are thin, such as roads."""
