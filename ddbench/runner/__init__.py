"""Experiments: isolated workers, limits, resume and clusters."""
