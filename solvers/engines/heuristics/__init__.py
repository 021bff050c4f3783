"""Searches for large independent sets, which prove nothing."""
